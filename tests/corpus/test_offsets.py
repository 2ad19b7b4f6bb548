"""Offsets that count characters, UTF-16 units or bytes."""

import json
import random

import pytest

from spacy_crfchunk.errors import CorpusError, SettingsError

LENGTH = {
    "characters": len,
    "utf-16": lambda text: len(text.encode("utf-16-le")) // 2,
    "bytes": lambda text: len(text.encode()),
}
AMBIGUOUS = "😀😀😀😀 Ann met Bob and Sue at noon"  # from 9 to 12 is "Ann" or "met"


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def chunk_texts(sentences):
    return [" ".join(s.words[start:end]) for s in sentences for start, end, _ in s.chunks]


def extent(words, start, end, unit):
    before, through = " ".join([*words[:start], ""]), " ".join(words[:end])
    return LENGTH[unit](before), LENGTH[unit](through)


def token_objects(words, unit, *keys):
    cells = [(word, *extent(words, i, i + 1, unit)) for i, word in enumerate(words)]
    tokens = [dict(zip(("text", "start", "end"), each, strict=True)) for each in cells]
    return [{key: token[key] for key in keys} for token in tokens]


SHAPES = {
    "doccano": lambda a, b, quoted: {"label": [[a, b, "X"]]},
    "doccano's relations": lambda a, b, quoted: {
        "entities": [{"start_offset": a, "end_offset": b, "label": "X"}]
    },
    "spaCy": lambda a, b, quoted: {"entities": [[a, b, "X"]]},
    "quoting list": lambda a, b, quoted: {"spans": [[a, b, quoted, "X"]]},
    "quoting entity": lambda a, b, quoted: {
        "spans": [{"start": a, "end": b, "entity": quoted, "type": "X"}]
    },
    "Label Studio": lambda a, b, quoted: {
        "label": [{"start": a, "end": b, "text": quoted, "labels": ["X"]}]
    },
}


def random_spans(seed, count=12):
    rng = random.Random(seed)
    for _ in range(count):
        words = rng.sample(["😀", "𝒳ray", "Zoë", "語言", "Oslo", "in", "мир", "👍", "today"], k=7)
        start = rng.randrange(6)
        yield words, start, start + rng.randint(1, 2)


@pytest.mark.parametrize("unit", LENGTH)
@pytest.mark.parametrize("shape", SHAPES)
def test_json_spans_in_any_unit(told, save, shape, unit):
    for seed in range(8):
        records, expected = [], []
        for words, start, end in random_spans(seed):
            fields = SHAPES[shape](*extent(words, start, end, unit), " ".join(words[start:end]))
            records.append({"text": " ".join(words), **fields})
            expected.append((words, [(start, end, "X")]))
        sentences, warnings, _ = told(path := save(lines(*records)))
        assert [(s.words, s.chunks) for s in sentences] == expected
        assert [f"--offsets {unit}" in each for each in warnings] == [True] * (unit != "characters")
        assert told(path, offsets=unit, strict=True)[:2] == (sentences, [])


@pytest.mark.parametrize("unit", LENGTH)
@pytest.mark.parametrize("is_quoted", [False, True])
def test_brat_in_any_unit(told, save, unit, is_quoted):
    words = ["😀", "Zoë", "Åberg", "left", "Malmö", "for", "Köln"]
    rows = [
        (
            "T1\tPER {} {};{} {}".format(*extent(words, 1, 2, unit), *extent(words, 2, 3, unit)),
            1,
            3,
        ),
        ("T2\tLOC {} {}".format(*extent(words, 6, 7, unit)), 6, 7),
    ]
    save(" ".join(words), "a.txt")
    content = "".join(f"{row}\t{' '.join(words[a:b]) * is_quoted}\n" for row, a, b in rows)
    assert chunk_texts(told(save(content, "a.ann"))[0]) == ["Zoë Åberg", "Köln"]


