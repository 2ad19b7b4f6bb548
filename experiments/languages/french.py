"""The French model beside spaCy's `fr_core_news_md`, and what that pipeline's tags would add."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import replace

import spacy
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training.converters import conllu_to_docs

from experiments.english.passages import Passage
from experiments.languages.evaluate import PAGE, chunking
from experiments.languages.gold import read_gold, treebank_files
from experiments.languages.pupil import Syllabus, gather, train_language
from experiments.languages.scoring import score, singly
from experiments.report import fill
from spacy_crfchunk.corpus import Chunk, Sentence, open_text
from spacy_crfchunk.teaching.pupil import Lesson

PEER = "fr_core_news_md"

_TAG_TEMPLATES = [
    *("tag[-1] tag[0]", "tag[0] tag[1]", "tag[0] lex_tags[0]", "plain[-1] tag[0]"),
    *("tag[-2] tag[-1] tag[0]", "tag[-1] tag[0] tag[1]", "tag[0] tag[1] tag[2]"),
]


def main() -> None:
    test = read_gold("fr").test
    ours, theirs = singly(test), _by_spacys_rule(test)
    peer = spacy.load(PEER, exclude=["ner", "lemmatizer"])
    rows = [
        [
            name,
            *(f"{score(nlp.pipe, passages).f:.1f}" for passages in (ours, theirs)),
            f"{_words_a_second(nlp):,.0f}",
        ]
        for name, nlp in {"`crf_chunker`": chunking("fr"), f"`{PEER}`": peer}.items()
    ]
    fill(PAGE, "french", ["", "F, our rule", "F, spaCy's rule", "Tokens a second"], rows)

    peer.disable_pipe("parser")
    tagged = chunking("fr")
    model = train_language("fr", _retagged(gather("fr"), peer), _TAG_TEMPLATES)
    tagged.get_pipe("crf_chunker").use_model(model)
    with_tags = score(lambda texts: tagged.pipe(_tag(peer, texts)), ours)
    rows = [["Tokens", rows[0][1]], [f"Tokens and the `pos_` of `{PEER}`", f"{with_tags.f:.1f}"]]
    fill(PAGE, "tags", ["French model that reads", "F"], rows)


def _by_spacys_rule(sentences: Sequence[Sentence]) -> list[Passage]:
    """What `noun_chunks` would give with a perfect parse. Contractions stay whole, as in spaCy."""
    wanted, vocab = {"".join(s.text.split()) for s in sentences}, spacy.blank("fr").vocab
    text, passages = "\n".join(map(str.rstrip, open_text(treebank_files("fr", "GSD")[0]))), []
    for read in conllu_to_docs(text, n_sents=1, merge_subtokens=True, no_print=True):
        if "".join(read.text.split()) in wanted:
            doc = Doc(vocab).from_bytes(read.to_bytes(exclude=["user_data"]))
            chunks = [Chunk(c.start_char, c.end_char, "NP") for c in doc.noun_chunks]
            passages.append(Passage(doc.text.rstrip(), chunks))
    return passages


def _words_a_second(nlp: Language) -> float:
    """By CPU time, from raw text to lists of noun chunks, after a warm-up on other text."""
    texts = [sentence.text for sentence in read_gold("fr").training]
    list(nlp.pipe(texts[:500]))
    start, tokens = time.process_time(), 0
    for doc in nlp.pipe(texts[500:1500]):
        list(doc.noun_chunks)
        tokens += len(doc)
    return tokens / (time.process_time() - start)


def _tag(peer: Language, texts: Iterable[str | Doc]) -> Iterable[Doc]:
    """With the predicted `pos_` in `tag_`, where the lexicon does not count it."""
    for doc in peer.pipe(texts):
        for token in doc:
            token.tag = token.pos
        yield doc


def _retagged(syllabus: Syllabus, peer: Language) -> Syllabus:
    def retag(sentences: Sequence[Sentence]) -> list[Sentence]:
        docs = _tag(peer, (Doc(peer.vocab, s.words, s.spaces) for s in sentences))
        pairs = zip(sentences, docs, strict=True)
        return [replace(sentence, tags=[t.tag_ for t in doc]) for sentence, doc in pairs]

    lessons = [Lesson(retag(sentences), weight) for sentences, weight in syllabus.lessons]
    return syllabus._replace(lessons=lessons, development=retag(syllabus.development))


if __name__ == "__main__":
    main()
