"""The French model beside spaCy's `fr_core_news_md`, and what that pipeline's tags add."""

import time
from collections.abc import Sequence

import spacy
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training.converters import conllu_to_docs

from experiments.languages.evaluate import PAGE, chunking
from experiments.languages.scoring import score, singly
from experiments.report import fill
from recipes.english.passages import Passage
from recipes.languages.gold import read_gold, treebank_files
from spacy_crfchunk.corpus import Chunk, Sentence, open_text

PEER = "fr_core_news_md"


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
    peer.add_pipe("crf_chunker")
    with_tags = f"{score(peer.pipe, ours).f:.1f}"
    rows = [["Tokens", rows[0][1]], [f"Tokens and the `pos_` of `{PEER}`", with_tags]]
    fill(PAGE, "tags", ["French chunks from", "F"], rows)


def _by_spacys_rule(sentences: Sequence[Sentence]) -> list[Passage]:
    """What `noun_chunks` would give with a perfect parse. Contractions stay whole, as in spaCy."""
    wanted, vocab = {"".join(s.text.split()) for s in sentences}, spacy.blank("fr").vocab
    text, passages = "\n".join(map(str.rstrip, open_text(treebank_files("UD_French-GSD")[0]))), []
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


if __name__ == "__main__":
    main()
