"""What the models see of a verb: the words around it, and the chunks around it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import islice

import numpy as np
import spacy
from numpy.typing import NDArray
from spacy.language import Language
from spacy.tokens import Doc, Token

from examples.verb_senses.corpora import REMEDY, CorpusError, Text
from examples.verb_senses.frames import AUXILIARIES, BE

PAPER_VERBS = {
    *("begin", "call", "carry", "collaborate", "develop", "draw", "dress", "drift", "drive"),
    *("face", "ferret", "find", "keep", "leave", "live", "match", "play", "pull", "replace", "see"),
    *("serve", "strike", "train", "treat", "turn", "use", "wander", "wash", "work"),
}
# The training mentions that one of the paper's verbs needs, and that any other verb needs.
ENOUGH, FREQUENT = 30, 100

WINDOW = 50
OFFSETS = np.r_[-WINDOW:0, 1 : WINDOW + 1]
CUES = ("next word", "one chunk", "two chunks", "three chunks", "chunk before")


@dataclass(frozen=True)
class Mentions:
    """N mentions of verbs. Words and cues are hashes, and 0 is a word beyond the text's ends."""

    verbs: NDArray[np.str_]  # (N,) lemmas, empty for a verb that is not known
    labels: NDArray[np.str_]  # (N,) senses or frames
    documents: NDArray[np.int_]  # (N,)
    words: NDArray[np.uint64]  # (N, len(OFFSETS))
    cues: NDArray[np.uint64]  # (N, len(CUES))

    @classmethod
    def of(cls, doc: Doc, targets: list[tuple[int, str, str]], document: int = 0) -> "Mentions":
        """Describe verbs of a chunked Doc. A target is a token's index, a lemma and a label."""
        positions = np.array([position for position, _, _ in targets], dtype=int)
        cues = [
            [doc.vocab.strings.add(cue) for cue in chunk_cues(doc[i])] for i in positions.tolist()
        ]
        return cls(
            np.array([verb for _, verb, _ in targets], dtype=str),
            np.array([label for _, _, label in targets], dtype=str),
            np.full(len(targets), document),
            np.pad(doc.to_array("LOWER"), WINDOW)[positions[:, None] + WINDOW + OFFSETS],
            np.array(cues, dtype=np.uint64).reshape(-1, len(CUES)),
        )

    def where(self, mask: NDArray[np.bool_]) -> "Mentions":
        """Return the mentions that a mask of shape (N,) selects."""
        return Mentions(*(getattr(self, column.name)[mask] for column in fields(self)))

    @cached_property
    def by_verb(self) -> dict[str, "Mentions"]:
        """The mentions of each known verb."""
        verbs = sorted(set(self.verbs.tolist()) - {""})
        return {verb: self.where(self.verbs == verb) for verb in verbs}


def make_pipeline() -> Language:
    """Return a tokenizer and the bundled chunker. Frames need every type of chunk."""
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("crf_chunker", config={"types": "all"})
    return nlp


def known_forms(texts: Iterable[Text]) -> dict[str, str]:
    """Choose the verbs that have enough senses labelled, and map their forms to their lemmas."""
    pairs = [(text.words[i].lower(), lemma) for text in texts for i, _, lemma in text.targets]
    totals = Counter(lemma for _, lemma in pairs)
    verbs = {v for v, n in totals.items() if n >= (ENOUGH if v in PAPER_VERBS else FREQUENT)}
    verbs -= AUXILIARIES
    # A form's commonest lemma comes last, and wins. An irregular form seen once is usually a slip.
    lemmas = {
        form: lemma
        for (form, lemma), count in reversed(Counter(pairs).most_common())
        if count > 1 or form.startswith(lemma)
    }
    return {form: lemma for form, lemma in lemmas.items() if lemma in verbs}


def collect(nlp: Language, texts: list[Text], forms: dict[str, str]) -> Mentions:
    """Chunk a corpus, and describe its known verbs and any that it gives no lemma for.

    The second kind are GUM's. All of them teach the frame model, which the verbs share.
    """
    verbs, parts = set(forms.values()), []
    docs = nlp.pipe(Doc(nlp.vocab, text.words, sent_starts=list(text.starts)) for text in texts)
    for number, (text, doc) in enumerate(zip(texts, docs, strict=True)):
        targets = [
            (position, lemma or forms.get(doc[position].lower_, ""), label)
            for position, label, lemma in text.targets
            if lemma in verbs or not lemma
        ]
        parts.append(vars(Mentions.of(doc, targets, number)))
    found = Mentions(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0]})
    if not (found.verbs != "").any():
        raise CorpusError(f"a corpus has too few verbs, so it cannot be whole. {REMEDY}")
    return found


def chunk_cues(verb: Token) -> list[str]:
    """Describe the chunks around a verb, with one string for each of CUES.

    Each starts with the verb's voice, since "was given a book" has one more object than it shows.
    """
    doc, chunk = verb.doc, verb._.chunk
    start = chunk.start if chunk is not None and chunk.label_ == "VP" else verb.i
    before = [token.lower_ for token in doc[start : verb.i] if not token.lower_.endswith("ly")]
    if verb.lower_.endswith("ing"):
        voice = "active"
    elif BE.intersection(before[-2:]) and before[-1] != "to":
        voice = "passive"
    elif not before and verb.lower_.endswith(("ed", "en", "wn")):
        voice = "either"
    else:
        voice = "active"
    after = list(islice(_chunks_after(verb), 3))
    word = doc[verb.i + 1].lower_ if after else ""
    previous = _kind(doc[start - 1]) if start and not doc[start].is_sent_start else ""
    cues = [word, after[:1], after[:2], after, previous]
    return [f"{name}: {voice} {cue}" for name, cue in zip(CUES, cues, strict=True)]


def _chunks_after(verb: Token) -> Iterator[str]:
    """The kinds of chunk in the rest of the sentence, without adverbs.

    "began to rain" is one VP chunk, so the rest of the verb's own chunk counts as the first.
    """
    doc, i = verb.doc, verb.i + 1
    while i < len(doc) and not doc[i].is_sent_start:
        if (kind := _kind(doc[i])) != "ADVP":
            yield kind
        chunk = doc[i]._.chunk
        i = i + 1 if chunk is None else chunk.end


def _kind(token: Token) -> str:
    """The type of a token's chunk, refined by the token where that tells frames apart."""
    chunk, word = token._.chunk, token.lower_
    if chunk is None:
        return word
    if chunk.label_ == "VP":
        return "VPto" if word == "to" else "VPing" if word.endswith("ing") else "VP"
    if word in ("of", "by", "for", "that", "which", "who", "what", "how"):
        return f"{chunk.label_} {word}"
    return chunk.label_
