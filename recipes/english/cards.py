"""What the card of each of the English pipeline's five models says."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from experiments.english.evaluate import card_figures
from recipes.cards import Card, size
from recipes.workspace import bundled
from spacy_crfchunk.pipeline.whole import load
from spacy_crfchunk.pretrained import step_path
from spacy_crfchunk.task_table import TASKS

_RAW_TEXT = (
    "based-cooking", "tldr", "gnome-help", "debian-handbook", "libreoffice-help", "site-policy",
    "wnut17", "ntrex", "lingua", "xquad", "nq-open", "clinc", "banking", "skillspan", "scitldr",
    "austen", "moby-dick", "sotu", "wikipedia", "wordnet",
)  # fmt: skip
USES = {
    "UD_English-EWT": "Gold annotation, from its training file",
    "gum": "Gold annotation, from the genres academic, bio, interview and news",
    "craft": "Gold annotation, from 58 articles",
    "lemminflect": "The forms of words",
    "en_core_web_trf": "The teacher, which labelled the text below",
    **dict.fromkeys(_RAW_TEXT, "Model-labelled text"),
}


class About(NamedTuple):
    """What one card says that the others do not."""

    summary: str
    needs: str
    uses: Sequence[str]  # the names of its inputs
    limits: Sequence[str]


_TOKENS = "Tokens from spaCy's English tokenizer, and nothing else"
_NOUN_OR_VERB = (
    "Its commonest mistake is a word that can be a noun or a verb, above all in commands, "
    "headlines and text with no punctuation."
)
_ABOUT = {
    "sentences": About(
        "A conditional random field that finds where English sentences start.",
        _TOKENS,
        [name for name in USES if name != "lemminflect"],
        [
            "It reads spelling and punctuation, and no syntax. So it misses most boundaries that "
            "have neither a mark nor a capital, as in chat and transcripts.",
            "A blank line always ends a sentence.",
        ],
    ),
    "tag": About(
        "A conditional random field that gives each English token a Penn tag and a universal one, "
        "such as `VBZ AUX`.",
        _TOKENS,
        [name for name in USES if name != "craft"],
        [
            _NOUN_OR_VERB,
            "`token.morph` holds only what the Penn tag implies, such as number and tense.",
            "A rare pair of tags, such as a proper noun that is a verb, is never predicted.",
        ],
    ),
    "lemma": About(
        "A linear classifier that chooses how to edit an English word into its lemma, with a "
        "lexicon of the words that it would get wrong.",
        "Penn tags",
        ["UD_English-EWT", "gum", "lemminflect"],
        [
            "It sees a word and its tag, and no context. A wrong tag often gives a wrong lemma.",
            'A proper noun is its own lemma, as in spaCy: "States" stays "States".',
        ],
    ),
    "chunk": About(
        "A conditional random field that finds English noun chunks and their heads, as the "
        "project's rule for dependency trees defines them.",
        _TOKENS,
        list(USES),
        [
            _NOUN_OR_VERB,
            "It has been measured on web text, court transcripts, travel guides and biomedical "
            "articles, and not on real fiction, chat or headlines.",
        ],
    ),
    "parse": About(
        "A transition-based parser that builds a tree around English noun chunks, with the "
        "relations of spaCy's English pipelines.",
        "Sentences, both kinds of tag, and noun chunks",
        list(USES),
        [
            "It cannot undo a wrong chunk: a verb inside one gets no subject and no object.",
            'Its arcs never cross, so "What did you ask for?" cannot get its true tree.',
            "Its commonest mistake is what a prepositional phrase modifies.",
        ],
    ),
}


def write_cards() -> None:
    """Score each model, and write its card."""
    nlp = load("en")
    for task, figures in card_figures().items():
        about, factory = _ABOUT[task], str(TASKS[task].factory)
        path = bundled(step_path("en", task).name)
        model: Any = nlp.get_pipe(factory).predictors()[0].model  # type: ignore[attr-defined]
        Card(
            title=path.stem,
            summary=f'{about.summary} Add it with `nlp.add_pipe("{factory}")`, or get it with the '
            'other steps from `spacy_crfchunk.load("en")`.',
            recipe="english",
            facts={
                "Needs": about.needs,
                "Size": size(path, model.weight_count),
                "Trained on": f"{model.meta['training']['tokens']:,} tokens, counting repeats",
            },
            method="From raw text that the model has not seen, beside `en_core_web_sm` "
            "(`python -m experiments.english.evaluate`).",
            figures=figures,
            uses={name: USES[name] for name in about.uses},
            contents="The file holds hashed features with their weights, perhaps a list of words, "
            "and no running text.",
            limits=about.limits,
        ).write(path.with_suffix(".md"))
