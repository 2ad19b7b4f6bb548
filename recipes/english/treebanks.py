"""The gold trees of EWT, GUM and CRAFT as chunked sentences, in three parts that never mix.

Teacher and pupil learn from "train". Every choice is made on "dev", and "test" is only reported.
"""

import functools
import tarfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import repeat
from pathlib import Path
from typing import Literal

from recipes.inputs import GUM_GENRES, require
from recipes.workspace import workspace
from spacy_crfchunk.corpus import ReadOptions, Sentence, read_sentences
from spacy_crfchunk.corpus.rules.dependencies import DependencyTree, Word, noun_chunks

Part = Literal["train", "dev", "test"]

HELD_OUT_GENRES = ("court", "voyage")  # the furthest from newspapers: speech, and advice

# UD's names for those of spaCy's English relations that the chunk rule looks at.
_UD_RELATIONS = {
    "poss": "nmod:poss", "nmod": "compound", "predet": "det", "quantmod": "advmod",
    "relcl": "acl", "nsubjpass": "nsubj", "pobj": "obl", "prep": "obl", "agent": "obl",
    "npadvmod": "obl", "attr": "obj", "oprd": "obj", "dative": "iobj", "meta": "parataxis",
}  # fmt: skip
_FIXED = {"in order", "in case"}
_MONTHS = {
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
}  # fmt: skip


def unpacked(archive: str) -> Path:
    """The folder in the workspace that holds the files of one of the corpora's archives."""
    folder = workspace("english") / "unpacked" / Path(archive).name.partition(".")[0]
    if not folder.exists():
        with tarfile.open(require(archive)) as files:
            files.extractall(folder.with_suffix(".partial"), filter="data")
        folder.with_suffix(".partial").rename(folder)
    return folder


@functools.cache
def ewt(part: Part) -> list[Sentence]:
    name = f"ud/en_ewt-ud-{part}.conllu" + ".gz" * (part == "train")
    return list(read_sentences(require(name), ReadOptions()))


@functools.cache
def gum(part: Part, genres: tuple[str, ...] = GUM_GENRES) -> list[Sentence]:
    """Two genres are the test. Of the others, every eighth document is for development."""
    paths = sorted(unpacked("gum-dep.tar.gz").rglob("GUM_*.conllu"))
    paths = [path for path in paths if path.name.split("_")[1] in genres]
    test = [path for path in paths if path.name.split("_")[1] in HELD_OUT_GENRES]
    rest = [path for path in paths if path not in test]
    parts = {"test": test, "dev": rest[::8], "train": [p for p in rest if p not in rest[::8]]}
    return [sentence for path in parts[part] for sentence in read_sentences(path, ReadOptions())]


def craft_trees(part: Part) -> Iterator[list[Word]]:
    """CRAFT's sentences as it annotates them. Six articles are the test, and three the dev."""
    paths = sorted(unpacked("craft.tar.gz").rglob("*.conllu"))
    test, dev = paths[5::11], paths[::23]
    parts = {"test": test, "dev": dev, "train": [p for p in paths if p not in test + dev]}
    for path in parts[part]:
        for block in path.read_text("utf-8").split("\n\n"):
            rows = [line.split("\t") for line in block.splitlines() if line[:1].isdigit()]
            if rows:
                yield [
                    Word(r[1], r[3], int(r[6]) - 1, r[7], r[4], "", "SpaceAfter=No" not in r[9])
                    for r in rows
                ]


@functools.cache
def craft(part: Part) -> list[Sentence]:
    """With our chunks. Its universal tags follow an older standard, so they are left out."""
    sentences = []
    for words in craft_trees(part):
        sentence = Sentence(
            [word.form for word in words],
            spaces=[*(word.space_after for word in words[:-1]), False],
            tags=[word.tag for word in words],
            pos=[word.pos for word in words],
            governors=[word.head for word in words],
            relations=[word.relation if word.head >= 0 else "root" for word in words],
        )
        sentences.append(replace(with_chunks(sentence), pos=None))
    return sentences


def with_chunks(sentence: Sentence) -> Sentence:
    """Return a tree in spaCy's English relations, with the chunks that our rule takes from it."""
    columns = sentence.pos, sentence.governors, sentence.relations, sentence.tags
    rows = zip(sentence.words, *columns, repeat(""), sentence.spaces)  # type: ignore[arg-type]
    words = [Word(*row) for row in rows]
    tree = DependencyTree([_as_universal(words, i) for i in range(len(words))])
    found = noun_chunks(tree, ReadOptions())
    return replace(sentence, chunks=[chunk for chunk, _ in found], heads=[h for _, h in found])


def _as_universal(words: Sequence[Word], i: int) -> Word:
    """Return a word with the part of speech and the relation that UD's English would give it."""
    word, before = words[i], words[i - 1].form.lower() if i else ""
    pos, relation = word.pos, _UD_RELATIONS.get(word.relation, word.relation)
    if word.tag == "WDT" and word.relation != "det":  # a relative pronoun
        pos = "PRON"
    elif word.tag == "ADD":  # an address
        pos = "PROPN"
    if pos == "PRON" and word.relation == "advmod":  # "the more, the better"
        pos = "ADV"
    if not any(map(str.isalnum, word.form)) and word.relation not in ("compound", "pobj", "dobj"):
        pos = "SYM" if pos in ("NOUN", "PROPN", "X") else pos
    if word.relation == "pobj" and f"{before} {word.form}" in _FIXED:
        relation = "fixed"
    elif word.relation == "nummod" and word.head == i - 1 and before in _MONTHS:
        relation = "obl"
    return word._replace(pos=pos, full_relation=relation)
