"""Read the settings of `crfchunk train` from a config written for `spacy train`."""

from dataclasses import replace
from pathlib import Path

from spacy.util import load_config

from spacy_crfchunk.commands.building import FACTORIES, Recipe
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.settings import setting_names


def recipe_from_config(path: Path, flags: Recipe) -> Recipe:
    """Return the recipe in a config's blocks for a chunker and a tagger. The `flags` win.

    The task is chunking, unless the flags say otherwise or the config has only a tagger.
    """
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
        for task, name in FACTORIES.items()
        if name in blocks and flags.given.get("task", task) == task
    ]
    if not tasks:
        factory = FACTORIES.get(flags.given.get("task", ""), "crf_chunker")
        raise SettingsError(
            f"{path} has no [components] block with the factory {factory}. Start from a file in "
            "configs/."
        )
    block, names = blocks[FACTORIES[tasks[0]]], setting_names(tasks[0])
    options = {key: value for key, value in block.items() if key not in (*names, "factory")}
    given = {"task": tasks[0], **{name: block[name] for name in names if name in block}}
    tagger = blocks.get("crf_tagger")
    tagger = tagger and {key: value for key, value in tagger.items() if key != "factory"}
    return replace(
        flags,
        given={**given, **flags.given},
        lang=flags.lang or (None if flags.init else config.get("nlp", {}).get("lang")),
        tagger_config=tagger if tasks[0] == "chunk" else None,
        options={**options, **(flags.options or {})},
    )
