"""The one way in which commands write their results."""

import errno
import sys
from typing import BinaryIO


def write_utf8(output: BinaryIO, text: str) -> None:
    """Write text as UTF-8, whatever the locale, and flush it.

    Raises:
        BrokenPipeError: If the output is a pipe whose reader has gone.
    """
    try:
        output.write(text.encode("utf-8", "replace"))  # a file's name may be in no encoding
        output.flush()
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if error.errno == errno.EINVAL and sys.platform == "win32":
            raise BrokenPipeError(errno.EPIPE, "The reader of the output has gone") from error
        raise
