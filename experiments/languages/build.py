"""Rebuild the bundled models of the languages besides English, with their cards.

A teacher that has learned the same sentences is reused, and so are its labels.
"""

import argparse
import logging

from experiments.languages import evaluate
from experiments.languages.gold import CODES, WORK
from experiments.languages.labelling import label_language
from experiments.languages.pupil import gather, model_path, train_language, train_supplement
from experiments.languages.raw_text import write_common_words
from experiments.languages.teacher import train_teacher
from spacy_crfchunk.chain.model.storage import save_model
from spacy_crfchunk.errors import logger
from spacy_crfchunk.pretrained import supplement_path
from spacy_crfchunk.teaching.teacher import Teacher


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m experiments.languages.build",
        description=__doc__,
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    parser.add_argument("codes", nargs="*", metavar="CODE", help="languages; none means all")
    parser.add_argument(
        "--encoder",
        default="FacebookAI/xlm-roberta-base",
        help="the teacher's encoder, by its name on Hugging Face",
    )
    parser.add_argument("--layers", type=int, default=8, help="how many of its layers to keep")
    parser.add_argument("--words", type=int, default=36_000, help="its gold words a language")
    given = parser.parse_args()
    if unknown := set(given.codes) - set(CODES):
        parser.error(f"add a row for {min(unknown)} to spacy_crfchunk/pretrained/languages.py")
    logging.basicConfig(format="%(message)s")
    logger.setLevel(logging.INFO)

    train_teacher(given.encoder, given.layers, given.words, WORK / "teacher")
    teacher = Teacher(WORK / "teacher")
    for code in given.codes or CODES:
        logger.info(f"Building {code}")
        label_language(code, teacher)
        save_model(train_language(code, gather(code)), model_path(code))
        if supplement := train_supplement(code):
            save_model(supplement, supplement_path(code))
    write_common_words()
    evaluate.report(given.codes or CODES)


if __name__ == "__main__":
    main()
