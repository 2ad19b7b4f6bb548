"""Training settings, and the tables of the methods that they can name.

Each field of `Settings` is a config key, and the `crfchunk train` flag of that name. The tables
name each method's code as a string, so that reading a config imports none of it.
"""

import math
import pkgutil
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from spacy_crfchunk.errors import MissingPaperError, SettingsError, warn
from spacy_crfchunk.task_table import TASKS, TaskSpec

MAX_SEGMENT_LENGTH = 32
_PAPERS = Path(__file__).with_name("papers")


def load_code(name: str) -> Any:
    """Import what a table names, such as "chain.training.losses.log:log_loss"."""
    if name.startswith("papers.") and not (_PAPERS / (folder := name.split(".")[1])).is_dir():
        raise MissingPaperError(
            f"This method is in spacy_crfchunk/papers/{folder}, which has been removed. Install "
            "the whole package again, or choose another method."
        )
    return pkgutil.resolve_name(f"spacy_crfchunk.{name}")


class Method(NamedTuple):
    """An optimizer, and what it can be used for."""

    code: str  # a generator, which yields after each iteration
    max_iter: int  # by default
    window: int  # iterations over which progress is judged, on the objective or on dev F
    vectors: int  # how many vectors of weights it holds
    converges: bool = True  # does a level objective mean that it is done?
    sweeps: bool = True  # does it keep its weights for a whole pass, so that a table of them pays?
    ties_twins: bool = False  # may predicates that always occur together share their weights?
    models: tuple[str, ...] | None = None  # None: any
    losses: tuple[str, ...] | None = None  # None: any
    partial_labels: bool = True  # can it train on unknown tags, and from another model?

    @property
    def minimize(self) -> Any:
        """The optimizer itself."""
        return load_code(self.code)


class Stage(NamedTuple):
    """A second model that is trained after the CRF, and then decodes in its place.

    It is stored in the CRF's meta and tables, under names that start with its setting's name.
    """

    train: str  # (model, settings, training set, development set) -> the model with the stage in it
    load: str  # (model) -> an object with the method `predict` of a model


OPTIMIZERS = {
    "lbfgs": Method("linear.optimizers.lbfgs:minimize", 300, 5, 15, ties_twins=True),
    "owlqn": Method("linear.optimizers.owlqn:minimize", 500, 10, 17),
    "cg": Method("papers.sha_pereira.conjugate_gradient:plain", 2000, 25, 7),
    "pcg": Method("papers.sha_pereira.conjugate_gradient:preconditioned", 1000, 15, 10),
    "mixed-cg": Method("papers.sha_pereira.conjugate_gradient:mixed", 2000, 25, 10),
    "gis": Method("papers.sha_pereira.gis:minimize", 4000, 200, 8, models=("crf", "memm"),
                  losses=("log",), partial_labels=False),
    "boosting": Method("papers.altun.boosting:minimize", 200, 5, 4, converges=False,
                       sweeps=False, models=("crf",), losses=("exp",), partial_labels=False),
    "perceptron": Method("papers.sha_pereira.perceptron:minimize", 20, 3, 3, converges=False,
                         sweeps=False, models=("crf", "semicrf"), losses=("log",)),
}  # fmt: skip

# The class that makes a dataset ready for each kind of model.
MODELS = {
    "crf": "chain.training.problem:Problem",
    "memm": "papers.sha_pereira.memm:LocalProblem",
    "semicrf": "chain.semimarkov.segment_problem:SegmentProblem",
}
# What turns the scores of an MEMM into log probabilities.
LOCAL_NORMALIZATION = "papers.sha_pereira.normalization:normalize_locally"

LOSSES = {
    "log": "chain.training.losses.log:log_loss",
    "exp": "papers.altun.exponential:exp_loss",
    "pointwise-log": "papers.altun.pointwise:pointwise_log_loss",
    "pointwise-exp": "papers.altun.pointwise:pointwise_exp_loss",
}
# What a token costs a perfect model, where that is not 0. Progress is judged above this.
FLOOR_PER_TOKEN = {"pointwise-exp": 1.0}

