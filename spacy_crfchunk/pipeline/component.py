"""What the chunker and the tagger share: spaCy's protocols for running, training and saving."""

import weakref
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import srsly
from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import minibatch

from spacy_crfchunk.crf.model.model import Model
from spacy_crfchunk.crf.model.storage import damaged, model_to_bytes
from spacy_crfchunk.crf.training.dataset import Dataset
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.features.reader import DocBatch
from spacy_crfchunk.files import atomic_file
from spacy_crfchunk.settings import Settings
from spacy_crfchunk.tasks.predictor import Labeller

if TYPE_CHECKING:
    from spacy_crfchunk.crf.training.trainer import Observer
    from spacy_crfchunk.pipeline.updates import Updates

Self = TypeVar("Self", bound="Component")

_CONTENTS = "contents.json"
_MODEL_FILES = ("model.crf", "fallback.crf")


class Component(Pipe):
    """Members that start with an underscore are for the rest of this package, and not for users."""

    task: ClassVar[str]
    schemes: ClassVar[tuple[str, ...]]
    model = None  # spaCy's training loop looks here for a Thinc model to update
    _learns: str | None = None  # the token annotation that holds its gold, if one does

    def __init__(self, nlp: Language, name: str, settings: Mapping[str, Any]) -> None:
        self.name, self.vocab = name, nlp.vocab
        self._given = {**settings, "task": self.task}
        self._settings = Settings.resolve(self._given)
        self._nlp: Callable[[], Language | None] | None = weakref.ref(nlp)
        self._labellers: list[Labeller] = []  # the first that suits a Doc is used, or the last
        self._updates: Updates | None = None

    # What a component defines

    def predict(self, docs: Sequence[Doc]) -> Any:
        raise NotImplementedError

    def set_annotations(self, docs: Sequence[Doc], predictions: Any) -> None:
        raise NotImplementedError

    def _has_gold(self, doc: Doc) -> bool:
        raise NotImplementedError

    def _which_have_gold(self, corpus: Sequence[Doc]) -> list[bool]:
        return [self._has_gold(doc) for doc in corpus]

    def _gold_signature(self, doc: Doc) -> Hashable:
        """Equal for Docs with equal annotation."""
        raise NotImplementedError

    def _dataset(self, docs: Sequence[Doc], batch: DocBatch) -> Dataset:
        raise NotImplementedError

    def _finish(
        self, model: Model, settings: Settings, train: Dataset, dev: Dataset | None
    ) -> Model:
        """Add what is learned after the weights."""
        return model

    def _use(self, labellers: list[Labeller]) -> None:
        self._labellers = labellers

    # Running

    def __call__(self, doc: Doc) -> Doc:
        self.set_annotations([doc], self.predict([doc]))
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        handle_error = self.get_error_handler()
        for docs in minibatch(stream, size=batch_size):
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

    def _current(self) -> list[Labeller]:
        if self._updates and (model := self._updates.new_model()):
            self._use([Labeller(lambda: model)])
        return self._labellers

    def _trained(self) -> list[Labeller]:
        if labellers := self._current():
            return labellers
        raise ModelError(
            f"The component {self.name!r} is not trained, and has no bundled model for language "
            f"{self.vocab.lang!r} with this config. Train one with `crfchunk train CORPUS -o DIR "
            f"--lang {self.vocab.lang} --task {self.task}` (a CoNLL-U treebank will do) and "
            f"spacy.load(DIR), or call nlp.get_pipe({self.name!r}).fit(examples)."
        )

    # Training

    @property
    def is_trainable(self) -> bool:
        return True

    def fit(
        self,
        examples: Iterable[Example | Doc],
        *,
        dev: Iterable[Example | Doc] = (),
        resume: bool = False,
        on_iteration: "Observer | None" = None,
    ) -> None:
        """Train on gold Docs or Examples, with the component's config.

        dev: Keep the weights that score best on these, and stop when they no longer improve.
        resume: Adapt the present model, which the prior pulls towards, instead of replacing it.
        on_iteration: Called with each iteration's figures. Training ends if it returns True.

        After a KeyboardInterrupt, the component has the best weights so far.
        """
        from spacy_crfchunk.tasks.fitting import Fitting

        fitting = Fitting(self, list(examples), list(dev), bases=self._trained() if resume else ())
        try:
            fitting.trainer.train(on_iteration)
            self._adopt(fitting.model())
        except KeyboardInterrupt:
            if fitting.trainer.kept:
                self._adopt(fitting.model(rerank=False))
            raise

    def _adopt(self, model: Model) -> None:
        self._updates = None
        self._use([Labeller(lambda: model)])

    def initialize(
        self, get_examples: Callable[[], Iterable[Example]], *, nlp: Language | None = None
    ) -> None:
        """Remember the corpus. The work starts with the first `update`."""
        from spacy_crfchunk.pipeline.updates import Updates

        if nlp is not None:
            self._nlp = weakref.ref(nlp)
        self._current()
        self._updates = Updates(self, get_examples)

    def update(
        self, examples: Iterable[Example], *, losses: dict[str, float] | None = None, **_: Any
    ) -> dict[str, float]:
        """One iteration of the optimizer over the whole corpus, which `examples` join if new."""
        from spacy_crfchunk.pipeline.updates import Updates

        self._updates = self._updates or Updates(self, None)
        losses = {} if losses is None else losses
        losses[self.name] = self._updates.step(list(examples))
        return losses

    # Saving

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return srsly.msgpack_dumps([model_to_bytes(each.model) for each in self._current()])

    def from_bytes(self: Self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        source = f"in the bytes given to {self.name!r}"
        try:
            models = srsly.msgpack_loads(data)
        except Exception:
            models = None
        if not isinstance(models, list) or not all(isinstance(each, bytes) for each in models):
            raise damaged(source, "they are not what to_bytes returned")
        return self._load([(each, source) for each in models])

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        files = dict(zip(_MODEL_FILES, self._current(), strict=False))
        for name, labeller in files.items():
            with atomic_file(Path(path, name)) as file:
                file.write(model_to_bytes(labeller.model))
        with atomic_file(Path(path, _CONTENTS)) as file:  # tells untrained from lost
            file.write(srsly.json_dumps({"models": list(files)}).encode())

    def from_disk(self: Self, path: str | Path, *, exclude: Iterable[str] = ()) -> Self:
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
        labellers = [Labeller.from_bytes(data, source, self.schemes) for data, source in saved]
        self._updates = None
        self._use(labellers)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        weights, transient = self.to_bytes(), ("_nlp", "_labellers", "_updates")
        state = {key: value for key, value in vars(self).items() if key not in transient}
        return _unpickle, (type(self), state, weights)


def _unpickle(kind: type[Self], state: dict[str, Any], weights: bytes) -> Self:
    component = kind.__new__(kind)
    vars(component).update(state, _nlp=None)
    return component.from_bytes(weights)
