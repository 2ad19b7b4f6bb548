"""Cut sentences into windows of subwords, and find each token's subwords in them.

The encoder reads the real text, as it did in pretraining. So a subword may cover several tokens,
as it does for Chinese characters, and a token may have no subword at all.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spacy_crfchunk.corpus.sentence import Sentence

Indices = NDArray[np.int64]

SHARINGS = 4  # a token shares a subword with no neighbour, the one before, the one after, or both
_LONGEST_WINDOW = 256
_SENTENCES_AT_ONCE = 1000


class Window(NamedTuple):
    """A stretch of one sentence that the encoder reads at once, and the tokens that it labels."""

    sentence: int
    subwords: Indices  # (subwords,) with the encoder's opening and closing marks
    tokens: Indices  # (tokens,) positions among the sentence's `visible` tokens
    first: Indices  # (tokens,) where in `subwords` each token starts
    last: Indices  # (tokens,) where it ends
    sharing: Indices  # (tokens,) below SHARINGS


def visible(sentence: Sentence) -> list[int]:
    """The tokens that the teacher labels, which are all but the white space."""
    return [i for i, word in enumerate(sentence.words) if word.strip()]


def cut_windows(sentences: Sequence[Sentence], tokenizer: Any, positions: int) -> list[Window]:
    """Windows that label each visible token once, for an encoder with so many positions.

    `tokenizer` is one of Hugging Face's fast tokenizers. The windows of a long sentence overlap,
    so that a token has an eighth of a window as context on either side.
    """
    marked = tokenizer("a", return_special_tokens_mask=True)
    ids, is_mark = np.array(marked["input_ids"]), np.array(marked["special_tokens_mask"])
    inner = np.flatnonzero(is_mark == 0)
    opening, closing = ids[: inner[0]], ids[inner[-1] + 1 :]
    # RoBERTa keeps two of its positions for padding.
    width = min(positions - 2, _LONGEST_WINDOW) - len(opening) - len(closing)

    windows = []
    for i, (subwords, extents) in enumerate(_encode(sentences, tokenizer)):
        first, last, sharing = locate_tokens(sentences[i], extents)
        for start, low, high, end in _stretches(len(subwords), width):
            tokens = np.flatnonzero((low <= first) & (first < high))
            if len(tokens):
                shift = len(opening) - start
                read = np.concatenate([opening, subwords[start:end], closing])
                ends = first[tokens] + shift, np.minimum(last[tokens], end - 1) + shift
                windows.append(Window(i, read, tokens, *ends, sharing[tokens]))
    return windows


def batch_windows(windows: Sequence[Window], size: int) -> list[list[Window]]:
    """Batches of windows of like length, each of at most `size` subwords once padded."""
    batches: list[list[Window]] = []
    for window in sorted(windows, key=lambda window: len(window.subwords)):
        if not batches or (len(batches[-1]) + 1) * len(window.subwords) > size:
            batches.append([])
        batches[-1].append(window)
    return batches


def _encode(sentences: Sequence[Sentence], tokenizer: Any) -> Iterator[tuple[Indices, Indices]]:
    """Each sentence's subwords, at least one, and their (subwords, 2) extents in its text."""
    for start in range(0, len(sentences), _SENTENCES_AT_ONCE):
        batch = sentences[start : start + _SENTENCES_AT_ONCE]
        texts = [sentence.text.encode(errors="replace").decode() for sentence in batch]
        encoded = tokenizer(
            texts, add_special_tokens=False, return_offsets_mapping=True, verbose=False
        )
        for ids, extents in zip(encoded["input_ids"], encoded["offset_mapping"], strict=True):
            yield np.array(ids or [tokenizer.unk_token_id or 0]), np.array(extents or [(0, 0)])


def locate_tokens(sentence: Sentence, extents: Indices) -> tuple[Indices, Indices, Indices]:
    """Each visible token's first and last subword, and which neighbours it shares them with.

    A token that the encoder drops, such as a zero-width space, borrows the subword after it.
    """
    tokens = np.array(sentence.offsets(), dtype=np.int64).reshape(-1, 2)[visible(sentence)]
    starts, ends = np.maximum.accumulate(extents, axis=0).T
    first = np.minimum(np.searchsorted(ends, tokens[:, 0], side="right"), len(ends) - 1)
    last = np.maximum(np.searchsorted(starts, tokens[:, 1], side="left") - 1, first)
    shared = last[:-1] >= first[1:]
    sharing = np.zeros(len(tokens), dtype=np.int64)
    sharing[1:] += shared
    sharing[:-1] += 2 * shared
    return first, last, sharing


def _stretches(length: int, width: int) -> Iterator[tuple[int, int, int, int]]:
    """For each window: where it starts, where its labels start and end, and where it ends."""
    margin, low = width // 8, 0
    while low < length:
        start = max(low - margin, 0)
        end = min(start + width, length)
        high = end if end == length else end - margin
        yield start, low, high, end
        low = high
