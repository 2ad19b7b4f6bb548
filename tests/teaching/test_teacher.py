from dataclasses import replace

import numpy as np
import pytest

from spacy_crfchunk.corpus import Chunk, Sentence
from spacy_crfchunk.errors import CorpusError, ModelError

pytest.importorskip("torch")
pytest.importorskip("transformers")

from spacy_crfchunk.teaching import countdown, finetuning
from spacy_crfchunk.teaching.finetuning import Schedule, fine_tune
from spacy_crfchunk.teaching.network import Network
from spacy_crfchunk.teaching.teacher import Teacher

SHORT = Schedule(epochs=2, batch_subwords=128)
# 中 and 国 share a subword, and only one of them is a chunk.
CHINESE = Sentence(list("中国人"), [False] * 3, chunks=[Chunk(1, 2, "NP")])


@pytest.fixture(scope="module")
def teacher(encoder, make_sentences, tmp_path_factory):
    sentences = make_sentences(200) + [CHINESE] * 200
    return fine_tune(encoder, sentences, tmp_path_factory.mktemp("t"), replace(SHORT, epochs=6))


def test_it_learns_chunks_heads_and_tags_at_once(teacher, make_sentences):
    gold = make_sentences(20, seed=1)
    assert teacher.label([Sentence(s.words, s.spaces) for s in gold]) == gold


def test_tokens_that_share_a_subword_are_told_apart(teacher):
    assert teacher.label([replace(CHINESE, chunks=None)])[0].chunks == CHINESE.chunks


def test_a_text_longer_than_the_window_is_labelled_whole(teacher, make_sentences):
    gold = make_sentences(40, seed=2)
    (taught,) = teacher.label([Sentence([word for s in gold for word in s.words])])
    pos = [tag for s in gold for tag in s.pos]
    assert np.mean(np.array(taught.pos) == pos) > 0.9


def test_windows_label_each_token_once_from_its_own_subwords(encoder, make_sentences):
    words = [word for s in make_sentences(30) for word in s.words]
    network = Network(encoder, {"pos": ["X"]})
    windows = network.windows([Sentence(words)])
    read = [
        network.tokenizer.decode(w.subwords[first : last + 1]).replace(" ##", "")
        for w in windows
        for first, last in zip(w.first, w.last, strict=True)
    ]
    assert read == words
    assert max(len(w.subwords) for w in windows) <= 32 < len(words)


@pytest.mark.parametrize("words", [[], ["\n"], ["\u200b"], ["dog", "\u200b", "\0", "x" * 500]])
def test_tokens_with_no_subword_get_labels(teacher, words):
    (taught,) = teacher.label([Sentence(words)])
    assert len(taught.pos) == len(words)
    assert all(taught.pos)


def test_an_interrupted_run_goes_on_to_the_same_teacher(
    encoder, make_sentences, tmp_path, monkeypatch, caplog
):
    sentences = make_sentences(40)
    whole = fine_tune(encoder, sentences, tmp_path / "whole", SHORT)
    loss, steps = finetuning._loss, []

    def interrupted_once(*arguments):
        steps.append(None)
        if len(steps) == 4:
            raise KeyboardInterrupt
        return loss(*arguments)

    monkeypatch.setattr(finetuning, "_loss", interrupted_once)
    monkeypatch.setattr(finetuning, "_SECONDS_BETWEEN_CHECKPOINTS", 0)
    monkeypatch.setattr(countdown, "_SECONDS_BETWEEN_LINES", 0)
    with pytest.raises(KeyboardInterrupt):
        fine_tune(encoder, sentences, tmp_path / "parts", SHORT)
    with pytest.raises(ModelError, match="no finished teacher"):
        Teacher(tmp_path / "parts")
    with caplog.at_level("INFO", "spacy_crfchunk"):
        resumed = fine_tune(encoder, sentences, tmp_path / "parts", SHORT)
    assert "Going on from step 3 " in caplog.text
    assert " s left" in caplog.text
    ours, theirs = (each.scores(sentences[:1])[0]["chunks"] for each in (whole, resumed))
    np.testing.assert_array_equal(ours, theirs)

    steps.clear()
    assert fine_tune(encoder, sentences, tmp_path / "parts", SHORT).fingerprint == whole.fingerprint
    assert not steps
    steps += [None] * 4
    changed = fine_tune(encoder, sentences[1:], tmp_path / "parts", SHORT)
    assert changed.fingerprint != whole.fingerprint


def test_mistakes_name_their_remedy(encoder, make_sentences, tmp_path):
    with pytest.raises(CorpusError, match="nothing to learn"):
        fine_tune(encoder, [Sentence(["dog"])], tmp_path / "teacher")
    with pytest.raises(ModelError, match="a folder that holds one"):
        fine_tune(tmp_path, make_sentences(1), tmp_path / "teacher")
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(ModelError, match="is not a teacher"):
        fine_tune(encoder, make_sentences(1), tmp_path)
    assert (tmp_path / "notes.txt").exists()
