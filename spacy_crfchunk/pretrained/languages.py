"""The languages that have a bundled noun chunk model.

To add one, add its row and run `python -m spacy project run languages`.
"""

from typing import NamedTuple


class BundledLanguage(NamedTuple):
    """What a language's model is built from.

    Attributes:
        name: The language's name in English.
        treebanks: Its Universal Dependencies treebanks. "GSD" in German's row stands for the
            repository UD_German-GSD.
        news: Its code among the news translations of NTREX, or "" to use none.
        tokenizers: The ways in which users split its text, by their names in
            recipes/languages/tokenizers.py. One model serves them all. The teacher works on the
            first, whose tokens should cross the fewest boundaries of chunks.
        measured_on: The tokenizer of its main figures, if that is not the first.
        spaced: Whether it is written with spaces. If not, the model reads characters.
        second_script: Another script that the model learns from respelled text, by its name in
            recipes/languages/scripts.py.
        reads_pos: Whether it has weights for a Doc's `pos_`. Those cannot be learned where the
            teacher tags characters or syllables, and a user's tagger tags words.
        word_list: Its code in `wordfreq`, if that is not spaCy's.
    """

    name: str
    treebanks: tuple[str, ...]
    news: str = ""
    tokenizers: tuple[str, ...] = ("rules",)
    measured_on: str = ""
    spaced: bool = True
    second_script: str = ""
    reads_pos: bool = True
    word_list: str = ""


LANGUAGES = {
    "ar": BundledLanguage("Arabic", ("PUD",), "arb"),
    "cs": BundledLanguage("Czech", ("CAC", "CLTT"), "ces"),
    "da": BundledLanguage("Danish", ("DDT",), "dan"),
    "de": BundledLanguage("German", ("GSD",), "deu"),
    "el": BundledLanguage("Greek", ("GUD",), "ell"),
    "en": BundledLanguage("English", ("EWT", "Atis"), "eng"),
    "es": BundledLanguage("Spanish", ("GSD",), "spa"),
    "fa": BundledLanguage("Persian", ("PerDT",), "fas"),
    "fi": BundledLanguage("Finnish", ("FTB", "TDT"), "fin"),
    "fr": BundledLanguage("French", ("GSD",), "fra"),
    "he": BundledLanguage("Hebrew", ("IAHLTwiki",), "heb"),
    "hi": BundledLanguage("Hindi", ("PUD",), "hin"),
    "hr": BundledLanguage("Croatian", ("SET",), "hrv", word_list="sh"),
    "id": BundledLanguage("Indonesian", ("CSUI", "GSD"), "ind"),
    "it": BundledLanguage("Italian", ("MarkIT", "ParlaMint", "TWITTIRO"), "ita"),
    "ja": BundledLanguage("Japanese", ("GSD",), "jpn", ("SudachiPy", "characters"), spaced=False),
    "ko": BundledLanguage("Korean", ("GSD", "Kaist"), "kor", ("rules", "mecab-ko")),
    "lt": BundledLanguage("Lithuanian", ("ALKSNIS",), "lit"),
    "lv": BundledLanguage("Latvian", ("LVTB",), "lav"),
    "nb": BundledLanguage("Norwegian", ("Bokmaal",), "nob"),
    "nl": BundledLanguage("Dutch", ("Alpino", "LassySmall"), "nld"),
    "pl": BundledLanguage("Polish", ("PUD",), "pol"),
    "pt": BundledLanguage("Portuguese", ("Bosque", "GSD", "Porttinari"), "por"),
    "ro": BundledLanguage("Romanian", ("RRT",), "ron"),
    "ru": BundledLanguage("Russian", ("GSD", "Taiga"), "rus"),
    "sk": BundledLanguage("Slovak", ("SNK",), "slk"),
    "sl": BundledLanguage("Slovenian", ("SSJ",), "slv"),
    "sr": BundledLanguage(
        "Serbian", ("SET",), "srp-Latn", second_script="Cyrillic", word_list="sh"
    ),
    "sv": BundledLanguage("Swedish", ("Talbanken",), "swe"),
    "tr": BundledLanguage("Turkish", ("BOUN", "Kenet", "Penn"), "tur"),
    "uk": BundledLanguage("Ukrainian", ("ParlaMint",), "ukr"),
    "vi": BundledLanguage(
        "Vietnamese", ("VTB",), "", ("rules", "pyvi"), measured_on="pyvi", reads_pos=False
    ),
    "zh": BundledLanguage(
        "Chinese",
        ("GSD", "GSDSimp"),
        "zho-CN",
        ("characters", "jieba"),
        spaced=False,
        second_script="traditional characters",
        reads_pos=False,
    ),
}
"""Each language by spaCy's code for it."""
