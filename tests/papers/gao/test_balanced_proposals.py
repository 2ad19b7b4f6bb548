from spacy_crfchunk.papers.gao.proposals import propose
from tests.pipeline.test_balanced import obeys, pipeline, random_model


def test_a_long_sequence_is_proposed_in_pieces_that_stay_balanced():
    nlp = pipeline(random_model("bioes"))
    doc, finder = nlp('a (b "a" b) a b ' * 40), nlp.get_pipe("crf_chunker").predictors()[0]
    batch, allowed = finder.search_space(doc, ())
    (proposals,) = propose(finder.model, batch, 1, 0.0, allowed)
    assert len(proposals.lists) > 2
    assert obeys(doc, [doc[i:j] for i, j, _ in finder.model.tags.decode(proposals.tags).tolist()])
