"""Make parsed sentences more ambiguous than they were, while their analysis stays the same.

A chunker errs where nothing but the whole sentence shows which word is the verb, and such
sentences are too rare in any corpus. The tree shows how to make one out of an easy sentence.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from random import Random

from recipes.english.constructions import PLURAL_PRONOUNS
from recipes.english.dictionary import lemmas
from recipes.english.prose import concatenated, excerpt, one_word
from spacy_crfchunk.corpus import Sentence

_TIME_RELATIONS = {"npadvmod", "obl:unmarked", "obl:tmod"}  # spaCy's, and UD's
_TIME_WORDS = ("day", "night", "morning", "evening", "week", "month", "quarter", "year")
_QUESTIONS = ["Did", "Did", "Can", "Will", "Could", "Should", "Would", "Why did", "How can"]
_SUBORDINATORS = {"if", "when", "whenever", "once", "until", "unless", "while", "before", "after"}
_AND, _OR = one_word("and", "CC", "CCONJ"), one_word("or", "CC", "CCONJ")
_LONGEST = 25  # tokens: a longer sentence adds little to the words around the change


class Ambiguities:
    """Each public method turns a sentence into a new one, or gives None if it does not suit."""

    def __init__(self, sentences: Sequence[Sentence], seed: int = 0) -> None:
        self._sentences = [s for s in sentences if len(s.words) <= _LONGEST and s.governors]
        self._random = Random(seed)
        forms = list(lemmas())
        self._bases = {word: lemma for word, tag, lemma in forms if tag.startswith("VB")}
        self._singulars = {lemma: word for word, tag, lemma in forms if tag == "VBZ"}
        nouns = {word for word, tag, _ in forms if tag == "NN"} & self._singulars.keys()
        verbs = defaultdict(set)
        for sentence in sentences:
            for i in self._verbs_of(sentence):
                verbs[_frame(sentence, i)] |= {self._bases[sentence.words[i].lower()]} & nouns
        self._nounlike_verbs = {frame: sorted(found) for frame, found in verbs.items() if found}
        self._verblike_nouns = sorted(set().union(*verbs.values()))
        self._subjects = [phrase for sentence in sentences for phrase in _subjects(sentence)]
        self._times = [phrase for sentence in sentences for phrase in _time_phrases(sentence)]
        self._names = [name for sentence in sentences for name in self._verbal_names(sentence)]

    def __iter__(self) -> Iterator[Sentence]:
        """New sentences in the order of their sources, each kind tried on a share of them."""
        shares: dict[Callable[[Sentence], Sentence | None], float] = {
            self.with_nounlike_verbs: 1.0,
            self.with_bare_clause: 1.0,
            self.question: 0.6,
            self.with_verblike_noun: 0.3,
            self.with_time: 1.0,
            self.with_verbal_name: 0.04,
        }
        for sentence in self._sentences:
            for make, share in shares.items():
                if self._random.random() < share and (made := make(sentence)):
                    yield made

    def with_nounlike_verbs(self, sentence: Sentence) -> Sentence | None:
        """From "When the guest arrived, we ate." comes "When the guest lands, we work."."""
        words, tags = list(sentence.words), list(sentence.tags or ())
        is_hidden = False  # does a verb follow a noun, in a clause that need not have a verb?
        for verb in self._verbs_of(sentence):
            subject = _subject(sentence, verb)
            if tags[verb] in ("VBD", "VBZ", "VBP") and subject is not None:
                is_plural = tags[subject].endswith("S") or words[subject].lower() in PLURAL_PRONOUNS
                base = self._nounlike_verb(sentence, verb)
                words[verb], tags[verb] = (
                    (base, "VBP") if is_plural else (self._singulars.get(base, words[verb]), "VBZ")
                )
                is_marked = not _SUBORDINATORS.isdisjoint(map(str.lower, words[:subject]))
                is_hidden |= tags[subject].startswith("NN") and (
                    is_marked or tags[verb - 1] == "CC"
                )
        return replace(sentence, words=words, tags=tags) if is_hidden else None

    def with_bare_clause(self, sentence: Sentence) -> Sentence | None:
        """From "If you want more, ask." comes "If the guest stays, ask.", or "stays and works"."""
        words, governors = sentence.words, sentence.governors or ()
        verbs = self._nounlike_verbs.get("nothing")
        for mark, word in enumerate(words[:-1] if verbs and self._subjects else ()):
            end = next((i for i in range(mark, len(words)) if words[i] in ",."), 0)
            has_subject = _subject(sentence, governors[mark]) is not None
            if word.lower() in _SUBORDINATORS and mark < governors[mark] < end and has_subject:
                subject = self._random.choice(self._subjects)
                is_plural = (subject.tags or ())[-1] == "NNS"
                first, second = (
                    one_word(verb, "VBP", "VERB")
                    if is_plural
                    else one_word(self._singulars[verb], "VBZ", "VERB")
                    for verb in self._random.choices(verbs or (), k=2)
                )
                more = self._random.choice([[], [], [_AND, second], [_OR, second]])
                before, after = excerpt(sentence, 0, mark + 1), excerpt(sentence, end, len(words))
                return concatenated(before, subject, first, *more, after)
        return None

    def question(self, sentence: Sentence) -> Sentence | None:
        """From "The plan worked well." comes "Did the plan work well?"."""
        words, tags, chunks = list(sentence.words), list(sentence.tags or ()), sentence.chunks
        verb = chunks[0].end if chunks and chunks[0].start == 0 else 0
        if not (0 < verb < len(words) - 1 and words[-1] == "." and tags[verb - 1].startswith("NN")):
            return None
        if tags[verb] not in ("VBD", "VBZ", "VBP") or verb not in self._verbs_of(sentence):
            return None
        words[0] = words[0] if tags[0].startswith("NNP") else words[0].lower()
        words[verb], tags[verb], words[-1] = self._nounlike_verb(sentence, verb), "VB", "?"
        present = "Do" if tags[verb - 1].endswith("S") else "Does"
        *asking, auxiliary = self._random.choice([*_QUESTIONS, present, present]).split()
        tag = {"did": "VBD", "does": "VBZ", "do": "VBP"}.get(auxiliary.lower(), "MD")
        opening = [
            *(one_word(word, "WRB", "ADV") for word in asking),
            one_word(auxiliary, tag, "AUX"),
        ]
        return concatenated(*opening, replace(sentence, words=words, tags=tags))

    def with_verblike_noun(self, sentence: Sentence) -> Sentence | None:
        """From "We sell garden chairs." comes "We sell garden lights.", where no verb hides."""
        tags, words = sentence.tags or (), list(sentence.words)
        ends = [end for start, end, _ in sentence.chunks or () if end - start > 1]
        nouns = [
            end - 1 for end in ends if tags[end - 2] == "NN" and tags[end - 1] in ("NN", "NNS")
        ]
        if not (nouns and self._verblike_nouns):
            return None
        noun, base = self._random.choice(nouns), self._random.choice(self._verblike_nouns)
        words[noun] = self._singulars[base] if tags[noun] == "NNS" else base
        return replace(sentence, words=words)

    def with_time(self, sentence: Sentence) -> Sentence | None:
        """From "She said that it works." comes "She said this week that it works."."""
        tags, size = sentence.tags or (), len(sentence.words)
        for i, word in enumerate(sentence.words[1:], start=1):
            if word == "that" and tags[i] == "IN" and tags[i - 1].startswith("VB") and self._times:
                time = self._random.choice(self._times)
                return concatenated(excerpt(sentence, 0, i), time, excerpt(sentence, i, size))
        return None

    def with_verbal_name(self, sentence: Sentence) -> Sentence | None:
        """From "They sell tickets." comes "They sell Drive Through tickets."."""
        tags, chunks = sentence.tags or (), sentence.chunks or ()
        nouns = [(i, j - 1) for i, j, _ in chunks if j - i <= 2 and tags[j - 1] in ("NN", "NNS")]
        if not (nouns and self._names):
            return None
        (start, noun), name = self._random.choice(nouns), self._random.choice(self._names)
        if noun == 0 or (start < noun and tags[start] != "DT"):
            return None
        parts = excerpt(sentence, 0, noun), name, excerpt(sentence, noun, len(tags))
        made, extra = concatenated(*parts), len(name.words)
        made.chunks = [
            chunk._replace(
                start=chunk.start + extra * (chunk.start > noun),
                end=chunk.end + extra * (chunk.end > noun),
            )
            for chunk in chunks
        ]
        return made

    def _verbs_of(self, sentence: Sentence) -> list[int]:
        pairs = enumerate(zip(sentence.words, sentence.pos or (), strict=False))
        return [i for i, (word, pos) in pairs if pos == "VERB" and word.lower() in self._bases]

    def _nounlike_verb(self, sentence: Sentence, verb: int) -> str:
        """The verb's own base form, or one that can be a noun and has been seen in its place."""
        own = self._bases[sentence.words[verb].lower()]
        others = self._nounlike_verbs.get(_frame(sentence, verb), [own])
        return own if own in others and self._random.random() < 0.5 else self._random.choice(others)

    def _verbal_names(self, sentence: Sentence) -> Iterator[Sentence]:
        """The capitalized words before a common noun, where the first of them can be a verb."""
        words = sentence.words
        for first, end, _ in sentence.chunks or ():
            start = first + (words[first] in ("the", "a", "an"))
            name = words[start : end - 1]
            is_name = start > 0 and len(name) in (2, 3) and all(map(str.istitle, name))
            if is_name and words[end - 1].islower() and name[0].lower() in self._singulars:
                yield replace(excerpt(sentence, start, end - 1), chunks=[], heads=[])


