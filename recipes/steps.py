"""A recipe is an ordered list of steps. Running it does those that are not done.

When a step ends, a stamp in the workspace records what it was made from and what it wrote. It is
done for as long as both stay the same. So a step that writes the same files again outdates no
later one, and the bundled models of a fresh clone do not count as built.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

import srsly

from recipes.inputs import lacking
from recipes.manifest import checksum, manifest
from recipes.workspace import workspace
from spacy_crfchunk.errors import logger
from spacy_crfchunk.files import atomic_file
from spacy_crfchunk.teaching.shards import fingerprint


class Step(NamedTuple):
    """One part of a build.

    Attributes:
        name: What the command line calls it.
        run: Does the work. A long step keeps its own checkpoints.
        outputs: The files and folders that it writes.
        needs: The earlier steps whose outputs it reads. None means all of them.
        on_request: Whether it runs only when it is named.
    """

    name: str
    run: Callable[[], object]
    outputs: Sequence[Path]
    needs: Sequence[str] | None = None
    on_request: bool = False


class Recipe(NamedTuple):
    """How some bundled models are built, from the `inputs` of those names in the manifest."""

    name: str
    inputs: Sequence[str]
    steps: Sequence[Step]


def build(recipe: Recipe, names: Sequence[str] = ()) -> None:
    """Run the steps that are not done. Steps that are named run in any case, and no others."""
    known = [step.name for step in recipe.steps]
    if unknown := [name for name in names if name not in known]:
        raise SystemExit(
            f"error: {recipe.name} has no step {unknown[0]}. Choose from {', '.join(known)}."
        )
    if not names and (advice := lacking(recipe.inputs)):
        raise SystemExit("\n  ".join([f"error: {recipe.name} lacks some inputs.", *advice]))
    for step in recipe.steps:
        if step.name in names or not (names or step.on_request or is_done(recipe, step)):
            _run(recipe, step)


def is_done(recipe: Recipe, step: Step) -> bool:
    """Whether the step's outputs are what it last made, and of today's inputs and earlier steps."""
    path = _stamp_path(recipe, step)
    return path.exists() and srsly.read_json(path) == _stamp(recipe, step)


def _run(recipe: Recipe, step: Step) -> None:
    logger.info(f"Building {recipe.name}: {step.name}")
    _stamp_path(recipe, step).unlink(missing_ok=True)
    step.run()
    if absent := [path for path in step.outputs if not path.exists()]:
        raise SystemExit(f"error: the step {step.name} did not write {absent[0]}.")
    with atomic_file(_stamp_path(recipe, step)) as file:
        file.write(srsly.json_dumps(_stamp(recipe, step), indent=2).encode())


def _stamp(recipe: Recipe, step: Step) -> dict[str, Any]:
    earlier = recipe.steps[: recipe.steps.index(step)]
    needed = [each for each in earlier if step.needs is None or each.name in step.needs]
    return {
        "inputs": fingerprint([_pin(name) for name in recipe.inputs]),
        "needs": {each.name: list(map(_state, each.outputs)) for each in needed},
        "outputs": list(map(_state, step.outputs)),
    }


def _pin(name: str) -> object:
    """What fixes an input's contents. Its credit and terms do not."""
    source = manifest().get(name)
    return source and [source.commit, source.version, list(map(asdict, source.files.values()))]


def _state(path: Path) -> str | None:
    """A file's checksum. A teacher's folder is large, so names and sizes stand for a folder."""
    if path.is_dir():
        files = sorted(file for file in path.rglob("*") if file.is_file())
        return fingerprint([(f.relative_to(path).as_posix(), f.stat().st_size) for f in files])
    return checksum(path) if path.exists() else None


def _stamp_path(recipe: Recipe, step: Step) -> Path:
    return workspace(recipe.name) / "done" / f"{step.name}.json"
