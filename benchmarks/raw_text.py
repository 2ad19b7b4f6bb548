"""A user's loop over raw sentences, on text that is new to the process and on text that is not."""

import statistics
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

import spacy
from spacy.language import Language
from spacy.tokens import Doc

import spacy_crfchunk
from benchmarks.texts import news, treebank_sentences
from experiments.reference_pipeline import load_reference
from spacy_crfchunk.pipeline.tokenizer import blank_config
from spacy_crfchunk.pretrained.languages import LANGUAGES

_TURNS = 4  # that each side has at the first text, at the unseen text and at the warm text
_MARKS = 'The old "red kettle" (of tin) boiled* dry.'  # it loads every kernel
_PEERS = {"fr": ("fr_core_news_sm", "fr_core_news_md"), "de": ("de_core_news_sm",)}


def read_roots(doc: Doc) -> object:
    return [chunk.root for chunk in doc.noun_chunks]


def read_roles(doc: Doc) -> object:
    return [(root.lemma_, root.dep_, root.head) for root in (c.root for c in doc.noun_chunks)]


class Side(NamedTuple):
    nlp: Language
    read: Callable[[Doc], object]
    pipes: bool = True  # or else calls `nlp(text)`
    stride: int = 1  # a slow side is timed on every so manyth text, and only tokenizes the others

    def seconds_per_character(self, texts: Sequence[str]) -> float:
        own, started = texts[:: self.stride], time.process_time()
        for doc in self.nlp.pipe(own) if self.pipes else map(self.nlp, own):
            self.read(doc)
        return (time.process_time() - started) / sum(map(len, own))

    def tokenize(self, texts: Sequence[str]) -> None:
        for text in texts:
            self.nlp.make_doc(text)

    def meet(self, texts: Sequence[str]) -> None:
        """Leave the vocab and every cache as they are once the side has read the texts."""
        if self.stride == 1:
            self.seconds_per_character(texts)
        else:
            self.tokenize(texts)


def microseconds(sides: Sequence[Side], texts: Sequence[str], size: int) -> dict[str, list[float]]:
    """Each side's CPU time for a sentence, by what the process has seen. The sides take turns.

    "First" is the first `size` texts, "Unseen" the last `size` after all the others have been read,
    and "Warm" those last ones again.
    """

    def once(part: Sequence[str]) -> list[float]:
        totals = [0.0] * len(sides)
        for turn in range(_TURNS):
            piece = part[turn * size // _TURNS : (turn + 1) * size // _TURNS]
            for i, side in enumerate(sides):
                totals[i] += side.seconds_per_character(piece) * sum(map(len, piece))
                if side.stride > 1:
                    side.tokenize(piece)
        return totals

    def again(part: Sequence[str]) -> list[float]:
        rounds = [
            [
                side.seconds_per_character(part[turn::_TURNS] if side.stride > 1 else part)
                for side in sides
            ]
            for turn in range(_TURNS)
        ]
        return [statistics.median(each) * sum(map(len, part)) for each in zip(*rounds, strict=True)]

    for side in sides:
        side.seconds_per_character([_MARKS] * 8)
    first = once(texts[:size])
    for side in sides:
        side.meet(texts[size:-size])
    seconds = {"First": first, "Unseen": once(texts[-size:]), "Warm": again(texts[-size:])}
    return {name: [1e6 * each / size for each in row] for name, row in seconds.items()}


def chunker(lang: str = "en") -> Language:
    nlp = spacy.blank(lang)
    nlp.add_pipe("crf_chunker")
    return nlp


def _tokenizer(lang: str) -> Language:
    return spacy.blank(lang, config=blank_config(lang))


def _on_news(
    ours: Language, peer: Language, read: Callable[[Doc], object], pipes: bool
) -> dict[str, list[float]]:
    sides = Side(ours, read, pipes), Side(peer, read, pipes, 2 if pipes else 4)
    tokenizer, test = Side(_tokenizer("en"), len, pipes), news("test")
    return microseconds([*sides, tokenizer], news("train") + test, len(test))


def roots(pipes: bool) -> dict[str, list[float]]:
    """The chunker, spaCy's parser, and the tokenizer alone."""
    return _on_news(chunker(), load_reference(), read_roots, pipes)


def roles(pipes: bool) -> dict[str, list[float]]:
    """Our whole pipeline, spaCy's, and the tokenizer alone."""
    return _on_news(spacy_crfchunk.load("en"), load_reference(["ner"]), read_roles, pipes)


def against_spacy(lang: str, whole: bool) -> tuple[str, dict[str, list[float]]]:
    """The name of spaCy's pipeline for a language, and the times as for `roles` or `roots`."""
    name = next(filter(spacy.util.is_package, _PEERS[lang]), None)
    if name is None:
        raise SystemExit(f"error: this needs `python -m spacy download {_PEERS[lang][0]}`.")
    ours, read = (spacy_crfchunk.load(lang), read_roles) if whole else (chunker(lang), read_roots)
    peer = spacy.load(name, exclude=["ner"] if whole else ["ner", "lemmatizer"])
    sides = Side(ours, read), Side(peer, read, stride=2), Side(_tokenizer(lang), len)
    return name, microseconds(sides, treebank_sentences(lang, 1600), 500)


def every_language() -> dict[str, list[float]]:
    """The whole pipeline's tokens a second on a language's first text, and on that text again."""
    rates = {}
    for lang in LANGUAGES:
        nlp = spacy_crfchunk.load(lang)
        side, texts = Side(nlp, read_roles), treebank_sentences(lang, 300)
        side.seconds_per_character([_MARKS])
        first, *warm = (side.seconds_per_character(texts) for _ in range(4))
        density = sum(len(nlp.make_doc(text)) for text in texts) / sum(map(len, texts))
        rates[LANGUAGES[lang].name] = [density / first, density / statistics.median(warm)]
    return rates
