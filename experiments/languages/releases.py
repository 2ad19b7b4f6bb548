"""Compare the bundled chunkers with those of another release, on today's gold and tokens.

    python -m experiments.languages.releases FOLDER

FOLDER is that release's spacy_crfchunk/pretrained. The comparison is fair only if its models held
out the same test sentences, as all since version 0.2 have.
"""

import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

from experiments.languages.evaluate import UNSEEN
from experiments.languages.figures import chunking, scored_sentences
from experiments.languages.scoring import score, singly
from recipes.languages.gold import CODES, read_gold, read_treebank, treebank_files
from recipes.languages.tokenizers import tokenizers
from spacy_crfchunk.corpus import Sentence

_NEED_NO_LIBRARY = ("rules", "words", "characters")


def main(folder: Path) -> None:
    """Print F for each language that both releases have, and then for the unseen treebanks."""
    pairs = [
        _compare(code, code, scored_sentences(code, read_gold(code).test), folder)
        for code in CODES
        if (folder / f"{code}.crf").exists()
    ]
    _print(f"Mean of {len(pairs)}", *map(mean, zip(*pairs, strict=True)))
    for code, treebank in UNSEEN.items():
        _compare(treebank, code, read_treebank(treebank_files(treebank)[1]), folder)


def _compare(label: str, code: str, test: Sequence[Sentence], folder: Path) -> tuple[float, float]:
    """Each release reads the tokens that suit it best, of those that need no other library."""
    readers = [each for name, each in tokenizers(code).items() if name in _NEED_NO_LIBRARY]
    theirs, ours = (
        max(score(chunking(code, tokenizer, path), singly(test)).f for tokenizer in readers)
        for path in (folder / f"{code}.crf", None)
    )
    _print(label, theirs, ours)
    return theirs, ours


def _print(name: str, theirs: float, ours: float) -> None:
    print(f"{name:<24}{theirs:6.1f}{ours:6.1f}{ours - theirs:+6.1f}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]))
