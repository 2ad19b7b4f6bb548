"""The French and German pipelines beside spaCy's, on the same test sentences."""

from collections.abc import Sequence

import spacy
from spacy.tokens import Doc
from spacy.training.converters import conllu_to_docs

from experiments.languages.analysis import analysis, boundaries
from experiments.languages.evaluate import PAGE
from experiments.languages.figures import cell
from experiments.languages.scoring import score, singly
from experiments.report import fill
from recipes.english.passages import Passage
from recipes.languages.gold import read_gold, treebank_files
from spacy_crfchunk import load
from spacy_crfchunk.corpus import Chunk, Sentence, open_text

PEERS = {"fr": "fr_core_news_md", "de": "de_core_news_sm"}


def main() -> None:
    rows = []
    for code, name in PEERS.items():
        test = read_gold(code).test
        for label, nlp in (
            (f'load("{code}")', load(code)),
            (name, spacy.load(name, exclude=["ner"])),
        ):
            docs = list(nlp.pipe(sentence.text for sentence in test))
            pos, features, lemmas, arcs, _ = analysis(test, docs)
            is_universal = any(token.dep_ == "nsubj" for doc in docs for token in doc)
            figures = [
                *(boundaries(nlp.pipe, test, " "), pos, features, lemmas),
                score(nlp.pipe, singly(test)).f,
                score(nlp.pipe, _by_spacys_rule(test)).f if code == "fr" else None,
                arcs if is_universal else None,
            ]
            rows.append([f"`{label}`", *map(cell, figures)])
    header = ["", "Sentences", "UPOS", "Features", "Noun lemmas", "Chunks, our rule"]
    fill(PAGE, "peers", [*header, "Chunks, spaCy's rule", "Arcs to nominals"], rows)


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


if __name__ == "__main__":
    main()
