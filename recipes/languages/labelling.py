"""The teacher labels each language's raw sentences, and the common words that those lack."""

from itertools import chain, islice

from recipes.languages.gold import read_gold
from recipes.languages.pupil import labels_folder, word_list_folder
from recipes.languages.raw_text import listed_words, raw_sentences
from recipes.languages.tokenizers import main_tokenizer
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.teaching.shards import Annotator, label_in_shards

_MORE_WORDS = 10_000  # twice as many gained nothing on development sentences


def label_language(code: str, teacher: Annotator) -> None:
    """Labels that this teacher has made before are kept."""
    gold, tokenizer = read_gold(code), main_tokenizer(code)
    held_out = {sentence.text for sentence in (*gold.development, *gold.test)}
    sources = {}
    for source, texts in raw_sentences(code).items():
        docs = (tokenizer(text) for text in texts if text not in held_out)
        sources[source] = [
            Sentence([t.text for t in doc], [bool(t.whitespace_) for t in doc]) for doc in docs
        ]
        label_in_shards(teacher, sources[source], labels_folder(code) / source)

    seen = {word.casefold() for s in chain(gold.training, *sources.values()) for word in s.words}
    unseen = (word for word in listed_words(code) if word not in seen and len(tokenizer(word)) == 1)
    words = [Sentence([word], [False]) for word in islice(unseen, _MORE_WORDS)]
    label_in_shards(teacher, words, word_list_folder(code))
