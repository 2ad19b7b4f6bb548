"""The ways in which users split a language's text into tokens. One model serves them all."""

import functools
from collections.abc import Callable

import spacy
from spacy.tokens import Doc
from spacy.util import get_words_and_spaces

Tokenizer = Callable[[str], Doc]

_RULES = {"@tokenizers": "spacy.Tokenizer.v1"}
_CHARACTERS = {"@tokenizers": "spacy.zh.ChineseTokenizer", "segmenter": "char"}


@functools.cache
def tokenizers(code: str) -> dict[str, Tokenizer]:
    """The language's tokenizers by name.

    The teacher works on the first, whose tokens cross the fewest boundaries of chunks.
    """
    if code == "zh":
        jieba = _CHARACTERS | {"segmenter": "jieba"}
        return {"characters": _blank(code), "jieba": _blank(code, jieba)}
    if code == "ja":
        return {"SudachiPy": _blank(code), "characters": _blank(code, _CHARACTERS)}
    if code == "ko":
        return {"rules": _blank(code, _RULES), "mecab-ko": _mecab()}
    if code == "vi":
        return {"rules": _blank(code, _RULES), "pyvi": _blank(code)}
    return {"rules": _blank(code)}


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
