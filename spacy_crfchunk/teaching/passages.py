"""Join a corpus's sentences into passages, since raw text does not come a sentence at a time."""

from collections.abc import Sequence
from itertools import accumulate, cycle

from spacy_crfchunk.corpus.schemes import known_tags
from spacy_crfchunk.corpus.sentence import Chunk, Sentence

_SIZES = (1, 2, 1, 4)  # sentences in each passage, in turn
_STOPS = tuple(".!?。！？؟।")


def as_passages(sentences: Sequence[Sentence]) -> list[Sentence]:
    """The same text and annotation, with runs of neighbours joined after their full stops."""
    runs: list[list[Sentence]] = []
    sizes, room = cycle(_SIZES), 0
    for sentence in sentences:
        if not (room and sentence.words and _can_follow(runs[-1][-1], sentence)):
            runs.append([])
            room = next(sizes)
        runs[-1].append(sentence)
        room -= 1
    return [run[0] if len(run) == 1 else _joined(run) for run in runs]


def _can_follow(before: Sentence, after: Sentence) -> bool:
    layers = ("chunks", "heads", "pos", "tags", "spaces")
    alike = all((getattr(before, n) is None) == (getattr(after, n) is None) for n in layers)
    return alike and before.text.rstrip().endswith(_STOPS)


def _joined(run: Sequence[Sentence]) -> Sentence:
    starts = [0, *accumulate(len(sentence.words) for sentence in run[:-1])]
    placed, first = list(zip(starts, run, strict=True)), run[0]
    passage = Sentence([word for sentence in run for word in sentence.words], sent_starts=starts)
    for name in "pos", "tags", "spaces":
        if getattr(first, name) is not None:
            setattr(passage, name, [value for s in run for value in getattr(s, name)])
    if passage.spaces and any(passage.spaces):  # Chinese has none between sentences either
        for start in starts[1:]:
            passage.spaces[start - 1] = True
    if first.chunks is not None:
        passage.chunks = [
            Chunk(at + start, at + end, label)
            for at, sentence in placed
            for start, end, label in sentence.chunks or ()
        ]
    if first.heads is not None:
        passage.heads = [at + head for at, sentence in placed for head in sentence.heads or ()]
    if any(sentence.partial for sentence in run):
        passage.partial = [tag for sentence in run for tag in known_tags(sentence)]
    return passage
