"""How good the terms and their rankings are: `python -m experiments.terms`.

No corpus of keyphrases is at hand, so phrases that authors marked for another purpose stand in.
"""

import gzip
import json
import os
import re
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import spacy
from spacy.tokens import Doc

from experiments.report import fill
from recipes.inputs import require
from spacy_crfchunk import count_terms, load
from spacy_crfchunk.documents import read_document
from spacy_crfchunk.pipeline.term_finder import TermFinder
from spacy_crfchunk.terms import RANKS

PAGE = "measurements/terms.md"
HELP = Path(os.environ.get("DEBIAN_USR", "/usr"), "share/libreoffice/help")
ABSTRACTS = 600


class Document(NamedTuple):
    text: str
    gold: set[str]


def stemmed(phrase: str) -> str:
    """Ignore case, punctuation and plural endings, by a rule that knows nothing of any system."""
    words = re.findall(r"\w+", phrase.lower())
    return " ".join(re.sub(r"(?<=\w\w)(ies|es|s|e|y)$", "", word).rstrip("s") for word in words)


def with_present(text: str, phrases: Iterable[str]) -> Document:
    """Keep the phrases that the text has, as only those can be extracted."""
    whole = f" {stemmed(text)} "
    return Document(text, {each for each in map(stemmed, phrases) if each and f" {each} " in whole})


def abstracts() -> list[Document]:
    """The gold is each phrase whose initials follow it in brackets. The brackets are taken out."""
    documents = []
    with gzip.open(require("text/scitldr.jsonl.gz"), "rt", encoding="utf-8") as lines:
        for record in map(json.loads, lines):
            text, phrases = " ".join(" ".join(record["source"]).split()), []
            for match in re.finditer(r" \(([A-Z]{2,6})s?\)", text):
                words = re.findall(r"\w+", text[: match.start()])[-len(match[1]) :]
                if "".join(word[0] for word in words).upper() == match[1]:
                    phrases.append(" ".join(words))
            if phrases:
                documents.append(with_present(re.sub(r" \([A-Z]{2,6}s?\)", "", text), phrases))
    return documents[:ABSTRACTS]


def help_pages() -> list[Document]:
    """LibreOffice's how-to pages. The gold is the entries of its index that lead to each."""
    if not HELP.is_dir():
        raise SystemExit("error: install Debian's libreoffice-help-en-us, or set DEBIAN_USR.")
    entries = defaultdict(list)
    index = (HELP / "en-US" / "bookmarks.js").read_text("utf-8")
    for page, entry in re.findall(r'url:"([^"?]*/guide/[^"?]*)\?.*text:"(.*)"', index):
        entries[page] += entry.split("--")
    documents = []
    with tempfile.TemporaryDirectory() as folder:
        for page, phrases in sorted(entries.items()):
            markup = (HELP / page).read_text("utf-8").partition('<div id="DisplayArea"')[2]
            body = Path(folder, "page.html")  # without the menus and the footer
            body.write_text(f"<div {markup.partition('<footer')[0]}", "utf-8")
            text = "\n\n".join(paragraph.text for paragraph in read_document(body, "html"))
            documents.append(with_present(text, phrases))
    return [document for document in documents if document.gold]


def analysed(nlp: spacy.Language, documents: Sequence[Document]) -> list[Doc]:
    """Analyse each paragraph apart, as the command does."""
    return [Doc.from_docs(list(nlp.pipe(each.text.split("\n\n")))) for each in documents]


def scores(found: Sequence[Iterable[str]], documents: Sequence[Document]) -> list[str]:
    """Return the candidates in a document, and precision, recall and F over all of them."""
    sets = [set(map(stemmed, phrases)) for phrases in found]
    right = sum(len(a & b.gold) for a, b in zip(sets, documents, strict=True))
    given, gold = sum(map(len, sets)), sum(len(each.gold) for each in documents)
    shares = right / given, right / gold, 2 * right / (given + gold)
    return [f"{given / len(sets):.0f}", *(f"{100 * share:.1f}" for share in shares)]


def terms(**config: object) -> Callable[[Doc], list[str]]:
    return lambda doc: [span.text for span in TermFinder(doc.vocab, **config)(doc).spans["terms"]]


def main() -> None:
    sets = abstracts()[1::2], help_pages()[1::2]  # the other halves chose the settings
    for documents in sets:
        print(len(documents), "documents,", sum(len(each.gold) for each in documents), "phrases")
    ours, parser = load("en", exclude=["parser"]), spacy.load("en_core_web_sm", exclude=["ner"])
    docs = {nlp: [analysed(nlp, documents) for documents in sets] for nlp in (ours, parser)}
    rows = []
    for name, nlp, find in [
        ("Noun chunks as they are", ours, lambda doc: [chunk.text for chunk in doc.noun_chunks]),
        ("`--nested`", ours, terms(nested=True)),
        ('`--pattern "ADJ* NOUN\\|PROPN+"`', ours, terms(patterns="ADJ* NOUN|PROPN+")),
        ("Terms of `en_core_web_sm`'s chunks", parser, terms()),
        ("Terms", ours, terms()),  # last, so that the Docs keep these for the rankings
    ]:
        a, b = (scores(list(map(find, x)), y) for x, y in zip(docs[nlp], sets, strict=True))
        rows.append([name, a[0], a[2], *b])
    header = ["Candidates", "In an abstract", "Recall", "In a page", "Precision", "Recall", "F"]
    fill(PAGE, "candidates", header, rows)

    rows = []
    for rank in RANKS:
        row = [f"`{rank}`"]
        for each, documents in zip(docs[ours], sets, strict=True):
            lists = count_terms(each, rank=rank, top=5, per_document=True)
            gold = set().union(*(document.gold for document in documents))
            best = count_terms(each, rank=rank, top=100)
            row.append(scores([[term.term for term in one] for one in lists], documents)[2])
            row.append(f"{100 * fmean(stemmed(term.term) in gold for term in best):.0f}")
        rows.append(row)
    header = [
        "Rank",
        "Abstracts: recall of 5",
        "Of the top 100",
        "Pages: recall of 5",
        "Of the top 100",
    ]
    fill(PAGE, "ranks", header, rows)


if __name__ == "__main__":
    main()
