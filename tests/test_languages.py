"""The bundled models of the languages besides English."""

import pickle

import pytest
import spacy
from spacy.tokens import Doc, Span

from recipes.languages import gold
from recipes.languages.scripts import to_cyrillic
from spacy_crfchunk.chain.model.storage import load_model
from spacy_crfchunk.commands.loading import blank_pipeline
from spacy_crfchunk.pretrained import FOLDER, pos_model_path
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
        ("de", "{Der *Mann} kauft {ein Auto}."),
        ("de", "{Die *Kinder} lachen."),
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


WORDS, TAGS = (
    ["Eine", "Gruppe", "will", "Flurben", "kaufen"],
    ["DET", "NOUN", "AUX", "NOUN", "VERB"],
)


def chance_of_last_chunk(nlp, pos):
    doc = nlp(Doc(nlp.vocab, WORDS, pos=pos))
    assert [chunk.text for chunk in doc.noun_chunks] == ["Eine Gruppe", "Flurben"]
    return doc.spans["chunks"][-1]._.chunk_score


def german(**config):
    nlp = spacy.blank("de")
    nlp.add_pipe("crf_chunker", config=config)
    return nlp


def test_parts_of_speech_count_when_every_word_has_one(tmp_path):
    german().to_disk(tmp_path)
    bare = chance_of_last_chunk(german(pretrained="tagless"), None)
    assert chance_of_last_chunk(german(pretrained="tagless"), TAGS) == bare
    for nlp in german(), spacy.load(tmp_path), pickle.loads(pickle.dumps(german())):
        assert chance_of_last_chunk(nlp, None) == bare
        assert chance_of_last_chunk(nlp, ["", *TAGS[1:]]) == bare
        as_verb = chance_of_last_chunk(nlp, [*TAGS[:3], "VERB", "VERB"])
        assert chance_of_last_chunk(nlp, TAGS) > max(bare, as_verb + 0.02)


@pytest.mark.parametrize("code", sorted(set(gold.CODES) - {"vi", "zh"}))
def test_a_pos_model_fits_its_model(code):
    nlp = blank_pipeline(code)
    with_pos, without = nlp.add_pipe("crf_chunker").predictors()
    assert (with_pos.reader.annotations, without.reader.annotations) == (["pos"], [])
    assert load_model(pos_model_path(code)).tags == without.model.tags


def test_a_continued_model_needs_no_tagger_even_after_one():
    nlp, doc = german(max_iter=2), Doc(spacy.blank("de").vocab, WORDS, pos=TAGS, tags=TAGS)
    doc.spans["chunks"] = [Span(doc, 0, 2, "NP"), Span(doc, 3, 4, "NP")]
    nlp.add_pipe("crf_tagger", first=True, config={"tag_column": "universal"}).fit([doc])
    nlp.get_pipe("crf_chunker").fit([doc], resume=True)
    nlp.remove_pipe("crf_tagger")
    assert chance_of_last_chunk(nlp, None) > 0.5


def test_every_language_has_a_small_model_and_a_card():
    assert {*TEXTS, "ja", "zh"} <= set(gold.CODES)
    for code in gold.CODES:
        card = (FOLDER / f"{code}.md").read_text("utf-8")
        assert all(f"-{name}" in card for name in LANGUAGES[code].treebanks)
    files = ([FOLDER / f"{code}.crf", pos_model_path(code)] for code in gold.CODES)
    sizes = [sum(path.stat().st_size for path in paths if path.exists()) for paths in files]
    assert sum(sizes) / len(sizes) <= 1e6
