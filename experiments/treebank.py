"""Noun chunks for any language with a Universal Dependencies treebank.

Given two files, it trains and scores one pipeline. Given none, it fills the table in
docs/measurements/training.md.
"""

import argparse
from pathlib import Path

from experiments.report import fill
from recipes.cards import markdown_table
from recipes.inputs import ROOT, require
from spacy_crfchunk.cli.scoring import percent
from spacy_crfchunk.commands.loading import check_replaceable, load_pipeline
from spacy_crfchunk.commands.training import prepare, train_and_save
from spacy_crfchunk.corpus import CHUNKS_KEY
from spacy_crfchunk.errors import CrfChunkError
from spacy_crfchunk.evaluation.scores import Scores
from spacy_crfchunk.tasks.chunk.chunk_scorer import predict_chunks
from spacy_crfchunk.tasks.components import Feed
from spacy_crfchunk.tasks.recipe import Recipe
from spacy_crfchunk.tasks.segment.word_scorer import predict_words
from spacy_crfchunk.tasks.tag.tag_scorer import predict_tags

_TREEBANKS = {"ru": "ru_gsd", "en": "en_ewt", "zh": "zh_gsdsimp"}
_FEEDS: dict[str, Feed] = {
    "F, corpus's tags": "tagged",
    "F, `--retag`": "tokens",
    "F, `--raw`": "text",
}
_HEADER = ["Treebank", "Training tokens", "Test chunks", *_FEEDS, "Tag accuracy", "Word F"]
_EXAMPLES = 3


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m experiments.treebank", description=__doc__)
    parser.add_argument("train", nargs="?", type=unquoted, help="a .conllu file to train on")
    parser.add_argument("test", nargs="?", type=unquoted, help="a .conllu file to score on")
    parser.add_argument("--lang", help="the language's code, such as fi")
    parser.add_argument("-o", "--output", type=Path, help="default: training/treebank-LANG")
    parser.add_argument("--threads", type=int, default=0, help="default: every core")
    given = parser.parse_args()
    if given.train and given.test and given.lang:
        row = measure(given.train, given.test, given.lang, given.output, given.threads)
        print(f"\n{markdown_table(_HEADER, [row])}")
    elif given.train or given.lang or given.output:
        parser.error("give TRAIN, TEST and --lang together, or none of them and no --output")
    else:
        files = {
            lang: (require(f"ud/{name}-ud-dev.conllu"), require(f"ud/{name}-ud-test.conllu"))
            for lang, name in _TREEBANKS.items()
        }
        rows = [measure(*pair, lang, None, given.threads) for lang, pair in files.items()]
        fill("measurements/training.md", "treebanks", _HEADER, rows)


def unquoted(path: str) -> Path:
    """On Windows, `spacy project run` passes on the quotes that project.yml puts round a path."""
    return Path(path.strip('"'))


def measure(train: Path, test: Path, lang: str, output: Path | None, threads: int) -> list[str]:
    """Do what `crfchunk train` and `crfchunk evaluate` do, and show a few noun chunks."""
    output = output or ROOT / "training" / f"treebank-{lang}"
    check_replaceable(output)
    recipe = Recipe(given={"threads": threads}, lang=lang)
    nlp, recipe, docs, gold = prepare(recipe, str(train), str(test), {})
    train_and_save(nlp, recipe, docs, (), output)

    nlp = load_pipeline(output)
    for doc in nlp.pipe(reference.text for reference in gold[:_EXAMPLES]):
        print(f"\n{doc.text}\n  noun chunks: {' | '.join(c.text for c in doc.noun_chunks)}")
    is_tagged = "crf_tagger" in nlp.pipe_names
    return [
        train.name.partition("-ud-")[0],
        f"{sum(map(len, docs)):,}",
        f"{sum(len(doc.spans[CHUNKS_KEY]) for doc in gold):,}",
        *(percent(Scores.of(predict_chunks(nlp, gold, feed)).f) for feed in _FEEDS.values()),
        percent(Scores.of(predict_tags(nlp, gold)).as_json()["accuracy"]) if is_tagged else "",
        percent(Scores.of(predict_words(nlp, gold)).f),
    ]


if __name__ == "__main__":
    try:
        main()
    except CrfChunkError as error:
        raise SystemExit(f"error: {error}") from None
