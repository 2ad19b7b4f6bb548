"""F, time and memory of `crfchunk train` on CoNLL-2000: `python -m experiments.results`."""

import tempfile
from pathlib import Path

import srsly

from benchmarks.measuring import process_seconds
from experiments.report import fill
from recipes.inputs import require

FLAGS = ["--features paper", "--types NP", ""]


def main() -> None:
    train, test, rows = require("conll2000/train.txt"), require("conll2000/test.txt"), []
    for flags in FLAGS:
        with tempfile.TemporaryDirectory() as scratch:
            model, scores = Path(scratch, "model"), Path(scratch, "scores.json")
            command = "-m", "spacy_crfchunk", "train", train, "-o", model, "--tagger", "none"
            seconds, megabytes = process_seconds(*command, *flags.split())
            process_seconds("-m", "spacy_crfchunk", "evaluate", model, test, "-o", scores)
            f_score = srsly.read_json(scores)["f"]
            size = (model / "crf_chunker" / "model.crf").stat().st_size
        rows.append(
            [
                f"`{flags}`" if flags else "none",
                "NP" if "NP" in flags else "all",
                f"{100 * f_score:.2f}",
                f"{seconds:.1f} s",
                f"{megabytes:,} MB",
                f"{size / 1e6:.0f} MB",
            ]
        )
    fill(
        "measurements/training.md",
        "conll2000",
        ["Flags", "Types", "F", "Time", "Peak memory", "Model"],
        rows,
    )


if __name__ == "__main__":
    main()
