"""What the user has asked of a training run, as a task's own code is told it."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from typing import Any

from spacy_crfchunk.chain.training.trainer import Observer
from spacy_crfchunk.features.attributes import EXAMPLES, is_token_attribute
from spacy_crfchunk.features.template_sets import choose_templates
from spacy_crfchunk.linear.predicates.templates import Template, check_attributes
from spacy_crfchunk.settings import Settings, setting_names

# A component that only serves the one asked for need not be trained to the last digit.
_QUICKLY = {"max_iter": 40, "tolerance": 0.02}

# Given the task that is about to be trained; yields what is to be told of its iterations.
Watch = Callable[[str], AbstractContextManager[Observer | None]]


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """All that the user has said about the pipeline to train."""

    given: Mapping[str, Any]  # the training settings that the user chose
    lang: str | None = None
    tagger: str = "auto"  # "auto", "none", or a pipeline to take the tagger from
    init: str | None = None  # a pipeline to continue, or to add to
    is_bundled: bool = False  # whether `init` is a language's code, and names its bundled models
    options: Mapping[str, Any] | None = None  # the component's other config keys
    tagger_config: Mapping[str, Any] | None = None  # that of the tagger before a chunker

    @property
    def settings(self) -> Settings:
        """The training settings, with the defaults filled in."""
        return Settings.resolve(self.given)

    def changed(self, **settings: Any) -> "Recipe":
        """Return a copy in which the user has also chosen these training settings."""
        return replace(self, given={**self.given, **settings})

    def for_step(self, task: str) -> "Recipe":
        """Return the recipe of one task of a whole pipeline, with the settings that it takes."""
        given = {name: self.given[name] for name in setting_names(task) if name in self.given}
        return replace(self, given={**given, "task": task}, options=None)

    def for_helper(self, task: str) -> "Recipe":
        """Return the recipe of a component that only serves the one that was asked for."""
        shared = {name: getattr(self.settings, name) for name in ("threads", "seed", "compact")}
        quick = _QUICKLY if "optimizer" in setting_names(task) else {}
        return replace(self, given=shared | quick).for_step(task)

    def config(self, continued: Any = None) -> dict[str, Any]:
        """The component's training keys. None stands for a default, or for `continued`'s."""
        config = {name: self.given.get(name) for name in setting_names(self.settings.task)}
        if continued and "tag_column" in config:
            config["tag_column"] = config["tag_column"] or continued.given["tag_column"]
        return config

    @property
    def borrows_tagger(self) -> bool:
        """Whether the tagger is to be taken from another pipeline."""
        return self.tagger not in ("auto", "none")


def token_templates(settings: Settings) -> list[Template]:
    """Return the templates that the settings name, and check that they read token attributes."""
    templates = choose_templates(settings)
    check_attributes(templates, is_token_attribute, EXAMPLES)
    return templates
