"""Is reading linear? CoNLL-2000's training file, once and ten times over: docs/measurements/performance.md."""

import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from spacy.vocab import Vocab

from experiments.corpora import require
from experiments.report import fill
from spacy_crfchunk.corpus import format_conll, format_jsonl, read_docs, read_sentences

_TIMES = 10


def main() -> None:
    sentences = list(read_sentences(require("conll2000/train.txt")))
    conll = "".join(map(format_conll, sentences))
    cases: dict[str, tuple[str, Callable[[Path], object]]] = {
        "Columns to sentences": (conll, _sentences),
        "The same, with no blank lines: one sentence": (conll.replace("\n\n", "\n"), _sentences),
        "JSON Lines to sentences": ("".join(map(format_jsonl, sentences)), _sentences),
        "Columns to Docs": (conll, lambda path: read_docs(path, Vocab())),
    }
    rows = []
    for name, (text, read) in cases.items():
        once, often = (_seconds(read, text * times) for times in (1, _TIMES))
        rows.append([name, f"{once:.2f}", f"{often:.2f}", f"{often / once:.1f}"])
    tokens = sum(len(sentence.words) for sentence in sentences)
    sizes = [f"Seconds, {tokens * times:,} tokens" for times in (1, _TIMES)]
    fill("measurements/performance.md", "reading", ["Reading", *sizes, "Ratio"], rows)


def _sentences(path: Path) -> object:
    return list(read_sentences(path))


def _seconds(read: Callable[[Path], object], text: str) -> float:
    with TemporaryDirectory() as folder:
        path = Path(folder, "corpus")
        path.write_text(text, "utf-8")
        started = time.process_time()
        read(path)
        return time.process_time() - started


if __name__ == "__main__":
    main()
