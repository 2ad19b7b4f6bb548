"""Rebuild the default English chunker and the tagger: `python -m recipes.english.build`."""

import argparse
import gc
import logging

from recipes.english.pupils import train_chunker, train_tagger
from recipes.english.teaching import label_text, taught_text, train_teacher
from spacy_crfchunk.chain.model.storage import save_model
from spacy_crfchunk.errors import logger
from spacy_crfchunk.pretrained import FOLDER

STEPS = {
    "teacher": train_teacher,
    "label": label_text,
    "chunker": lambda: save_model(train_chunker(taught_text()), FOLDER / "en.crf"),
    "tagger": lambda: save_model(train_tagger(taught_text()), FOLDER / "en-tagger.crf"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("steps", nargs="*", metavar="STEP", help=f"Default: {', '.join(STEPS)}.")
    chosen = parser.parse_args().steps or list(STEPS)
    if unknown := set(chosen) - set(STEPS):
        parser.error(f"there is no step {min(unknown)}; choose from {', '.join(STEPS)}")
    logging.basicConfig(format="%(message)s")
    logger.setLevel(logging.INFO)
    gc.set_threshold(5_000_000)  # millions of objects live long, and a collection visits them all
    for step in chosen:
        print(f"Building {step}", flush=True)
        STEPS[step]()


if __name__ == "__main__":
    main()