def _frame(sentence: Sentence, verb: int) -> str:
    """What follows a verb: a noun phrase, a preposition or particle, or a word of some class."""
    after, tags = verb + 1, sentence.tags or ()
    if any(chunk.start == after for chunk in sentence.chunks or ()):
        return "NP"
    if after == len(tags) or tags[after] in (",", ".", ":", "CC"):
        return "nothing"
    return sentence.words[after].lower() if tags[after] in ("IN", "RP") else tags[after]


def _subject(sentence: Sentence, verb: int) -> int | None:
    """The subject before a verb, which a second verb after "and" shares with the first."""
    governors, relations = sentence.governors or (), sentence.relations or ()
    for i in range(verb):
        if governors[i] == verb and relations[i] == "nsubj":
            return i
    return _subject(sentence, governors[verb]) if relations[verb] == "conj" else None


def _subjects(sentence: Sentence) -> Iterator[Sentence]:
    """Those that are an article or a possessive, and then a common noun or two."""
    tags, relations = sentence.tags or (), sentence.relations or ()
    for start, end, _ in (sentence.chunks or ()) if relations else ():
        is_simple = tags[start] in ("DT", "PRP$") and tags[end - 1] in ("NN", "NNS")
        if is_simple and 0 < start < end - 1 <= start + 2 and relations[end - 1] == "nsubj":
            yield excerpt(sentence, start, end)


def _time_phrases(sentence: Sentence) -> Iterator[Sentence]:
    relations = sentence.relations or ()
    for start, end, _ in (sentence.chunks or ()) if relations else ():
        is_time = relations[end - 1] in _TIME_RELATIONS and sentence.words[end - 1].endswith(
            _TIME_WORDS
        )
        if is_time and start > 0 and end - start <= 2 and (sentence.tags or ())[start] != "CD":
            yield excerpt(sentence, start, end)
