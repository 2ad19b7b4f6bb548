"""One transformer learns noun chunks, heads and parts of speech in all the languages at once.

PyTorch is imported only by the functions that need it.
"""

from collections.abc import Iterator, Sequence
from itertools import cycle
from pathlib import Path
from random import Random

from recipes.languages.gold import CODES, read_gold
from recipes.languages.tokenizers import main_tokenizer
from recipes.manifest import pinned
from recipes.workspace import workspace
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.corpus.retokenizing import retokenize
from spacy_crfchunk.files import atomic_folder
from spacy_crfchunk.teaching.shards import Annotator

ENCODER = "xlm-roberta-base"  # its name in the manifest
LAYERS = 8  # the lowest so many of its layers are kept
WORDS = 36_000  # of each language's gold

_LONE_WORDS = 300


def teacher_folder() -> Path:
    """Where the fine-tuned teacher is kept."""
    return workspace("languages") / "teacher"


def train_teacher() -> None:
    """Fine-tune the encoder. A run that was interrupted goes on from its last checkpoint."""
    from transformers import AutoModel, AutoTokenizer

    from spacy_crfchunk.teaching.finetuning import Schedule, fine_tune

    examples = [example for code in CODES for example in _examples(code, WORDS)]
    name, revision = pinned(ENCODER).package, pinned(ENCODER).version
    shortened = workspace("languages") / f"{ENCODER}-{revision[:8]}-{LAYERS}"
    if not shortened.exists():
        with atomic_folder(shortened) as partial:
            encoder = AutoModel.from_pretrained(name, revision=revision, num_hidden_layers=LAYERS)
            encoder.save_pretrained(partial)
            AutoTokenizer.from_pretrained(name, revision=revision).save_pretrained(partial)
    fine_tune(shortened, examples, teacher_folder(), Schedule(epochs=1), ("chunks", "heads", "pos"))


def load_teacher() -> Annotator:
    """The teacher that `train_teacher` left."""
    from spacy_crfchunk.teaching.teacher import Teacher

    return Teacher(teacher_folder())


def _examples(code: str, words: int) -> Iterator[Sentence]:
    """A random sample. A small treebank is repeated, so that all languages weigh the same."""
    training, tokenizer = read_gold(code).training, main_tokenizer(code)
    for sentence in cycle(Random(0).sample(training, len(training))):
        yield retokenize(sentence, tokenizer)
        words -= len(sentence.words)
        if words <= 0:
            break
    yield from _lone_words(training)


def _lone_words(sentences: Sequence[Sentence]) -> list[Sentence]:
    """Words out of context and in lower case, as the teacher will meet them in a word list."""
    tags = {
        word.lower(): tag
        for sentence in sentences
        for word, tag in zip(sentence.words, sentence.pos or (), strict=True)
        if word.isalpha()
    }
    drawn = Random(0).sample(sorted(tags), min(_LONE_WORDS, len(tags)))
    return [Sentence([word], [False], pos=[tags[word]]) for word in drawn]
