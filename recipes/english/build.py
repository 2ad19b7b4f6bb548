"""The recipe of the default English models."""

from recipes.english.pupils import train_chunker, train_tagger
from recipes.english.teaching import label_text, taught_text, train_teacher
from recipes.steps import Recipe, Step
from recipes.workspace import bundled, workspace
from spacy_crfchunk.chain.model.storage import save_model

INPUTS = (
    "UD_English-EWT", "gum", "craft", "based-cooking", "tldr", "gnome-help", "debian-handbook",
    "site-policy", "wnut17", "ntrex", "lingua", "xquad", "nq-open", "clinc", "banking", "skillspan",
    "scitldr", "austen", "moby-dick", "sotu", "wikipedia", "wordnet", "lemminflect",
)  # fmt: skip


def recipe() -> Recipe:
    return Recipe(
        "english",
        INPUTS,
        [
            Step("teacher", train_teacher, [workspace("english") / "roberta"]),
            Step("label", label_text, [workspace("english") / "taught"]),
            Step("tagger", tagger, [bundled("en-tagger.crf")]),
            Step("chunker", chunker, [bundled("en.crf")]),
        ],
    )


def tagger() -> None:
    save_model(train_tagger(taught_text()), bundled("en-tagger.crf"))


def chunker() -> None:
    save_model(train_chunker(taught_text()), bundled("en.crf"))
