"""The card beside each language's model."""

import csv
from collections.abc import Mapping
from pathlib import Path

from experiments.languages.gold import WORK, read_gold, treebank_files
from experiments.languages.pupil import model_path, read_taught, word_list_folder
from experiments.languages.scoring import Accuracy
from experiments.report import markdown_table
from recipes.inputs import require
from spacy_crfchunk.chain.model.storage import load_model
from spacy_crfchunk.pretrained import supplement_path
from spacy_crfchunk.pretrained.languages import LANGUAGES
from spacy_crfchunk.teaching.shards import read_shards

# Each source's name, credit and terms.
_SOURCES = {
    "ntrex": ("NTREX-128, news", "Microsoft Translator", "CC BY-SA 4.0"),
    "lingua": (
        "Lingua's test data, web sentences",
        "The Lingua project, from Leipzig's Wortschatz corpora",
        "Apache 2.0",
    ),
    "xquad": ("XQuAD, Wikipedia", "Google DeepMind", "CC BY-SA 4.0"),
}
_OTHER_CREDITS = {"Chinese-GSDSimp": ("Qi, Peng; Yasuoka, Koichi", "CC BY-SA 4.0")}


def write_card(
    code: str, on_tokens: Accuracy, on_words: Mapping[str, Accuracy], is_weak: bool
) -> None:
    """Write it from the model, its data and its scores on the test sentences."""
    model, name, gold = load_model(model_path(code)), LANGUAGES[code].name, read_gold(code)
    with require("ud/CREDITS.tsv").open(encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t")
        credits = _OTHER_CREDITS | {r["treebank"]: (r["contributors"], r["terms"]) for r in rows}
    data = []
    for treebank in LANGUAGES[code].treebanks:
        parts = [p.name.split("-ud-")[1].split(".")[0] for p in treebank_files(code, treebank)]
        credit = credits.get(f"{name}-{treebank}", ("See its README", "See its README"))
        data.append([f"UD {name}-{treebank} ({', '.join(parts)})", "Gold trees", *credit])
    for source, sentences in read_taught(code).items():
        title, *credit = _SOURCES[source]
        data.append(
            [title, f"{sum(len(s.words) for s in sentences):,} model-labelled tokens", *credit]
        )
    if listed := len(list(read_shards(word_list_folder(code)))):
        data.append(["wordfreq", f"{listed:,} model-tagged words", "Robyn Speer", "CC BY-SA 4.0"])

    scores = {"The tokenizer's tokens": on_tokens} | {
        "The treebank's words" + f", from {kind}" * (len(on_words) > 1): accuracy
        for kind, accuracy in on_words.items()
    }
    figures = [[gold_unit, *(f"{n:.1f}" for n in numbers)] for gold_unit, numbers in scores.items()]
    card = (Path(__file__).with_name("templates") / "card.md").read_text("utf-8")
    text = card.format(
        name=name,
        code=code,
        warning="\n**This model is weak.** Check its chunks on your own text first.\n" * is_weak,
        templates=len(model.structure.templates),
        weights=model.weight_count,
        megabytes=model_path(code).stat().st_size / 1e6,
        supplement=_supplement(code),
        words=sum(len(sentence.words) for sentence in gold.training),
        teacher=(WORK / "teacher.txt").read_text("utf-8"),
        sentences=len(gold.test),
        figures=markdown_table(["Gold chunks on", "Precision", "Recall", "F", "Heads"], figures),
        data=markdown_table(["Data", "Use", "Credit", "Terms"], data),
        reading=_reading(code),
    )
    model_path(code).with_suffix(".md").write_text(text, "utf-8")


def _supplement(code: str) -> str:
    if not (path := supplement_path(code)).exists():
        return "The same model"
    return f"`{path.name}` adds {load_model(path).weight_count:,} weights, from the same data"


def _reading(code: str) -> str:
    """What is known of the rule's chunks in this language."""
    lines = Path(__file__).with_name("readings.tsv").read_text("utf-8").splitlines()
    if notes := dict(line.split("\t") for line in lines).get(code):
        return f"A language model, not a native speaker, read the chunks of 30 sentences.\n{notes}"
    return "Nobody has read the chunks that the rule gives in this language."
