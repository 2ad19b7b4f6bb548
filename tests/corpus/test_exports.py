"""The files that annotation tools write."""

import json
import random

import pytest

from spacy_crfchunk.corpus import Chunk, Sentence, chunks_to_tags
from spacy_crfchunk.errors import CorpusError

TEXT = "Nora moved to Oslo."
NORA, OSLO = {"start": 0, "end": 4}, {"start": 14, "end": 18}
BOTH = [(0, 1, "PER"), (3, 4, "LOC")]
NAMES = ["O", "B-PER", "I-PER", "B-LOC", "I-LOC"]


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def result(span, *labels):
    return {"type": "labels", "value": span | {"labels": labels}}


def spans_of(sentence):
    offsets = sentence.offsets()
    for start, end, label in sentence.chunks:
        start, end = offsets[start][0], offsets[end - 1][1]
        yield {"start": start, "end": end, "text": sentence.text[start:end]}, label


def label_studio(sentence, save):
    results = [result(span, label) for span, label in spans_of(sentence)]
    task = {"data": {"source": "web", "body": sentence.text}, "annotations": [{"result": results}]}
    return save(json.dumps([task], indent=2))


def label_studio_min(sentence, save):
    spans = [span | {"labels": [label]} for span, label in spans_of(sentence)]
    return save(json.dumps([{"id": 1, "body": sentence.text, "ner": spans, "annotator": "a@b.c"}]))


def brat(sentence, save):
    save(sentence.text, "brat/a.txt")
    rows = ("T1\t{0} {start} {end}\t{text}\n".format(t, **span) for span, t in spans_of(sentence))
    return save("".join(rows), "brat/a.ann").parent


def labelled(sentence):
    return zip(sentence.words, chunks_to_tags(sentence.chunks, len(sentence.words)), strict=True)


def iob(sentence, save):
    return save(" ".join(f"{word}|NN|{label}" for word, label in labelled(sentence)))


def conllu_plus(sentence, save):
    rows = (f"{i}\t{tag}\t{word}\n" for i, (word, tag) in enumerate(labelled(sentence), 1))
    return save("# global.columns = ID MY:NE FORM\n" + "".join(rows))


def hugging_face(sentence, save):
    features = {"ner_tags": {"feature": {"names": NAMES, "_type": "ClassLabel"}, "_type": "List"}}
    save(json.dumps({"features": features}), "hub/dataset_info.json")
    numbers = [NAMES.index(label) for _, label in labelled(sentence)]
    return save(lines({"tokens": sentence.words, "ner_tags": numbers}), "hub/train.jsonl").parent


@pytest.mark.parametrize(
    "write", [label_studio, label_studio_min, brat, iob, conllu_plus, hugging_face]
)
def test_any_annotation_is_read_as_it_was_written(told, save, write):
    rng = random.Random(write.__name__)
    for _ in range(60):
        words = rng.choices(["Zoë", "O", "😀", "1", "|", '"', ",", "語", "T1", "text"], k=6)
        edges = sorted(rng.sample(range(7), rng.choice([2, 4])))
        pairs = zip(edges[::2], edges[1::2], strict=True)
        sentence = Sentence(words, chunks=[Chunk(*p, rng.choice(["PER", "LOC"])) for p in pairs])
        (found,), warnings, log = told(write(sentence, save))
        assert (found.words, found.chunks, warnings) == (words, sentence.chunks, [])
        assert "1 text, 6 tokens" in log


def test_label_studio_names_what_it_passes_over(told, save):
    others = [{"type": "relation"}, {"type": "choices", "value": NORA | {"choices": ["x"]}}]
    annotations = [
        {"was_cancelled": True, "result": [result(NORA, "ORG")]},
        {"result": [result(OSLO, "ORG")]},
        {"ground_truth": True, "result": [result(NORA, "PER"), *others, result(OSLO, "LOC")]},
    ]
    tasks = [
        {"data": {"text": TEXT}, "annotations": annotations},
        {"data": {"text": TEXT}, "annotations": annotations[:1]},
        {"data": {"text": TEXT}, "annotations": [], "predictions": annotations[1:]},
        {"data": {"text": TEXT}, "completions": [{"result": []}]},
    ]
    sentences, (warning,), _ = told(save(json.dumps(tasks)))
    assert [(s.chunks, s.unknown) for s in sentences] == [(BOTH, []), ([], [])]
    for what in "cancelled", "'relation'", "'choices'", "predictions", "no annotation", "its first":
        assert what in warning


@pytest.mark.parametrize("key", ["labels", "type", "entity", "entity_group", "category", "tag"])
def test_a_spans_type_under_another_name(told, save, key):
    spans = [NORA | {key: "PER"}, OSLO | {key: "LOC"}]
    (sentence,), warnings, log = told(save(lines({"text": TEXT, "entities": spans})))
    assert (sentence.chunks, warnings) == (BOTH, [])
    assert f'the types in "{key}"' in log


