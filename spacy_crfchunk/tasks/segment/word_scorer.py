"""Score the words that a tokenizer finds."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Span

from spacy_crfchunk.evaluation.alignment import (
    Aligned,
    align,
    visible_words,
)
from spacy_crfchunk.tasks.components import (
    Feed,
)
from spacy_crfchunk.tasks.scorer import TaskScorer

_WORD = "word"


class WordScorer(TaskScorer):
    """Precision, recall and F over exact words."""

    unit = "character"

    def align(self, reference: Doc, doc: Doc) -> Aligned:
        """Line up the tokens of two Docs."""
        return align_words(reference, doc)

    def is_in(self, nlp: Language) -> bool:
        """Tell whether the pipeline's tokenizer is a segmenter."""
        return nlp.config["nlp"]["tokenizer"].get("@tokenizers") == "crfchunk.Segmenter.v1"

    def predict(self, nlp: Language, references: Sequence[Doc], feed: Feed) -> list[Aligned]:
        """Start from the text, whatever the `feed`."""
        return predict_words(nlp, references)

    def scores(
        self, texts: Sequence[Aligned], words: Sequence[Sequence[str]], nlp: Language | None
    ) -> dict[str, Any]:
        """Add a segmenter's recall of the words that it knows, and of the others."""
        knows = getattr(nlp.tokenizer, "knows", None) if nlp else None
        recalls = recall_by_vocabulary(texts, words, knows) if knows else {}
        return super().scores(texts, words, nlp) | recalls

    def describe(
        self, nlp: Language, name: str, references: Sequence[Doc], feed: Feed, bundled: str | None
    ) -> str:
        """Say whose words are scored."""
        return super().describe(nlp, name, references, "text", bundled)


def predict_words(nlp: Language, references: Sequence[Doc]) -> list[Aligned]:
    """Return each gold Doc's words beside those that the tokenizer finds in its text."""
    tokenizer: Any = nlp.tokenizer
    texts = (reference.text for reference in references)
    docs = tokenizer.pipe(texts) if hasattr(tokenizer, "pipe") else map(tokenizer, texts)
    return [align_words(reference, doc) for reference, doc in zip(references, docs, strict=True)]


def align_words(reference: Doc, doc: Doc) -> Aligned:
    """Line words up with the gold, by taking each for a chunk. Accuracy is then by character."""
    gold, found = ([Span(d, i, i + 1, _WORD) for i in range(len(d))] for d in (reference, doc))
    characters = sum(map(len, visible_words(token.text for token in reference)))
    return align(reference, gold, doc, found)._replace(token_starts=list(range(characters)))


def recall_by_vocabulary(
    texts: Iterable[Aligned], words: Iterable[Sequence[str]], knows: Callable[[str], bool]
) -> dict[str, dict[str, float]]:
    """Return a segmenter's recall of the gold words that it was trained on, and of the others."""
    outcomes: dict[str, list[bool]] = {"known": [], "unknown": []}
    for text, its_words in zip(texts, words, strict=True):
        found = set(text.predicted)
        for chunk, word in zip(text.gold, its_words, strict=True):
            outcomes["known" if knows(word) else "unknown"].append(chunk in found)
    return {
        name: {"recall": sum(hits) / max(len(hits), 1), "gold": len(hits)}
        for name, hits in outcomes.items()
    }
