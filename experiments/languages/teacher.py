"""One transformer learns noun chunks, heads and parts of speech in all the languages at once."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from pathlib import Path
from random import Random

from transformers import AutoModel, AutoTokenizer

from experiments.languages.gold import CODES, read_gold
from experiments.languages.tokenizers import main_tokenizer
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.corpus.retokenizing import retokenize
from spacy_crfchunk.files import atomic_folder
from spacy_crfchunk.teaching.finetuning import Schedule, fine_tune

_LONE_WORDS = 300


def train_teacher(encoder: str, layers: int, words: int, folder: Path) -> None:
    """Fine-tune an encoder's lowest layers on so many words of each language, in `folder`."""
    examples = [example for code in CODES for example in _examples(code, words)]
    shortened = folder.with_name(f"{Path(encoder).name}-{layers}")
    if not shortened.exists():
        with atomic_folder(shortened) as partial:
            AutoModel.from_pretrained(encoder, num_hidden_layers=layers).save_pretrained(partial)
            AutoTokenizer.from_pretrained(encoder).save_pretrained(partial)
    fine_tune(shortened, examples, folder, Schedule(epochs=1), ("chunks", "heads", "pos"))
    description = f"The lowest {layers} layers of `{encoder}`, fine-tuned on {words:,} gold words"
    folder.with_suffix(".txt").write_text(
        f"{description} of each of {len(CODES)} languages", "utf-8"
    )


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
