"""The example on verb senses and frames: its mathematics, its readers and its command."""

import itertools
import json
import tarfile

import numpy as np
import pytest

from examples.verb_senses import corpora
from examples.verb_senses.__main__ import main
from examples.verb_senses.frames import FRAMES, frame_of, parse_trees
from examples.verb_senses.joint import Question, em_steps
from examples.verb_senses.mentions import OFFSETS, chunk_cues, known_forms, make_pipeline
from examples.verb_senses.models import BUCKET_OF, BUCKETS, NaiveBayes
from examples.verb_senses.scoring import p_value
from examples.verb_senses.tuning import search

# Far from the product of its marginals, which is all that either corpus shows alone.
JOINT = np.array([[0.30, 0.02, 0.03, 0.10], [0.02, 0.25, 0.02, 0.01], [0.01, 0.02, 0.20, 0.02]])


def half_labelled(count, seed):
    """Draw from JOINT. Half show their sense and a noisy frame, and half the reverse."""
    random = np.random.default_rng(seed)
    labels = np.unravel_index(random.choice(JOINT.size, count, p=JOINT.ravel()), JOINT.shape)
    likelihoods = []
    for side, (true, size) in enumerate(zip(labels, JOINT.shape, strict=True)):
        channel = 0.6 * np.eye(size) + 0.4 / size
        seen = np.where(random.random(count) < 0.6, true, random.integers(size, size=count))
        known = np.arange(count) % 2 == side
        likelihoods.append(np.where(known[:, None], np.eye(size)[true], channel[seen]))
    return likelihoods


@pytest.mark.parametrize("pseudocount", [0.25, 1])
@pytest.mark.parametrize("seed", range(3))
def test_em_never_lowers_its_objective_and_recovers_the_distribution(seed, pseudocount):
    tables, objectives = zip(*em_steps(*half_labelled(20_000, seed), pseudocount), strict=True)
    assert len(objectives) > 5
    assert (np.diff(objectives) >= 0).all()
    assert tables[-1] == pytest.approx(JOINT, abs=0.015)


def test_em_agrees_with_enumeration():
    senses, frames = half_labelled(12, seed=0)
    for (table, objective), (following, _) in itertools.pairwise(em_steps(senses, frames, 2)):
        cells = [np.outer(s, f) * table for s, f in zip(senses, frames, strict=True)]
        expected = sum(np.log(cell.sum()) for cell in cells) + 2 * np.log(table).sum()
        counts = sum(cell / cell.sum() for cell in cells) + 2
        assert objective == pytest.approx(expected)
        assert following == pytest.approx(counts / counts.sum())


def test_inference_sums_out_the_other_label_with_each_term_weighted():
    random = np.random.default_rng(0)
    prior, link = random.dirichlet(np.ones(3)), random.dirichlet(np.ones(4), 3)
    own, other = random.random((200, 3)), random.random((200, 4))
    question = Question("sense", np.array(list("abc")), prior, np.log(own), link, np.log(other))
    weights = {"sense prior": 0.5, "sense own": 2, "sense link": 3, "sense other": 4}
    cells = prior[:, None] ** 0.5 * own[:, :, None] ** 2 * link**3 * other[:, None, :] ** 4
    assert list(question.answers(weights)) == ["abc"[i] for i in cells.sum(axis=2).argmax(axis=1)]


def test_naive_bayes_weighs_terms_in_training_and_in_inference():
    terms = np.array([[5, 7], [7, 0]], dtype=np.uint64)
    model = NaiveBayes(terms, np.array([0, 1]), 2, np.array([3.0, 1.0]), smoothing=2)
    # Term 7 counts 1 of 4 in the first class and 3 of 4 in the second, so P(7) is a half.
    ratios = np.log(np.array([1 + 2 * 0.5, 3 + 2 * 0.5]) / (4 + 2) / 0.5)
    evidence = model.evidence(np.array([[7, 9], [6, 7], [0, 0]], dtype=np.uint64))
    assert evidence == pytest.approx(np.array([3 * ratios, ratios, [0, 0]]))


def test_buckets_are_the_papers():
    bucket = {offset: BUCKETS[i] for offset, i in zip(OFFSETS, BUCKET_OF, strict=True)}
    assert [bucket[offset] for offset in (-6, -5, -3, -2, -1, 1, 2, 3, 5, 6)] == [
        *("..-6", "-5..-3", "-5..-3", "-2", "-1", "+1", "+2", "+3..+5", "+3..+5", "+6.."),
    ]


def test_search_climbs_in_both_directions_and_leaves_other_settings():
    def score(settings):
        return -abs(settings["a"] - 8) - abs(settings["b"] - 0.25) + settings["c"]

    assert search({"a": 1, "b": 1, "c": 1}, "ab", score) == {"a": 8, "b": 0.25, "c": 1}


