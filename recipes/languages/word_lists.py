"""Each language's common words, which serve to infer lemmas and to tell languages apart."""

from collections import Counter

from recipes.languages.raw_text import all_words
from recipes.languages.scripts import other_script
from recipes.workspace import bundled
from spacy_crfchunk.pretrained.language_check import COMMON_WORDS, WORDS_LISTED, split_words
from spacy_crfchunk.pretrained.languages import LANGUAGES


def listed_words(code: str) -> list[str]:
    """The language's words, the commonest first, if `wordfreq` has a list of them."""
    return [word for word in _commonest(code, 60_000) if word[0].isalpha()]


def write_common_words() -> None:
    """Write the lists by which languages are told apart, those that have no model included.

    A language that `wordfreq` lacks gets the commonest words of its raw text.
    """
    import wordfreq

    shared = {row.word_list for row in LANGUAGES.values()}
    others = set(wordfreq.available_languages()) - {"ms", *shared}  # Malay is too like Indonesian
    lines = []
    for code in sorted({*LANGUAGES, *others}):
        frequencies: Counter[str] = Counter()
        commonest = _commonest(code, 10 * WORDS_LISTED) or all_words(code)[: 10 * WORDS_LISTED]
        for rank, word in enumerate(filter(split_words, commonest), 1):
            frequencies.update(dict.fromkeys(split_words(word), 1 / rank))
        if words := " ".join(word for word, _ in frequencies.most_common(WORDS_LISTED)):
            lines.append(f"{code} {words}\n")
            # Both scripts of an unspaced language share most characters, and so one list.
            if code in LANGUAGES and LANGUAGES[code].spaced and (respell := other_script(code)):
                lines.append(f"{code} {respell(words)}\n")
    bundled(COMMON_WORDS.name).write_text("".join(lines), "utf-8")


def _commonest(code: str, count: int) -> list[str]:
    import wordfreq

    listed = (code in LANGUAGES and LANGUAGES[code].word_list) or code
    return wordfreq.top_n_list(listed, count) if listed in wordfreq.available_languages() else []
