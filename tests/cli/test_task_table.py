"""The commands serve any task that has a row, a component and a scorer."""

import pytest
import spacy
from commands import error_of, json_of, output_of, run
from spacy.language import Language

from spacy_crfchunk.chain.training.trainer import Progress
from spacy_crfchunk.commands import systems
from spacy_crfchunk.evaluation.alignment import align_labels
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.task_table import TASKS, TaskSpec
from spacy_crfchunk.tasks.scorer import TaskScorer

TREE = (
    "1\tThe\tthe\tDET\tDT\t_\t2\tdet\t_\t_\n2\tdogs\tdog\tNOUN\tNNS\t_\t3\tnsubj\t_\t_\n"
    "3\tbark\tbark\tVERB\tVBP\t_\t0\troot\t_\t_\n\n"
)


class Recorder:
    """Keeps the Docs that it is shown, and takes each word for its own lemma."""

    learned, given = [], []

    def fit(self, examples, *, dev, resume, on_iteration):
        self.learned[:] = examples
        on_iteration(Progress(1, 1, 0.0, 0.0, 0.5 if dev else None))

    def __call__(self, doc):
        self.given.append(doc.copy())
        for token in doc:
            token.lemma_ = token.text
        return doc


@Language.factory("recorder", default_config={"max_iter": None})
def make_recorder(nlp, name, max_iter):
    return Recorder()


class ToyScorer(TaskScorer):
    columns, difference = {"right": "share right"}, "share right"

    def align(self, reference, doc):
        def labels(of):
            return [str(t.is_sent_start) if self.spec.passage > 1 else t.lemma_ for t in of]

        return align_labels(reference, labels(reference), doc, labels(doc))

    def scores(self, texts, words, nlp):
        return {"right": Scores.of(texts).f}


@pytest.fixture
def add_task(monkeypatch):
    def add_task(**row):
        row = {"model": "toy", "factory": "recorder", "settings": ("max_iter",), **row}
        monkeypatch.setitem(TASKS, "toy", TaskSpec(scorer="toy", measure="share right", **row))

    load = systems.load_code
    monkeypatch.setattr(systems, "load_code", lambda n: ToyScorer if n == "toy" else load(n))
    Recorder.given.clear()
    return add_task


@pytest.fixture
def treebank(tmp_path):
    (path := tmp_path / "trees.conllu").write_text(TREE * 6)
    return path


def test_a_task_that_needs_others_is_trained_scored_and_compared(add_task, treebank, tmp_path):
    add_task(gold="governors", gold_name="arcs", needs=("tag", "chunk"))
    model = tmp_path / "model"
    status, _, said = run("train", treebank, "-o", model, "--task", "toy", "--dev", treebank)
    assert status == 0 and "Dev share right: 50.00" in said
    assert spacy.load(model).pipe_names[-2:] == ["crf_chunker", "recorder"]
    assert [token.dep_ for token in Recorder.learned[0]] == ["det", "nsubj", "ROOT"]

    assert json_of("evaluate", model, treebank) == {"right": pytest.approx(1 / 3)}
    doc = Recorder.given[-1]
    assert [chunk.text for chunk in doc.spans["chunks"]] == ["The dogs"]
    assert not (doc.has_annotation("DEP") or doc.has_annotation("LEMMA"))
    assert "share right  33.33" in output_of("evaluate", model, treebank, "--raw")
    assert "share right of B  -66.67" in output_of("compare", model, treebank, treebank)
    assert "not toy" in error_of("train", treebank, "-o", model, "--task", "toy", "--sigma", 2)
    assert "no prior" in error_of("tune", treebank, "--task", "toy")


def test_a_task_may_learn_from_running_text(add_task, treebank, tmp_path):
    add_task(gold="sent_starts", gold_name="sentences", passage=4)
    output_of("train", treebank, "-o", tmp_path / "model", "--task", "toy")
    assert [len(list(doc.sents)) for doc in Recorder.learned] == [4, 2]
    output_of("evaluate", tmp_path / "model", treebank)
    assert [token.is_sent_start for token in Recorder.given[-1]] == [True, *[None] * 5]

    (split := tmp_path / "split.txt").write_text("The DT\ndogs NNS\n\nbark VBP\n\n" * 6)
    scores = json_of("evaluate", split, treebank, "--task", "toy")
    assert scores == {"right": pytest.approx(2 / 3)}


def test_a_corpus_without_the_gold_is_refused(add_task, sample, tmp_path):
    add_task(gold="lemmas", gold_name="lemmas")
    corpus = sample / "test.txt"
    assert "has no lemmas" in error_of("train", corpus, "-o", tmp_path / "m", "--task", "toy")


def test_all_trains_each_step_in_order(treebank, tmp_path):
    model = tmp_path / "model"
    output_of("train", treebank, "-o", model, "--task", "all", "--max-iter", 9, "--dev", treebank)
    nlp = spacy.load(model)
    doc = nlp("The dogs bark")
    assert [(token.tag_, token.pos_) for token in doc[:2]] == [("DT", "DET"), ("NNS", "NOUN")]
    assert [chunk.text for chunk in doc.noun_chunks] == ["The dogs"]
    chunker = nlp.config["components"]["crf_chunker"]
    assert (chunker["max_iter"], chunker["features"]) == (9, "universal")
    assert "Score one of" in error_of("evaluate", model, treebank, "--task", "all")


def test_all_says_which_steps_the_corpus_cannot_teach(tmp_path):
    (corpus := tmp_path / "tags.txt").write_text("The DT\ndogs NNS\nbark VBP\n\n" * 3)
    status, _, said = run("train", corpus, "-o", tmp_path / "model", "--task", "all")
    assert status == 0 and "has no chunks, so the pipeline gets no chunker" in said
