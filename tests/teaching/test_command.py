"""`crfchunk train --teacher` from end to end, with an encoder that learns a toy grammar."""

import json
import re
import subprocess
import sys

import pytest
import spacy
from commands import error_of, json_of, output_of, run
from support import texts

from spacy_crfchunk.commands import teach
from spacy_crfchunk.corpus import Chunk, Sentence, format_jsonl, to_doc
from spacy_crfchunk.features.lexicon import Lexicon

QUICKLY = ("--teacher-epochs", 8, "--listed-words", 50, "--threads", 1)
TEXT = "the famous baker nervous often chased a zebra."


def write_corpus(path, sentences):
    path.write_text("".join(map(format_jsonl, sentences)), "utf-8")
    return path


@pytest.fixture(scope="module")
def files(tmp_path_factory, make_sentences):
    folder = tmp_path_factory.mktemp("teaching")
    write_corpus(folder / "gold.jsonl", make_sentences(200))
    write_corpus(folder / "dev.jsonl", make_sentences(20, seed=1))
    prose = " ".join(sentence.text for sentence in make_sentences(30, seed=2))
    (folder / "prose.txt").write_text(f"{prose}\n\nthe\nunicorn liked a dog.\n")
    (folder / "more").mkdir()
    (folder / "more" / "a.jsonl").write_text(json.dumps({"text": "a cat\n\nliked the griffin."}))
    return folder


def command(files, encoder, output, *flags, corpus=None):
    raw = "--unlabelled", files / "prose.txt", "--unlabelled", files / "more"
    corpus = corpus or files / "gold.jsonl"
    return "train", corpus, "-o", output, "--teacher", encoder, *raw, *QUICKLY, *flags


@pytest.fixture(scope="module")
def taught(files, encoder):
    status, _, log = run(*command(files, encoder, files / "out", "--dev", files / "dev.jsonl"))
    assert status == 0, log
    return files / "out", log


def lexicon_of(pipeline):
    return Lexicon.from_tables(spacy.load(pipeline).pipeline[-1][1].predictors()[0].model.tables)


def test_the_pupil_chunks_raw_text_and_is_reported_beside_its_teacher(taught):
    pipeline, log = taught
    chunks = list(spacy.load(pipeline)(TEXT).noun_chunks)
    assert texts(chunks) == ["the famous baker nervous", "a zebra"]
    assert chunks[0].root.text == "baker"
    assert float(re.search(r"Dev F: teacher ([\d.]+), pupil 100.00", log)[1]) > 70
    assert "warning" not in log


def test_the_lexicon_has_the_corpus_each_raw_text_and_the_word_list(taught):
    pytest.importorskip("wordfreq")
    assert {"baker", "unicorn", "griffin", "and"} <= lexicon_of(taught[0]).words.keys()
    assert "unicorn" not in spacy.load(taught[0]).vocab.strings


def test_the_pipeline_needs_no_pytorch(taught):
    hide = "import sys; sys.modules.update(torch=None, transformers=None, wordfreq=None)"
    use = f"import spacy; print(len(list(spacy.load(sys.argv[1])({TEXT!r}).noun_chunks)))"
    code = [sys.executable, "-c", f"{hide}; {use}", taught[0]]
    assert subprocess.run(code, capture_output=True, text=True, check=True).stdout == "2\n"


def test_another_run_uses_the_kept_teacher_and_labels(taught, files, encoder, tmp_path):
    kept = files / "out-teaching"
    before = {path: path.stat().st_mtime_ns for path in kept.rglob("*")}
    flags = "--teacher-dir", kept, "--taught-weight", 0.1, "--compact"
    status, _, log = run(*command(files, encoder, tmp_path / "out", *flags))
    assert status == 0 and "Using the teacher in" in log
    assert {path: path.stat().st_mtime_ns for path in kept.rglob("*")} == before
    assert len(list(spacy.load(tmp_path / "out")(TEXT).noun_chunks)) == 2


