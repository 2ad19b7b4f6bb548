"""The bundled models, and which of them a component gets. Each has a card beside it."""

import functools
from pathlib import Path

from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.storage import load_model
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.pretrained.languages import LANGUAGES
from spacy_crfchunk.task_table import DEFAULT_TASK, TASKS

FOLDER = Path(__file__).parent
KINDS = ("tagged", "tagless")  # of the English models that follow CoNLL-2000, the better first
CHUNKER_CHOICES = ("auto", "conll", *KINDS)
_POS_SUFFIX = "-pos.crf"
_POS_MODEL_WEIGHT = 0.2  # low, as it learned from better tags than most taggers give


def bundled_path(lang: str, kind: str, *, all_types: bool) -> Path:
    """Return the file of a model that follows CoNLL-2000."""
    return FOLDER / f"{lang}-{kind}-{'all' if all_types else 'np'}.crf"


def pos_model_path(lang: str) -> Path:
    """Return the file of the weights that a language's model adds for a Doc that has `pos_`."""
    return FOLDER / f"{lang}{_POS_SUFFIX}"


def bundled_chunkers(lang: str, pretrained: str | None, *, only_np: bool) -> list[Path]:
    """Return the files that a chunker's `pretrained` key names, in the order of trying them."""
    _check(pretrained, CHUNKER_CHOICES)
    default = FOLDER / f"{lang}.crf"
    if lang != "en":
        choices = {"auto": [pos_model_path(lang), default], "tagless": [default]}
        paths = choices.get(str(pretrained), []) if lang in LANGUAGES else []
        return [path for path in paths if path.exists()]
    if pretrained == "auto" and only_np:
        return [default]
    kinds = [] if pretrained is None else [pretrained] if pretrained in KINDS else KINDS
    return [bundled_path(lang, kind, all_types=not only_np) for kind in kinds]


def step_path(lang: str, task: str) -> Path:
    """Return the file of a language's model for a task, such as en-tagger.crf."""
    return FOLDER / (f"{lang}.crf" if task == DEFAULT_TASK else f"{lang}-{TASKS[task].model}.crf")


def bundled_steps(lang: str, task: str, pretrained: str | None) -> list[Path]:
    """Return the file that a component's `pretrained` key names, if the language has one."""
    _check(pretrained, ("auto",))
    return [path] if pretrained and (path := step_path(lang, task)).exists() else []


def whole_languages() -> list[str]:
    """Return the languages that have a whole pipeline, which ends in a parser."""
    return [lang for lang in LANGUAGES if step_path(lang, "parse").exists()]


@functools.cache
def load_bundled(path: Path) -> Model:
    """Return a bundled model. Models never change, so every component in a process shares it."""
    if not path.name.endswith(_POS_SUFFIX):
        return load_model(path)
    from spacy_crfchunk.chain.model.compaction import scaled, summed

    main = load_bundled(path.with_name(path.name.replace(_POS_SUFFIX, ".crf")))
    # A weighted mean, since the sum of two calibrated models would be too sure of itself.
    mixed = summed(main, scaled(load_model(path), _POS_MODEL_WEIGHT))
    return scaled(mixed, 1 / (1 + _POS_MODEL_WEIGHT))


def missing_model_message(name: str, task: str, lang: str) -> str:
    """Say why the component `name` cannot run, and how to train it."""
    cause = f"has no bundled model for language {lang!r} with this config"
    if TASKS[task].gold == "chunks" and lang not in LANGUAGES:
        cause = f"has no bundled model for language {lang!r}, only for {', '.join(LANGUAGES)}"
    return (
        f"The component {name!r} is not trained, and {cause}. Train one with `crfchunk train "
        f"CORPUS -o DIR --lang {lang} --task {task}` (a CoNLL-U treebank will do) and "
        f"spacy.load(DIR), or call nlp.get_pipe({name!r}).fit(examples)."
    )


def _check(pretrained: str | None, choices: tuple[str, ...]) -> None:
    if pretrained not in (None, *choices):
        raise SettingsError(
            f"pretrained cannot be {pretrained!r}. Use {', '.join(choices)} or null."
        )
