"""Read the settings of `crfchunk train` from a config written for `spacy train`."""

from dataclasses import replace
from pathlib import Path

from spacy.util import load_config

from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.settings import setting_names
from spacy_crfchunk.task_table import ALL, DEFAULT_TASK, TASKS
from spacy_crfchunk.tasks.recipe import Recipe


def recipe_from_config(path: Path, flags: Recipe) -> Recipe:
    """Return the recipe in a config's blocks for our components. The `flags` win.

    The task is the last that the config has a component for, unless the flags say otherwise.
    """
    if flags.given.get("task") == ALL:
        raise SettingsError("--config is for one task. Leave it out, or use `spacy train`.")
    try:
        config = load_config(path, interpolate=True)
    except Exception as error:
        cause = " ".join(str(error).split())[:200]
        raise SettingsError(
            f"Cannot read the config {path}: {cause}. Start from a file in configs/."
        ) from None
    blocks = {block.get("factory"): block for block in config.get("components", {}).values()}
    tasks = [
        task
        for task, spec in reversed(TASKS.items())
        if spec.factory and spec.factory in blocks and flags.given.get("task", task) == task
    ]
    if not tasks:
        asked = TASKS.get(flags.given.get("task", ""))
        factory = (asked and asked.factory) or TASKS[DEFAULT_TASK].factory
        raise SettingsError(
            f"{path} has no [components] block with the factory {factory}. Start from a file in "
            "configs/."
        )
    block, names = blocks[TASKS[tasks[0]].factory], setting_names(tasks[0])
    options = {key: value for key, value in block.items() if key not in (*names, "factory")}
    given = {"task": tasks[0], **{name: block[name] for name in names if name in block}}
    tagger = blocks.get("crf_tagger")
    tagger = tagger and {key: value for key, value in tagger.items() if key != "factory"}
    return replace(
        flags,
        given={**given, **flags.given},
        lang=flags.lang or (None if flags.init else config.get("nlp", {}).get("lang")),
        tagger_config=tagger if TASKS[tasks[0]].gold == "chunks" else None,
        options={**options, **(flags.options or {})},
    )
