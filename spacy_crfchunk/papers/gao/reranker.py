"""A linear model that chooses among a chunker's best taggings (Gao et al. 2007, equation 1)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from spacy_crfchunk.chain.model.model import Model, TagChoices
from spacy_crfchunk.chain.model.storage import take_array
from spacy_crfchunk.kernels.arrays import Doubles, Floats, Hashes, Ints, run_indices
from spacy_crfchunk.linear.container import is_text, require
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.linear.predicates.index import PredicateIndex
from spacy_crfchunk.linear.predicates.templates import attributes_of, parse_templates
from spacy_crfchunk.papers.gao.chunkings import ATTRIBUTES, ChunkingKeys
from spacy_crfchunk.papers.gao.proposals import Proposals, propose

RERANKER = "reranker"  # its name in a model's meta, and the prefix of its tables

_MOST_CANDIDATES = 100


@dataclass(frozen=True, eq=False)
class Reranker:
    model: Model
    make_keys: ChunkingKeys
    keys: Hashes
    weights: Floats  # that of the model's log probability, and then one for each key
    candidates: int
    beam: float

    @classmethod
    def of(cls, model: Model) -> "Reranker | None":
        """The one that is stored in the model. Raises `Damaged` or `TemplateError`."""
        tables = {name: a for name, a in model.tables.items() if name.startswith(RERANKER)}
        if RERANKER not in model.meta and not tables:
            return None
        about = model.meta.get(RERANKER)
        require(isinstance(about, dict), "its re-ranker has no description")
        lines, sources, n, beam = map(about.get, ("templates", "sources", "candidates", "beam"))  # type: ignore[union-attr]
        require(is_text(lines), "its re-ranker's templates are not text")
        templates, attributes = parse_templates(lines, "re-ranker"), model.structure.attributes
        names = set(attributes_of(templates))
        of_units = names and names <= set(ATTRIBUTES) and not any(t.of_segment for t in templates)
        require(of_units, "its re-ranker's templates are not those of chunkings")
        readable = is_text(sources) and len(sources) == 2 and set(sources) <= set(attributes)
        require(readable, "its re-ranker reads attributes that its templates do not")
        sane = type(n) is int and 1 <= n <= _MOST_CANDIDATES and type(beam) is float and beam >= 0
        require(sane, "its re-ranker's lists have no usable size")
        keys = take_array(tables, f"{RERANKER}.keys", np.uint64)
        weights = take_array(tables, f"{RERANKER}.weights", np.float32, (len(keys) + 1,))
        make_keys = ChunkingKeys(templates, sources, attributes, model.tags)
        return cls(model, make_keys, keys, weights, n, beam)

    def stored(self, training: dict[str, Any]) -> Model:
        """The model with this re-ranker in it, and a note of how that was trained."""
        about = {
            "templates": [str(template) for template in self.make_keys.templates],
            "sources": list(self.make_keys.sources),
            "candidates": self.candidates,
            "beam": float(self.beam),
            "training": training,
        }
        tables: dict[str, np.ndarray] = {
            f"{RERANKER}.keys": self.keys,
            f"{RERANKER}.weights": self.weights,
        }
        model = self.model
        return replace(model, meta=model.meta | {RERANKER: about}, tables=model.tables | tables)

    def predict(self, batch: Batch, allowed: TagChoices | None = None) -> Ints:
        """The best tag for each token."""
        tags = np.empty(len(batch), np.int32)
        for proposals in propose(self.model, batch, self.candidates, self.beam, allowed):
            chosen = first_best(self.scores(batch, proposals), proposals.lists)
            cells = run_indices(proposals.bounds[chosen], np.diff(proposals.bounds)[chosen])
            tags[proposals.tokens[cells]] = proposals.tags[cells]
        return tags

    def scores(self, batch: Batch, proposals: Proposals) -> Doubles:
        index, by_row = self._lookup
        keys, bounds = self.make_keys(batch, proposals)
        by_unit = by_row[index.find(keys)].sum(axis=1, dtype=np.float64)
        return self.weights[0] * proposals.log_probabilities + np.add.reduceat(by_unit, bounds[:-1])

    @cached_property
    def _lookup(self) -> tuple[PredicateIndex, Floats]:
        return PredicateIndex(self.keys), np.append(np.float32(0), self.weights[1:])


def first_best(scores: Doubles, lists: Ints) -> Ints:
    """For each list, the first of its candidates with the highest score."""
    highest = np.maximum.reduceat(scores, lists[:-1]).repeat(np.diff(lists))
    best = np.flatnonzero(scores == highest)
    return best[best.searchsorted(lists[:-1])]
