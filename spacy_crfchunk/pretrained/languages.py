"""The languages that have a bundled noun chunk model.

To add one, add its row and run `python -m experiments.languages.build CODE`.
"""

from typing import NamedTuple


class BundledLanguage(NamedTuple):
    """What a language's model is built from.

    Attributes:
        name: The language's name in English.
        treebanks: Its Universal Dependencies treebanks. "GSD" in German's row stands for the
            repository UD_German-GSD.
        news: Its code among the news translations of NTREX, or "" to use none.
    """

    name: str
    treebanks: tuple[str, ...]
    news: str = ""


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
    "hr": BundledLanguage("Croatian", ("SET",), "hrv"),
    "id": BundledLanguage("Indonesian", ("CSUI", "GSD"), "ind"),
    "it": BundledLanguage("Italian", ("MarkIT", "ParlaMint", "TWITTIRO"), "ita"),
    "ja": BundledLanguage("Japanese", ("GSD",), "jpn"),
    "ko": BundledLanguage("Korean", ("GSD", "Kaist"), "kor"),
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
    "sr": BundledLanguage("Serbian", ("SET",), "srp-Latn"),
    "sv": BundledLanguage("Swedish", ("Talbanken",), "swe"),
    "tr": BundledLanguage("Turkish", ("BOUN", "Kenet", "Penn"), "tur"),
    "uk": BundledLanguage("Ukrainian", ("ParlaMint",), "ukr"),
    "vi": BundledLanguage("Vietnamese", ("VTB",)),
    "zh": BundledLanguage("Chinese", ("GSD", "GSDSimp"), "zho-CN"),
}
"""Each language by spaCy's code for it."""
