"""The form by which a term is counted, so that "Heat pumps" and "heat pump" are one."""

import re
import unicodedata

from spacy.tokens import Doc, Token

from spacy_crfchunk.terms.trimming import NAME, NOUNS, Candidate

_PLURAL_ACRONYM = re.compile(r"\w*[A-Z\d][A-Z]s")
_MASS_PLURALS = ("data", "media")  # nobody looks up "training datum"


def normal_form(doc: Doc, term: Candidate) -> str:
    """Return the term in lower case, but for names and acronyms.

    English inflects only the head, so only that becomes its lemma. Elsewhere its modifiers agree
    with it, and every word does. A word without a lemma stays as it is.
    """
    is_english = doc.lang_ == "en"
    # Chinese and Japanese get spaces, so that a term's words can still be told apart.
    gap = "" if doc.vocab.writing_system.get("has_letters", True) else " "
    tokens, parts = [doc[i] for i in range(term.start, term.end)], list[str]()
    # In "Generative Adversarial Network", a tagger may call only some of the words names.
    is_title = any(t.pos == NAME for t in tokens) and not any(t.is_lower for t in tokens)
    for token in tokens:
        if not is_english:
            word = token.lemma_ or token.text
        else:
            word = _singular(token) if token.i == term.head else token.text
        parts += _in_its_case(token, word, is_title or token.pos == NAME), token.whitespace_ or gap
    return unicodedata.normalize("NFC", " ".join("".join(parts).split()).replace("’", "'"))


def singular_acronym(word: str) -> str:
    """Return "CPU" for "CPUs", and any other word as it is."""
    return word[:-1] if _PLURAL_ACRONYM.fullmatch(word) else word


def _singular(head: Token) -> str:
    """A head that was taken for a verb keeps its ending, unless that is "s": "deep learning"."""
    word = head.text
    if not word[1:].islower() or head.lower_.endswith(_MASS_PLURALS):
        return singular_acronym(word)
    is_inflected = head.pos in NOUNS or word.endswith("s")
    return (is_inflected and head.lemma_) or word


def _in_its_case(token: Token, word: str, is_name: bool) -> str:
    """Give a word the token's own capitals if that is a name or an acronym, and otherwise none."""
    text = token.text
    if text.islower():
        return word.lower()
    if text[1:] != text[1:].lower() or len(text) == 1 or any(map(str.isdigit, text)):
        return singular_acronym(text) if word != text else word
    return word[:1].upper() + word[1:] if is_name else word.lower()
