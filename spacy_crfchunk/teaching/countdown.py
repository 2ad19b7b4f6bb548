"""Say how far a long stage has come, and how long it has left."""

import time

from spacy_crfchunk.errors import logger

_SECONDS_BETWEEN_LINES = 15.0


class Countdown:
    """Logs the progress through `total` units of work, of which an earlier run did `done`."""

    def __init__(self, stage: str, total: int, done: int = 0) -> None:
        self._stage, self._total = stage, total
        self._done = self._inherited = done
        self._started = self._last_line = time.monotonic()

    def advance(self, units: int, note: str = "") -> None:
        """Count work as done, and log a line if the last one is old."""
        self._done += units
        now = time.monotonic()
        if units and now - self._last_line >= _SECONDS_BETWEEN_LINES:
            pace = (now - self._started) / (self._done - self._inherited)
            minutes, seconds = divmod(round(pace * (self._total - self._done)), 60)
            share = self._done / self._total
            logger.info(f"{self._stage}: {share:.0%}, {minutes} min {seconds} s left{note}")
            self._last_line = now
