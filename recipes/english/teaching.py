"""Fine-tune `roberta-base` on the treebanks, and have it label the raw text."""

from pathlib import Path

from recipes.english import styles
from recipes.english.passages import on_spacy_tokens
from recipes.english.pupils import train_scout
from recipes.english.selection import hardest_first
from recipes.english.treebanks import WORKSPACE, craft, ewt, gum
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.files import atomic_folder
from spacy_crfchunk.teaching.shards import label_in_shards, read_shards

ENCODER = "FacebookAI/roberta-base"
TEACHER = WORKSPACE / "roberta"

_TAUGHT = WORKSPACE / "taught"
_TAUGHT_SENTENCES = 158_547  # 2.4 million tokens
_LAYERS = 8  # of 12. Syntax is in the lower ones, and the time saved labels more text.
_EPOCHS = 0.7
_CRAFT_STRIDE = 8  # the teacher reads one of so many of its sentences
_STYLES: dict[styles.Style, float] = {
    styles.paragraph: 0.82,
    styles.lower_case: 0.06,
    styles.chat: 0.05,
    styles.headlines: 0.07,
}


def train_teacher() -> None:
    """It learns chunks, heads and both kinds of tag, from text that is partly restyled."""
    from spacy_crfchunk.teaching.finetuning import Schedule, fine_tune

    gold = [*ewt("train"), *gum("train"), *craft("train")[::_CRAFT_STRIDE]]
    sentences = on_spacy_tokens(styles.mixed(gold, 0, _STYLES))
    fine_tune(_lower_layers(), sentences, TEACHER, Schedule(_EPOCHS, 1e-4, batch_subwords=640))


def label_text() -> None:
    """Label the hardest part of the raw text. An interrupted run goes on where it stopped."""
    from spacy_crfchunk.teaching.teacher import Teacher

    sentences = hardest_first(train_scout())[:_TAUGHT_SENTENCES]
    label_in_shards(Teacher(TEACHER), sentences, _TAUGHT)


def taught_text() -> list[Sentence]:
    """The sentences that the teacher has labelled, the hardest first."""
    sentences = list(read_shards(_TAUGHT))
    if not sentences:
        raise SystemExit("error: no text is labelled yet. Run the steps teacher and label first.")
    return sentences


def _lower_layers() -> Path:
    """A folder that holds the encoder without its top layers."""
    from transformers import AutoModel, AutoTokenizer

    folder = WORKSPACE / f"encoder-{_LAYERS}"
    if not folder.exists():
        with atomic_folder(folder) as partial:
            AutoModel.from_pretrained(ENCODER, num_hidden_layers=_LAYERS).save_pretrained(partial)
            AutoTokenizer.from_pretrained(ENCODER).save_pretrained(partial)
    return folder