def test_a_type_that_cannot_be_found_is_not_np(read):
    with pytest.raises(CorpusError, match="has \"kind\": 'PER'"):
        read(lines({"text": TEXT, "spans": [NORA | {"kind": "PER"}]}))
    with pytest.raises(CorpusError, match='has "label_id": 3'):
        read(lines({"text": TEXT, "spans": [NORA | {"label_id": 3}]}))
    spans = [NORA | {"id": "a", "score": 0.5, "word": "Nora"}, [14, 18, "Oslo", "LOC"]]
    assert read(lines({"text": TEXT, "spans": spans}))[0].chunks == [(0, 1, "NP"), (3, 4, "LOC")]


def test_a_span_with_several_types_is_unknown_unless_one_is_chosen(told, save):
    spans = [NORA | {"labels": ["PER", "ORG"]}, OSLO | {"labels": ["LOC"]}]
    path = save(lines({"text": TEXT, "label": spans}))
    (sentence,), (warning,), _ = told(path)
    assert (sentence.chunks, sentence.unknown) == (BOTH[1:], [0]) and "PER, ORG" in warning
    assert told(path, types=("PER", "LOC"))[0][0].chunks == BOTH


def test_an_unread_field_of_spans_is_named(told, save):
    record = {"text": TEXT, "ents": [[0, 4, "PER"]], "spans": {"sc": [OSLO | {"label": "LOC"}]}}
    (sentence,), (warning,), _ = told(path := save(lines(record)))
    assert sentence.chunks == BOTH[:1] and 'passed over the field "sc"' in warning
    assert told(path, spans_key="sc")[0][0].chunks == BOTH[1:]


@pytest.mark.parametrize(
    ("text", "start"), [("😀 in Oslo", 6), ("a\r\nb\r\nOslo", 4), ("Zoe\u0308 Oslo", 4)]
)
def test_offsets_in_other_units_are_recounted(told, save, text, start):
    span = {"start": start, "end": start + 4, "text": "Oslo", "labels": ["LOC"]}
    (sentence,), (warning,), _ = told(save(lines({"text": text, "label": [span]})))
    assert [sentence.words[a:b] for a, b, _ in sentence.chunks] == [["Oslo"]]
    assert "recounted" in warning


@pytest.mark.parametrize("answer", ["reject", "ignore"])
def test_prodigys_rejected_span_is_unknown(told, save, answer):
    spans = [NORA | {"label": "FRUIT", "answer": answer}, OSLO | {"label": "LOC"}]
    (sentence,), (warning,), _ = told(save(lines({"text": TEXT, "spans": spans})))
    assert (sentence.chunks, sentence.unknown) == (BOTH[1:], [0]) and "rejected spans" in warning


@pytest.mark.parametrize(
    ("fields", "unknown"),
    [
        ({"_view_id": "ner"}, [1, 2, 3, 4]),
        ({"_is_binary": True}, [1, 2, 3, 4]),
        ({"_view_id": "ner_manual"}, []),
        ({"_view_id": "classification"}, [0, 1, 2, 3, 4]),
    ],
)
def test_prodigys_binary_answer_says_nothing_of_other_tokens(told, save, fields, unknown):
    record = {"text": TEXT, "spans": [NORA | {"label": "PER"}], "answer": "accept"}
    assert told(save(lines(record | fields, record)))[0][0].unknown == unknown


ROW = {"tokens": ["A", "cat"], "pos_tags": [0, 1], "chunk_tags": [1, 2], "ner_tags": [0, 3]}


def test_class_numbers_are_named_by_the_user(told, save):
    path = save(lines(ROW))
    with pytest.raises(CorpusError, match=r"class numbers.*--label-names.*dataset_info.json"):
        told(path)
    (sentence,), (warning,), _ = told(path, label_names="O,B-NP,I-NP")
    assert (sentence.chunks, sentence.tags) == ([(0, 2, "NP")], None)
    assert '"pos_tags"' in warning and '"ner_tags"' in warning
    assert told(path, label_names="DT,NN", task="tag")[0][0].tags == ["DT", "NN"]
    with pytest.raises(CorpusError, match="number 3, but 3 names"):
        told(path, label_names="O,B-PER,I-PER")


@pytest.mark.parametrize(
    "content",
    [
        "\n".join(NAMES),
        json.dumps(NAMES),
        json.dumps({name: i for i, name in enumerate(NAMES)}),
        json.dumps({"id2label": dict(enumerate(NAMES)), "vocab_size": 9}),
        json.dumps({"default": {"features": {"ner_tags": [{"names": NAMES}]}}}),
    ],
)
def test_a_file_of_class_names(told, save, content):
    path = save(lines(ROW | {"tokens": ["in", "a", "Oslo"], "ner_tags": [-100, 0, 3]}))
    (sentence,), *_ = told(path, label_names=str(save(content, "names")))
    assert (sentence.chunks, sentence.unknown) == ([(2, 3, "LOC")], [0])


