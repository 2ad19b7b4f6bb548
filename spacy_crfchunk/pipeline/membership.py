"""Which pipeline a component is in.

spaCy shows a component its pipeline only when it makes it, and not when the component is sourced
into another pipeline or unpickled with one. Yet training needs the components that come before it.
"""

import functools
import gc
import weakref
from typing import Any

from spacy.language import Language


class Membership:
    """A weak reference to the pipeline that a component last joined. Copies share it."""

    def __init__(self, nlp: Language | None = None) -> None:
        self._nlp = nlp and weakref.ref(nlp)

    def pipeline_of(self, component: Any) -> Language | None:
        """Return a pipeline that holds the component, or else the one that it came from."""
        known = self._nlp() if self._nlp else None
        if known is not None and _holds(known, component):
            return known
        # A pipeline that was copied or unpickled as a whole has told no one.
        pipelines = (each for each in gc.get_objects() if issubclass(type(each), Language))
        return next((nlp for nlp in pipelines if _holds(nlp, component)), known)

    def __deepcopy__(self, memo: Any) -> "Membership":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Membership, ()


def _holds(nlp: Language, component: Any) -> bool:
    return any(pipe is component for _, pipe in getattr(nlp, "components", ()))


@functools.cache
def announce_changes() -> None:
    """Have every pipeline call `join_pipeline` on our components when its components change.

    spaCy links a pipeline's components after each such change, and offers no hook there.
    """
    link = Language._link_components  # noqa: SLF001

    @functools.wraps(link)
    def link_and_announce(nlp: Language) -> None:
        link(nlp)
        for name, pipe in nlp.components:
            if isinstance(getattr(pipe, "membership", None), Membership):
                pipe.join_pipeline(nlp, name)  # type: ignore[attr-defined]

    Language._link_components = link_and_announce  # type: ignore[method-assign,assignment] # noqa: SLF001
