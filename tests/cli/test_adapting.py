"""`crfchunk train --init LANG`, and the guide's loop around it."""

import json
import re
from itertools import product
from pathlib import Path

import pytest
import spacy
from commands import TEST, error_of, json_of, output_of, run, write_columns
from support import texts

import spacy_crfchunk

pytestmark = pytest.mark.filterwarnings("ignore::spacy_crfchunk.CrfChunkWarning")

# In these notes "the pump trips" is a noun chunk and a verb, which the bundled model often misses.
THINGS = ["pump", "valve", "boiler", "sensor", "turbine", "relay", "filter", "motor"]
EVENTS = ["trips", "leaks", "faults", "alarms", "stalls", "drifts"]
NOTES = [f"{thing.title()} {event} at night." for thing, event in product(THINGS, EVENTS)]
NEWS = "The committee approved a new budget for the city's schools."


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def right_chunks(note):
    return [(0, note.index(" ")), (note.index("night"), len(note) - 1)]


def correct_in_label_studio(path):
    """Export the tasks with an annotation each, as the tool does."""
    tasks = json.loads(path.read_text("utf-8"))
    for task in tasks:
        text = task["data"]["text"]
        values = [
            {"start": a, "end": b, "text": text[a:b], "labels": ["NP"]}
            for a, b in right_chunks(text)
        ]
        task["annotations"] = [{"result": [{"type": "labels", "value": v} for v in values]}]
    return json.dumps(tasks)


def correct_in_doccano(path):
    notes = [json.loads(line)["text"] for line in path.read_text("utf-8").splitlines()]
    return as_doccano(notes)


def as_doccano(notes):
    records = (
        {"id": i, "text": note, "label": [[*c, "NP"] for c in right_chunks(note)], "Comments": []}
        for i, note in enumerate(notes)
    )
    return "".join(f"{json.dumps(record)}\n" for record in records)


def train(*arguments):
    """What it says, and each model's scores before and after."""
    status, _, said = run("train", *arguments)
    assert status == 0, said
    found = re.findall(r"^  (\w+) \w+: ([\d.]+) before, ([\d.]+) after$", said, re.MULTILINE)
    return said, {model: (float(before), float(after)) for model, before, after in found}


def model_of(folder, name="crf_chunker"):
    return spacy.load(folder).get_pipe(name).predictors()[-1].model


@pytest.mark.parametrize(
    ("tool", "correct"),
    [("label-studio", correct_in_label_studio), ("doccano", correct_in_doccano)],
)
def test_the_whole_loop(tool, correct):
    Path("notes.txt").write_text("\n".join([NEWS, *NOTES[:36]]))
    Path("test.jsonl").write_text(as_doccano(NOTES[36:]))
    output_of("chunk", "-i", "notes.txt", "--least-sure", 25, "-f", tool, "-o", "tasks")
    Path("corrected.json").write_text(correct(Path("tasks")))

    said, scores = train("corrected.json", "-o", "adapted", "--init", "en")
    assert "On the 5 held-out texts, from raw text" in said
    assert scores["chunker"][0] < scores["chunker"][1]
    assert model_of("adapted").meta["training"]["sequences"] == 25

    before, after = (
        json_of("evaluate", name, "test.jsonl", "--raw")["f"] for name in ("blank:en", "adapted")
    )
    assert after > before + 0.15
    assert f"{100 * after:.2f}" in output_of(
        "compare", "blank:en", "adapted", "test.jsonl", "--raw"
    )
    chunks = list(spacy.load("adapted")(NEWS).noun_chunks)
    assert texts(chunks) == ["The committee", "a new budget", "the city's schools"]
    assert [chunk.root.text for chunk in chunks] == ["committee", "budget", "schools"]


def test_the_scores_on_dev_are_those_that_evaluate_gives():
    Path("train.jsonl").write_text(as_doccano(NOTES[:12]))
    Path("dev.jsonl").write_text(as_doccano(NOTES[36:]))
    said, scores = train("train.jsonl", "-o", "m", "--init", "en", "--dev", "dev.jsonl")
    expected = [json_of("evaluate", name, "dev.jsonl", "--raw")["f"] for name in ("blank:en", "m")]
    assert scores["chunker"] == pytest.approx([100 * f for f in expected], abs=0.005)
    assert "On the 12 dev texts" in said


def test_a_repeated_text_is_not_both_learned_and_scored():
    Path("twice.jsonl").write_text(as_doccano(NOTES[:21] * 2))
    assert "Holding out 8 of 42 texts" in train("twice.jsonl", "-o", "m", "--init", "en")[0]


@pytest.mark.parametrize(("flags", "sigma"), [((), 0.3), (("--sigma", 2), 2)])
def test_another_language_is_continued_under_a_tight_prior_unless_told(flags, sigma):
    corpus = write_columns(Path("de.txt"), ("Der Hund bellt", "B-NP I-NP O"))
    said, scores = train(corpus, "-o", "m", "--init", "de", *flags)
    assert "give --dev or at least 20 texts" in said and not scores
    assert model_of("m").meta["settings"]["sigma"] == sigma
    doc = spacy.load("m")("Die neue Regierung hat ein wichtiges Gesetz beschlossen.")
    assert texts(doc.noun_chunks) == ["Die neue Regierung", "ein wichtiges Gesetz"]


