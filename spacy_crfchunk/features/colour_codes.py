"""A terminal's colour codes, which are in a log's text but not in what its reader sees.

spaCy's tokenizer leaves a code on the word that it touches, and may cut its last letter off, since
"0m" looks like a length. So a token may hold any part of a code, or nothing else.
"""

import re

from spacy.tokens import Doc

ESCAPE = "\x1b"
COLOUR_CODE = r"\x1b\[[0-9;?]{0,40}[A-Za-z]"  # this also matches those that move the cursor

_CODES = re.compile(COLOUR_CODE)


def blanked(text: str, filler: str = " ") -> str:
    """Return the text with each character of its codes replaced, so that offsets stay right."""
    return _CODES.sub(lambda code: filler * len(code[0]), text)


def visible_texts(doc: Doc) -> list[str]:
    """Return what a terminal shows of each token. One that shows nothing is given as a space."""
    text = blanked(doc.text, ESCAPE)
    return [text[t.idx : t.idx + len(t)].replace(ESCAPE, "") or " " for t in doc]
