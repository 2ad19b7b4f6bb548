"""The quick ways through a spelling give what its definition gives, since saved models need it."""

import random
import re
import unicodedata

from spacy_crfchunk.features import marks
from spacy_crfchunk.features.spelling import spelled, spelling

PIECES = [*"aZΣİǅℂ한漢ﬁ'’`\"“()[]-–+=:/*_#!1٣²क़ा\u0301 \n.", "-LRB-", "://", "--", "''"]


def random_words():
    chance = random.Random(0)
    return ["".join(chance.choices(PIECES, k=chance.randint(0, 4))) for _ in range(20_000)]


def test_plain_is_its_definition():
    escapes = {"``": '"', "''": '"', "--": "-", "-lrb-": "("}
    for word in random_words():
        text = escapes.get(word.lower(), word.lower()).translate(str.maketrans("“’`–[]", "\"''-()"))
        expected = re.sub(r"\d", "0", unicodedata.normalize("NFKC", text))
        assert spelled(word, spelling("plain")) == expected


def test_a_short_word_has_a_class_for_each_character_in_its_shape():
    def class_of(c):
        return ("X" if c.isupper() else "x") if c.isalpha() else "d" if c.isdigit() else c

    for word in random_words():
        if len(word) <= 4:
            assert spelled(word, spelling("shape")) == "".join(map(class_of, word))


def test_a_word_has_the_traits_of_its_outline():
    for word in random_words():
        assert marks.word_traits(word) == marks._traits.__wrapped__(word)
