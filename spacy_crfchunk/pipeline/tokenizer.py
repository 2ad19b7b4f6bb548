"""`crfchunk.Tokenizer.v1`: spaCy's rule-based tokenizer, in time linear in the length of any text.

Name it in a config, which costs nothing more than spaCy's own tokenizer does:

    spacy.blank("en", config={"nlp": {"tokenizer": {"@tokenizers": "crfchunk.Tokenizer.v1"}}})

`blank_config(lang)` returns that config, or an empty one for a language such as Chinese, whose
tokenizer is of another kind. `make_linear(nlp)` changes a pipeline that exists already.

spaCy takes one prefix or suffix at a time off a run of characters between spaces, and searches
the whole run again after each. So a line of n "=" takes n² steps, and so does its pattern for URLs
on "a:a:a:…". Here the language's own patterns get a guard each, and two kinds of run are treated
differently:

- A run of 100 characters or more that holds a long stretch of punctuation is split only at infixes.
- A run of 1,000 characters or more is cut into pieces of that length. It is not left whole, since
  the vocab tries the pattern for URLs on each new token.

A terminal's colour code is a token of its own. All other text gets spaCy's own tokens. The guards
are part of the patterns, which spaCy saves.
"""

import re
from collections.abc import Callable, Iterable
from itertools import filterfalse
from typing import Any

from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc
from spacy.util import get_lang_class

from spacy_crfchunk.features.colour_codes import COLOUR_CODE

_SPACYS_CACHED_RUNS, _CACHED_RUNS = 10_000, 500_000  # one long document fills the first
_LONG_TEXT, _LONGEST_WORD = 1000, 30  # characters
_OURS = {"@tokenizers": "crfchunk.Tokenizer.v1"}
_SPACYS = {"@tokenizers": "spacy.Tokenizer.v1"}

_HUGE = r"\S{1000}"
# Single letters may stand among the marks, since "'s" is a suffix.
_MOSTLY_MARKS = r"(?=\S{100})\S*?(?:[^\W_]?[\W_]){24}"
# What is put before each pattern. spaCy takes an empty match for no prefix or suffix.
_NO_AFFIX = rf"^(?={_HUGE}|{_MOSTLY_MARKS})|"
_PREFIX, _SUFFIX = f"{_NO_AFFIX}^{COLOUR_CODE}|", f"{_NO_AFFIX}{COLOUR_CODE}$|"
_NO_URL = rf"(?!{_HUGE})"
_CUT = rf"{_HUGE}|{COLOUR_CODE}|"
_FLAGS = re.compile(r"(?:\(\?[a-zA-Z]+\))*")  # as in "(?u)", which must stay at the start


class LinearTokenizer(Tokenizer):
    """A Tokenizer whose patterns are guarded and whose cache is large, also once it is unpickled.

    It takes the arguments of spaCy's class. A function that is no pattern's method is left alone.
    """

    def __init__(
        self,
        vocab: Any,
        rules: Any = None,
        prefix_search: Any = None,
        suffix_search: Any = None,
        infix_finditer: Any = None,
        token_match: Any = None,
        url_match: Any = None,
        faster_heuristics: bool = True,
    ) -> None:
        super().__init__(
            vocab,
            rules,
            _guarded(prefix_search, _PREFIX),
            _guarded(suffix_search, _SUFFIX),
            _guarded(infix_finditer, _CUT),
            token_match,
            _guarded(url_match, _NO_URL),
            faster_heuristics,
            max_cache_size=_CACHED_RUNS,
        )
        self._met: set[str] = set()

    def __call__(self, text: str) -> Doc:
        """Return the text's tokens.

        After a text's first special case, such as "don't" or a line break, spaCy caches no more of
        its runs. So each new run of a long text is first tokenized alone, which does cache it.
        """
        tokenize, met = super().__call__, self._met
        if len(text) > _LONG_TEXT and len(met) < _CACHED_RUNS and not self.vocab.in_memory_zone:
            for run in filterfalse(met.__contains__, text.split()):
                if len(run) <= _LONGEST_WORD:
                    met.add(run)
                    tokenize(run)
        return tokenize(text)


def language_tokenizer(nlp: Language) -> LinearTokenizer:
    """Return a tokenizer with the rules of the pipeline's language."""
    rules = nlp.Defaults
    return LinearTokenizer(
        nlp.vocab,
        rules.tokenizer_exceptions,
        _joined(_PREFIX, "^{}", rules.prefixes).search if rules.prefixes else None,
        _joined(_SUFFIX, "{}$", rules.suffixes).search if rules.suffixes else None,
        _joined(_CUT, "{}", rules.infixes).finditer if rules.infixes else None,
        rules.token_match,
        rules.url_match,
    )


def blank_config(lang: str) -> dict[str, Any]:
    """Return the `config` for `spacy.blank` that chooses this tokenizer, if the language can."""
    has_rules = get_lang_class(lang).default_config["nlp"]["tokenizer"] == _SPACYS
    return rules_config() if has_rules else {}


def rules_config() -> dict[str, Any]:
    """Return the `config` that chooses this tokenizer in any language. It splits at spaces."""
    return {"nlp": {"tokenizer": dict(_OURS)}}


def make_linear(nlp: Language) -> None:
    """Guard the rules that a pipeline's tokenizer has now. Any other kind of tokenizer is kept."""
    old: Any = nlp.tokenizer
    if type(old) is Tokenizer:
        affixes = old.prefix_search, old.suffix_search, old.infix_finditer
        nlp.tokenizer = LinearTokenizer(
            nlp.vocab, old.rules, *affixes, old.token_match, old.url_match, old.faster_heuristics
        )
        if nlp.config["nlp"]["tokenizer"] == _SPACYS:
            nlp.config["nlp"]["tokenizer"] = dict(_OURS)


def enlarge_cache(tokenizer: Any) -> None:
    """Let a rule-based tokenizer remember more runs, unless its user has chosen a limit.

    Once spaCy's small cache is full, tokenizing takes longer than chunking does.
    """
    if isinstance(tokenizer, Tokenizer) and tokenizer.max_cache_size == _SPACYS_CACHED_RUNS:
        tokenizer.max_cache_size = _CACHED_RUNS


def _joined(guard: str, form: str, rules: Iterable[Any]) -> re.Pattern[str]:
    """Compile rules as spaCy does, but guarded at once, since some take a second to compile."""
    return re.compile(guard + "|".join(form.format(rule) for rule in rules if rule.strip()))


def _guarded(method: Any, guard: str) -> Callable[[str], Any] | None:
    """Return the same method of a compiled pattern that starts with the guard."""
    compiled = getattr(method, "__self__", None)
    if not isinstance(compiled, re.Pattern) or guard in compiled.pattern:
        return method
    start = _FLAGS.match(compiled.pattern).end()  # type: ignore[union-attr]
    flags, pattern = compiled.pattern[:start], compiled.pattern[start:]
    pattern = pattern if guard.endswith("|") else f"(?:{pattern})"
    return getattr(re.compile(flags + guard + pattern, compiled.flags), method.__name__)
