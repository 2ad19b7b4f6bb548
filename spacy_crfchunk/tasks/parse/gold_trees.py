"""Parsing as a task: read the trees of gold Docs, and say which cannot be learned as they are."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from spacy.tokens import Doc

from spacy_crfchunk.corpus.arcs import top_down
from spacy_crfchunk.errors import CorpusError, logger, warn
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.kernels.arrays import Flags, Ints
from spacy_crfchunk.linear.predicates.batch import Batch
from spacy_crfchunk.tasks.online_task import OnlineTask
from spacy_crfchunk.tasks.parse.arc_finder import READS_CHUNKS, ROOT, HeadedChunk, ParserInput
from spacy_crfchunk.tree.arc_hybrid import NONE
from spacy_crfchunk.tree.parser import NAMES_HEAD_FIRST, Passes, Templates, TreeModel
from spacy_crfchunk.tree.parser_training import (
    DEFAULT_TEMPLATES,
    MOST_WEIGHTS,
    ParserTrainer,
    Treebank,
)

# Returns for each gold Doc the chunks that the parser would be given with it.
ChunksOf = Callable[[Sequence[Doc]], Sequence[Sequence[HeadedChunk]]]


class ParseTask(OnlineTask[TreeModel]):
    """Learns heads and relations.

    Args:
        chunks_of: Gives the chunks of gold Docs.
        templates: Those of a new model. A continued one keeps its own.
        most_weights: How many each pass keeps.
    """

    gold, attributes = "a dependency tree", ("DEP", "HEAD")

    def __init__(
        self,
        chunks_of: ChunksOf,
        templates: Templates = DEFAULT_TEMPLATES,
        most_weights: Passes[int] = MOST_WEIGHTS,
    ) -> None:
        self._chunks_of, self._templates, self._most_weights = chunks_of, templates, most_weights

    def needs(self, base: TreeModel | None) -> list[str]:
        """Return "tag", and "morph" too if the templates read features."""
        reader = DocReader((base.templates if base else self._templates).attributes)
        return ["tag", *{"morph"} & reader.sources]

    def labels(self, docs: Sequence[Doc]) -> set[str]:
        """Return the relations in the Docs."""
        return {token.dep_ for doc in docs for token in doc} - {""}

    def start(
        self, docs: Sequence[Doc], inputs: Sequence[Doc], seed: int, base: TreeModel | None
    ) -> None:
        """Read the trees, and report those that the parser cannot build."""
        templates = base.templates if base else self._templates
        if not (base or all(doc.has_annotation("POS") for doc in inputs)):
            templates = templates.without_pos()
        self._reader = DocReader(templates.attributes)
        known = base.relations if base else ()
        self._names = tuple(dict.fromkeys([*known, *sorted(self.labels(docs) - {ROOT})]))
        treebank = self._treebank(docs, inputs)
        if not (treebank.relations != NONE).any():
            raise CorpusError("No sentence has an arc to learn from. Give trees of several words.")
        if crossing := sum(map(_has_crossing_arcs, _sentences(treebank.heads, treebank.batch))):
            logger.info(
                f"{crossing:,} of {len(treebank.batch.bounds) - 1:,} trees have crossing arcs, "
                "which the parser cannot build. It learns from their other arcs."
            )
        self._meta = {READS_CHUNKS: bool((treebank.chunk_heads != NONE).any())}
        if base and base.meta.get(NAMES_HEAD_FIRST):
            self._meta[NAMES_HEAD_FIRST] = True
        self._trainer = ParserTrainer(treebank, templates, seed, base.weights if base else None)

    def epoch(self) -> int:
        """Learn from each sentence once."""
        return self._trainer.epoch()

    def model(self, meta: dict[str, Any]) -> TreeModel:
        """Return the parser as it is now."""
        return self._trainer.model(meta | self._meta, self._most_weights)

    def judge(self, docs: Sequence[Doc], inputs: Sequence[Doc]) -> Callable[[TreeModel], float]:
        """Score the share of words that get their head and their relation."""
        gold = self._treebank(docs, inputs)

        def labelled_attachment(model: TreeModel) -> float:
            heads, relations = model.parse(gold.batch, gold.chunk_heads)
            return float(np.mean((heads == gold.heads) & (relations == gold.relations)))

        return labelled_attachment

    def _treebank(self, docs: Sequence[Doc], inputs: Sequence[Doc]) -> Treebank:
        """Return the sentences that are one tree of words each, with a warning of any others."""
        pairs = zip(docs, inputs, strict=True)
        inputs = [_with_sentences(tagged, doc) for doc, tagged in pairs]
        given = ParserInput.of(self._reader, inputs, self._chunks_of(docs))
        words, number = given.read.positions, {name: i for i, name in enumerate(self._names)}
        offsets = np.concatenate([doc.to_array("HEAD") for doc in docs]).view(np.int64)[words]  # type: ignore[arg-type]
        word_at = np.full(given.read.doc_starts[-1], len(words))  # whitespace is in no sentence
        word_at[words] = np.arange(len(words))
        heads = np.where(offsets == 0, NONE, word_at[words + offsets])
        relations = np.array([number.get(t.dep_, NONE) for doc in docs for t in doc])[words]
        relations[heads == NONE] = NONE
        treebank = Treebank(given.sentences, given.chunk_heads, heads, relations, self._names)

        is_tree: Flags = np.array(list(map(_is_tree, _sentences(heads, given.sentences))), bool)
        if not is_tree.any():
            raise CorpusError("No sentence is a whole tree. Give each word a head and a relation.")
        if not is_tree.all():
            warn(
                f"{np.count_nonzero(~is_tree):,} of {len(is_tree):,} sentences were left out. They "
                "have several roots, a cycle, or an arc to whitespace or to another sentence."
            )
        return treebank.select(np.flatnonzero(is_tree))


def _with_sentences(tagged: Doc, gold: Doc) -> Doc:
    if tagged is not gold:
        tagged = tagged.copy()
        tagged.from_array(["SENT_START"], gold.to_array(["SENT_START"]))  # type: ignore[arg-type,list-item]
    return tagged


def _sentences(heads: Ints, batch: Batch) -> list[list[int]]:
    """Each sentence's heads, counted from its start. An arc that leaves it becomes a loop."""
    start = np.arange(len(batch)) - batch.before
    stop = batch.bounds[1:].repeat(np.diff(batch.bounds))
    inside = np.where((start <= heads) & (heads < stop), heads - start, batch.before)
    local = np.where(heads == NONE, NONE, inside)
    return [each.tolist() for each in np.split(local, batch.bounds[1:-1])]


def _is_tree(heads: Sequence[int]) -> bool:
    return heads.count(NONE) == 1 and len(top_down(heads)) == len(heads)


def _has_crossing_arcs(heads: Sequence[int]) -> bool:
    """No arcs cross if every subtree is an unbroken run of words."""
    first, last, size = list(range(len(heads))), list(range(len(heads))), [1] * len(heads)
    for word in reversed(top_down(heads)):
        if last[word] - first[word] >= size[word]:
            return True
        head = heads[word]
        first[head], last[head] = min(first[head], first[word]), max(last[head], last[word])
        size[head] += size[word]
    return False