# Whoever names an objective or a method is taken to want its optimum, and not a quick tolerance.
_ASKS_FOR_AN_OPTIMUM = frozenset(
    {"features", "model", "loss", "optimizer", "sigma", "l1", "max_iter"}
)

_STRUCTURE = ("features", "order", "scheme", "model")  # what a continued model keeps


def _setting(
    default: Any,
    about: str,
    *,
    choices: Collection[Any] = (),
    within: tuple[float, float] | None = None,
    stage: Stage | None = None,
) -> Any:
    metadata = {"help": about, "choices": choices, "within": within}
    return field(default=default, metadata=metadata | {"stage": stage})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Make these with `resolve`, which checks them and fills in what depends on the rest."""

    task: str = _setting("chunk", "What to learn.", choices=TASKS)
    types: tuple[str, ...] | None = _setting(
        None, "Chunk types to keep, such as NP,VP. Default: all."
    )
    features: str | None = _setting(
        None,
        "A named set of templates (paper, rich, words, ...) or a template file, CRF++'s too. "
        "Default: rich if the corpus has tags, otherwise words.",
    )
    support: str = _setting(
        "supported",
        "Weights for each predicate with every label, or only with those it is seen with.",
        choices=("complete", "supported"),
    )
    min_count: int = _setting(1, "Drop predicates seen fewer times.", within=(1, 1e9))
    order: int = _setting(1, "How many earlier tags a tag depends on.", choices=(1, 2))
    scheme: str = _setting("bioes", "How tags spell chunks.", choices=("bio", "bioes"))
    model: str = _setting("crf", "The kind of model.", choices=MODELS)
    max_length: int = _setting(
        12,
        "The longest segment, for semicrf.",
        within=(1, MAX_SEGMENT_LENGTH),
    )
    loss: str = _setting("log", "What to minimise.", choices=LOSSES)
    optimizer: str = _setting("lbfgs", "How to minimise it. With --l1: owlqn.", choices=OPTIMIZERS)
    sigma: float | None = _setting(
        1.0,
        "The Gaussian prior's standard deviation. With --l1, there is none unless this is given.",
        within=(1e-6, 1e6),
    )
    l1: float = _setting(0.0, "The weight of an L1 penalty. With owlqn: 0.1.", within=(0, 1e6))
    max_iter: int = _setting(0, "The most iterations. Default: by optimizer.", within=(1, 1e9))
    tolerance: float = _setting(
        1e-3,
        "Stop when some iterations in a row gain less than this share of the objective. "
        "Default: 0.001; for a chunker with the default features, prior and method, 0.05.",
        within=(0, 1),
    )
    patience: int = _setting(
        0,
        "Stop after so many iterations with no better dev F; 0 never does. Default: by optimizer.",
        within=(0, 1e9),
    )
    switch_at: int = _setting(
        20, "The iteration at which mixed-cg drops its preconditioner.", within=(0, 1e9)
    )
    rerank: str | None = _setting(
        None,
        "Also train a re-ranker of the best chunkings.",
        choices=("maxent-l2", "maxent-l1", "perceptron", "boosting", "blasso"),
        stage=Stage("papers.gao.reranking:add_reranker", "papers.gao.reranker:Reranker.of"),
    )
    tag_column: str = _setting("fine", "Which tags to learn.", choices=("fine", "universal"))
    tag_dictionary: int = _setting(
        0,
        "Words seen this often may have only the tags they were seen with; 0 for none.",
        within=(0, 1e9),
    )
    compact: bool = _setting(
        False, "Round the weights, so that the model takes about a quarter of the space."
    )
    threads: int = _setting(0, "Threads to train on; 0 for every core.", within=(0, 1024))
    seed: int = _setting(0, "The seed of whatever is shuffled.", within=(0, 2**32))

    @classmethod
    def resolve(cls, given: Mapping[str, Any]) -> "Settings":
        """Return checked settings from those `given`, in which None stands for a default."""
        given = {name: value for name, value in given.items() if value is not None}
        task = _checked("task", given.get("task", "chunk"), "chunk")
        given = {name: _checked(name, value, task) for name, value in given.items()}
        values = {**TASKS[task].defaults, **given}
        if (tolerance := TASKS[task].quick_tolerance) and _ASKS_FOR_AN_OPTIMUM.isdisjoint(given):
            values.setdefault("tolerance", tolerance)
        if given.get("l1"):
            values.setdefault("optimizer", "owlqn")
        method = OPTIMIZERS[values.setdefault("optimizer", "lbfgs")]
        if "model" not in given and method.models and values.get("model") not in method.models:
            values["model"] = method.models[0]
        if values["optimizer"] == "owlqn":
            values.setdefault("l1", 0.1)
        if values.get("l1"):
            values["sigma"] = given.get("sigma")
        values.setdefault("loss", (method.losses or ("log",))[0])
        values.setdefault("max_iter", method.max_iter)
        values.setdefault("patience", 3 * method.window)
        settings = cls(**values)
        settings._refuse_contradictions()
        return settings

    @classmethod
    def continuing(cls, given: Mapping[str, Any], old: Mapping[str, Any]) -> "Settings":
        """Return the settings for more training of a model whose own settings were `old`."""
        for name in _STRUCTURE:
            if given.get(name) not in (None, old.get(name)):
                kept = f"{name} ({old[name]})" if old.get(name) else f"own {name}"
                raise SettingsError(
                    f"A continued model keeps its {kept}, so it cannot be {given[name]}. Leave "
                    f"--{name} out, or train a new model."
                )
        if (column := old.get("tag_column")) not in (None, given.get("tag_column") or "fine"):
            raise SettingsError(
                f"This tagger learned {column} tags, and others would be mixed in with them. Set "
                f"tag_column to {column}, or train a new tagger."
            )
        for name in STAGES:
            if given.get(name) or old.get(name):
                raise SettingsError(
                    f"A model with --{name} cannot be continued. Train anew on all the data."
                )
        kept_too = ["compact"] if given.get("compact") is None else []
        return cls.resolve({**given, **{name: old.get(name) for name in [*_STRUCTURE, *kept_too]}})

    def as_json(self) -> dict[str, Any]:
        """The settings that apply to the task. `resolve` reads them back."""
        values = asdict(self) | {"types": self.types and list(self.types)}
        return {name: values[name] for name in ["task", *setting_names(self.task)]}

    def updated(self, **changes: Any) -> "Settings":
        """Return a checked copy with some settings changed."""
        return Settings.resolve(self.as_json() | changes)

    @property
    def spec(self) -> TaskSpec:
        """The task's row in `TASKS`."""
        return TASKS[self.task]

    @property
    def stages(self) -> list[str]:
        """The names of the settings that ask for a second stage."""
        return [name for name in STAGES if getattr(self, name)]

    def idle(self) -> dict[str, str]:
        """The settings that have no effect beside the others, each with the reason."""
        reasons = {
            "sigma": self.optimizer == "perceptron" and "for the perceptron, which has no prior",
            "switch_at": self.optimizer != "mixed-cg" and "without --optimizer mixed-cg",
            "max_length": self.model != "semicrf" and "without --model semicrf",
        }
        return {name: reason for name, reason in reasons.items() if reason}

    def _refuse_contradictions(self) -> None:
        def refuse(pair: str, remedy: str) -> None:
            raise SettingsError(f"{pair} do not go together. {remedy}.")

        def suits(optimizer: str) -> bool:
            method = OPTIMIZERS[optimizer]
            models, losses = method.models or [self.model], method.losses or LOSSES
            return self.model in models and self.loss in losses

        if self.model == "memm" and self.loss != "log":
            refuse(f"--model memm and --loss {self.loss}", "Use --loss log or --model crf")
        if not suits(self.optimizer):
            refuse(
                f"--optimizer {self.optimizer} and --model {self.model} --loss {self.loss}",
                f"That model and loss work with {', '.join(filter(suits, OPTIMIZERS))}",
            )
        if self.l1 and self.optimizer != "owlqn":
            refuse(f"--l1 and --optimizer {self.optimizer}", "An L1 penalty needs owlqn")
        if self.model == "semicrf" and "max_length" not in self.spec.settings:
            refuse(
                f"--model semicrf and --task {self.task}", "Tags have no segments: use crf or memm"
            )
        if self.model == "semicrf" and self.scheme == "bio":
            refuse("--model semicrf and --scheme bio", "Segments need their ends marked: use bioes")