def test_a_treebank_does_not_move_chinese_heads_to_the_first_character():
    rows = ["1\t图书馆\t_\tNOUN\t_\t_\t2\tnsubj", "2\t开门\t_\tVERB\t_\t_\t0\troot"]
    sentence = "".join(f"{row}\t_\tSpaceAfter=No\n" for row in rows)
    Path("zh.conllu").write_text(f"{sentence}\n" * 50, "utf-8")
    train("zh.conllu", "-o", "m", "--init", "zh")
    assert [(c.text, c.root.text) for c in spacy.load("m")("图书馆开门").noun_chunks] == [
        ("图书馆", "馆")
    ]


def test_labels_that_the_model_lacks_are_named_and_types_all_knows_them():
    said, narrow = train(TEST, "-o", "m", "--init", "en", "--max-iter", 2)
    assert "labels that the bundled chunker lacks, such as VP" in said
    assert model_of("m").meta["settings"]["sigma"] == 1
    said, wide = train(TEST, "-o", "m", "--init", "en", "--max-iter", 2, "--types", "all")
    assert "lacks" not in said
    assert narrow["chunker"][0] < 70 < 85 < wide["chunker"][0]


def write_trees(*, universal=False):
    """The notes as a treebank with no full stops, in which a thing's lemma is its code."""
    at, night = ("4\tcase", "2\tobl") if universal else ("2\tprep", "3\tpobj")
    trees = (
        f"1\t{thing}\t{thing.upper()}\tNOUN\tNN\t_\t2\tnsubj\t_\t_\n"
        f"2\t{event}\t{event[:-1]}\tVERB\tVBZ\t_\t0\troot\t_\t_\n"
        f"3\tat\tat\tADP\tIN\t_\t{at}\t_\t_\n"
        f"4\tnight\tnight\tNOUN\tNN\t_\t{night}\t_\t_\n\n"
        for thing, event in product(THINGS, EVENTS)
    )
    Path("notes.conllu").write_text("".join(trees))
    return "notes.conllu"


@pytest.mark.parametrize(
    ("task", "model", "components"),
    [
        ("sentences", "senter", "crf_senter"),
        ("tag", "tagger", "crf_tagger"),
        ("lemma", "lemmatizer", "crf_tagger crf_lemmatizer"),
        ("parse", "parser", "crf_senter crf_tagger crf_chunker chunk_parser"),
    ],
)
def test_each_step_is_adapted_and_those_before_it_stay(task, model, components):
    said, scores = train(write_trees(), "-o", "m", "--init", "en", "--task", task)
    assert list(scores) == [model] and "lacks" not in said
    assert scores[model][0] < scores[model][1]
    nlp, bundled = spacy.load("m"), spacy_crfchunk.load("en")
    assert nlp.pipe_names == components.split()
    is_same = [pipe.to_bytes() == bundled.get_pipe(name).to_bytes() for name, pipe in nlp.pipeline]
    assert is_same == [True] * (len(is_same) - 1) + [False]


def test_a_whole_pipeline_learns_the_notes_and_keeps_the_news():
    _, scores = train(write_trees(), "-o", "m", "--init", "en", "--task", "all")
    assert list(scores) == ["senter", "tagger", "lemmatizer", "chunker", "parser"]
    nlp, bundled = spacy.load("m"), spacy_crfchunk.load("en")

    def analysis(doc):
        return [(token.lemma_, token.dep_, token.head.i) for token in doc]

    assert analysis(nlp("pump trips at dawn"))[:2] == [("PUMP", "nsubj", 1), ("trip", "ROOT", 1)]
    assert analysis(nlp(NEWS)) == analysis(bundled(NEWS))


def test_trees_in_another_scheme_are_warned_of():
    corpus = write_trees(universal=True)
    said, _ = train(corpus, "-o", "m", "--init", "en", "--task", "parse", "--max-iter", 1)
    assert "labels that the bundled parser lacks, such as obl" in said


def test_tags_that_the_bundled_tagger_lacks_are_learned_anew():
    said, _ = train(TEST, "-o", "m", "--init", "de", "--task", "tag", "--max-iter", 2)
    assert "a new one is trained" in said
    nlp = spacy.load("m")
    assert nlp.pipe_names == ["crf_tagger"] and "NN" in nlp.get_pipe("crf_tagger").labels


def test_a_folder_wins_over_a_language_and_an_unknown_code_is_refused():
    assert "no bundled model for the language 'xx'" in error_of(
        "train", TEST, "-o", "m", "--init", "xx"
    )
    spacy.blank("fr").to_disk("de")
    train(TEST, "-o", "m", "--init", "de", "--tagger", "none", "--max-iter", 2)
    assert spacy.load("m").lang == "fr"
