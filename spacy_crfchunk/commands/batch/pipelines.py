"""The pipeline that a job runs: one that ends in a chunker, and can be sent to other processes."""

from dataclasses import dataclass

from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import load_config_from_str, load_model_from_config

from spacy_crfchunk.commands.loading import (
    blank_pipeline,
    chunker_for,
    component_names,
    load_pipeline,
    unknown_types,
)
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.pipeline.chunker import Chunker
from spacy_crfchunk.pipeline.examples import TAGGING_FACTORIES
from spacy_crfchunk.settings import parse_types

_CHUNKER = "crf_chunker"
# The bundled models read tags and respect sentences. They are no better for a parse.
_USEFUL = {*TAGGING_FACTORIES, "senter", "sentencizer"} - {"lemmatizer", "trainable_lemmatizer"}


def open_pipeline(name: str | None, lang: str | None = None, types: str | None = None) -> Language:
    """The named pipeline up to its chunker for `types`. Without any, the bundled is added."""
    nlp = blank_pipeline(lang or "en") if name is None else load_pipeline(name)
    if name is not None and lang not in (None, nlp.lang):
        raise SettingsError(f"{name} is for language {nlp.lang}, not {lang}. Leave --lang out.")
    if own := chunker_for(nlp, None if types is None else parse_types(types)):
        needed = nlp.pipe_names[: nlp.pipe_names.index(own.name) + 1]
    else:
        needed = component_names(nlp, *_USEFUL)
    for component in reversed(nlp.component_names):
        if component not in needed:
            nlp.remove_pipe(component)
    if not own:
        wanted = None if types is None else [t.upper() for t in parse_types(types) or ()] or "all"
        nlp.add_pipe(_CHUNKER, config={"types": wanted})
    chunker_of(nlp).predict([Doc(nlp.vocab)])  # if it cannot run, say so before any input is read
    return nlp


def chunker_of(nlp: Language) -> Chunker:
    return nlp.pipeline[-1][1]  # type: ignore[return-value]


def taggers_of(nlp: Language) -> list[str]:
    """The components that tagged Docs can skip. A parser may listen to an embedding component."""
    taggers = component_names(nlp, *TAGGING_FACTORIES)
    if taggers == nlp.pipe_names[:-1]:
        return taggers
    return [name for name in taggers if not hasattr(nlp.get_pipe(name), "listeners")]


def labels_for(nlp: Language, types: str | None) -> frozenset[str] | None:
    """The chunker's labels that `--types` asks for. None is all of them."""
    names = None if types is None else parse_types(types)
    if names is None:
        return None
    known = chunker_of(nlp).labels
    if unknown := unknown_types(chunker_of(nlp), names):
        raise SettingsError(
            f"The pipeline finds {', '.join(known)}, not {', '.join(unknown)}. Change --types."
        )
    labels = {label.casefold(): label for label in known}
    return frozenset(name if name in known else labels[name.casefold()] for name in names)


@dataclass(frozen=True)
class PackedPipeline:
    """All that another process needs to build the same pipeline, without its folder."""

    config: str
    data: bytes

    @classmethod
    def of(cls, nlp: Language) -> "PackedPipeline":
        return cls(nlp.config.to_str(), nlp.to_bytes())

    def unpack(self) -> Language:
        return load_model_from_config(load_config_from_str(self.config)).from_bytes(self.data)
