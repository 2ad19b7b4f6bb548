"""What a user could train without the bundled models: `crfchunk train` on the same gold.

    python -m experiments.languages.baseline CHECKOUT

CHECKOUT is a copy of this repository at the commit to compare with.
"""

import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from spacy.vocab import Vocab

from recipes.languages.gold import CODES, read_gold
from recipes.workspace import workspace
from spacy_crfchunk.corpus import to_doc, write_docbin

BASELINES = workspace("languages") / "baselines"


def train_baseline(code: str, checkout: Path) -> None:
    """The treebanks' own tags are left out: they differ between treebanks, and UPOS does not."""
    corpus, vocab = BASELINES / f"{code}.spacy", Vocab()
    write_docbin(
        [to_doc(replace(s, tags=None), vocab, arcs=False) for s in read_gold(code).training], corpus
    )
    arguments = ["train", corpus, "-o", BASELINES / code, "--lang", code, "--threads", "1"]
    subprocess.run(
        [sys.executable, "-m", "spacy_crfchunk", *map(str, arguments)],
        cwd=checkout,
        env=os.environ | {"PYTHONPATH": str(checkout)},
        check=True,
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    for code in CODES:
        if not (BASELINES / code).exists():
            train_baseline(code, Path(sys.argv[1]).resolve())
