"""Make constructions that the corpora lack out of tagged and chunked sentences that they have.

Corpora mostly tell of the past in full sentences, where an ending or an article shows which word
is the verb. People also paste commands, headlines, lists and notes, where nothing does.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from random import Random

from recipes.english.dictionary import possible_tags, present_forms
from recipes.english.prose import concatenated, excerpt, inserted, one_word, without
from recipes.english.raw_text import wordnet_lines
from recipes.english.styles import capitalized, noun_phrases
from spacy_crfchunk.corpus import Chunk, Sentence

_ARTICLES = {"a", "an", "the"}
PLURAL_PRONOUNS = {"i", "we", "you", "they", "these", "those"}  # as far as a verb can tell
_CLAUSE_ENDS = {",", ".", ":", "WDT", "WP", "WRB", "-LRB-", "``", "''"}
_FINITE = {"VBD", "VBZ", "VBP", "MD"}
_LONGEST_CLAUSE = 12  # tokens
_AFTER_NAMES = ["Inc.", "Inc.", "Ltd.", "LLC", "Corp.", "Jr."]
_AFTER_NOUNS = ["s", "s", "s", "s", "es", "II", "IV", "+", "-/-", "+/+", "x", "n", "T", "R"]
_AFTER_NUMBERS = ["a", "c", "d", "ii", "1", "3"]
_AFTERTHOUGHTS = ["rn", "tho", "lol", "lmao", "smh", "imo", "fr", "af", "ASAP", "plz", "thx", "atm"]


class Constructions:
    """Each public method turns a sentence into a new one, or gives None if it does not suit."""

    def __init__(self, sentences: Sequence[Sentence], seed: int = 0) -> None:
        self._sentences, self._random = sentences, Random(seed)
        self._phrases = [p for s in sentences[::5] for p in noun_phrases(s) if _is_simple(p)]
        self._verbs = _nounlike_verbs(sentences)
        self._hyphenated = {"JJ": _hyphenated_words("adj"), "NN": _hyphenated_words("noun")}
        self._singulars = dict(present_forms().values())

    def __iter__(self) -> Iterator[Sentence]:
        """New sentences in the order of their sources, each kind tried on a share of them."""
        shares: dict[Callable[[Sentence], Sentence | None], float] = {
            self.in_present_tense: 0.6,
            self.headline: 0.6,
            self.command: 0.5,
            self.note: 0.3,
            self.enumeration: 0.03,
            self.with_bracket: 0.03,
            self.with_name_suffix: 0.02,
            self.with_hyphens: 0.03,
        }
        for sentence in self._sentences:
            for make, share in shares.items():
                if self._chance(share) and (made := make(sentence)):
                    yield made

    def in_present_tense(self, sentence: Sentence) -> Sentence | None:
        """From "The team built it." comes "The team builds it." or "The team ships it."."""
        tags, pos, chunks = _annotation(sentence)
        finite = [i for i, tag in enumerate(tags) if tag in _FINITE]
        if len(finite) != 1 or not chunks or chunks[0].start > 0 or pos[finite[0]] != "VERB":
            return None
        verb, subject = finite[0], chunks[0].end - 1
        words, tags = list(sentence.words), list(tags)
        if tags[verb] == "VBD" and words[verb] in present_forms():
            is_plural = tags[subject].endswith("S") or words[subject].lower() in PLURAL_PRONOUNS
            is_plural = is_plural or "and" in words[:verb]
            words[verb] = present_forms()[words[verb]][not is_plural]
            tags[verb] = "VBP" if is_plural else "VBZ"
        if tags[verb] == "VBD" or tags[subject] == "PRP":
            return None
        if self._chance(0.5) and any(chunk.start == verb + 1 for chunk in chunks):
            other = self._nounlike_verb()
            words[verb] = self._singulars.get(other, words[verb]) if tags[verb] == "VBZ" else other
        return replace(sentence, words=words, tags=tags)

    def headline(self, sentence: Sentence) -> Sentence | None:
        """A first clause in the present tense, with no articles and no "is" before a verb."""
        clause = _clause(sentence, 0)
        if clause is None or _FINITE.isdisjoint(tags := clause.tags or ()) or tags[0] == "PRP":
            return None
        is_auxiliary = [
            word in ("is", "are", "was", "were") and tag in ("VBG", "VBN")
            for word, tag in zip(clause.words, [*tags[1:], ""], strict=True)
        ]
        short = without(clause, is_auxiliary) if any(is_auxiliary) else None
        short = short or self.in_present_tense(clause)
        return short and self._finished(_without_articles(short), stop=0.15)

    def command(self, sentence: Sentence) -> Sentence | None:
        """From "They tried to store the data." comes "Store data" or "Cache the data."."""
        commands = []
        for verb in _transitive_verbs(sentence, {"VB"}):
            if command := _clause(sentence, verb):
                first = self._nounlike_verb() if self._chance(0.4) else command.words[0].lower()
                command = replace(command, words=[first, *command.words[1:]])
                commands.append(_without_articles(command) if self._chance(0.7) else command)
        if len(commands) > 1:
            commands = [concatenated(commands[0], _AND, commands[1])]
        return self._finished(commands[0], stop=0.5) if commands else None

    def note(self, sentence: Sentence) -> Sentence | None:
        """From "I want a new phone." comes "want new phone tho"."""
        tags, _, _ = _annotation(sentence)
        if sentence.words[0] not in ("I", "i", "We") or tags[1:2] not in (["VBP"], ["VBD"]):
            return None
        if (note := _clause(sentence, 1)) is None:
            return None
        note = _without_articles(note) if self._chance(0.5) else note
        if self._chance(0.5):
            word = self._random.choice(_AFTERTHOUGHTS)
            note = inserted(note, len(note.words), word.lower(), "INTJ")
        return note

    def enumeration(self, sentence: Sentence) -> Sentence | None:
        """A clause whose last noun phrase becomes a list, or a list under a label."""
        clause = _clause(sentence, 0)
        if clause is None or len(clause.chunks or ()) < 2 or not self._phrases:
            return None
        label, *items = self._random.choices(self._phrases, k=self._random.randint(4, 7))
        if self._chance(0.4):
            parts = [label, _COLON]
        else:
            parts = [excerpt(clause, 0, _annotation(clause)[2][-1].start)]
        for item in items[:-1]:
            parts += [item, _COMMA]
        parts[-1:] = self._random.choice([[_COMMA], [_AND], [_AND], [_COMMA, _AND]])
        return self._finished(concatenated(*parts, items[-1]), stop=0.6)

    def with_bracket(self, sentence: Sentence) -> Sentence | None:
        """A bracket is written onto a word of a noun phrase: "key(s)", "rule 7(c)"."""
        tags, _, chunks = _annotation(sentence)
        inside = [i for start, end, _ in chunks for i in range(start, end)]
        hosts = [i for i in inside if tags[i] in ("NN", "NNP", "CD")]
        if not hosts or len(tags) > 2 * _LONGEST_CLAUSE:
            return None
        host, words = self._random.choice(hosts), list(sentence.words)
        contents = _AFTER_NUMBERS if tags[host] == "CD" else _AFTER_NOUNS
        words[host] += f"({self._random.choice(contents)})"
        return replace(sentence, words=words)

    def with_name_suffix(self, sentence: Sentence) -> Sentence | None:
        """A name goes on after a comma: "Orbit, Ltd."."""
        tags, _, chunks = _annotation(sentence)
        ends = [end for _, end, _ in chunks if tags[end - 1] == "NNP"]
        if not ends:
            return None
        words = list(sentence.words)
        words[ends[0] - 1] += f", {self._random.choice(_AFTER_NAMES)}"
        return replace(sentence, words=words)

    def with_hyphens(self, sentence: Sentence) -> Sentence | None:
        """A word of a noun phrase gives way to one such as "door-to-door" or "son-in-law"."""
        tags, _, chunks = _annotation(sentence)
        inside = [i for start, end, _ in chunks for i in range(start + 1, end)]
        places = [i for i in inside if tags[i] in self._hyphenated]
        if not places or len(tags) > 2 * _LONGEST_CLAUSE:
            return None
        place, words = self._random.choice(places), list(sentence.words)
        words[place] = self._random.choice(self._hyphenated[tags[place]])
        return replace(sentence, words=words)

    def _finished(self, clause: Sentence, *, stop: float) -> Sentence:
        clause = replace(clause, words=[capitalized(clause.words[0]), *clause.words[1:]])
        return concatenated(clause, _STOP) if self._chance(stop) else clause

    def _nounlike_verb(self) -> str:
        verbs, totals = self._verbs
        return self._random.choices(verbs, cum_weights=totals)[0]

    def _chance(self, probability: float) -> bool:
        return self._random.random() < probability


_AND, _COMMA = one_word("and", "CC", "CCONJ"), one_word(",", ",", "PUNCT")
_COLON, _STOP = one_word(":", ":", "PUNCT"), one_word(".", ".", "PUNCT")


def _annotation(sentence: Sentence) -> tuple[list[str], list[str], list[Chunk]]:
    assert sentence.tags is not None and sentence.pos is not None and sentence.chunks is not None
    return sentence.tags, sentence.pos, sentence.chunks


def _clause(sentence: Sentence, start: int) -> Sentence | None:
    """The tokens from `start` to the last noun phrase before punctuation or a second verb."""
    tags, _, chunks = _annotation(sentence)
    stop, has_verb = start + 1, tags[start].startswith("VB")
    while stop < min(len(tags), start + _LONGEST_CLAUSE) and tags[stop] not in _CLAUSE_ENDS:
        if tags[stop] in _FINITE and has_verb:
            return None  # the noun phrase before it would be left without its verb
        has_verb = has_verb or tags[stop] in _FINITE
        stop += 1
    ends = [chunk.end for chunk in chunks if start + 1 < chunk.end <= stop]
    return excerpt(sentence, start, ends[-1]) if ends else None


def _transitive_verbs(sentence: Sentence, wanted: set[str]) -> list[int]:
    tags, pos, chunks = _annotation(sentence)
    before = (chunk.start - 1 for chunk in chunks if chunk.start and tags[chunk.start] != "PRP")
    return [i for i in before if tags[i] in wanted and pos[i] == "VERB"]


def _nounlike_verbs(sentences: Sequence[Sentence]) -> tuple[list[str], list[float]]:
    """Verbs that take objects and can be nouns, with cumulative weights that favour none much."""
    nouns = {word for word, tag in possible_tags() if tag == "NN"}
    bases = {past: forms[0] for past, forms in present_forms().items()}
    counts: Counter[str] = Counter()
    for sentence in sentences:
        for i in _transitive_verbs(sentence, {"VB", "VBP", "VBD"}):
            word = sentence.words[i].lower()
            counts[bases.get(word, word)] += 1
    verbs = sorted(nouns & counts.keys())
    return verbs, list(accumulate(min(counts[verb], 50) ** 0.5 for verb in verbs))


def _hyphenated_words(category: str) -> list[str]:
    """WordNet's words of three parts or more, which often have a preposition in the middle."""
    lemmas = (line.partition(" ")[0] for line in wordnet_lines(f"index.{category}"))
    return [lemma for lemma in lemmas if re.fullmatch(r"[a-z]+(-[a-z]+){2,}", lemma)]


def _without_articles(sentence: Sentence) -> Sentence:
    return without(sentence, [word.lower() in _ARTICLES for word in sentence.words])


def _is_simple(phrase: Sentence) -> bool:
    return len(phrase.words) <= 2 and all(tag[:2] in ("NN", "JJ") for tag in phrase.tags or ())
