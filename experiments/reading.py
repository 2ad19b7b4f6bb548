"""Is reading linear? CoNLL-2000's test file in each format, once and ten times over.

Fills a table in docs/measurements/performance.md.
"""

import json
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from spacy.vocab import Vocab

from experiments.report import fill
from recipes.inputs import require
from spacy_crfchunk.corpus import (
    Sentence,
    chunks_to_tags,
    format_conll,
    format_jsonl,
    read_docs,
    read_sentences,
)

_TIMES = 10
_REPEATS = 2

Files = dict[str, str]  # the text of each file in a folder, by name
Writer = Callable[[Sequence[Sentence]], Files]


def main() -> None:
    fill("measurements/performance.md", "reading", *measure())


def measure() -> tuple[list[str], list[list[str]]]:
    """The table's header and rows."""
    sentences = list(read_sentences(require("conll2000/test.txt")))
    cases: dict[str, tuple[Writer, Callable[[Path], object]]] = {
        "Columns to Docs": (_columns, lambda path: read_docs(path, Vocab())),
        "Columns to sentences": (_columns, _count),
        "Columns with no blank lines: one sentence": (_unbroken_columns, _count),
        "spaCy's IOB lines": (_iob, _count),
        "CoNLL-U Plus": (_conllu_plus, _count),
        "JSON Lines": (lambda each: {"a.jsonl": "".join(map(format_jsonl, each))}, _count),
        "Label Studio, all on one line": (_label_studio, _count),
        "brat, all in one text": (_brat, _count),
    }
    rows = []
    for name, (write, read) in cases.items():
        once, often = (_seconds(read, write(sentences * times)) for times in (1, _TIMES))
        rows.append([name, f"{once:.2f}", f"{often:.2f}", f"{often / once:.1f}"])
    tokens = sum(len(sentence.words) for sentence in sentences)
    sizes = [f"Seconds, {tokens * times:,} tokens" for times in (1, _TIMES)]
    return ["Reading", *sizes, "Ratio"], rows


def _count(path: Path) -> int:
    return sum(1 for _ in read_sentences(path))


def _seconds(read: Callable[[Path], object], files: Files) -> float:
    times = []
    with TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text, "utf-8")
        for _ in range(_REPEATS):
            started = time.process_time()
            read(Path(folder))
            times.append(time.process_time() - started)
    return min(times)


def _labelled(sentence: Sentence) -> list[tuple[str, str]]:
    labels = chunks_to_tags(sentence.chunks or (), len(sentence.words))
    return list(zip(sentence.words, labels, strict=True))


def _spans(sentence: Sentence) -> list[tuple[int, int, str]]:
    offsets = sentence.offsets()
    return [(offsets[a][0], offsets[b - 1][1], label) for a, b, label in sentence.chunks or ()]


def _columns(sentences: Sequence[Sentence]) -> Files:
    return {"a.conll": "".join(map(format_conll, sentences))}


def _unbroken_columns(sentences: Sequence[Sentence]) -> Files:
    return {"a.conll": "".join(format_conll(sentence)[:-1] for sentence in sentences)}


def _iob(sentences: Sequence[Sentence]) -> Files:
    return {"a.iob": "\n".join(" ".join(map("|".join, _labelled(each))) for each in sentences)}


def _conllu_plus(sentences: Sequence[Sentence]) -> Files:
    blocks = (
        "".join(f"{i}\t{word}\t{label}\n" for i, (word, label) in enumerate(_labelled(each), 1))
        for each in sentences
    )
    return {"a.conllup": "# global.columns = ID FORM CHUNK\n" + "\n".join(blocks)}


def _label_studio(sentences: Sequence[Sentence]) -> Files:
    tasks = []
    for each in sentences:
        results = [{"value": {"start": a, "end": b, "labels": [t]}} for a, b, t in _spans(each)]
        tasks.append({"data": {"text": each.text}, "annotations": [{"result": results}]})
    return {"a.json": json.dumps(tasks)}


def _brat(sentences: Sequence[Sentence]) -> Files:
    texts, origin = [sentence.text for sentence in sentences], 0
    lines: list[str] = []
    for sentence, text in zip(sentences, texts, strict=True):
        for a, b, label in _spans(sentence):
            lines.append(f"T{len(lines) + 1}\t{label} {origin + a} {origin + b}\t{text[a:b]}")
        origin += len(text) + 1
    return {"a.txt": "\n".join(texts), "a.ann": "\n".join(lines)}


if __name__ == "__main__":
    main()
