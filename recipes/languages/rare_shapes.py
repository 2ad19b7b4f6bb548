"""Repeat the chunks whose sequence of tags is rare, each time in other sentences.

A pupil meets a German "die von uns gewählte Partei" so seldom that cutting every one costs it
little. In new sentences, the shape is all that the copies share.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from random import Random

from spacy_crfchunk.corpus import Chunk, Sentence

_RARE = 0.01  # a shape is rare below this share of the chunks
_RAREST = 3  # and a slip below this count
_COPIES, _MOST_COPIES = 6, 0.2  # of a rare chunk, and of all of them for each sentence


def with_rare_shapes(corpora: Sequence[Sequence[Sentence]]) -> Iterator[list[Sentence]]:
    """Yield each corpus with the copies. They follow their source, so as to share its fold."""
    counts = Counter(_shape(s, c) for corpus in corpora for s in corpus for c in s.chunks or ())
    limit, random = _RARE * counts.total(), Random(0)
    rare = {shape: n for shape, n in counts.items() if _RAREST <= n < limit and _is_hard(shape)}
    chance = _MOST_COPIES * sum(map(len, corpora)) / max(_COPIES * sum(rare.values()), 1)
    for corpus in corpora:
        extended = []
        for i, sentence in enumerate(corpus):
            extended.append(sentence)
            for chunk in sentence.chunks or ():
                if _shape(sentence, chunk) in rare and random.random() < chance:
                    slots = [(s, c) for s in corpus[max(i - 8, 0) : i] for c in s.chunks or ()]
                    slots = [(s, c) for s, c in slots if _role(s, c) == _role(sentence, chunk)]
                    drawn = random.sample(slots, min(_COPIES, len(slots)))
                    extended += [_replaced(*slot, sentence, chunk) for slot in drawn]
        yield extended


def _shape(sentence: Sentence, chunk: Chunk) -> tuple[str, ...]:
    """Its first three tags and its last, with a run of one tag counted once."""
    tags = [tag for tag, _ in groupby((sentence.pos or [])[chunk.start : chunk.end])]
    return (*tags[:3], *tags[3:][-1:])


def _is_hard(shape: tuple[str, ...]) -> bool:
    """Those with a preposition inside, or with no noun, are what a pupil cuts or misses."""
    return "ADP" in shape or {"NOUN", "PROPN", "PRON"}.isdisjoint(shape)


def _role(sentence: Sentence, chunk: Chunk) -> tuple[bool, bool]:
    """Whether it starts its sentence, and whether it follows a preposition."""
    return chunk.start == 0, chunk.start > 0 and (sentence.pos or [])[chunk.start - 1] == "ADP"


def _replaced(host: Sentence, slot: Chunk, source: Sentence, chunk: Chunk) -> Sentence:
    """The host's words, tags and chunks, with the source's chunk in place of one of its own."""
    assert host.spaces and host.pos and source.spaces and source.pos
    before, inside, after = slice(slot.start), slice(chunk.start, chunk.end), slice(slot.end, None)
    growth = (chunk.end - chunk.start) - (slot.end - slot.start)

    def moved(i: int) -> int:
        return i + growth * (i >= slot.end)

    heads = [moved(i) for i in host.heads or () if not slot.start <= i < slot.end]
    heads += [i - chunk.start + slot.start for i in source.heads_in(chunk)]
    return Sentence(
        host.words[before] + source.words[inside] + host.words[after],
        host.spaces[before] + source.spaces[inside][:-1] + host.spaces[slot.end - 1 :],
        pos=host.pos[before] + source.pos[inside] + host.pos[after],
        chunks=[Chunk(moved(start), moved(end), label) for start, end, label in host.chunks or ()],
        heads=sorted(heads),
    )
