"""Results go to standard output, and everything else to standard error."""

import sys


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
