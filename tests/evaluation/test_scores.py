import random

import pytest
import spacy
from spacy.tokens import Doc, Span

from spacy_crfchunk.commands.building import train_pipeline
from spacy_crfchunk.corpus import (
    Chunk,
    ReadOptions,
    Sentence,
    chunks_to_tags,
    from_doc,
    read_docs,
    tags_to_chunks,
    to_doc,
)
from spacy_crfchunk.corpus.schemes import set_partial
from spacy_crfchunk.evaluation.alignment import Aligned, align
from spacy_crfchunk.evaluation.mistakes import Mistake, commonest_mistakes
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.tasks.chunk.chunk_scorer import align_chunks, predict_chunks
from spacy_crfchunk.tasks.inputs import unchunked
from spacy_crfchunk.tasks.recipe import Recipe
from spacy_crfchunk.tasks.segment.word_scorer import align_words, recall_by_vocabulary

VOCAB = spacy.blank("en").vocab


def aligned(gold, predicted):
    return Aligned(tags_to_chunks(gold), tags_to_chunks(predicted), list(range(len(gold))), set())


def doc_of(tags):
    sentence = Sentence(["w"] * len(tags.split()))
    set_partial(sentence, tags.split())
    return to_doc(sentence, VOCAB)


def assert_agrees_with_seqeval(ours, gold, predicted):
    metrics = pytest.importorskip("seqeval.metrics")
    theirs = metrics.classification_report(gold, predicted, output_dict=True, zero_division=0)
    names = {name for name in theirs if not name.endswith(" avg")}
    assert set(ours["per_type"]) == names
    for name, measures in [("micro avg", ours), *ours["per_type"].items()]:
        assert measures["precision"] == theirs[name]["precision"]
        assert measures["recall"] == theirs[name]["recall"]
        assert measures["gold"] == theirs[name]["support"]
        assert measures["f"] == pytest.approx(theirs[name]["f1-score"], abs=1e-15)


@pytest.mark.parametrize("prefixes", ["BI", "IE", "BIES"])
@pytest.mark.parametrize("seed", range(3))
def test_random_tags_score_as_in_seqeval(prefixes, seed):
    rng = random.Random(seed)
    tags = ["O", *(f"{prefix}-{kind}" for prefix in prefixes for kind in ("NP", "VP", "A-B"))]
    gold = [rng.choices(tags, k=rng.randint(1, 12)) for _ in range(150)]
    predicted = [[rng.choice(tags) if rng.random() < 0.3 else t for t in row] for row in gold]
    assert_agrees_with_seqeval(Scores.of(map(aligned, gold, predicted)).as_json(), gold, predicted)


def test_real_predictions_score_as_in_seqeval(corpora, tmp_path):
    start = (corpora / "conll2000/train.txt").read_text().split("\n\n")[:300]
    (tmp_path / "train.txt").write_text("\n\n".join(start))
    nlp, test = spacy.blank("en"), corpora / "conll2000/test.txt"
    recipe = Recipe(given={"features": "paper", "max_iter": 10, "threads": 1}, tagger="none")
    train_pipeline(nlp, recipe, read_docs(tmp_path / "train.txt", nlp.vocab, ReadOptions()))
    references = read_docs(test, nlp.vocab)
    ours = Scores.of(predict_chunks(nlp, references)).as_json()

    blocks = test.read_text().strip().split("\n\n")
    gold = [[line.split()[-1] for line in block.splitlines()] for block in blocks]
    docs = nlp.pipe(map(unchunked, references))
    predicted = [chunks_to_tags(from_doc(doc).chunks, len(doc)) for doc in docs]
    assert 0.8 < ours["f"] < 0.95
    assert_agrees_with_seqeval(ours, gold, predicted)
    assert ours["accuracy"] == pytest.importorskip("seqeval.metrics").accuracy_score(
        gold, predicted
    )


def test_a_prediction_that_cuts_a_gold_token_is_wrong_not_dropped():
    reference = Doc(VOCAB, words=["well-known", "cats", "nap"])
    doc = Doc(VOCAB, words=["well", "-", "known", "\n", "cats", "nap"])
    gold = [Span(reference, 0, 2, "NP"), Span(reference, 2, 3, "VP")]
    found = [Span(doc, 2, 5, "NP"), Span(doc, 5, 6, "VP")]
    result = Scores.of([align(reference, gold, doc, found)]).as_json()
    assert (result["precision"], result["recall"]) == (0.5, 0.5)


@pytest.mark.parametrize(
    ("gold", "predicted", "types", "counts"),
    [
        ("B-NP ? O B-NP", "B-NP O O B-NP", None, (1, 1, 2)),  # the first NP may end anywhere
        ("B-NP ? O B-NP", "B-NP I-NP O B-NP", None, (1, 1, 2)),
        ("? I-NP O B-NP", "O B-NP B-NP B-NP", None, (1, 2, 2)),
        ("B-VP ? O B-NP", "B-NP O O B-NP", ["NP"], (1, 2, 3)),  # whatever it is, it is no NP
    ],
)
def test_uncertain_chunks_count_neither_way(gold, predicted, types, counts):
    doc = doc_of(predicted)
    scores = Scores.of([align_chunks(doc_of(gold), doc, doc.spans["chunks"], types)])
    assert (scores.gold.total(), scores.predicted.total(), scores.tokens) == counts


def test_a_gold_chunk_on_unknown_tokens_is_not_a_miss():
    chunk = Chunk(0, 2, "NP")
    assert Scores.of([Aligned([chunk], [chunk], [0, 1], {1})]).gold.total() == 0


def test_words_are_scored_by_character_and_by_vocabulary():
    words = ["我们", "喜欢", "猫"]
    reference, doc = (
        Doc(VOCAB, words=each, spaces=[False] * len(each))
        for each in (words, ["我们", "喜", "欢", "猫"])
    )
    text = align_words(reference, doc)
    result = Scores.of([text]).as_json()
    assert (result["precision"], result["recall"], result["accuracy"]) == (2 / 4, 2 / 3, 4 / 5)
    assert recall_by_vocabulary([text], [words], {"我们"}.__contains__) == {
        "known": {"recall": 1, "gold": 1},
        "unknown": {"recall": 0.5, "gold": 2},
    }


def test_mistakes_are_grouped_by_shape():
    merged = aligned(["B-NP", "O", "B-NP", "B-VP"], ["B-NP", "I-NP", "I-NP", "B-VP"])
    two = aligned(["B-NP", "I-NP", "B-VP", "O"], ["O", "B-NP", "B-NP", "O"])
    words = [list("efgh"), list("xyzw"), list("abcd"), list("abcd")]
    assert commonest_mistakes([two, merged, merged, merged], words, 3) == [
        Mistake(3, "NP _ NP", "NP", "[a] b [c]", "[a b c]"),
        Mistake(1, "NP", "_ NP", "[e f]", "e [f]"),
        Mistake(1, "VP", "NP", "[g]", "[g]"),
    ]
