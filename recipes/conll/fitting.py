"""Train a model on Docs, with one of the template files beside this module."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from spacy.tokens import Doc

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.training.trainer import Trainer
from spacy_crfchunk.corpus import CHUNKS_KEY
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.features.template_sets import read_templates
from spacy_crfchunk.linear.predicates.templates import attributes_of
from spacy_crfchunk.settings import Settings
from spacy_crfchunk.tasks.chunk.gold import GoldChunks, chunk_dataset


def fit(templates_name: str, docs: Sequence[Doc], **given: Any) -> Model:
    path = Path(__file__).with_name("templates") / f"{templates_name}.txt"
    templates = read_templates(path.read_text("utf-8").splitlines(), path.name)
    settings = Settings.resolve({"threads": 1, **given})
    batch = DocReader(attributes_of(templates))(docs)
    dataset = chunk_dataset(docs, batch, GoldChunks(CHUNKS_KEY, entities=False), settings.types)
    return Trainer(settings, templates, dataset).train().model()