def test_the_paired_test_swaps_whole_documents():
    wrong, right = np.zeros(40, dtype=bool), np.ones(40, dtype=bool)
    assert p_value(right, right, np.arange(40)) == 1
    assert p_value(wrong, right, np.arange(40)) == 0.0001
    assert p_value(right, wrong, np.arange(40) // 10) == pytest.approx(2 / 2**4, abs=0.01)


NP, PP, PRT = "(NP (PRP it))", "(PP (IN to) (NP (PRP us)))", "(PRT (RP up))"
TO, ING = "(VP (TO to) (VP (VB go)))", "(VP (VBG going))"
CLAUSE = "(SBAR (IN that) (S (NP-SBJ (PRP we)) (VP (VBD won))))"
SISTERS = [
    ("none", "(NP-TMP (NN today)) (ADVP (RB well))"),
    ("NP", f"{NP} (S-PRP {TO})"),
    ("PP", PP),
    ("NP PP", NP + PP),
    ("VPing", f"(S {ING})"),
    ("NP VPing", f"(S (NP-SBJ (PRP us)) {ING})"),
    ("VPto", f"(S {TO})"),
    ("NP VPto", f"{NP} (S {TO})"),
    ("S for to", f"(SBAR (IN for) (S (NP-SBJ (PRP us)) {TO}))"),
    ("NP SBAR", NP + CLAUSE),
    ("NP NP", "(S (NP-SBJ (PRP it)) (NP-PRD (NN art)))"),
    ("PRT", PRT),
    ("NP PRT", NP + PRT + PP),
    ("PP PRT", PRT + PP),
    ("VP PRT", f"{PRT} (S {ING})"),
    ("SBAR PRT", PRT + CLAUSE),
    ("other", CLAUSE),
]


def frames_in(brackets):
    (tree,) = parse_trees(brackets)
    return {leaf.word: frame_of(leaf, ancestors) for leaf, ancestors in tree.leaves()}


def test_each_of_the_seventeen_frames_is_read():
    assert tuple(frames_in(f"(VP (VBD v) {sisters})")["v"] for _, sisters in SISTERS) == FRAMES
    assert tuple(frame for frame, _ in SISTERS) == FRAMES


@pytest.mark.parametrize(
    ("brackets", "frame"),
    [
        ("(VP (VBD was) (VP (VBN v) (PP (IN by) (NP-LGS (PRP us)))))", "NP"),
        (f"(VP (VBD was) (VP (VBN v) {NP}))", "NP NP"),
        (f"(VP (VBZ has) (VP (VBN been) (VP (VBN v) (S {TO}))))", "NP VPto"),
        (f"(VP (VBZ has) (NP {NP} (VP (VBN v) {PP})))", "NP PP"),
        ("(VP (VBP ’ve) (VP (VP (VBN come)) (CC and) (VP (VBN v))))", "none"),
        (f"(SQ (VBZ Has) {NP} (VP (VBN v)))", "none"),
        ("(NP (VBN v) (NNS cars))", None),
        ("(VP (VBD v) (VP (VBN paid)))", None),
    ],
)
def test_passives_are_undone_and_other_participles_are_not(brackets, frame):
    assert frames_in(brackets)["v"] == frame


@pytest.mark.parametrize(
    ("sentence", "position", "cue"),
    [
        ("She began to read the letter.", 1, "active ['VPto', 'NP']"),
        ("He was given a book by us.", 2, "passive ['NP', 'PP by']"),
        ("They are leaving. We stay.", 2, "active ['.']"),
    ],
)
def test_cues_give_the_voice_and_the_chunks_up_to_the_sentences_end(sentence, position, cue):
    assert f"two chunks: {cue}" in chunk_cues(make_pipeline()(sentence)[position])


def naf(*sentences):
    """A document in SemCor's layout. A sentence's second token is its verb."""
    tokens, terms = [], []
    for number, (words, lemma, key) in enumerate(sentences):
        terms.append(
            f'<term id="t{number}" pos="VB" lemma="{lemma}" type="close">\n<span>\n'
            f'<target id="w{len(tokens) + 1}"/></span><externalReferences>'
            f'<externalRef reference="{key}" reftype="lexical_key"/></externalReferences></term>'
        )
        for word in words.split():
            tokens.append(f'<wf id="w{len(tokens)}" sent="{number}" para="1">{word}</wf>')
    return f"<NAF><text>{''.join(tokens)}</text><terms>{''.join(terms)}</terms></NAF>"


def test_semcor_is_read_alike_from_a_folder_and_an_archive(tmp_path):
    (tmp_path / "a.naf").write_text(
        naf(
            ("New_York carried_out R&amp;D", "carry_out", "2:36:00::"),
            ("It began", "begin", "2:30:00::;2:42:00::"),
            ("A play", "play", "1:10:00::"),
        )
    )
    with tarfile.open(tmp_path / "semcor.tar.xz", "w:xz") as archive:
        archive.add(tmp_path / "a.naf", "semcor3.0/brown1/a.naf")
    (text,) = corpora.read_semcor(tmp_path)
    assert text.words == ["New", "York", "carried", "out", "R&D", "It", "began", "A", "play"]
    assert np.flatnonzero(text.starts).tolist() == [0, 5, 7]
    assert text.targets == [(2, "carry_out%2:36:00", "carry")]
    assert corpora.read_semcor(tmp_path / "semcor.tar.xz") == [text]


def test_the_papers_verbs_need_fewer_mentions_than_others():
    pairs = [("Began", "begin")] * 30 + [("ran", "run")] * 99 + [("took", "take")] * 100
    pairs += [("was", "be")] * 100 + [("tuk", "take"), ("takes", "take")]
    targets = [corpora.Target(i, "", lemma) for i, (_, lemma) in enumerate(pairs)]
    text = corpora.Text([word for word, _ in pairs], targets=targets)
    assert known_forms([text]) == {"began": "begin", "took": "take", "takes": "take"}


@pytest.fixture
def data(tmp_path, monkeypatch):
    """Ten documents of each corpus, in which each sense of "begin" has a frame of its own."""
    senses = [("They began to sing .", "begin", "2:30:00::")] * 3
    senses += [("They began a war .", "begin", "2:30:01::")] * 2
    sisters = [f"(S {TO})"] * 3 + ["(NP (DT a) (NN song))"]
    trees = [f"(ROOT (S (NP-SBJ (PRP We)) (VP (VBD began) {s}) (. .)))" for s in sisters]
    for folder in "semcor3.0", "gum":
        (tmp_path / folder).mkdir()
    for number in range(10):
        (tmp_path / "semcor3.0" / f"{number}.naf").write_text(naf(*senses))
        (tmp_path / "gum" / f"GUM_news_{number}.ptb").write_text("\n\n".join(trees))
    monkeypatch.setenv("CRFCHUNK_DATA", str(tmp_path))
    monkeypatch.setattr(corpora, "DOWNLOADS", tmp_path / "downloads")
    return tmp_path


def test_the_command_scores_three_systems_on_both_tasks(data, capsys):
    main(["--json"])
    assert json.loads(capsys.readouterr().out) == {
        "sense": {"baseline": 0.6, "independent": 1, "joint": 1},
        "frame": {"baseline": 0.75, "independent": 1, "joint": 1},
    }
    main([])
    lines = capsys.readouterr().out.splitlines()
    rows = {
        row[0]: row[1:] for row in ([c.strip() for c in x.split("|")[1:-1]] for x in lines) if row
    }
    assert rows["Senses, all verbs"][:4] == ["10", "60.0", "100.0", "100.0"]
    assert rows["Frames, in the paper"][1:4] == ["38.8", "59.3", "61.4"]
    assert rows["begin"] == ["NP", "VPto"]
    table = np.array([rows["begin%2:30:00"], rows["begin%2:30:01"]], dtype=int)
    assert min(table[0, 1], table[1, 0]) > 3 * max(table[0, 0], table[1, 1])


def test_the_command_labels_sentences(data, capsys):
    main(["She began to dance.", "", "He began a book."])
    assert capsys.readouterr().out == "began\tbegin%2:30:00\tVPto\nbegan\tbegin%2:30:01\tNP\n"
    main(["--json", "She began to dance."])
    expected = {"word": "began", "sense": "begin%2:30:00", "frame": "VPto"}
    assert json.loads(capsys.readouterr().out) == [expected]
    main(["Cats sleep."])
    assert "None of the known verbs" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("semcor3.0", None, "this needs semcor3.0.tar.xz or semcor3.0"),
        ("gum", None, "this needs gum"),
        ("gum/GUM_news_3.ptb", None, "has only 9"),
        ("gum/GUM_news_3.ptb", "(ROOT (NP", "GUM_news_3.ptb: the last tree is not closed"),
        ("gum/GUM_news_3.ptb", "Not Found", "GUM_news_3.ptb: 'Not' is outside any tree"),
        ("semcor3.0/3.naf", "<NAF><text>", "3.naf: it is cut short"),
        ("semcor3.0.tar.xz", "Not Found", "cannot read .*semcor3.0.tar.xz"),
    ],
)
def test_missing_or_damaged_data_is_reported_with_the_remedy(data, name, content, message):
    if content is None:
        (data / name).rename(data / "moved")
    else:
        (data / name).write_text(content)
    with pytest.raises(SystemExit, match=f"(?s)^error: .*{message}.*recipes fetch"):
        main([])
