"""What all the components share: spaCy's protocols for running, training and saving."""

import functools
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

import srsly
from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.training import Example

from spacy_crfchunk.chain.model.storage import damaged
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.pipeline.membership import Membership, naming_pipeline
from spacy_crfchunk.pretrained import missing_model_message
from spacy_crfchunk.settings import Settings, warn_of_tightened_tolerance
from spacy_crfchunk.tasks.trained import Trained

if TYPE_CHECKING:
    from spacy_crfchunk.chain.training.trainer import Observer
    from spacy_crfchunk.pipeline.learner import Learner, Updates
    from spacy_crfchunk.tasks.online_task import OnlineTask
    from spacy_crfchunk.tasks.task import TokenTask

Self = TypeVar("Self", bound="Component[Any]")
P = TypeVar("P", bound=Trained[Any])
Scorer = Callable[..., dict[str, Any]]

_CONTENTS = "contents.json"
_MODEL_FILES = ("model.crf", "fallback.crf")
_BATCH_TOKENS = 3000


# Generic comes first because, before spaCy 3.8.7, Pipe does not pass `__init_subclass__` on to it.
class Component(Generic[P], Pipe):
    """Adapts a task to spaCy. Its whole trained state is one tuple, which is swapped in one step.

    Args:
        nlp: The pipeline that it is made for.
        name: Its name in that pipeline.
        settings: The training keys of its config. None stands for a default.
        scorer: A function of some Examples that returns scores, in place of the built-in one.
        bundled: The files of the bundled models to use until it is trained or loaded.
    """

    task: ClassVar[str]
    predictor_class: type[P]
    model = None  # spaCy's training loop looks here for a Thinc model to update
    scorer: Scorer | None = None
    membership = Membership()

    def __init__(
        self,
        nlp: Language,
        name: str,
        settings: Mapping[str, Any],
        scorer: Scorer | None,
        bundled: Sequence[Path],
    ) -> None:
        self.name, self.vocab, self.scorer = name, nlp.vocab, scorer
        self.membership = Membership(nlp)
        self.given = {**settings, "task": self.task}
        self.settings = Settings.resolve(self.given)
        loaders = (functools.partial(self.predictor_class.load_bundled, path) for path in bundled)
        self._predictors, self._is_bundled = (
            tuple(map(self.predictor_class, loaders)),
            bool(bundled),
        )
        self._updates: Updates | None = None

    @property
    def name(self) -> str:  # type: ignore[override]
        """Its name in its pipeline."""
        return self._name

    @name.setter
    def name(self, name: str) -> None:
        self._name = name
        if nlp := naming_pipeline(sys._getframe(1), self):  # noqa: SLF001
            self.join_pipeline(nlp, name)

    # Running

    def predict(self, docs: Sequence[Doc]) -> Any:
        """Return what `set_annotations` is to write on these Docs, without changing them."""
        raise NotImplementedError

    def set_annotations(self, docs: Sequence[Doc], predictions: Any) -> None:
        """Write the result of `predict` on the Docs that it was given."""
        raise NotImplementedError

    def __call__(self, doc: Doc) -> Doc:
        """Annotate one Doc in place, and return it."""
        self.set_annotations([doc], self.predict([doc]))
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        """Annotate a stream of Docs, at most `batch_size` at a time, and yield them in order."""
        handle_error = self.get_error_handler()
        for docs in _batches(stream, batch_size):
            try:
                self.set_annotations(docs, self.predict(docs))
            except Exception:
                # One at a time, so that a handler that skips bad Docs loses no others.
                for doc in docs:
                    try:
                        self(doc)
                    except Exception as error:
                        handle_error(self.name, self, [doc], error)
                    else:
                        yield doc
            else:
                yield from docs

    def predictors(self, *, required: bool = True) -> tuple[P, ...]:
        """Return the present models. A Doc gets the first that knows its tags, or else the last.

        Raises:
            ModelError: If there are none, and they are `required`.
        """
        if self._updates and (model := self._updates.new_model()):
            self._swap_in([self.predictor_class(model)])
        if (predictors := self._predictors) or not required:
            return predictors
        raise ModelError(missing_model_message(self.name, self.task, str(self.vocab.lang)))

    def use_model(self, model: Any) -> None:
        """Replace the component's models by this one, and end any run of updates."""
        self._updates = None
        self._swap_in([self.predictor_class(model)])

    def _swap_in(self, predictors: Sequence[P]) -> None:
        self._predictors, self._is_bundled = tuple(predictors), False

    def join_pipeline(self, nlp: Language, name: str) -> None:
        """Take note of the pipeline. This is called whenever the pipeline's components change."""
        self.membership = Membership(nlp)
        meta = nlp.get_pipe_meta(name)
        assigns = list(dict.fromkeys([*meta.assigns, *self._also_assigns()]))
        nlp._pipe_meta[name] = replace(meta, assigns=assigns)  # noqa: SLF001 (spaCy has no setter)

    def _also_assigns(self) -> list[str]:
        """The attributes that it sets because of its config, beyond those of its factory."""
        return []

    # Training

    @property
    def is_trainable(self) -> bool:
        """Always true: `nlp.update` and `spacy train` update this component."""
        return True

    def new_task(self) -> "TokenTask | OnlineTask[Any]":
        """Return what the component learns, for one training run."""
        raise NotImplementedError

    def learner(self) -> "Learner":
        """Return all that a training run needs of the component and of its pipeline."""
        from spacy_crfchunk.pipeline.learner import Learner

        return Learner(self.name, self.given, self.new_task, lambda: self.membership.pipeline)

    def fit(
        self,
        examples: Iterable[Example | Doc],
        *,
        dev: Iterable[Example | Doc] = (),
        resume: bool = False,
        on_iteration: "Observer | None" = None,
    ) -> None:
        """Train with the component's config. After a KeyboardInterrupt it has the best so far.

        Args:
            examples: Gold Docs, or Examples whose references are gold.
            dev: Keep the weights that score best on these, and stop when they no longer improve.
            resume: Adapt the present model, which the prior pulls towards, instead of replacing it.
            on_iteration: Called with each iteration's figures. Training ends if it returns True.
        """
        warn_of_tightened_tolerance(self.given)
        bases = self.predictors() if resume else ()
        self.learner().fitting(examples, list(dev), bases).run(self.use_model, on_iteration)

    def initialize(
        self, get_examples: Callable[[], Iterable[Example]], *, nlp: Language | None = None
    ) -> None:
        """Get ready to train anew. The work starts with the first `update`.

        Args:
            get_examples: Returns the whole training corpus.
            nlp: The pipeline that is being trained.
        """
        warn_of_tightened_tolerance(self.given)
        if nlp is not None:
            self.membership = Membership(nlp)
        self._updates = self.learner().updates(self.predictors(required=False), get_examples)

    def update(
        self, examples: Iterable[Example], *, losses: dict[str, float] | None = None, **_: Any
    ) -> dict[str, float]:
        """Run one iteration of the optimizer over the whole corpus.

        Args:
            examples: A batch. Any of them that the component has not seen join the corpus.
            losses: A dict in which to put the objective, under the component's name.

        Returns:
            The dict of losses.
        """
        if self._updates is None:
            self._updates = self.learner().updates(self._predictors, resume=self._updates_resume())
        losses = {} if losses is None else losses
        losses[self.name] = self._updates.step(list(examples))
        return losses

    def _updates_resume(self) -> bool:
        """Do updates with no `initialize` continue the present model, rather than start anew?"""
        return not self._is_bundled

    def _labels_to_learn(self) -> tuple[str, ...]:
        """The corpus's labels, between `initialize` and the first update. Otherwise none."""
        return self._updates.awaited_labels() if self._updates else ()

    # Saving

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """Return the component's models as bytes. `exclude` is ignored, here and below."""
        predictors = self.predictors(required=False)
        return srsly.msgpack_dumps([each.to_bytes() for each in predictors])

    def from_bytes(self: Self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        """Load the models from what `to_bytes` returned, and return the component."""
        source = f"in the bytes given to {self.name!r}"
        try:
            models = srsly.msgpack_loads(data)
        except Exception:
            models = None
        if not isinstance(models, list) or not all(isinstance(each, bytes) for each in models):
            raise damaged(source, "they are not what to_bytes returned")
        return self._load([(each, source) for each in models])

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """Write the component's models into the folder `path`, which is made if need be."""
        from spacy_crfchunk.files import atomic_file

        files = dict(zip(_MODEL_FILES, self.predictors(required=False), strict=False))
        for name, predictor in files.items():
            with atomic_file(Path(path, name)) as file:
                file.write(predictor.to_bytes())
        with atomic_file(Path(path, _CONTENTS)) as file:  # tells untrained from lost
            file.write(srsly.json_dumps({"models": list(files)}).encode())

    def from_disk(self: Self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
        """Load the models from a folder that `to_disk` wrote, and return the component."""
        contents = Path(path, _CONTENTS)
        try:
            names = srsly.json_loads(contents.read_bytes())["models"]
            if names != list(_MODEL_FILES[: len(names)]):
                raise ValueError(names)
            saved = [(Path(path, name).read_bytes(), str(Path(path, name))) for name in names]
        except OSError as error:
            raise damaged(str(error.filename), f"it cannot be read ({error.strerror})") from None
        except (ValueError, TypeError, KeyError):
            raise damaged(str(contents), "it is not a list of model files") from None
        return self._load(saved)

    def _load(self: Self, saved: list[tuple[bytes, str]]) -> Self:
        predictors = [self.predictor_class.from_bytes(data, source) for data, source in saved]
        self._updates = None
        self._swap_in(predictors)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the name, the public members and the model files, which all last."""
        state = {k: v for k, v in vars(self).items() if not k.startswith("_") and k != "settings"}
        return type(self).restore, (self.name, state, self.to_bytes())

    @classmethod
    def restore(cls: type[Self], name: str, state: dict[str, Any], weights: bytes) -> Self:
        """Rebuild a component from its pickle."""
        component = cls.__new__(cls)
        vars(component).update(state, settings=Settings.resolve(state["given"]))
        component.name = name
        return component.from_bytes(weights)


def _batches(docs: Iterable[Doc], most_docs: int) -> Iterator[list[Doc]]:
    """A batch ends once it is long enough to outweigh the calls that it takes.

    A longer one would be slower: its Docs would leave the processor's cache before they were read,
    and live long enough to make Python search all of its objects for garbage.
    """
    batch, tokens = [], 0
    for doc in docs:
        batch.append(doc)
        tokens += len(doc)
        if len(batch) >= most_docs or tokens >= _BATCH_TOKENS:
            yield batch
            batch, tokens = [], 0
    if batch:
        yield batch


def _unpickle(kind: type[Self], state: dict[str, Any], weights: bytes) -> Self:
    """Rebuild a component from a pickle of version 0.1, which calls this and kept no name."""
    name = {"chunk": "crf_chunker", "tag": "crf_tagger"}[kind.task]
    options = {key: value for key, value in state.items() if not key.startswith("_")}
    return kind.restore(name, options | {"given": state["_given"]}, weights)
