"""Find the abbreviations that a text defines, as in "heat recovery unit (HRU)".

The method is Schwartz and Hearst's (2003): the short form's letters must occur in order in the
words before the bracket, and the first of them must start a word.
"""

import re
from collections.abc import Iterator

from spacy.tokens import Doc

from spacy_crfchunk.terms.normal_forms import singular_acronym
from spacy_crfchunk.terms.trimming import LONGEST_TERM, NOUNS, Candidate

_SHORT_FORM = re.compile(r"""[(（]["“]?(\w[\w&.-]{1,9})["”]?[)）]""")
_BEFORE = re.compile(r"[\w\s'’&/-]*")  # what a long form may hold
_WORD = re.compile(r"[^\W_]+")
_REACH = 150  # characters


def definitions(doc: Doc, text: str) -> Iterator[tuple[Candidate, Candidate]]:
    """Yield each long form and its short form."""
    for match in _SHORT_FORM.finditer(text):
        if sum(map(str.isupper, match[1])) < 2:
            continue
        backwards = text[max(0, match.start() - _REACH) : match.start()][::-1]
        before = _BEFORE.match(backwards)[0][::-1]  # type: ignore[index]
        start = _long_form_start(singular_acronym(match[1]), before)
        if start is None:
            continue
        at = match.start() - len(before)
        long = doc.char_span(at + start, at + len(before.rstrip()), alignment_mode="expand")
        short = doc.char_span(*match.span(1))
        if long and short and len(long) <= LONGEST_TERM and len(long.text) > len(short.text) + 2:
            # The head is the last word, or the one before a preposition: "rates of change".
            end = next((t.i for t in long[1:] if t.pos_ == "ADP" and t.whitespace_), long.end)
            head = end - 1 if doc[end - 1].pos in NOUNS else long.end - 1
            yield (
                Candidate(long.start, long.end, head),
                Candidate(short.start, short.end, short.end - 1),
            )


def _long_form_start(short: str, before: str) -> int | None:
    """Return where in the text `before` the bracket the long form starts, if it has one."""
    letters = [each.lower() for each in short if each.isalnum()]
    words = list(_WORD.finditer(before))[-min(len(letters) + 5, 2 * len(letters)) :]
    # Initials come first, or "AA" would be found within the last word of "adversarial attack".
    if [word[0][0].lower() for word in words[-len(letters) :]] == letters:
        return words[-len(letters)].start()
    starts, at = {word.start() for word in words}, len(before)
    for n, letter in reversed(list(enumerate(letters))):
        places = (i for i in reversed(range(at)) if before[i].lower() == letter)
        at = next((i for i in places if n or i in starts), -1)
    return at if at >= 0 else None
