"""The teacher labels each language's raw sentences."""

from experiments.languages.gold import read_gold
from experiments.languages.pupil import labels_folder
from experiments.languages.raw_text import raw_sentences
from experiments.languages.tokenizers import main_tokenizer
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.teaching.shards import Annotator, label_in_shards


def label_language(code: str, teacher: Annotator) -> None:
    """Labels that this teacher has made before are kept."""
    gold, tokenizer = read_gold(code), main_tokenizer(code)
    held_out = {sentence.text for sentence in (*gold.development, *gold.test)}
    for source, texts in raw_sentences(code).items():
        docs = (tokenizer(text) for text in texts if text not in held_out)
        sentences = [Sentence([t.text for t in d], [bool(t.whitespace_) for t in d]) for d in docs]
        label_in_shards(teacher, sentences, labels_folder(code) / source)
