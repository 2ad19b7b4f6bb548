"""`crfchunk terms` beside en_core_web_sm with textacy: `python -m benchmarks.terms`.

Each side is a whole process, on one thread, that counts the terms of a folder of abstracts.
"""

import gzip
import json
import os
import sys
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.measuring import process_seconds

PAGE = "measurements/terms.md"
SIZES = 190, 1900  # abstracts
HEADER = ["Abstracts", "Words", "Ours", "Peer", "Ratio", "Our peak memory", "Peer's"]


def peer(folder: Path) -> None:
    """Count noun chunks by their lemmas, without determiners, with textacy."""
    import spacy
    from textacy import extract

    nlp = spacy.load("en_core_web_sm", exclude=["ner"])
    counts, documents = Counter[str](), Counter[str]()
    texts = (path.read_text("utf-8") for path in sorted(folder.iterdir()))
    for doc in nlp.pipe(texts, batch_size=32):  # the default of 256 only takes more memory
        terms = list(extract.terms_to_strings(extract.terms(doc, ncs=True), by="lemma"))
        counts.update(terms)
        documents.update(set(terms))
    for term, count in counts.most_common():
        print(term, count, documents[term], sep="\t")


def main() -> None:
    from experiments.report import fill
    from recipes.inputs import require

    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    with gzip.open(require("text/scitldr.jsonl.gz"), "rt", encoding="utf-8") as lines:
        texts = [" ".join(" ".join(json.loads(line)["source"]).split()) for line in lines]
    rows = []
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            for n, text in enumerate(texts[:size]):
                Path(folder, f"{n}.txt").write_text(text, "utf-8")
            command = "-m", "spacy_crfchunk", "terms", "-i", folder, "-f", "csv"
            if not rows:
                process_seconds(*command)  # so that the kernels are compiled
            ours, theirs = process_seconds(*command), process_seconds("-m", __spec__.name, folder)
        words = sum(len(text.split()) for text in texts[:size])
        times = f"{ours.value:.1f} s", f"{theirs.value:.1f} s", f"{theirs.value / ours.value:.1f}x"
        memory = f"{ours.megabytes:,} MB", f"{theirs.megabytes:,} MB"
        rows.append([f"{size:,}", f"{words:,}", *times, *memory])
    fill(PAGE, "speed", HEADER, rows)


if __name__ == "__main__":
    peer(Path(sys.argv[1])) if sys.argv[1:] else main()
