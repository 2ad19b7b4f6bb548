"""What a component holds of a trained model, whatever kind of model that is."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Generic, TypeVar

from spacy.strings import StringStore

from spacy_crfchunk.chain.model.storage import checking, load_file, read_bytes
from spacy_crfchunk.errors import warn
from spacy_crfchunk.kernels.arrays import Hashes
from spacy_crfchunk.linear.container import is_text, require

INPUT_TAGS = "input_tags"  # in a model's meta: the tags that its training text had
_SAMPLE = 50  # So many tokens are enough to tell one tag set from another.

M = TypeVar("M", bound=Any)  # a model, which has `meta`
T = TypeVar("T", bound="Trained[Any]")


class Trained(Generic[M]):
    """All that a component needs to use one model. It never changes, so threads can share it.

    Args:
        model: The model, or a function that loads it when it is first needed.
    """

    read_model: ClassVar[Any]  # a function from an unpacked file's header and arrays to the model
    finds: ClassVar[str] = "answers"  # what it finds, in a word for messages

    def __init__(self, model: M | Callable[[], M]) -> None:
        self._model = model

    @cached_property
    def model(self) -> M:
        """The model itself."""
        return self._model() if callable(self._model) else self._model

    @classmethod
    def from_bytes(cls: type[T], data: bytes, source: str) -> T:
        """Load and check a model file. `source` names it in errors."""
        trained = cls(read_bytes(data, source, cls.read_model))
        with checking(source):
            trained.check()
        return trained

    @classmethod
    def load_bundled(cls, path: Path) -> M:
        """Return one of the package's own models."""
        return load_file(path, cls.read_model)

    def to_bytes(self) -> bytes:
        """Return the bytes of the model's file."""
        return self.model.to_bytes()

    def check(self) -> None:
        """Raise `Damaged` unless the model can be used."""
        tags = self.model.meta.get(INPUT_TAGS, [])
        require(is_text(tags), "its input tags are not a list of names")

    def check_tags(self, tags: Hashes) -> None:
        """Warn if some tokens' tags are of another tag set than the model was trained on."""
        sample = tags[:_SAMPLE].tolist()
        known = sum(map(self._input_tags.__contains__, sample))
        if INPUT_TAGS in self.model.meta and len(sample) >= 5 and known < 0.2 * len(sample):
            warn(
                "The Docs' tags are not those that the model was trained on "
                f"({', '.join(self.model.meta[INPUT_TAGS][:40:5])}, ...), so its {self.finds} will "
                "be poor. Use the tagger that it was trained with, or train on these tags."
            )

    @cached_property
    def _input_tags(self) -> frozenset[int]:
        return frozenset(map(StringStore().add, [*self.model.meta.get(INPUT_TAGS, ()), "_SP"]))
