"""The pipeline that a job runs: one that ends in a chunker, and can be sent to other processes."""

import importlib
from collections.abc import Sequence
from dataclasses import dataclass

from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import is_package, load_config_from_str, load_model_from_config

from spacy_crfchunk.commands.bundled import (
    add_bundled_chunker,
    append_bundled_chunker,
    blank_for,
    bundled_language,
)
from spacy_crfchunk.commands.loading import BLANK, language_code, load_pipeline
from spacy_crfchunk.errors import ModelError, SettingsError, warn
from spacy_crfchunk.pipeline.chunker import Chunker
from spacy_crfchunk.pipeline.tokenizer import make_linear
from spacy_crfchunk.pipeline.whole import load
from spacy_crfchunk.settings import parse_types
from spacy_crfchunk.tasks.chunk.chunk_scorer import chunker_for, unknown_types
from spacy_crfchunk.tasks.components import TAGGING_FACTORIES, component_names


def open_pipeline(
    name: str | None,
    lang: str | None = None,
    types: str | None = None,
    pretrained: str | None = None,
    *,
    keep_tags: bool = False,
) -> Language:
    """Return a pipeline that ends in a chunker. One that has none gets a bundled model.

    Args:
        name: A pipeline's folder or package. None stands for a blank pipeline.
        lang: The language of the blank pipeline, by default English.
        types: The chunk types that are wanted, as in "NP,VP", or "all".
        pretrained: Which bundled model to add, by default "auto".
        keep_tags: Keep the pipeline's taggers even if the bundled model reads no tags.
    """
    nlp = _named_pipeline(name, lang)
    if own := chunker_for(nlp, None if types is None else parse_types(types)):
        if pretrained:
            raise SettingsError(f"{name} has a chunker of its own. Leave out --pretrained or -m.")
        needed = nlp.pipe_names[: nlp.pipe_names.index(own.name) + 1]
        for component in reversed(nlp.component_names):
            if component not in needed:
                nlp.remove_pipe(component)
    else:
        add_bundled_chunker(nlp, pretrained, types, keep_tags=keep_tags)
    chunker_of(nlp).predict([Doc(nlp.vocab)])  # if it cannot run, say so before any input is read
    return nlp


def whole_pipeline(name: str | None, lang: str | None, exclude: Sequence[str] = ()) -> Language:
    """Return a pipeline with all of its steps.

    Args:
        name: A pipeline's folder or package. None stands for the language's bundled pipeline.
        lang: The language, by default English.
        exclude: Steps of the bundled pipeline that are not needed.
    """
    if name is None:
        return load(bundled_language(lang or "en"), exclude=exclude)
    return _named_pipeline(name, lang)


def parsing_pipeline(
    name: str | None,
    lang: str | None,
    types: str | None,
    pretrained: str | None,
    *,
    must_parse: bool,
) -> Language:
    """Return a whole pipeline whose last chunker finds what `open_pipeline`'s would.

    The bundled parser reads the default noun chunks, so other chunks are found after it.
    """
    nlp = whole_pipeline(name, lang)
    wanted = None if types is None else [each.upper() for each in parse_types(types) or ()]
    is_default = not pretrained and wanted in (None, ["NP"])
    if not component_names(nlp, "crf_chunker") or (name is None and not is_default):
        append_bundled_chunker(nlp, pretrained, types)
    elif pretrained:
        raise SettingsError(f"{name} has a chunker of its own. Leave out --pretrained or -m.")
    if not any("token.dep" in nlp.get_pipe_meta(each).assigns for each in nlp.pipe_names):
        lack = f"The pipeline {name or f'for {nlp.lang}'} has no parser"
        if must_parse:
            raise SettingsError(f"{lack}, which --roles needs. Name one that has, with -m.")
        warn(f"{lack}, so the columns HEAD and DEPREL are empty.")
    return nlp


def _named_pipeline(name: str | None, lang: str | None) -> Language:
    if name is None or name.startswith(BLANK):
        code = (lang or "en") if name is None else name.removeprefix(BLANK)
        nlp = blank_for(code, linear=True)
    else:
        nlp = load_pipeline(name)
    if lang and language_code(lang) != nlp.lang:
        raise SettingsError(
            f"{name} is for language {nlp.lang}, not {lang}. Leave out --lang or -m."
        )
    make_linear(nlp)
    return nlp


def chunker_of(nlp: Language) -> Chunker:
    """Return the chunker whose chunks are shown, which is the pipeline's last."""
    return nlp.get_pipe(component_names(nlp, "crf_chunker")[-1])  # type: ignore[return-value]


def require_raw_text_support(nlp: Language) -> None:
    """Raise a ModelError if the chunker reads annotations and is the pipeline's only component."""
    if len(nlp.pipe_names) == 1 and (needed := chunker_of(nlp).predictors()[-1].reader.annotations):
        raise ModelError(
            f"The model reads each token's {' and '.join(needed)}, which raw text lacks. Give "
            "`crfchunk chunk -i` a corpus that has it, or use a pipeline with a tagger, as in "
            "-m en_core_web_sm."
        )


def taggers_of(nlp: Language) -> list[str]:
    """Return the components that a Doc can skip if it has tags already.

    An embedding component is among them only if nothing else, such as a parser, may listen to it.
    """
    taggers = component_names(nlp, *TAGGING_FACTORIES)
    if taggers == nlp.pipe_names[:-1]:
        return taggers
    return [name for name in taggers if not hasattr(nlp.get_pipe(name), "listeners")]


def labels_for(nlp: Language, types: str | None) -> frozenset[str] | None:
    """Return the chunker's labels that `--types` names, in any case. None stands for all."""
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
    """All that another process needs to build the same pipeline, without its folder.

    Attributes:
        config: The pipeline's config.
        data: Its weights and vocab.
        package: The package that it was loaded from, whose code may register its components.
    """

    config: str
    data: bytes
    package: str | None = None

    @classmethod
    def of(cls, nlp: Language, name: str | None = None) -> "PackedPipeline":
        """Pack a pipeline that was loaded from the folder or package `name`."""
        return cls(nlp.config.to_str(), nlp.to_bytes(), name if name and is_package(name) else None)

    def unpack(self) -> Language:
        """Build the pipeline. Its package need be installed here only if it has code of its own."""
        is_missing = self.package is not None and not is_package(self.package)
        if self.package and not is_missing:
            importlib.import_module(self.package)
        try:
            return load_model_from_config(load_config_from_str(self.config)).from_bytes(self.data)
        except ValueError as error:
            if not is_missing:
                raise
            raise ModelError(
                f"A worker cannot build the pipeline without the code in {self.package} "
                f"({str(error).partition('. ')[0].strip()}). Install that package on every worker."
            ) from error
