"""What the card of each language's model says."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from experiments.languages.evaluate import WEAK_BELOW, accuracies
from recipes.cards import Card, size
from recipes.languages import teacher
from recipes.languages.gold import CODES, read_gold, treebank_files, treebanks
from recipes.languages.pupil import model_path, pos_model_path, read_taught, word_list_folder
from spacy_crfchunk.chain.model.storage import load_model
from spacy_crfchunk.pretrained.languages import LANGUAGES
from spacy_crfchunk.teaching.shards import read_shards


def write_cards() -> None:
    """Score each model on its test sentences, and write its card."""
    for code in CODES:
        card(code, _taught(code)).write(model_path(code).with_suffix(".md"))


def card(code: str, taught: Mapping[str, str]) -> Card:
    """The card of the language's model, given the use of each input that the teacher labelled."""
    name, gold, (on_tokens, on_words) = LANGUAGES[code].name, read_gold(code), accuracies(code)
    scores = {"The tokenizer's tokens": on_tokens} | {
        "The treebank's words" + f", from {kind}" * (len(on_words) > 1): accuracy
        for kind, accuracy in on_words.items()
    }
    return Card(
        title=f"{name} noun chunks",
        summary=f"A first-order conditional random field that finds noun chunks and their heads in "
        f'{name}, from tokens alone. `spacy.blank("{code}").add_pipe("crf_chunker")` loads it.'
        + " **This model is weak.** Check its chunks on your own text first."
        * (on_tokens.f < WEAK_BELOW),
        recipe="languages",
        facts={
            "Size": size(model_path(code), load_model(model_path(code)).weight_count),
            "With `pos_`": _pos_model(code),
            "Gold": f"{sum(len(sentence.words) for sentence in gold.training):,} words",
        },
        method=f"From raw text, by exact character spans, on {len(gold.test)} treebank sentences "
        "that neither teacher nor pupil saw (`python -m experiments.languages.evaluate`). Heads "
        "are scored on the chunks of several words that were found exactly. Where a token holds "
        "several of the treebank's words, such as a preposition and its noun, only the first row "
        "can be met in full.",
        figures=[
            ["Gold chunks on", "Precision", "Recall", "F", "Heads"],
            *([unit, *(f"{n:.1f}" for n in numbers)] for unit, numbers in scores.items()),
        ],
        uses={
            **{treebank: f"Gold trees ({_parts(treebank)})" for treebank in treebanks(code)},
            teacher.ENCODER: f"The teacher: its lowest {teacher.LAYERS} layers, fine-tuned on "
            f"{teacher.WORDS:,} gold words of each of {len(CODES)} languages",
            **taught,
        },
        contents="The file holds hashed features, their weights and a list of words, but no "
        "running text. It is made from share-alike data, so keep this card with it if you pass it "
        "on.",
        limits=list(_limits(code)),
    )


def _taught(code: str) -> dict[str, str]:
    uses = {
        source: f"{sum(len(s.words) for s in sentences):,} model-labelled tokens"
        for source, sentences in read_taught(code).items()
    }
    if listed := len(list(read_shards(word_list_folder(code)))):
        uses["wordfreq"] = f"{listed:,} model-tagged words"
    return uses


def _parts(treebank: str) -> str:
    names = (path.name for path in treebank_files(treebank))
    return ", ".join(name.rpartition("-ud-")[2].partition(".")[0] for name in names)


def _pos_model(code: str) -> str:
    if not LANGUAGES[code].reads_pos:
        return "The same model"
    path = pos_model_path(code)
    return f"`{path.name}` adds {size(path, load_model(path).weight_count)}, from the same data"


def _limits(code: str) -> Iterator[str]:
    yield "The test sentences come from the same documents as the gold, so expect less elsewhere."
    rule = "The gold chunks come from dependency trees by one rule for every language."
    lines = Path(__file__).with_name("conventions.tsv").read_text("utf-8").splitlines()
    if conventions := dict(line.split("\t") for line in lines).get(code):
        yield f"{rule} {conventions}"
        yield "A language model, not a native speaker, read the rule's chunks of 30 sentences."
    else:
        yield f"{rule} Nobody has read the chunks that it gives in this one."
