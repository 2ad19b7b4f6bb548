"""Unlabelled sentences for the teacher to label, and the words that tell languages apart."""

import json
import re
import tarfile
from collections import Counter
from collections.abc import Iterator

from recipes.inputs import require
from recipes.languages.scripts import other_script
from recipes.workspace import bundled
from spacy_crfchunk.pretrained.language_check import COMMON_WORDS, WORDS_LISTED, split_words
from spacy_crfchunk.pretrained.languages import LANGUAGES

_SENTENCE_END = re.compile(r"(?<=[。！？।])\s*|(?<=\w{4}[.!?])\s+")
_LONGEST_SENTENCE = 500  # characters


def raw_sentences(code: str) -> dict[str, list[str]]:
    """The language's sentences from each source that has any."""
    news = f"NTREX-128/newstest2019-ref.{LANGUAGES[code].news}.txt"
    sources = {
        "ntrex": _member("ntrex", news).splitlines(),
        "lingua": _member("lingua", f"language-testdata/sentences/{code}.txt").splitlines(),
        "xquad": list(_wikipedia(code)),
    }
    return {
        name: [
            " ".join(line.split()) for line in lines if 0 < len(line.strip()) < _LONGEST_SENTENCE
        ]
        for name, lines in sources.items()
        if lines
    }


def listed_words(code: str) -> list[str]:
    """The language's words, the commonest first, if `wordfreq` has a list of them."""
    return [word for word in _commonest(code, 60_000) if word[0].isalpha()]


def write_common_words() -> None:
    """Write the lists by which languages are told apart, those that have no model included."""
    import wordfreq

    shared = {row.word_list for row in LANGUAGES.values()}
    others = set(wordfreq.available_languages()) - {"ms", *shared}  # Malay is too like Indonesian
    lines = []
    for code in sorted({*LANGUAGES, *others}):
        frequencies: Counter[str] = Counter()
        for rank, word in enumerate(filter(split_words, _commonest(code, 10 * WORDS_LISTED)), 1):
            frequencies.update(dict.fromkeys(split_words(word), 1 / rank))
        if words := " ".join(word for word, _ in frequencies.most_common(WORDS_LISTED)):
            lines.append(f"{code} {words}\n")
            # Both scripts of an unspaced language share most characters, and so one list.
            if code in LANGUAGES and LANGUAGES[code].spaced and (respell := other_script(code)):
                lines.append(f"{code} {respell(words)}\n")
    bundled(COMMON_WORDS.name).write_text("".join(lines), "utf-8")


def _commonest(code: str, count: int) -> list[str]:
    import wordfreq

    listed = (code in LANGUAGES and LANGUAGES[code].word_list) or code
    return wordfreq.top_n_list(listed, count) if listed in wordfreq.available_languages() else []


def _member(source: str, name: str) -> str:
    with tarfile.open(require(f"text/{source}.tar.gz")) as archive:
        file = archive.extractfile(name) if name in archive.getnames() else None
        return file.read().decode("utf-8-sig") if file else ""


def _wikipedia(code: str) -> Iterator[str]:
    """XQuAD's paragraphs, each with one of its questions."""
    articles = json.loads(_member("xquad", f"xquad.{code}.json") or "{}").get("data", ())
    for article in articles:
        for paragraph in article["paragraphs"]:
            yield from _SENTENCE_END.split(paragraph["context"].lstrip("\ufeff"))
            yield paragraph["qas"][0]["question"]
