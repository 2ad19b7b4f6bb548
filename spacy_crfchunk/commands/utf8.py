"""The one way in which commands write their results."""

import errno
import json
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


def json_line(record: object) -> str:
    """Return a line of JSON Lines. Characters at which other programs end a line are escaped."""
    line = json.dumps(record, ensure_ascii=False)
    for separator in "\x85\u2028\u2029":
        line = line.replace(separator, f"\\u{ord(separator):04x}")
    return line + "\n"
