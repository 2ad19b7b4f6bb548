"""Open and save whole pipelines, with errors that a user can act on."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import spacy
import srsly
from spacy.language import Language

from spacy_crfchunk.errors import CrfChunkError, ModelError, SettingsError, warn
from spacy_crfchunk.files import atomic_folder
from spacy_crfchunk.pipeline.tokenizer import blank_config
from spacy_crfchunk.tasks.chunk.chunk_scorer import chunker_for as chunker_for
from spacy_crfchunk.tasks.chunk.chunk_scorer import unknown_types as unknown_types
from spacy_crfchunk.tasks.components import component_names as component_names
from spacy_crfchunk.tasks.components import first_component as first_component

BLANK = "blank:"  # as in spacy.load, "blank:de" names a pipeline that has only a tokenizer
TRAINING_LOG = "training.jsonl"
_SPACYS_OWN = re.compile(r"[a-z]{2,3}_(core|dep|ent|sent)_[a-z]+_(sm|md|lg|trf)")
_RULES = {"@tokenizers": "spacy.Tokenizer.v1"}
_CHARACTERS = {"@tokenizers": "spacy.zh.ChineseTokenizer", "segmenter": "char"}


def language_code(lang: str) -> str:
    """Return spaCy's code for a language, such as "nb" for "no", or else the code in lower case."""
    lang = {"no": "nb"}.get(lang.lower(), lang.lower())
    try:
        return str(spacy.util.get_lang_class(lang).lang)
    except ImportError:
        return lang


def blank_pipeline(lang: str, *, linear: bool = False) -> Language:
    """Return a blank pipeline, with a simpler tokenizer if spaCy's own is not installed.

    With `linear` a rule-based tokenizer is ours, which spares `make_linear` building it again.
    """
    lang = language_code(lang)
    try:
        spacy.util.get_lang_class(lang)
    except ImportError:
        if not (lang.isascii() and lang.isalpha() and len(lang) in (2, 3)):
            raise SettingsError(
                f"--lang cannot be {lang!r}. Give a code such as en or ru."
            ) from None
        warn(f"spaCy has no language {lang!r}, so the pipeline is multilingual ('xx').")
        lang = "xx"
    try:
        nlp = spacy.blank(lang, config=blank_config(lang) if linear else {})
        nlp.make_doc("a")  # some tokenizers look for their dictionary only now
    except Exception:  # the tokenizer needs a library that is not installed
        return spacy.blank(
            lang, config={"nlp": {"tokenizer": _CHARACTERS if lang == "ja" else _RULES}}
        )
    return nlp


def load_pipeline(name: str | Path) -> Language:
    """Load a pipeline from its folder or its installed package, or make one such as "blank:de"."""
    if str(name).startswith(BLANK):
        return blank_pipeline(str(name).removeprefix(BLANK))
    if not spacy.util.is_package(str(name)) and not _is_pipeline(Path(name)):
        refuse_undownloaded(str(name))
        raise ModelError(
            f"{name} is neither a pipeline's folder nor an installed one. Give the folder that "
            "`crfchunk train -o` wrote, or a package such as en_core_web_sm."
        )
    try:
        return spacy.load(name)
    except CrfChunkError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:300] or type(error).__name__
        raise ModelError(
            f"Cannot load the pipeline {name}: {cause}. Restore it or train again."
        ) from error


def names_language(name: str) -> bool:
    """Tell a language's code, such as "de", from a pipeline. A saved one of that name wins."""
    is_code = name.isascii() and name.isalpha() and len(name) in (2, 3)
    return is_code and not _is_pipeline(Path(name))


def refuse_undownloaded(name: str) -> None:
    """Given a name that is not installed, say how to download it if it is one of spaCy's own."""
    if _SPACYS_OWN.fullmatch(name):
        raise ModelError(
            f"The pipeline {name} is not installed. Get it with: python -m spacy download {name}"
        )


def check_replaceable(path: Path) -> None:
    """Refuse a destination that holds anything but a pipeline, or that cannot be written."""
    if path.exists() and not (
        path.is_dir() and (_saved_components(path) is not None or not any(path.iterdir()))
    ):
        raise SettingsError(f"{path} exists and is not a pipeline. Choose another folder with -o.")
    if path.exists() and Path.cwd().is_relative_to(path.resolve()):
        raise SettingsError(
            f"{path} holds the working folder, so it cannot be replaced. Choose another with -o."
        )
    parent = next(folder for folder in path.resolve().parents if folder.exists())
    if not parent.is_dir() or not os.access(parent, os.W_OK):
        raise SettingsError(
            f"Cannot write {path}: {parent} is not a writable folder. Choose another with -o."
        )


def unused_folder(path: Path, reason: str) -> Path:
    """Return `path` if it is empty or absent, or else a free name beside it, as `path-reason`."""
    if not (path.is_dir() and any(path.iterdir())):
        return path
    path = path.resolve() if path.name in ("", "..") else path
    names = (f"{path.name}-{reason}{f'-{n}' if n > 1 else ''}" for n in count(1))
    return next(each for each in map(path.with_name, names) if not each.exists())


@contextmanager
def saving(nlp: Language, path: Path) -> Iterator[Path]:
    """Write the pipeline beside `path`, yield that folder for more files, then swap it in.

    What the user has put in an earlier pipeline's folder is carried over.
    """
    check_replaceable(path)
    with atomic_folder(path) as folder:
        nlp.to_disk(folder)
        yield folder
        if (components := _saved_components(path)) is not None:
            old_parts = {"tokenizer", "vocab", TRAINING_LOG, *components}
            for entry in path.iterdir():
                if entry.name not in old_parts and not (folder / entry.name).exists():
                    if entry.is_dir() and not entry.is_symlink():
                        shutil.copytree(entry, folder / entry.name, symlinks=True)
                    else:
                        shutil.copy2(entry, folder / entry.name, follow_symlinks=False)


def _is_pipeline(path: Path) -> bool:
    return (path / "config.cfg").is_file() and (path / "meta.json").is_file()


def _saved_components(path: Path) -> list[str] | None:
    """Return a saved pipeline's components, or None if the folder is another program's."""
    try:
        return (
            list(srsly.read_json(path / "meta.json")["components"]) if _is_pipeline(path) else None
        )
    except (ValueError, KeyError, TypeError):
        return None
