"""Train the steps that read a language's tags: its morphologizer, lemmatizer and parser."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from random import Random
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from recipes.languages.lemmas import lemma_entries
from recipes.languages.material import Material
from recipes.languages.scripts import in_each_script
from recipes.languages.tokenizers import blank
from spacy_crfchunk.corpus import Sentence, to_doc
from spacy_crfchunk.corpus.arcs import move_arcs, tree_fault
from spacy_crfchunk.tasks.lemma.gold_lemmas import LemmaTask
from spacy_crfchunk.tasks.lemma.lemma_model import LemmaModel
from spacy_crfchunk.tasks.morph.gold_morphs import MorphTask
from spacy_crfchunk.tasks.morph.morph_model import MorphModel
from spacy_crfchunk.tasks.online_task import OnlineFitting, OnlineTask
from spacy_crfchunk.tasks.parse.gold_trees import ParseTask
from spacy_crfchunk.tree.parser import NAMES_HEAD_FIRST, Passes, Templates, TreeModel

_EPOCHS = {"morph": 4, "lemma": 6, "parse": 8}
_MOST_MORPH_WEIGHTS, _MOST_LEMMA_WEIGHTS = 45_000, 25_000
_MOST_PARSER_WEIGHTS = Passes(8000, 125_000, 30_000)
_BEAM = 4, 50.0  # its width and lag: a small parser gains more from a search than English does
_CARELESS = 0.12  # the share of the parser's sentences that lose their capitals or their full stop


def train_morphologizer(material: Material) -> MorphModel:
    """A bundle of the teacher's that the gold never has with that tag is taken for unknown."""
    vocab, gold = blank(material.code).vocab, material.all_gold
    possible = {pair for s in gold for pair in zip(s.pos or (), s.morphs or (), strict=True)}
    docs = []
    for sentence in chain(*in_each_script(material.code, [*gold, *material.all_taught])):
        pos, morphs = sentence.pos or [], sentence.morphs or []
        docs.append(doc := to_doc(Sentence(sentence.words, pos=pos, morphs=morphs), vocab))
        for i, pair in enumerate(zip(pos, morphs, strict=True)):
            if possible and pair not in possible:
                doc[i].set_morph(None)
    docs = [doc for doc in docs if doc.has_annotation("MORPH")]
    return _fitted("morph", MorphTask(_MOST_MORPH_WEIGHTS), docs)


def train_lemmatizer(material: Material) -> LemmaModel:
    """It learns from the treebank's words, and from those whose lemmas can be inferred."""

    def fit(entries: Sequence[tuple[str, str, str]]) -> LemmaModel:
        words, pos, lemmas = map(list, zip(*entries, strict=True))
        scripts = in_each_script(material.code, [Sentence(words, pos=pos, lemmas=lemmas)])
        vocab = blank(material.code).vocab
        return _fitted(
            "lemma",
            LemmaTask(_MOST_LEMMA_WEIGHTS),
            [to_doc(each, vocab) for each in chain(*scripts)],
        )

    return fit(lemma_entries(material, fit))


def train_parser(material: Material, earlier: Language) -> TreeModel:
    """It learns trees around the tags, features and chunks that the `earlier` steps find."""
    random = Random(0)
    trees = [
        s for s in (*material.all_gold, *material.all_taught) if s.governors and not tree_fault(s)
    ]
    trees = [
        random.choice(copies) for copies in zip(*in_each_script(material.code, trees), strict=True)
    ]
    trees = [_careless(s, random) if random.random() < _CARELESS else s for s in trees]
    docs = list(earlier.pipe(to_doc(Sentence(s.words, s.spaces), earlier.vocab) for s in trees))
    component: Any = earlier.create_pipe("chunk_parser")
    chunks = list(map(component.chunks_of, docs))
    arcs: Any = ["HEAD", "DEP"]
    for doc, tree in zip(docs, trees, strict=True):
        bare = Sentence(tree.words, governors=tree.governors, relations=tree.relations)
        doc.from_array(arcs, to_doc(bare, earlier.vocab).to_array(arcs))
    templates = _parser_templates(reads_morph=earlier.has_pipe("crf_morphologizer"))
    model = _fitted("parse", ParseTask(lambda _: chunks, templates, _MOST_PARSER_WEIGHTS), docs)
    width, lag = _BEAM
    return replace(model, width=width, lag=lag, meta=model.meta | {NAMES_HEAD_FIRST: True})


def _fitted(name: str, task: OnlineTask[Any], docs: Sequence[Doc]) -> Any:
    fitting = OnlineFitting(task, {"task": name, "max_iter": _EPOCHS[name]}, docs)
    for _ in fitting.iterations():
        pass
    return fitting.model()


def _parser_templates(*, reads_morph: bool) -> Templates:
    """With no features to read, a word's last character stands in for them."""
    text = (Path(__file__).with_name("templates") / "parser.txt").read_text("utf-8")
    if not reads_morph:
        text = text.replace(".case", ".suffix1").replace(".agreement", ".prefix1")
    passes = []
    for part in text.split("\n## ")[1:]:
        lines = (line for line in part.splitlines()[1:] if line.strip())
        passes.append(tuple(each.strip() for line in lines for each in line.split("|")))
    return Templates(Passes(*passes))


def _careless(sentence: Sentence, random: Random) -> Sentence:
    """The same tree, often in lower case, and often with no mark at its end."""
    assert sentence.governors and sentence.spaces and sentence.pos
    words = [word.lower() for word in sentence.words] if random.random() < 0.5 else sentence.words
    last = len(words) - 1
    is_leaf = last not in sentence.governors and sentence.governors[last] >= 0
    size = last if is_leaf and sentence.pos[last] == "PUNCT" and random.random() < 0.7 else last + 1
    new = Sentence(words[:size], sentence.spaces[:size])
    move_arcs(sentence, new, [i if i < size else -1 for i in range(len(words))])
    return new