def test_a_pupil_can_be_explained_and_continued(taught, files, tmp_path, make_sentences):
    assert "lex_class[0]=DET" in output_of("explain", "-m", taught[0], "--top", 200, TEXT)
    output_of("train", files / "dev.jsonl", "--init", taught[0], "-o", tmp_path, "--threads", 1)
    assert lexicon_of(tmp_path).words == lexicon_of(taught[0]).words
    nlp = spacy.load(tmp_path)
    nlp.get_pipe("crf_chunker").fit([to_doc(s, nlp.vocab) for s in make_sentences(5)], resume=True)
    assert texts(nlp(TEXT).noun_chunks) == ["the famous baker nervous", "a zebra"]


def test_it_teaches_tags(files, encoder, tmp_path):
    flags = "--task", "tag", "--tag-column", "universal"
    output_of(*command(files, encoder, tmp_path / "out", *flags))
    doc = spacy.load(tmp_path / "out")("a curious cat often")
    assert [token.pos_ for token in doc] == ["DET", "ADJ", "NOUN", "ADV"]


def test_it_teaches_entities_from_a_corpus_with_no_tags(files, encoder, tmp_path, make_sentences):
    def people(sentence):
        found = [i for i, word in enumerate(sentence.words) if word in ("baker", "tailor")]
        return Sentence(sentence.words, chunks=[Chunk(i, i + 1, "PER") for i in found])

    corpus = write_corpus(tmp_path / "people.jsonl", map(people, make_sentences(200)))
    output_of(*command(files, encoder, tmp_path / "out", "--set-ents", corpus=corpus))
    assert texts(spacy.load(tmp_path / "out")(TEXT).ents) == ["baker"]
    assert lexicon_of(tmp_path / "out").word_class("tailor").startswith("PER")


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        (("--taught-weight", 0), "more than 0"),
        (("--rerank", "perceptron"), "do not go together"),
        (("--optimizer", "gis"), "do not go together"),
        (("--task", "segment"), "do not go together"),
        (("--features", "rich"), "raw text lacks"),
        (("--unlabelled", "absent.txt"), "absent.txt"),
    ],
)
def test_mistakes_are_refused_before_the_teacher_starts(
    files, tmp_path, monkeypatch, flags, remedy
):
    monkeypatch.setattr(teach, "find_spec", bool)
    assert remedy in error_of(*command(files, tmp_path, tmp_path / "out", *flags))
    assert not list(tmp_path.iterdir())


def test_missing_flags_and_packages_are_named(files, tmp_path, monkeypatch):
    start = "train", files / "gold.jsonl", "-o", tmp_path / "out"
    assert "needs --teacher" in error_of(*start, "--unlabelled", files / "prose.txt")
    assert "--unlabelled" in error_of(*start, "--teacher", "any")
    assert "only teaching builds" in error_of(*start, "--features", "lexicon")
    monkeypatch.setitem(sys.modules, "torch", None)
    assert 'pip install ".[teacher]"' in error_of(*command(files, "any", tmp_path / "out"))


def test_plain_training_learns_the_tokens_that_the_pipeline_will_make(tmp_path):
    words, pos = ["Học sinh", "mua", "10 000", "sách"], ["NOUN", "VERB", "NUM", "NOUN"]
    gold = Sentence(words, pos=pos, chunks=[Chunk(0, 1, "NP"), Chunk(2, 4, "NP")], heads=[0, 3])
    corpus = write_corpus(tmp_path / "gold.jsonl", [gold] * 3)
    output_of("train", corpus, "-o", tmp_path / "out", "--lang", "xx", "--threads", 1)
    assert texts(spacy.load(tmp_path / "out")(gold.text).noun_chunks) == ["Học sinh", "10 000 sách"]
    assert json_of("evaluate", tmp_path / "out", corpus)["f"] == 1


def test_raw_text_comes_from_documents_and_from_a_named_column(tmp_path):
    (tmp_path / "a.csv").write_text("q,a\nIs it a pump?,It is a fan.\n")
    (tmp_path / "b.html").write_text("<p>A <b>valve</b></p><script>no</script>")
    teaching = teach.Teaching(
        teacher="any", teacher_dir=tmp_path, unlabelled=[str(tmp_path)], text_column=["a"]
    )
    assert list(teach._contents(teaching, spacy.blank("en"))) == ["It is a fan.", "A valve"]
