"""The teacher: a pretrained encoder, and a network over its states that learns all languages.

This file imports no PyTorch, so that the builder's other steps do without it.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from recipes.languages.gold import CODES
from recipes.workspace import workspace
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.pretrained.languages import LANGUAGES

ENCODER = "xlm-roberta-base"  # its name in the manifest
# The layers whose states are averaged. Syntax lies in the middle ones: a linear probe for relations
# is right 78.8% of the time from these, and 77.6% from the top four. Higher layers are not run.
LAYERS = (5, 6, 7, 8)
GOLD_WORDS = 30_000  # the most that it learns from, of each language


class Annotator(Protocol):
    """What the builder asks of the teacher."""

    def segment(self, texts: Sequence[str]) -> list[Sentence]:
        """Split texts that are written without spaces into words."""

    def label(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        """Return copies of the sentences with tags, features, chunks and trees."""


def teacher_path() -> Path:
    """Where the trained network is kept."""
    return workspace("languages") / "teacher" / "network.pt"


def taught_from() -> list[str]:
    """The languages whose gold the teacher learns from."""
    return [code for code in CODES if LANGUAGES[code].training_treebanks]


def train() -> None:
    """Train the network. A run that was interrupted goes on from its last checkpoint."""
    from recipes.languages.teacher.training import train_teacher

    train_teacher(taught_from(), teacher_path())


def load(code: str) -> Annotator:
    """The teacher that `train` left, after a few more passes over the language's own gold."""
    from recipes.languages.teacher.annotating import Teacher
    from recipes.languages.teacher.network import Network
    from recipes.languages.teacher.training import specialize

    network = Network.load(teacher_path())
    if LANGUAGES[code].training_treebanks:
        specialize(network, code)
    return Teacher(network, code)