def test_spans_that_only_quote_the_tags_are_no_layer(read):
    record = {"tokens": ["Nora"], "ner_tags": [1], "spans": ["PER: Nora"]}
    assert read(lines(record), label_names="O,B-PER")[0].chunks == BOTH[:1]


def test_records_in_a_markdown_fence(told, save):
    record = lines({"text": TEXT, "spans": [[0, 4, "PER"]]})
    assert told(save(f"```jsonl\n{record}```\n"))[1] == []
    sentences, warnings, _ = told(save(f"Here:\n```\n{record}```\nAnd:\n```\n{record}```\n"))
    assert (len(sentences), len(warnings)) == (2, 2)


def test_brat(told, save):
    text = save("New\r\nYork left and came back", "brat/a.txt")
    annotations = save(
        "T1\tLOC 0 3;5 9\tNew York\nT2\tACT 10 14;24 28\tleft back\n"
        "R1\tDoes Arg1:T1 Arg2:T2\t\n#1\tAnnotatorNotes T1\ta note\n",
        "brat/a.ann",
    )
    save("[entities]\nLOC\n", "brat/annotation.conf")
    for path in text.parent, text, annotations:
        (sentence,), (passed_over, repaired), _ = told(path)
        assert (sentence.chunks, sentence.unknown) == ([(0, 3, "LOC")], [3, 6])
        assert "relations" in passed_over and "discontinuous" in repaired
    save("Not yet seen", "brat/b.txt")
    save("", "brat/b.ann")
    assert told(text.parent)[0][1].unknown == [0, 1, 2]
    text.write_text("An edited text, which no longer fits")
    with pytest.raises(CorpusError, match=r"a\.ann, line 1: the span 'New' points at"):
        told(annotations)
    text.unlink()
    with pytest.raises(CorpusError, match="has no text"):
        told(annotations)


def test_spacys_iob_lines(read):
    first, second = read("Nora|NNP|I-PER left|VBD|O\nNew|I-LOC York|I-LOC a|b|O\n")
    assert (first.tags, first.chunks) == (["NNP", "VBD"], [(0, 1, "PER")])
    assert (second.words, second.tags) == (["New", "York", "a|b"], None)
    with pytest.raises(CorpusError, match=r"'left\|O' is not word\|tag\|label"):
        read("Nora|NNP|B-PER left|O\n")


PLUS = """\
# global.columns = ID FORM UPOS HEAD DEPREL NE PARSEME:MWE
1\tNora\tPROPN\t2\tnsubj\tB-PER\t*
2\tgave\tVERB\t0\troot\t*\t1:VPC
3\tup\tADP\t2\tcompound:prt\tO\t1
"""


@pytest.mark.parametrize(
    ("options", "chunk"),
    [
        ({}, (0, 1, "NP")),
        ({"entities": True}, (0, 1, "PER")),
        ({"types": ("VPC",)}, (1, 3, "VPC")),
        ({"spans_key": "parseme:mwe"}, (1, 3, "VPC")),
    ],
)
def test_conllu_plus_has_a_layer_for_each_column_of_labels(told, save, options, chunk):
    (sentence,), warnings, _ = told(save(PLUS), **options)
    assert (sentence.pos, sentence.chunks) == (["PROPN", "VERB", "ADP"], [chunk])
    assert ["passed over" in each for each in warnings] == [True] * ("spans_key" not in options)


def test_a_blank_word_in_a_tree(told, save):
    header = "# global.columns = ID FORM UPOS HEAD DEPREL\n"
    content = header + "1\t \tX\t2\tdep\n2\tcats\tNOUN\t0\troot\n"
    (sentence,), (_,), _ = told(save(content))
    assert (sentence.words, sentence.chunks, sentence.heads) == (["cats"], [(0, 1, "NP")], [0])


def test_entities_in_misc(read):
    content = "1\tNora\t_\tPROPN\t_\t_\t0\troot\t_\tSpaceAfter=No|name=B-PER\n"
    assert read(content, entities=True)[0].chunks == [(0, 1, "PER")]


@pytest.mark.parametrize("word", ['""', '","', '"', '"a;b"', '"a'])
@pytest.mark.parametrize("misc", ["_", 'Translit=""'])
def test_conllu_has_no_quoting(read, word, misc):
    rows = [f"1 {word} {word} PUNCT _ _ 2 punct _ {misc}", "2 cat cat NOUN _ _ 0 root _ _"]
    (sentence,) = read("\n".join(rows).replace(" ", "\t"))
    assert sentence.words == sentence.lemmas == [word, "cat"]
