"""Carry a worker's warnings and log messages to the process that the user is watching."""

import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

from spacy_crfchunk.commands.batch.wrong_language import WrongLanguageWarning
from spacy_crfchunk.errors import CrfChunkWarning, logger, warn


class Remark(NamedTuple):
    """A message that was logged, a warning, or a warning that a text is in another language."""

    kind: Literal["log", "warning", "language"]
    text: str


class _Recorder(logging.Handler):
    def __init__(self, remarks: list[Remark]) -> None:
        super().__init__()
        self._remarks = remarks

    def emit(self, record: logging.LogRecord) -> None:
        self._remarks.append(Remark("log", record.getMessage()))


@contextmanager
def recording() -> Iterator[list[Remark]]:
    """Hold back all that is logged or warned of. The list is complete once the block has ended."""
    remarks: list[Remark] = []
    handlers, propagates, level = logger.handlers, logger.propagate, logger.level
    logger.handlers, logger.propagate = [_Recorder(remarks)], False
    logger.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default", CrfChunkWarning)
            yield remarks
    finally:
        logger.handlers, logger.propagate = handlers, propagates
        logger.setLevel(level)
    for each in caught:
        is_language = each.category is WrongLanguageWarning
        remarks.append(Remark("language" if is_language else "warning", str(each.message)))


class Relay:
    """Logs and warns in this process. What several workers have remarked is said only once."""

    def __init__(self) -> None:
        self._said: set[str] = set()

    def repeat(self, remarks: Iterable[Remark]) -> None:
        """Pass on those of the remarks that are new."""
        for kind, text in remarks:
            subject = kind if kind == "language" else text
            if subject not in self._said:
                self._said.add(subject)
                (logger.info if kind == "log" else warn)(text)
