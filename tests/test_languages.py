"""The bundled models of the languages besides English."""

import pytest
import spacy
from spacy.tokens import Doc

from experiments.languages import gold
from experiments.languages.scripts import to_cyrillic
from spacy_crfchunk.commands.loading import blank_pipeline
from spacy_crfchunk.pretrained import FOLDER
from spacy_crfchunk.pretrained.languages import LANGUAGES

# Each text has its noun chunks in braces, and a star before the head of the first.
TEXTS = {
    "ar": "وافقت {*الحكومة الجديدة} على {الميزانية}.",
    "cs": "{Nová *vláda} se rozhodla pro {vyšší daně}.",
    "da": "{Den nye *regering} har vedtaget {en vigtig lov}.",
    "de": "{Die neue *Regierung} hat {ein wichtiges Gesetz} beschlossen.",
    "el": "{Η νέα *κυβέρνηση} ψήφισε {έναν σημαντικό νόμο}.",
    "es": "{El nuevo *gobierno} aprobó {una ley importante}.",
    "fa": "{*دولت جدید} {این قانون} را پذیرفت.",
    "fi": "{Uusi *hallitus} hyväksyi {tärkeän lain}.",
    "fr": "{Le nouveau *gouvernement} a adopté {une loi importante}.",
    "he": "{*הממשלה החדשה} אישרה את {החוק}.",
    "hi": "{नई *सरकार} ने {एक महत्वपूर्ण कानून} बनाया।",
    "hr": "{Nova *vlada} usvojila je {važan zakon}.",
    "id": "{*Pemerintah baru} telah menyetujui {harga minyak}.",
    "it": "{Il nuovo *governo} ha approvato {una legge importante}.",
    "ko": "{새 *정부가} {이 법안을} 승인했다.",
    "lt": "{Nauja *vyriausybė} priėmė {svarbų įstatymą}.",
    "lv": "{Jaunā *valdība} pieņēma {svarīgu likumu}.",
    "nb": "{Den nye *regjeringen} har vedtatt {en viktig lov}.",
    "nl": "{De nieuwe *regering} heeft {een belangrijke wet} aangenomen.",
    "pl": "{Nowy *rząd} przyjął {ważną ustawę}.",
    "pt": "{O novo *governo} aprovou {uma lei importante}.",
    "ro": "{Noul *guvern} a adoptat {o lege importantă}.",
    "ru": "{Новое *правительство} приняло {важный закон}.",
    "sk": "{Nová *vláda} schválila {dôležitý zákon}.",
    "sl": "{Nova *vlada} je sprejela {pomemben zakon}.",
    "sr": "{Nova *vlada} je usvojila {važan zakon}.",
    "sv": "{Den nya *regeringen} har antagit {en viktig lag}.",
    "tr": "{Yeni *hükümet} {önemli bir yasa} çıkardı.",
    "uk": "{Новий *уряд} ухвалив {важливий закон}.",
    "vi": "{Các *em} đã mua {một chiếc xe}.",
}


def braced(doc):
    text = doc.text
    for number, chunk in reversed(list(enumerate(doc.noun_chunks))):
        start, root, end = chunk.start_char, chunk.root.idx, chunk.end_char
        text = (
            f"{text[:start]}{{{text[start:root]}{'*' * (not number)}{text[root:end]}}}{text[end:]}"
        )
    return text


def chunked(lang, marked):
    nlp = blank_pipeline(lang)
    nlp.add_pipe("crf_chunker")
    return braced(nlp(marked.translate(dict.fromkeys(map(ord, "{*}")))))


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        *TEXTS.items(),
        ("sr", to_cyrillic(TEXTS["sr"])),
        ("de", "{die neue *regierung} hat {ein wichtiges\ngesetz} beschlossen. {sie} ist stolz."),
        ("es", "- {*aceite}\n- {dos tomates maduros}\n- {una cebolla}"),
        ("ru", "{Новый *закон} ({вторая редакция}) вступил в {силу}."),
    ],
)
def test_raw_text_is_chunked(lang, text):
    assert chunked(lang, text) == text


@pytest.mark.parametrize("in_characters", [False, True])
@pytest.mark.parametrize(
    ("lang", "words", "chunks"),
    [
        ("zh", "政府 在 北京 建立 了 一 所 大学 。", ["政府", "北京", "一所大学"]),
        ("zh", "政府 在 北京 建立 了 一 所 大學 。", ["政府", "北京", "一所大學"]),
        ("ja", "日本 の 政府 が 法律 を 作っ た 。", ["日本の政府", "法律"]),
    ],
)
def test_words_and_characters_serve_alike(lang, words, chunks, in_characters):
    nlp = spacy.blank(lang, config={"nlp": {"tokenizer": {"@tokenizers": "spacy.Tokenizer.v1"}}})
    nlp.add_pipe("crf_chunker")
    tokens = list(words.replace(" ", "")) if in_characters else words.split()
    doc = nlp(Doc(nlp.vocab, tokens, [False] * len(tokens)))
    assert [chunk.text for chunk in doc.noun_chunks] == chunks


def test_every_language_has_a_small_model_and_a_card():
    assert {*TEXTS, "ja", "zh"} == set(gold.CODES)
    for code in gold.CODES:
        card = (FOLDER / f"{code}.md").read_text("utf-8")
        assert all(f"{LANGUAGES[code].name}-{name}" in card for name in LANGUAGES[code].treebanks)
    sizes = [(FOLDER / f"{code}.crf").stat().st_size for code in gold.CODES]
    assert sum(sizes) / len(sizes) <= 1e6


def test_a_training_file_moves_no_held_out_sentence(tmp_path, monkeypatch):
    def write(part, numbers):
        rows = (f"1\tSatz{n}\t_\tNOUN\t_\t_\t0\troot\t_\t_\n\n" for n in numbers)
        (tmp_path / "ud" / f"de_gsd-ud-{part}.conllu").write_text("".join(rows))

    (tmp_path / "ud").mkdir()
    monkeypatch.setenv("CRFCHUNK_DATA", str(tmp_path))
    monkeypatch.setattr("experiments.corpora.DOWNLOADS", tmp_path / "none")
    write("dev", range(400))
    before = gold.read_gold("de")
    write("train", range(300, 900))
    after = gold.read_gold("de")
    texts = [[{s.text for s in part} for part in split] for split in (before, after)]
    assert list(map(len, texts[0])) == [50, 100, 250]
    assert texts[1][1:] == texts[0][1:]
    assert len(texts[1][0]) == 550