@pytest.mark.parametrize("unit", LENGTH)
@pytest.mark.parametrize("keys", [("start", "end"), ("text", "start", "end")])
def test_tokens_and_heads_in_any_unit(told, save, unit, keys):
    for words, start, end in random_spans(0):
        span = dict(zip(("start", "end"), extent(words, start, end, unit), strict=True))
        span |= {"text": " ".join(words[start:end]), "label": "X"}
        span["head"] = {"start": extent(words, end - 1, end, unit)[0]}
        record = {"text": " ".join(words), "tokens": token_objects(words, unit, *keys)}
        (found,), *_ = told(save(lines(record | {"spans": [span]})))
        assert (found.words, found.chunks, found.heads) == (words, [(start, end, "X")], [end - 1])


@pytest.mark.parametrize(("key", "usual"), [("label", "Ann"), ("entities", "met")])
def test_where_two_units_fit_the_flag_decides(told, save, key, usual):
    path = save(lines({"text": AMBIGUOUS, key: [[9, 12, "PER"]]}))
    sentences, (warning,), _ = told(path)
    assert chunk_texts(sentences) == [usual]
    assert all(part in warning for part in ("both", "'Ann'", "'met'", "--offsets utf-16"))
    for unit, word in ("utf-16", "Ann"), ("characters", "met"):
        sentences, warnings, _ = told(path, offsets=unit)
        assert (chunk_texts(sentences), warnings) == ([word], [])
    with pytest.raises(SettingsError, match="characters, utf-16, bytes"):
        told(path, offsets="words")


@pytest.mark.parametrize("key", ["label", "entities"])
@pytest.mark.parametrize(("start", "word"), [(2, "met"), (3, "Ann")])
@pytest.mark.parametrize("gap", [0, 1100])
def test_other_records_settle_the_unit(told, save, key, start, word, gap):
    telling = {"text": "😀 Oslo", key: [[start, start + 4, "LOC"]]}
    plain = [{"text": "a", key: []}] * gap
    doubtful = {"text": AMBIGUOUS, key: [[9, 12, "PER"]]}
    records = [telling, *plain, doubtful] if gap else [doubtful, telling]
    sentences, warnings, _ = told(save(lines(*records)))
    assert set(chunk_texts(sentences)) == {word, "Oslo"}
    assert not any("both" in warning for warning in warnings)


def test_a_stray_span_does_not_change_the_unit(told, save):
    good, stray = ({"text": "Zoë saw Oslo", "label": [[a, b, "X"]]} for a, b in [(8, 12), (5, 8)])
    sentences, (warning,), _ = told(save(lines(good, good, stray)))
    assert chunk_texts(sentences) == ["Oslo"] * 2 and "cuts a token" in warning


@pytest.mark.parametrize("text", ["Ann left", "Zoë 😀"])
@pytest.mark.parametrize("span", [[40, 44, "X"], [4, 44, "X"], [-2, 3, "X"], [40, 44, None]])
@pytest.mark.parametrize("types", [None, ("Y",)])
def test_a_span_beyond_its_text_is_refused(told, save, text, span, types):
    with pytest.raises(CorpusError, match=r"line 1: .* <= \d+; .*--offsets"):
        told(save(lines({"text": text, "spans": [span]})), types=types)


def test_other_offsets_beyond_the_text_are_not_dropped_in_silence(told, save):
    save("Ann left", "a.txt")
    with pytest.raises(CorpusError, match=r"a\.ann, line 1: .* <= 8"):
        told(save("T1\tX 4 44\tleft\n", "a.ann"))
    with pytest.raises(CorpusError, match="offsets within"):
        told(save(lines({"text": "Ann", "tokens": [{"start": 0, "end": 9}], "tags": ["B-X"]})))
    records = ({"text": text, "mine": [[0, 3, "X"]]} for text in ("Ann", ""))
    assert "labels but no text" in told(save(lines(*records)))[1][0]
    with pytest.raises(CorpusError, match="cuts a character"):
        told(save(lines({"text": "😀 a", "spans": [[1, 4, "X"]]})), offsets="utf-16")
