"""The corpus of `spacy project run train`: CoNLL-2000 if it is at hand, and otherwise the sample.

python -m experiments.project_corpus convert
python -m experiments.project_corpus describe PIPELINE...
"""

import hashlib
import sys
from pathlib import Path
from typing import Any

import srsly

from recipes.inputs import ROOT, find, require

CORPUS = ROOT / "corpus"
RECORD = CORPUS / "source.json"
MONITORED_SENTENCES = 200
# spaCy takes a millisecond to save or load a Doc's span groups, however few spans they hold.
SENTENCES_PER_DOC = 25

CONLL_2000 = {
    "description": "A CRF chunker trained on CoNLL-2000.",
    "sources": [
        {
            "name": "CoNLL-2000",
            "author": "Tjong Kim Sang and Buchholz (2000)",
            "license": "None stated; derived from the Penn Treebank's Wall Street Journal text",
        }
    ],
}
SAMPLE = {
    "description": (
        "A CRF chunker trained on the SAMPLE corpus, a few hundred model-labelled sentences, and "
        "not on CoNLL-2000. It shows that the workflow runs, and is not fit for real text. For "
        "CoNLL-2000, run `python -m spacy project assets` or set CRFCHUNK_DATA."
    ),
    "sources": [{"name": "spacy_crfchunk sample corpus (model-labelled)", "license": "MIT"}],
}


def convert() -> None:
    if find("conll2000/train.txt") or find("conll2000/test.txt"):
        files, meta = {n: require(f"conll2000/{n}.txt") for n in ("train", "test")}, CONLL_2000
        print("Using CoNLL-2000.")
    else:
        files, meta = (
            {n: ROOT / "assets" / "sample" / f"{n}.txt" for n in ("train", "test")},
            SAMPLE,
        )
        print("CoNLL-2000 is not at hand: using the model-labelled SAMPLE corpus in assets/sample.")
    checksums = [hashlib.md5(path.read_bytes()).hexdigest() for path in files.values()]
    record = {"checksums": checksums, "meta": meta}
    written = all((CORPUS / f"{name}.spacy").exists() for name in ("train", "dev", "test"))
    if not (written and RECORD.exists() and srsly.read_json(RECORD) == record):
        RECORD.unlink(missing_ok=True)
        _write_docbins(files)
        srsly.write_json(RECORD, record)


def _write_docbins(files: dict[str, Path]) -> None:
    import spacy
    from spacy.tokens import Doc
    from spacy.util import minibatch

    from spacy_crfchunk.corpus import read_docs, write_docbin

    vocab = spacy.blank("en").vocab
    train, test = (read_docs(files[name], vocab) for name in ("train", "test"))
    # spaCy insists on a development set. The configs train to convergence on the whole training
    # file and choose nothing by that set, so it is the end of that file, and never the test file.
    for name, docs in ("train", train), ("dev", train[-MONITORED_SENTENCES:]), ("test", test):
        joined = map(Doc.from_docs, minibatch(docs, SENTENCES_PER_DOC))
        write_docbin(joined, CORPUS / f"{name}.spacy")


def describe(pipelines: list[str]) -> None:
    """Say in each pipeline's meta what it was trained on."""
    about: dict[str, Any] = srsly.read_json(RECORD)["meta"]
    for pipeline in pipelines:
        path = Path(pipeline, "meta.json")
        # Its scores are on sentences that it was trained on, and would mislead.
        srsly.write_json(path, srsly.read_json(path) | about | {"performance": {}})
    print(about["description"])
    print("The scores above are on training sentences. `spacy project run evaluate` tests it.")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["convert"]:
            convert()
        case ["describe", *folders]:
            describe(folders)
        case _:
            raise SystemExit(__doc__)