_FIELDS = {setting.name: setting for setting in fields(Settings)}
STAGES: dict[str, Stage] = {
    n: f.metadata["stage"] for n, f in _FIELDS.items() if f.metadata["stage"]
}


def warn_of_tightened_tolerance(given: Mapping[str, Any]) -> None:
    """Say so where naming a default, such as sigma=1.0, gives another model than leaving it out."""
    named = sorted(name for name in _ASKS_FOR_AN_OPTIMUM if given.get(name) is not None)
    settings, without = Settings.resolve(given), Settings.resolve({**given, **dict.fromkeys(named)})
    if settings != without and replace(settings, tolerance=without.tolerance) == without:
        warn(
            f"Naming {' and '.join(named)}, even with the default value, trains on to the optimum: "
            f"the tolerance is {settings.tolerance:g}, not {without.tolerance:g}. Set the "
            "tolerance too, to choose for yourself."
        )


def setting_names(task: str) -> list[str]:
    """The config keys of a task's component."""
    return [name for name in _FIELDS if name in TASKS[task].settings]


def parse_types(types: str | Collection[str] | None) -> tuple[str, ...] | None:
    """From a list, "NP,VP" or "all". None means all."""
    names = types.split(",") if isinstance(types, str) else types
    if names is None or names in (["all"], ("all",)):
        return None
    is_list = isinstance(names, (list, tuple, set)) and names
    if not (is_list and all(isinstance(name, str) and name.strip() for name in names)):
        raise SettingsError(f"types is {types!r}. Name some, as in NP,VP, or write all.")
    return tuple(dict.fromkeys(name.strip() for name in names))


