"""The languages that have a bundled pipeline.

To add one, add its row and run `python -m spacy project run languages`.
"""

from typing import NamedTuple


class BundledLanguage(NamedTuple):
    """What a language's models are built from.

    Attributes:
        name: The language's name in English.
        treebanks: Its Universal Dependencies treebanks. "GSD" in German's row stands for the
            repository UD_German-GSD. Its test sentences are drawn from these.
        news: Its code among the news translations of NTREX, or "" if it has none.
        more: Treebanks that only train, so that adding one moves no test sentence.
        measure_only: Whether the terms of its treebanks let no model learn from them. The teacher
            then labels its text from what it has learned of other languages.
        has_features: Whether its treebanks mark inflection. If not, it gets no morphologizer.
        text_share: How much text the teacher reads of it, as a multiple of the usual amount.
        ud_name: What the repositories of its treebanks call it, if that is not `name`.
        tokenizers: The ways in which users split its text, by their names in
            recipes/languages/tokenizers.py. One model serves them all. The first is that of
            `load`: "rules", or "words" for the bundled segmenter.
        spaced: Whether it is written with spaces. If not, it gets a segmenter.
        second_script: Another script that the model learns from respelled text, by its name in
            recipes/languages/scripts.py.
        reads_pos: Whether it has weights for a Doc's `pos_`. Those cannot be learned where users'
            taggers tag other units than ours does, such as words in place of syllables.
        word_list: Its code in `wordfreq`, if that is not spaCy's.
    """

    name: str
    treebanks: tuple[str, ...]
    news: str = ""
    tokenizers: tuple[str, ...] = ("rules",)
    spaced: bool = True
    second_script: str = ""
    reads_pos: bool = True
    word_list: str = ""
    more: tuple[str, ...] = ()
    measure_only: bool = False
    has_features: bool = True
    text_share: float = 1.0
    ud_name: str = ""

    @property
    def training_treebanks(self) -> tuple[str, ...]:
        """The treebanks that its models and the teacher learn from."""
        return () if self.measure_only else (*self.treebanks, *self.more)


LANGUAGES = {
    "af": BundledLanguage("Afrikaans", ("AfriBooms",), "afr"),
    "ar": BundledLanguage("Arabic", ("PUD",), "arb", text_share=1.6),
    "bg": BundledLanguage("Bulgarian", ("BTB",), "bul", measure_only=True),
    "ca": BundledLanguage("Catalan", ("AnCora",), "cat", measure_only=True),
    "cs": BundledLanguage("Czech", ("CAC", "CLTT"), "ces", more=("Poetry",)),
    "da": BundledLanguage("Danish", ("DDT",), "dan"),
    "de": BundledLanguage("German", ("GSD",), "deu"),
    "el": BundledLanguage("Greek", ("GUD",), "ell"),
    "en": BundledLanguage("English", ("EWT", "Atis"), "eng"),
    "es": BundledLanguage("Spanish", ("GSD",), "spa", more=("COSER",)),
    "fa": BundledLanguage("Persian", ("PerDT",), "fas", more=("Seraji",)),
    "fi": BundledLanguage("Finnish", ("FTB", "TDT"), "fin", more=("OOD",)),
    "fo": BundledLanguage("Faroese", ("FarPaHC",), "fao"),
    "fr": BundledLanguage("French", ("GSD",), "fra", more=("Rhapsodie",)),
    "ga": BundledLanguage("Irish", ("IDT",), "gle", more=("TwittIrish",)),
    "gd": BundledLanguage("Scottish Gaelic", ("ARCOSG",)),
    "gl": BundledLanguage("Galician", ("TreeGal",), "glg", measure_only=True),
    "he": BundledLanguage("Hebrew", ("IAHLTwiki",), "heb", more=("IAHLTknesset",)),
    "hi": BundledLanguage("Hindi", ("PUD",), "hin"),
    "hr": BundledLanguage("Croatian", ("SET",), "hrv", word_list="sh"),
    "hy": BundledLanguage("Armenian", ("ArmTDP", "BSUT"), "hye"),
    "id": BundledLanguage("Indonesian", ("CSUI", "GSD"), "ind"),
    "is": BundledLanguage("Icelandic", ("GC", "Modern"), "isl"),
    "it": BundledLanguage("Italian", ("MarkIT", "ParlaMint", "TWITTIRO"), "ita", more=("Valico",)),
    "ja": BundledLanguage(
        "Japanese", ("GSD",), "jpn", ("words", "characters"), spaced=False, has_features=False
    ),
    "ko": BundledLanguage(
        "Korean", ("GSD", "Kaist"), "kor", ("rules", "mecab-ko"), has_features=False
    ),
    "ky": BundledLanguage("Kyrgyz", ("KTMU",), "kir"),
    "la": BundledLanguage("Latin", ("CIRCSE", "LLCT")),
    "lt": BundledLanguage("Lithuanian", ("ALKSNIS",), "lit", more=("HSE",)),
    "lv": BundledLanguage("Latvian", ("LVTB",), "lav"),
    "nb": BundledLanguage("Norwegian", ("Bokmaal",), "nob"),
    "nl": BundledLanguage("Dutch", ("Alpino", "LassySmall"), "nld"),
    "nn": BundledLanguage(
        "Norwegian Nynorsk", ("Nynorsk",), "nno", more=("NynorskLIA",), ud_name="Norwegian"
    ),
    "pl": BundledLanguage("Polish", ("PUD",), "pol"),
    "pt": BundledLanguage("Portuguese", ("Bosque", "GSD", "Porttinari"), "por"),
    "ro": BundledLanguage("Romanian", ("RRT",), "ron"),
    "ru": BundledLanguage("Russian", ("GSD", "Taiga"), "rus"),
    "sk": BundledLanguage("Slovak", ("SNK",), "slk"),
    "sl": BundledLanguage("Slovenian", ("SSJ",), "slv", more=("SST",)),
    "sr": BundledLanguage(
        "Serbian", ("SET",), "srp-Latn", second_script="Cyrillic", word_list="sh"
    ),
    "sv": BundledLanguage("Swedish", ("Talbanken",), "swe", more=("SweLL",)),
    "th": BundledLanguage("Thai", ("TUD",), "tha", ("words",), spaced=False, has_features=False),
    "tl": BundledLanguage("Tagalog", ("NewsCrawl",), "fil", word_list="fil"),
    "tr": BundledLanguage(
        "Turkish", ("BOUN", "Kenet", "Penn"), "tur", more=("Atis", "FrameNet", "GB")
    ),
    "uk": BundledLanguage("Ukrainian", ("ParlaMint",), "ukr"),
    "vi": BundledLanguage(
        "Vietnamese", ("VTB",), "vie", ("rules", "pyvi"), reads_pos=False, has_features=False
    ),
    "zh": BundledLanguage(
        "Chinese",
        ("GSD", "GSDSimp"),
        "zho-CN",
        ("words", "characters"),
        spaced=False,
        second_script="traditional characters",
        reads_pos=False,
        has_features=False,
        more=("CFL", "HK"),
        text_share=5,
    ),
}
"""Each language by spaCy's code for it."""
