"""The ways in which users split a language's text into tokens. One model serves them all."""

import functools
from collections.abc import Callable

import spacy
from spacy.tokens import Doc
from spacy.util import get_words_and_spaces

from spacy_crfchunk.pretrained.languages import LANGUAGES

Tokenizer = Callable[[str], Doc]

_RULES = {"@tokenizers": "spacy.Tokenizer.v1"}
_CHARACTERS = {"@tokenizers": "spacy.zh.ChineseTokenizer", "segmenter": "char"}

# What makes each tokenizer that a language's row can name, given the language's code.
_MAKERS: dict[str, Callable[[str], Tokenizer]] = {
    "rules": lambda code: _blank(code, _RULES),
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


def main_tokenizer(code: str) -> Tokenizer:
    """The tokenizer that the teacher works on."""
    return next(iter(tokenizers(code).values()))


def _blank(code: str, tokenizer: dict[str, str] | None = None) -> Tokenizer:
    return spacy.blank(code, config={"nlp": {"tokenizer": tokenizer}} if tokenizer else {}).make_doc


def _mecab() -> Tokenizer:
    """The morphemes of spaCy's Korean tokenizer, from a package that needs no system library."""
    import mecab_ko

    tagger, vocab = mecab_ko.Tagger("-Owakati"), _blank("ko", _RULES)("").vocab

    def tokenize(text: str) -> Doc:
        return Doc(vocab, *get_words_and_spaces(tagger.parse(text).split(), text))

    return tokenize
