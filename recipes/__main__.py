"""Build the bundled models from the inputs that recipes/manifest.yml pins."""

import argparse
import gc
import importlib
import logging
from collections.abc import Sequence

from recipes.fetching import fetch
from recipes.inputs import lacking
from recipes.manifest import manifest
from recipes.steps import Recipe, build, is_done
from spacy_crfchunk.errors import logger

RECIPES = ("english", "conll", "languages")


def load_recipe(name: str) -> Recipe:
    """The recipe that the folder of that name holds."""
    return importlib.import_module(f"recipes.{name}.build").recipe()


def main(arguments: Sequence[str] | None = None) -> None:
    given = _parser().parse_args(arguments)
    if given.command == "fetch":
        for name in load_recipe(given.recipe).inputs if given.recipe else list(manifest()):
            fetch(name)
    elif given.command == "build":
        build(load_recipe(given.recipe), given.steps)
    else:
        _print_status(load_recipe(given.recipe))


def _print_status(recipe: Recipe) -> None:
    for advice in lacking(recipe.inputs):
        print(f"Lacks {advice}")
    for step in recipe.steps:
        state = "done" if is_done(recipe, step) else "on request" if step.on_request else "to do"
        print(f"{step.name:<20}{state}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m recipes", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    fetching = commands.add_parser("fetch", help="download the corpora that are not at hand")
    fetching.add_argument("recipe", nargs="?", choices=RECIPES, help="only this recipe's")
    building = commands.add_parser("build", help="run the steps that are not done")
    building.add_argument("recipe", choices=RECIPES)
    building.add_argument("steps", nargs="*", metavar="STEP", help="run just these, done or not")
    status = commands.add_parser("status", help="list a recipe's steps and missing inputs")
    status.add_argument("recipe", choices=RECIPES)
    return parser


if __name__ == "__main__":
    logging.basicConfig(format="%(message)s")
    logger.setLevel(logging.INFO)
    gc.set_threshold(5_000_000)  # millions of objects live long, and a collection visits them all
    main()
