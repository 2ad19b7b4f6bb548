import numpy as np
import pytest
from support import sample_docs, trainer_for

from spacy_crfchunk.chain.model.storage import model_to_bytes

MODELS = [
    {"types": ["NP"], "order": 2, "scheme": "bio", "support": "complete"},
    {"types": ["NP"], "order": 2, "scheme": "bio"},
    {"order": 1},
    {"order": 2, "scheme": "bio"},
    {"order": 2, "scheme": "bio", "model": "memm"},
    {"model": "semicrf"},
    {"types": ["NP"], "model": "semicrf", "order": 2, "support": "complete"},
]
TABLELESS = [{**MODELS[i], "optimizer": "perceptron"} for i in (1, 2, 5)]


def hide_some_labels(docs):
    for doc in docs[::2]:
        first, *rest = doc.spans["chunks"]
        doc.spans["chunks"], doc.spans["chunks_unknown"] = rest, [first]
    return docs


def random_weights(size, seed=0):
    return np.random.default_rng(seed).normal(0, 0.2, size).astype(np.float32)


@pytest.mark.parametrize("partial", [False, True])
@pytest.mark.parametrize("config", MODELS, ids=str)
def test_gradient_matches_finite_differences(config, partial):
    docs = sample_docs(count=12)
    if partial and config.get("model") != "memm":
        docs = hide_some_labels(docs)
    trainer = trainer_for(docs, features="paper", sigma=2.0, **config)
    objective, parameters = trainer.objective(), trainer.problem.parameters
    weights = random_weights(objective.size)
    gradient, scratch = np.empty_like(weights), np.empty_like(weights)
    objective(weights, gradient)
    spans = [matrix.span for matrix in parameters.matrices]
    spans += [parameters.tokens.sparse_span, parameters.other_span, parameters.transition_span]
    for span in spans:
        direction = np.zeros_like(weights)
        direction[span] = random_weights(objective.size, seed=1)[span] * 0.02
        change = objective(weights + direction, scratch) - objective(weights - direction, scratch)
        assert change / 2 == pytest.approx(gradient @ direction, rel=0.01, abs=3e-4)


@pytest.mark.parametrize("config", [*MODELS, *TABLELESS], ids=str)
def test_the_exported_model_scores_as_training_did(config):
    trainer = trainer_for(sample_docs(count=30), features="paper", **config)
    problem, unseen = trainer.problem, trainer_for(sample_docs("test"), features="paper", **config)
    batch, parameters = unseen.problem.dataset.batch, problem.parameters
    weights = random_weights(parameters.size)
    weights[::3] = 0
    model = parameters.export(weights)
    expected = model.scores(batch, slice(0, len(batch)))
    parameters.load(weights, problem.workers)
    np.testing.assert_allclose(parameters.scores(parameters.encode(batch)), expected, atol=1e-5)
    assert model.weight_count == parameters.sharers[weights != 0].sum()
    assert model.weights.values.all()


def test_supported_and_complete_features_by_definition():
    """Count Table 1's features with strings and sets."""
    docs = sample_docs(count=40)
    config = {"features": "paper", "types": ["NP"], "order": 2, "scheme": "bio"}
    templates = trainer_for(docs, **config).problem.structure.templates
    supported = set()
    for doc in docs:
        tags = ["O"] * len(doc)
        for span in (span for span in doc.spans["chunks"] if span.label_ == "NP"):
            tags[span.start : span.end] = ["B"] + ["I"] * (len(span) - 1)

        def value(part, i, doc=doc):
            at = i + part.offset
            if not 0 <= at < len(doc):
                return at if at < 0 else at - len(doc)
            return doc[at].text if part.attribute == "word" else doc[at].tag_

        for i, (before, tag) in enumerate(zip(["O", *tags], tags, strict=False)):
            for template in templates:
                predicate = template, *(value(part, i) for part in template.parts)
                supported |= {(predicate, tag), (predicate, before + tag)}
    predicates = {predicate for predicate, _ in supported}
    assert trainer_for(docs, **config).problem.parameters.sharers.sum() == len(supported) + 21
    assert (
        trainer_for(docs, support="complete", **config).problem.parameters.sharers.sum()
        == 11 * len(predicates) + 21
    )


def test_log_odds_leave_each_sentence_out():
    docs = sample_docs(count=60)
    problem = trainer_for(docs, features="words", model="semicrf", max_length=8).problem
    words = [[token.lower_ for token in doc] for doc in docs]
    chunks = [{(span.start, span.end) for span in doc.spans["chunks"]} for doc in docs]
    checked = 0
    for i, sentence in enumerate(words):
        for end, word in enumerate(sentence, start=1):
            if word in ("the", "in", "we"):
                others = [
                    (k, k + 1) in chunks[j]
                    for j, other in enumerate(words)
                    for k, each in enumerate(other)
                    if j != i and each == word
                ]
                expected = np.log((sum(others) + 1) / (len(others) - sum(others) + 1))
                candidate = (problem.bounds[i] + end - 1) * problem.inputs.max_length
                assert problem.inputs.odds[candidate, 0] == pytest.approx(expected)
                checked += 1
    assert checked > 30


@pytest.mark.parametrize("config", [{"threads": 3}, {"optimizer": "perceptron", "seed": 5}])
def test_the_same_settings_give_the_same_file(config):
    docs = sample_docs()
    first, second = (
        model_to_bytes(trainer_for(docs, max_iter=3, **config).train().model()) for _ in range(2)
    )
    assert first == second


def test_tying_twins_changes_no_result():
    config = {"features": "paper", "types": ["NP"], "order": 2, "tolerance": 1e-7}
    tied, free = (
        trainer_for(sample_docs(count=20), optimizer=name, **config).train()
        for name in ("lbfgs", "cg")
    )
    assert len(tied.weights) < 0.7 * len(free.weights)
    assert tied.kept.objective == pytest.approx(free.kept.objective, rel=1e-5)
    tied, free = tied.model().weights, free.model().weights
    np.testing.assert_array_equal(tied.keys, free.keys)
    np.testing.assert_allclose(tied.values, free.values, atol=2e-3)


def test_threads_agree_on_the_gradient():
    results = []
    for threads in 1, 3:
        trainer = trainer_for(sample_docs(), threads=threads)
        assert len(trainer.problem._sums) == threads
        objective = trainer.objective()
        gradient = np.empty(objective.size, np.float32)
        results.append((objective(random_weights(objective.size), gradient), gradient))
    assert results[0][0] == pytest.approx(results[1][0])
    np.testing.assert_allclose(results[0][1], results[1][1], rtol=1e-4, atol=2e-3)
