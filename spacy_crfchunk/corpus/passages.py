"""Join a corpus's sentences into passages, since raw text does not come a sentence at a time."""

from collections.abc import Sequence
from itertools import accumulate, cycle

from spacy_crfchunk.corpus.schemes import known_tags
from spacy_crfchunk.corpus.sentence import TOKEN_FIELDS, Chunk, Sentence

_SIZES = (1, 2, 1, 4)  # sentences in each passage, in turn
_STOPS = tuple(".!?。！？؟।")


def running_text(sentences: Sequence[Sentence], size: int) -> list[Sentence]:
    """The same text, with up to `size` neighbours joined in each record, whatever they end in.

    A record of several sentences, or of unknown boundaries, is running text already.
    """
    runs: list[list[Sentence]] = []
    is_open = False
    for sentence in sentences:
        is_single = tuple(sentence.sent_starts) == (0,)
        if not (is_open and is_single and runs[-1][-1].source == sentence.source):
            runs.append([])
        runs[-1].append(sentence)
        is_open = is_single and len(runs[-1]) < size
    return [run[0] if len(run) == 1 else _joined(run) for run in runs]


def as_passages(sentences: Sequence[Sentence]) -> list[Sentence]:
    """The same text and annotation, with runs of neighbours joined after their full stops."""
    runs: list[list[Sentence]] = []
    sizes, remaining = cycle(_SIZES), 0
    for sentence in sentences:
        if not (remaining and sentence.words and _can_follow(runs[-1][-1], sentence)):
            runs.append([])
            remaining = next(sizes)
        runs[-1].append(sentence)
        remaining -= 1
    return [run[0] if len(run) == 1 else _joined(run) for run in runs]


def _can_follow(before: Sentence, after: Sentence) -> bool:
    layers = ("chunks", "heads", "pos", "tags", "spaces")
    alike = all((getattr(before, n) is None) == (getattr(after, n) is None) for n in layers)
    return alike and before.text.rstrip().endswith(_STOPS)


def _joined(run: Sequence[Sentence]) -> Sentence:
    """One record. Chunks, arcs and spaces are kept only if every sentence has them."""

    def all_have(name: str) -> bool:
        return all(getattr(sentence, name) is not None for sentence in run)

    starts = [0, *accumulate(len(sentence.words) for sentence in run[:-1])]
    placed, first = list(zip(starts, run, strict=True)), run[0]
    words = [word for sentence in run for word in sentence.words]
    passage = Sentence(words, sent_starts=starts, source=first.source, line=first.line)
    for name in *TOKEN_FIELDS.values(), "relations":
        if any(getattr(sentence, name) is not None for sentence in run):
            values = [v for s in run for v in getattr(s, name) or [""] * len(s.words)]
            setattr(passage, name, values)
    if all_have("spaces"):
        passage.spaces = [space for sentence in run for space in sentence.spaces or ()]
    if passage.spaces and any(passage.spaces):  # Chinese has none between sentences either
        for start in starts[1:]:
            passage.spaces[start - 1] = True
    if all_have("governors"):
        passage.governors = [g if g < 0 else at + g for at, s in placed for g in s.governors or ()]
    else:
        passage.relations = None
    if all_have("chunks"):
        passage.chunks = [
            Chunk(at + start, at + end, label)
            for at, sentence in placed
            for start, end, label in sentence.chunks or ()
        ]
        if any(sentence.partial for sentence in run):
            passage.partial = [tag for sentence in run for tag in known_tags(sentence)]
    if all_have("heads"):
        passage.heads = [at + head for at, sentence in placed for head in sentence.heads or ()]
    return passage
