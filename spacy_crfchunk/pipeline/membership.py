"""Which pipeline a component is in.

A component trains on the output of those before it, and a chunker must prepare the vocab in which
`n_process` rebuilds its Docs. spaCy gives a component its pipeline when it makes or initializes
it, but not when it is sourced into another pipeline, or copied or unpickled with one.
"""

import weakref
from types import FrameType
from typing import Any

from spacy.language import Language


class Membership:
    """A weak reference to a component's pipeline, which follows it into copies and pickles."""

    def __init__(self, nlp: Language | None = None) -> None:
        self._nlp = nlp and weakref.ref(nlp)

    @property
    def pipeline(self) -> Language | None:
        """The pipeline, unless it has been freed."""
        return self._nlp() if self._nlp else None

    def __deepcopy__(self, memo: dict[int, Any]) -> "Membership":
        """A component that is copied alone stays with the original pipeline."""
        return Membership(memo.get(id(self.pipeline), self.pipeline))

    def __reduce__(self) -> tuple[Any, ...]:
        return Membership, (), {"pipeline": self.pipeline}

    def __setstate__(self, state: dict[str, Language | None]) -> None:
        nlp = state["pipeline"]
        self._nlp = nlp and weakref.ref(nlp)


def naming_pipeline(caller: FrameType, component: object) -> Language | None:
    """Return the pipeline that holds a component, if `caller` is one of that pipeline's methods.

    Whenever its components change, a pipeline sets the `name` of each. That is all that a sourced
    component sees of its new pipeline, so the component looks at who is setting its name.
    """
    nlp = caller.f_locals.get("self")
    holds_it = isinstance(nlp, Language) and any(pipe is component for _, pipe in nlp.components)
    return nlp if holds_it else None
