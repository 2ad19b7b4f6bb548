from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.corpus.passages import as_passages
from spacy_crfchunk.corpus.schemes import set_unknown
from spacy_crfchunk.teaching.targets import OUTPUTS, gold_labels


def test_passages_keep_every_label_and_the_spaces_between_sentences(make_sentences):
    sentences = make_sentences(16)
    set_unknown(sentences[2], [len(sentences[2].words) - 1])
    passages = as_passages(sentences)
    assert len(passages) == 8
    assert " ".join(s.text for s in passages) == " ".join(s.text for s in sentences)
    for output in OUTPUTS:
        joined, apart = (
            [label for s in each for label in gold_labels(s, output)]
            for each in (passages, sentences)
        )
        assert joined == apart


def test_nothing_follows_a_heading():
    headings = [Sentence(["Chapter", "one"])] * 4
    assert as_passages(headings) == headings
