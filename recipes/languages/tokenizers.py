"""The ways in which users split a language's text into tokens. One model serves them all."""

import functools
from collections.abc import Callable

import spacy
from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import get_words_and_spaces

from spacy_crfchunk.pipeline.segmenter import Segmenter
from spacy_crfchunk.pipeline.tokenizer import rules_config
from spacy_crfchunk.pretrained import step_path
from spacy_crfchunk.pretrained.languages import LANGUAGES

Tokenizer = Callable[[str], Doc]

_ALIKE = {"ja": ("SudachiPy",), "zh": ("jieba",)}
_CHARACTERS = {"@tokenizers": "spacy.zh.ChineseTokenizer", "segmenter": "char"}

# What makes each tokenizer that a language's row can name, given the language's code.
_MAKERS: dict[str, Callable[[str], Tokenizer]] = {
    "rules": lambda code: pipeline_tokenizer(code),
    "words": lambda code: Segmenter(blank(code)).from_disk(step_path(code, "segment")),
    "characters": lambda code: _blank(code, _CHARACTERS),
    "jieba": lambda code: _blank(code, _CHARACTERS | {"segmenter": "jieba"}),
    "SudachiPy": lambda code: _blank(code),
    "pyvi": lambda code: _blank(code),
    "mecab-ko": lambda _: _mecab(),
}


@functools.cache
def tokenizers(code: str) -> dict[str, Tokenizer]:
    """The language's tokenizers by name, in the order of its row."""
    return {name: _MAKERS[name](code) for name in LANGUAGES[code].tokenizers}


def every_tokenizer(code: str) -> dict[str, Tokenizer]:
    """Those too whose tokens are so like the pipeline's that its models need not learn them."""
    return tokenizers(code) | {name: _MAKERS[name](code) for name in _ALIKE.get(code, ())}


@functools.cache
def pipeline_tokenizer(code: str) -> Tokenizer:
    """The tokenizer of `load(code)`, in a language that is written with spaces."""
    return blank(code).make_doc


def blank(code: str) -> Language:
    """A pipeline with no component, whose tokenizer needs no other library."""
    return spacy.blank(code, config=rules_config())


def _blank(code: str, tokenizer: dict[str, str] | None = None) -> Tokenizer:
    return spacy.blank(code, config={"nlp": {"tokenizer": tokenizer}} if tokenizer else {}).make_doc


def _mecab() -> Tokenizer:
    """The morphemes of spaCy's Korean tokenizer, from a package that needs no system library."""
    import mecab_ko

    tagger, vocab = mecab_ko.Tagger("-Owakati"), blank("ko").vocab

    def tokenize(text: str) -> Doc:
        return Doc(vocab, *get_words_and_spaces(tagger.parse(text).split(), text))

    return tokenize
