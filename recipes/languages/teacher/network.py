"""A recurrent network over the encoder's states, which scores tags, chunks and arcs.

Arcs are scored as by Dozat and Manning (2017). As in UDPipe 2 (Straka and others, 2019), the
encoder stays as it was pretrained.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from recipes.languages.teacher.encoder import Encoded
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.linear.predicates.hashing import hash_string
from spacy_crfchunk.teaching.windows import SHARINGS, locate_tokens

RELATIONS = "relations"  # the output that labels arcs; all others label tokens

_TOKEN, _MEMORY, _ARC, _RELATION = 320, 192, 160, 128  # widths
_SPELLINGS, _SPELLING = 1 << 16, 32  # the rows and the width of the table of hashed spellings
_FARTHEST = 12  # arcs up to this length each have a bias
_DROPOUT = 0.15


class Reading(NamedTuple):
    """A sentence as the network reads it. It must have no token of white space."""

    states: NDArray[np.float16]  # [subwords, width]
    ends: NDArray[np.int64]  # [tokens, 2]: each one's first and last subword
    spellings: NDArray[np.int64]  # [tokens, 3]: rows for its form, its end and its sharing

    @classmethod
    def of(cls, sentence: Sentence, encoded: Encoded) -> "Reading":
        """The spellings tell apart tokens that share a subword, as Chinese characters do."""
        first, last, sharing = locate_tokens(sentence, encoded.extents.astype(np.int64))
        lower = map(str.lower, sentence.words)
        hashes = np.array([(hash_string(w), hash_string(f"-{w[-2:]}")) for w in lower], np.uint64)
        rows = SHARINGS + (hashes % np.uint64(_SPELLINGS)).astype(np.int64)
        return cls(encoded.states, np.column_stack([first, last]), np.column_stack([rows, sharing]))


def batches(readings: Sequence[Reading], order: Sequence[int], tokens: int) -> Iterator[list[int]]:
    """Group the readings' numbers by length, since padding would halve an LSTM's speed."""
    by_length = defaultdict(list)
    for i in order:
        by_length[len(readings[i].ends)].append(i)
    for length, numbers in by_length.items():
        count = max(tokens // (length + 2), 1)
        yield from (numbers[start : start + count] for start in range(0, len(numbers), count))


class Network(nn.Module):
    """Has an output for each list of `labels`, for an encoder whose states have this `width`."""

    mean: Tensor
    deviation: Tensor

    def __init__(self, labels: Mapping[str, Sequence[str]], width: int) -> None:
        super().__init__()
        self.labels = labels
        self.sizes = {name: len(each) for name, each in labels.items() if name != RELATIONS}
        self.register_buffer("mean", torch.zeros(width))
        self.register_buffer("deviation", torch.ones(width))
        self.spellings = nn.Embedding(SHARINGS + _SPELLINGS, _SPELLING)
        nn.init.normal_(self.spellings.weight, std=0.1)
        self.token = nn.Linear(2 * width + 3 * _SPELLING, _TOKEN)
        self.memory = nn.LSTM(
            _TOKEN, _MEMORY, num_layers=2, batch_first=True, bidirectional=True, dropout=_DROPOUT
        )
        self.dropout = nn.Dropout(_DROPOUT)
        both = _TOKEN + 2 * _MEMORY
        self.tags = nn.Linear(both, sum(self.sizes.values()))
        self.arcs = nn.Linear(both, 2 * _ARC)
        self.lengths = nn.Linear(_ARC, 2 * _FARTHEST + 1)
        self.arc_product = nn.Linear(_ARC, _ARC)
        self.relation_ends = nn.Linear(both, 2 * _RELATION)
        self.relations = nn.Linear(2 * _RELATION, len(labels[RELATIONS]))

    @classmethod
    def load(cls, path: Path) -> "Network":
        """Return the network that `train_teacher` wrote."""
        saved = torch.load(path, weights_only=True)
        network = cls(saved["labels"], len(saved["network"]["mean"]))
        network.load_state_dict(saved["network"])
        return network

    def forward(self, batch: Sequence[Reading]) -> Tensor:
        """Return vectors [sentences, tokens, width] for sentences of one length."""
        states = torch.from_numpy(np.stack([each.states[each.ends] for each in batch])).float()
        spelled = self.spellings(torch.from_numpy(np.stack([each.spellings for each in batch])))
        inputs = [((states - self.mean) / self.deviation).flatten(2), spelled.flatten(2)]
        tokens = self.dropout(nn.functional.gelu(self.token(torch.cat(inputs, dim=2))))
        return torch.cat([tokens, self.dropout(self.memory(tokens)[0])], dim=2)

    def tag_scores(self, vectors: Tensor) -> dict[str, Tensor]:
        """Return for each output the scores [sentences, tokens, labels]."""
        parts = self.tags(vectors).split(list(self.sizes.values()), dim=2)
        return dict(zip(self.sizes, parts, strict=True))

    def arc_scores(self, vectors: Tensor) -> Tensor:
        """Return scores [sentences, dependents, governors]. A root governs itself."""
        dependents, governors = nn.functional.gelu(self.arcs(vectors)).chunk(2, dim=2)
        places = torch.arange(vectors.shape[1])
        lengths = (places - places[:, None]).clamp(-_FARTHEST, _FARTHEST) + _FARTHEST
        by_length = self.lengths(dependents).gather(2, lengths.expand(len(vectors), -1, -1))
        return self.arc_product(dependents) @ governors.transpose(1, 2) / 4 + by_length

    def relation_scores(self, vectors: Tensor, governors: Tensor) -> Tensor:
        """Return scores [sentences, tokens, relations] for the arcs to these governors."""
        below, above = self.relation_ends(vectors).chunk(2, dim=2)
        above = above.gather(1, governors[:, :, None].expand_as(above))
        return self.relations(torch.cat([nn.functional.gelu(below + above), below], dim=2))