def _checked(name: str, value: Any, task: str) -> Any:
    if name not in _FIELDS:
        raise SettingsError(f"There is no setting {name!r}. There are: {', '.join(_FIELDS)}.")
    about, flag = _FIELDS[name].metadata, f"--{name.replace('_', '-')}"
    if name != "task" and name not in TASKS[task].settings:
        tasks = sorted(each for each, spec in TASKS.items() if name in spec.settings)
        raise SettingsError(f"{flag} is for --task {' or '.join(tasks)}, not {task}.")
    if name == "types":
        return parse_types(value)
    if name == "features":
        if not isinstance(value, (str, Path)):
            raise SettingsError(f"{flag} cannot be {value!r}. Name a set of templates, or a file.")
        return str(value)
    if _FIELDS[name].type is bool and not isinstance(value, bool):
        raise SettingsError(f"{flag} cannot be {value!r}. Give true or false.")
    if about["choices"] and not any(
        value == c and type(value) is type(c) for c in about["choices"]
    ):
        choices = ", ".join(map(str, about["choices"]))
        raise SettingsError(f"{flag} cannot be {value!r}. Choose from {choices}.")
    if about["within"]:
        low, high = about["within"]
        whole = _FIELDS[name].type is int
        fits = isinstance(value, int if whole else (int, float)) and not isinstance(value, bool)
        if not (fits and math.isfinite(value) and low <= value <= high):
            kind = "a whole number" if whole else "a number"
            raise SettingsError(
                f"{flag} cannot be {value!r}. Give {kind} from {low:g} to {high:g}."
            )
    return value
