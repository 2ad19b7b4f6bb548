"""Choose the unlabelled sentences that the teacher is to label.

The teacher is slow, and what a pupil lacks most is words. So of each kind of text, the sentence
that is taken next is the one whose new words are commonest, for its length.
"""

import functools
import heapq
import json
import re
import tarfile
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from recipes.inputs import require
from spacy_crfchunk.pretrained.languages import LANGUAGES

# For each kind of text, its share of the words and its inputs in the manifest.
KINDS = {
    "news": (0.35, ("ntrex", "ntrex-more")),
    "Wikipedia": (0.27, ("sib200", "flores200", "xquad", "exams-wikipedia")),
    "web": (0.18, ("lingua", "lingua-more", "tico19", "opensource-guide")),
    "everyday": (0.12, ("tatoeba", "common-voice")),
    "instructions": (0.08, ("xsid", "tldr-translations", "djangogirls")),
}
SOURCES = tuple(source for _, sources in KINDS.values() for source in sources)

_SENTENCE_END = re.compile(r"(?<=[。！？।])\s*|(?<=\w{4}[.!?])\s+")
_WORD = re.compile(r"[^\s\d!-/:-@\[-`{-~«»‘-„।،۔]+")
_UNTRANSLATED = re.compile(r"\b(the|and|with|you|your|this|that)\b|://|[{}<>`|]")
_SHORTEST, _LONGEST = 6, 300  # characters
_CHARACTERS_A_WORD = 1.7  # in a language without spaces


class RawSentence(NamedTuple):
    text: str
    source: str


def chosen_sentences(code: str, gold: Iterable[str], words: float) -> list[RawSentence]:
    """Return about so many words that the `gold` texts lack. More words would only add to them."""
    gold = set(gold)
    pools = {
        kind: {text: name for name in sources for text in _sentences(code, name)}
        for kind, (_, sources) in KINDS.items()
    }
    units = {text: _units(code, text) for pool in pools.values() for text in pool}
    counts = Counter(unit for each in units.values() for unit in each)
    seen = {unit for text in gold for unit in _units(code, text)}

    def worth(text: str) -> float:
        """A word that occurs once is often a name or a slip, so each count is discounted."""
        return sum(counts[unit] - 0.75 for unit in units[text] - seen) / (_size(code, text) + 3)

    queues = {
        kind: sorted((-worth(text), text) for text in pool.keys() - gold)
        for kind, pool in pools.items()
    }
    chosen, taken = [], dict.fromkeys(KINDS, 0.0)
    while sum(taken.values()) < words and (kinds := [kind for kind in KINDS if queues[kind]]):
        kind = min(kinds, key=lambda kind: taken[kind] / KINDS[kind][0])
        # A sentence's worth only falls, so one that is first with its present worth is the best.
        stale, text = heapq.heappop(queues[kind])
        if -worth(text) > stale:
            heapq.heappush(queues[kind], (-worth(text), text))
        else:
            chosen.append(RawSentence(text, pools[kind][text]))
            seen |= units[text]
            taken[kind] += _size(code, text)
    return chosen


def all_words(code: str) -> list[str]:
    """The words of all the language's raw text, in lower case, the commonest first."""
    text = " ".join(passage for source in SOURCES for passage in _passages(code, source))
    return [word for word, _ in Counter(_WORD.findall(text.lower())).most_common()]


def _units(code: str, text: str) -> set[str]:
    """The text's words or, if it has no spaces, its pairs of characters."""
    words = _WORD.findall(text.casefold())
    if LANGUAGES[code].spaced:
        return set(words)
    return {word[i : i + 2] for word in words for i in range(len(word) - 1)}


def _size(code: str, text: str) -> float:
    return len(text.split()) if LANGUAGES[code].spaced else len(text) / _CHARACTERS_A_WORD


def _sentences(code: str, source: str) -> Iterator[str]:
    for passage in _passages(code, source):
        for sentence in _SENTENCE_END.split(" ".join(passage.lstrip("\ufeff").split())):
            if _SHORTEST <= len(sentence) <= _LONGEST and not _UNTRANSLATED.search(sentence):
                yield sentence


def _passages(code: str, source: str) -> list[str]:
    if source == "ntrex":
        name = f"NTREX-128/newstest2019-ref.{LANGUAGES[code].news}.txt"
        return _members("ntrex.tar.gz", name).splitlines()
    if source == "lingua":
        return _members("lingua.tar.gz", f"language-testdata/sentences/{code}.txt").splitlines()
    if source == "xquad":
        articles = json.loads(_members("xquad.tar.gz", f"xquad.{code}.json") or "{}").get(
            "data", ()
        )
        paragraphs = [paragraph for article in articles for paragraph in article["paragraphs"]]
        return [text for p in paragraphs for text in (p["context"], p["qas"][0]["question"])]
    return _members(f"{source}.tar.xz", f"{code}.txt", f"{code}-Cyrl.txt").splitlines()


def _members(archive_name: str, *names: str) -> str:
    """The text of those of the named files that the archive has."""
    files = _unpacked(require(f"text/{archive_name}"))
    return "\n".join(files[name].decode("utf-8-sig") for name in names if name in files)


@functools.cache
def _unpacked(path: Path) -> dict[str, bytes]:
    with tarfile.open(path) as archive:
        return {each.name: file.read() for each in archive if (file := archive.extractfile(each))}
