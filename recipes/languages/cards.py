"""What the card of each language's models says."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from experiments.languages.figures import (
    SCORED_ON_TOKENS,
    cell,
    measure,
    model_files,
    reading,
    weak_steps,
)
from recipes.cards import Card
from recipes.languages import teacher
from recipes.languages.gold import CODES, repository, treebank_files
from recipes.languages.labelling import read_taught
from recipes.languages.material import GOLD_WORDS
from recipes.languages.word_lists import listed_words
from recipes.workspace import bundled
from spacy_crfchunk.pretrained.languages import LANGUAGES

_MEASURES = {
    "sentences": "F of the boundaries in paragraphs of five",
    "tags": "Words with the right universal tag",
    "features": "Words with all their features right",
    "lemmas": "Nouns with the right lemma",
    "chunks": "F of exact noun chunks",
    "tree": "Labelled F of `nsubj`, `obj`, `iobj`, `obl` and `nmod`",
}


def write_cards() -> None:
    """Score each language's pipeline on its test sentences, and write its card."""
    for code in CODES:
        card(code).write(bundled(f"{code}.md"))


def card(code: str) -> Card:
    """The card of all the language's models."""
    row, figures, weak = LANGUAGES[code], measure(code), weak_steps(code)
    sizes = [f"`{path.name}` {path.stat().st_size / 1e6:.2f}" for path in model_files(code)]
    return Card(
        title=f"The {row.name} pipeline",
        summary=f"Linear models that analyse {row.name} text in the terms of Universal "
        f'Dependencies. `spacy_crfchunk.load("{code}")` loads them all, and '
        '`nlp.add_pipe("crf_chunker")` the one for noun chunks, which needs only tokens.'
        + f" **These steps are weak: {', '.join(weak)}.** Check them on your own text first."
        * bool(weak),
        recipe="languages",
        facts={"Files, in MB": ", ".join(sizes), "Gold": _gold(code)},
        method=f"From raw text, on {figures.test_sentences} treebank sentences that neither "
        "teacher nor pupil saw (`python -m experiments.languages.evaluate`)."
        + " Many of the treebank's words are no tokens, so its annotation is moved onto the tokens."
        * (code in SCORED_ON_TOKENS),
        figures=[
            ["Step", "Measure", "Percent"],
            *(
                [step.capitalize() + " (**weak**)" * (step in weak), _MEASURES[step], cell(figure)]
                for step, figure in figures.by_step.items()
                if figure is not None
            ),
        ],
        uses=_uses(code),
        contents="The files hold hashed features, their weights and lists of words, but no running "
        "text. They are made from share-alike data, so keep this card with them if you pass them "
        "on.",
        limits=list(_limits(code)),
    )


def _gold(code: str) -> str:
    if LANGUAGES[code].measure_only:
        return "None"
    words = measure(code).gold_words
    return f"{words:,} words" + f", of which {GOLD_WORDS:,} are used" * (words > GOLD_WORDS)


def _uses(code: str) -> dict[str, str]:
    treebanks = (repository(code, name) for name in LANGUAGES[code].training_treebanks)
    uses = {treebank: f"Gold trees ({_parts(treebank)})" for treebank in treebanks}
    uses[teacher.ENCODER] = (
        f"The teacher's encoder: its lowest {max(teacher.LAYERS)} layers as pretrained, under a "
        f"network that learned from the open treebanks of {len(teacher.taught_from())} languages, "
        "which their own cards credit"
    )
    tokens = Counter[str]()
    for sentence in read_taught(code):
        tokens[sentence.source] += len(sentence.words)
    uses |= {source: f"{count:,} model-labelled tokens" for source, count in tokens.items()}
    if LANGUAGES[code].has_features and listed_words(code):
        uses["wordfreq"] = "Words from which lemmas were inferred"
    return uses


def _parts(treebank: str) -> str:
    names = (path.name for path in treebank_files(treebank))
    return ", ".join(name.rpartition("-ud-")[2].partition(".")[0] for name in names)


def _limits(code: str) -> Iterator[str]:
    row = LANGUAGES[code]
    if row.measure_only:
        yield (
            f"No {row.name} treebank trained these models or their teacher. The teacher labelled "
            f"raw {row.name} text from what it had learned of other languages, and the models "
            "learned from that alone. Lemmas were guessed from the endings that part inflected "
            f"words from others. UD {row.name}-{row.treebanks[0]} served only to measure."
        )
    else:
        yield "The test sentences and the gold share documents, so expect less on other text."
    if not row.has_features:
        yield "Its treebanks mark little or no inflection, so `token.morph` is not set."
    lines = Path(__file__).with_name("conventions.tsv").read_text("utf-8").splitlines()
    conventions = dict(line.split("\t") for line in lines).get(code, "")
    yield f"The gold chunks come from trees by one rule for every language. {conventions}"
    if found := reading(code):
        reader = "A language model, not a native speaker,"
        yield f"{reader} read 20 sentences of output. {found.remarks}"
    else:
        yield "Nobody has read its output."
