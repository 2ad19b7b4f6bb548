"""Carry a worker's warnings and log messages to the process that the user is watching."""

import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

from spacy_crfchunk.commands.batch.wrong_language import WrongLanguageWarning
from spacy_crfchunk.errors import CrfChunkWarning, logger, warn


class Message(NamedTuple):
    """A message that was logged, a warning, or a warning that a text is in another language."""

    kind: Literal["log", "warning", "language"]
    text: str


class _Recorder(logging.Handler):
    def __init__(self, messages: list[Message]) -> None:
        super().__init__()
        self._messages = messages

    def emit(self, record: logging.LogRecord) -> None:
        self._messages.append(Message("log", record.getMessage()))


@contextmanager
def recording() -> Iterator[list[Message]]:
    """Hold back all that is logged or warned of. The list is complete once the block has ended."""
    messages: list[Message] = []
    handlers, propagates, level = logger.handlers, logger.propagate, logger.level
    logger.handlers, logger.propagate = [_Recorder(messages)], False
    logger.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default", CrfChunkWarning)
            yield messages
    finally:
        logger.handlers, logger.propagate = handlers, propagates
        logger.setLevel(level)
    for each in caught:
        is_language = each.category is WrongLanguageWarning
        messages.append(Message("language" if is_language else "warning", str(each.message)))


class Relay:
    """Logs and warns in this process. What several workers have said is said only once."""

    def __init__(self) -> None:
        self._said: set[str] = set()

    def repeat(self, messages: Iterable[Message]) -> None:
        """Pass on those of the messages that are new."""
        for kind, text in messages:
            subject = kind if kind == "language" else text
            if subject not in self._said:
                self._said.add(subject)
                (logger.info if kind == "log" else warn)(text)
