import pytest

from spacy_crfchunk.pretrained.language_check import COMMON_WORDS, Mismatch, check_language
from spacy_crfchunk.pretrained.languages import LANGUAGES

TEXTS = {
    "en": "The committee approved a new budget for the city, and it was not a small one.",
    "de": "Der Ausschuss hat einen neuen Haushalt für die Stadt beschlossen.",
    "es": "El comité aprobó un nuevo presupuesto para la ciudad y los pueblos del valle.",
    "pt": "O comitê não aprovou um novo orçamento para a cidade e os bairros do centro.",
    "ru": "Комитет утвердил бюджет, который был больше, чем мы ждали, и это хорошо.",
    "sr": "Одбор је усвојио нови буџет који ће се трошити за школе.",
    "el": "Εγκρίθηκε δημοτικός προϋπολογισμός.",
    "hi": "समिति ने शहर के लिए एक नया बजट पास किया है।",
    "ja": "委員会は市の新しい予算を承認しました。",
    "vi": "Ủy ban đã thông qua một ngân sách mới cho các trường của thành phố.",
    "zh": "委员会批准了这个城市的新预算。",
}


@pytest.mark.parametrize("lang", TEXTS)
def test_a_text_passes_in_its_own_language_and_is_named_in_the_others(lang):
    for expected in TEXTS:
        found = check_language(TEXTS[lang], expected)
        assert found == (None if expected == lang else Mismatch(lang)), expected


@pytest.mark.parametrize(
    "text",
    [
        "A bizottság nem fogadta el az új költségvetést, hogy csak egy évre szóljon.",
        "კომიტეტმა დაამტკიცა ქალაქის ახალი ბიუჯეტი",
    ],
)
def test_a_language_with_no_model_is_not_named(text):
    assert check_language(text, "en") == Mismatch(None)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "12 + 7",
        "Python, Java, SQL, Docker",
        "Rio de Janeiro, La Paz, Las Vegas",
        "See https://example.org/de/la/que/el/en/los",
        "The word 予算 means budget.",
    ],
)
def test_weak_evidence_passes(text):
    assert check_language(text, "en") is None


def test_an_unlisted_language_passes():
    assert check_language(TEXTS["en"], "xx") is None


def test_every_bundled_language_is_listed():
    listed = {line.split()[0] for line in COMMON_WORDS.read_text("utf-8").splitlines()}
    assert listed >= LANGUAGES.keys()
