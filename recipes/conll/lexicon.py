"""Make the lexicon of word classes, from a tagger's view of raw text and from a dictionary.

The labelled corpora have no part in it, so a model meets as many unknown words in training as
it will in use.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

from spacy.tokens import Doc

from recipes.english.dictionary import possible_tags
from spacy_crfchunk.features.spelling import plain

_MERGED = {"VBP": "VB", "NNPS": "NNP", "``": '"', "''": '"', "HYPH": "-"}
# What a dictionary entry is worth, in occurrences. They decide between tags of an unseen word.
_PRIOR = {"NN": 0.6, "NNS": 0.6, "JJ": 0.7, "VBN": 0.8, "VBG": 0.8}
_DEFAULT_PRIOR = 0.5
_COMMON_SHARE = 0.1
_MIN_COUNT = 2  # for a word that the dictionary lacks
_RARE = {"NN": "N", "NNS": "N", "VB": "V", "VBZ": "V", "VBD": "V", "JJ": "J"}


def lexicon_text(docs: Sequence[Doc]) -> str:
    lower: dict[str, Counter[str]] = defaultdict(Counter)
    capitalized: dict[str, Counter[str]] = defaultdict(Counter)
    strings = docs[0].vocab.strings
    pairs = Counter(
        pair for doc in docs for pair in map(tuple, doc.to_array(["ORTH", "TAG"]).tolist())
    )
    for (word_id, tag_id), count in pairs.items():
        word, tag = strings[word_id], strings[tag_id]
        (lower if word == word.lower() else capitalized)[plain(word)][_MERGED.get(tag, tag)] += (
            count
        )
    possible = defaultdict(set)
    for word, tag in possible_tags():
        possible[plain(word)].add(tag)

    members = defaultdict(list)
    for word in sorted({*lower, *capitalized, *possible}):
        # "States" says little about "states", but "I" and "Paris" are all there is to go by.
        is_name = word not in possible and capitalized[word].total() > lower[word].total()
        counts = capitalized[word] if is_name or word == "i" else lower[word]
        if (
            (word in possible or counts.total() >= _MIN_COUNT)
            and "0" not in word
            and " " not in word
        ):
            members[_class_of(counts, possible.get(word, set()))].append(word)
    return "".join(f"{name} {' '.join(words)}\n" for name, words in sorted(members.items()))


def _class_of(counts: Counter[str], possible: set[str]) -> str:
    weights = {
        tag: counts[tag] + _PRIOR.get(tag, _DEFAULT_PRIOR) * (tag in possible)
        for tag in sorted({*counts, *possible})
    }
    first, *others = sorted(weights, key=lambda tag: -weights[tag])
    common = sorted(
        tag for tag in others[:2] if weights[tag] >= _COMMON_SHARE * sum(weights.values())
    )
    kinds = {_RARE.get(tag, "") for tag in possible} - {_RARE.get(tag) for tag in [first, *common]}
    return f"{'|'.join([first, *common])}~{''.join(sorted(kinds))}".removesuffix("~")
