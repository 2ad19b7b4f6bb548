"""Open the pipelines that are to be scored, and say in words what of each is scored."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import spacy
from spacy.language import Language

from spacy_crfchunk.commands.bundled import add_bundled_chunker, bundled_language
from spacy_crfchunk.commands.evaluating import Feed, Types, inputs_to
from spacy_crfchunk.commands.loading import (
    BLANK,
    blank_pipeline,
    chunker_for,
    component_names,
    load_pipeline,
    refuse_undownloaded,
)
from spacy_crfchunk.corpus import Sentence, to_doc
from spacy_crfchunk.corpus.sources import STDIN
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.pretrained.languages import LANGUAGES
from spacy_crfchunk.tasks.inputs import lacking, mostly_have
from spacy_crfchunk.tasks.predictor import best_for


class ScoredPipeline(NamedTuple):
    """A pipeline, the name that the user gave, and which bundled chunker was added, if any."""

    nlp: Language
    name: str
    pretrained: str | None = None

    def describe(self, gold: Sequence[Sentence], task: str, feed: Feed, types: Types) -> str:
        """Say which part of the pipeline is scored, and whose tokens and tags it works from.

        Args:
            gold: The first sentences of the gold corpus.
            task: What is scored.
            feed: What the pipeline is given.
            types: The chunk types that are scored.
        """
        start = "raw text" if feed == "text" or task == "segment" else "the corpus's tokens"
        if task != "chunk":
            return f"the {'tags' if task == 'tag' else 'words'} of {self.name}, from {start}."
        references = [to_doc(sentence, self.nlp.vocab) for sentence in gold]
        if chunker := chunker_for(self.nlp, types):
            docs = inputs_to(self.nlp, chunker.name, references, feed)
            reads = [best_for(doc, chunker.predictors()).reader.annotations for doc in docs]
            is_gold = any(
                n and not lacking(doc, n) for doc, n in zip(references, reads, strict=True)
            )
            part, reads_tags = self._chunker(chunker.name), any(reads)
        else:
            part, reads_tags = f"the noun chunks of the parser in {self.name}", True
            is_gold = mostly_have("tag", references)
        if not reads_tags:
            return f"{part}, from {start}. It reads no tags."
        if is_gold and feed == "tagged":
            return f"{part}, from {start} and gold tags. --retag or --raw uses its own tags."
        return f"{part}, from {start} and the pipeline's own tags."

    def _chunker(self, component: str) -> str:
        if self.pretrained is None:
            return f"the {component} of {self.name}"
        model = f"the bundled {LANGUAGES[str(self.nlp.lang)].name} chunker"
        model += f" (--pretrained {self.pretrained})" * (self.pretrained != "auto")
        return model if self.name.startswith(BLANK) else f"{model} in {self.name}"


def open_systems(
    names: Sequence[str], task: str | None, types: str | None, pretrained: str | None
) -> list[ScoredPipeline | None]:
    """Return the pipeline that each name stands for, or None if it is a file of predictions.

    A name such as "blank:en" gets the bundled model for the task. `pretrained` says which chunker
    that is. If there is no such name, it puts that chunker into the first pipeline that has none.
    """
    is_chunking = task in (None, "chunk")
    opened = [None if _is_file(name) else ScoredPipeline(_open(name, task), name) for name in names]
    bare = {i: s for i, s in enumerate(opened) if s and not component_names(s.nlp, "crf_chunker")}
    chosen = [i for i in bare if names[i].startswith(BLANK)] or list(bare)[: 1 if pretrained else 0]
    if pretrained and not (chosen and is_chunking):
        raise SettingsError(
            "--pretrained chooses a bundled chunker, and none is being scored. Name one, as in "
            "blank:en, or leave the flag out."
        )
    for i in chosen if is_chunking else ():
        add_bundled_chunker(bare[i].nlp, pretrained, types)
        opened[i] = bare[i]._replace(pretrained=pretrained or "auto")
    return opened


def _open(name: str, task: str | None) -> Language:
    if not name.startswith(BLANK) or task == "segment":
        return load_pipeline(name)
    nlp = blank_pipeline(bundled_language(name.removeprefix(BLANK)))
    if task == "tag":
        nlp.add_pipe("crf_tagger")
    return nlp


def _is_file(name: str) -> bool:
    """Tell a file of predictions, or a folder of them, from a pipeline."""
    if name.startswith(BLANK):
        return False
    path = Path(name)
    if name == STDIN or (path.exists() and not path.is_dir()):
        return True
    if spacy.util.is_package(name):
        return False
    if not path.exists():
        refuse_undownloaded(name)
        raise SettingsError(
            f"{name} is neither a pipeline nor a file. Give the folder that `crfchunk train -o` "
            "wrote, an installed package, a bundled model such as blank:en, or a file of "
            "predictions."
        )
    return not any((path / part).exists() for part in ("config.cfg", "meta.json"))
