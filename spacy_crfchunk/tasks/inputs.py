"""The Docs that a model is given while it learns or is scored: gold tokens without the answer."""

from collections.abc import Callable, Iterable, Sequence
from itertools import compress

from spacy.tokens import Doc
from spacy.training import Example

from spacy_crfchunk.corpus.sentence import COLUMNS_KEY
from spacy_crfchunk.errors import CorpusError, warn

TOKEN_ANNOTATIONS = ("TAG", "POS", "MORPH", "LEMMA")
SAMPLE = 100  # So many Docs show what annotation a corpus has.

Gold = Example | Doc
# Runs the earlier components of a pipeline on some Docs, to give them the named annotations.
Annotate = Callable[[list[Doc], Sequence[str]], None]


def reference_of(example: Gold) -> Doc:
    """Return the Doc that holds an example's gold annotation."""
    if not isinstance(example, (Example, Doc)):
        raise CorpusError(f"Cannot train on a {type(example).__name__}. Give Docs or Examples.")
    return example if isinstance(example, Doc) else example.reference


def with_gold(
    examples: Sequence[Gold],
    which_have_gold: Callable[[Sequence[Doc]], list[bool]],
    gold: str,
    purpose: str,
) -> list[Gold]:
    """Return the examples that have the annotation called `gold`, and warn of any others."""
    if not examples:
        raise CorpusError(f"There is no text to {purpose}. Give at least one example.")
    kept = list(compress(examples, which_have_gold(list(map(reference_of, examples)))))
    if not kept:
        raise CorpusError(f"There is nothing to {purpose}: no example has {gold}.")
    if len(kept) < len(examples):
        warn(
            f"{len(examples) - len(kept):,} of {len(examples):,} examples have no annotation "
            f"to {purpose} and were left out. Each needs {gold}."
        )
    return kept


def inputs_for(
    examples: Iterable[Gold], needed: Sequence[str], annotate: Annotate | None
) -> list[Doc]:
    """Return each example's gold tokens with the `needed` annotations, such as "tag".

    These come from the reference Doc, or else from the predicted Doc, or else from `annotate`.
    """
    docs, bare = [], []
    for example in examples:
        doc = reference_of(example)
        if lacking(doc, needed):
            predicted = example.predicted if isinstance(example, Example) else doc
            same_tokens = [t.text for t in predicted] == [t.text for t in doc]
            if same_tokens and not lacking(predicted, needed):
                doc = predicted
            else:
                bare.append(doc := unchunked(doc))
        docs.append(doc)
    if bare and annotate:
        annotate(bare, needed)
    return docs


def unchunked(reference: Doc, *, gold_tags: bool = True, sentences: bool = True) -> Doc:
    """Return a Doc with the reference's tokens and columns, and maybe its tags and sentences."""
    words, spaces = [t.text for t in reference], [bool(t.whitespace_) for t in reference]
    doc = Doc(reference.vocab, words=words, spaces=spaces)
    names = [
        *["SENT_START"] * sentences,
        *filter(reference.has_annotation, TOKEN_ANNOTATIONS if gold_tags else ()),
    ]
    if names:
        doc.from_array(names, reference.to_array(names))  # type: ignore[arg-type]
    if COLUMNS_KEY in reference.user_data:
        doc.user_data[COLUMNS_KEY] = reference.user_data[COLUMNS_KEY]
    return doc


def lacking(doc: Doc, annotations: Iterable[str]) -> list[str]:
    """Return those of the annotations, such as "tag", that the Doc does not have."""
    return [name for name in annotations if not doc.has_annotation(name.upper())]


def mostly_have(annotation: str, docs: Sequence[Doc]) -> bool:
    """Tell whether most of the first Docs have an annotation, such as "tag"."""
    sample = list(filter(len, docs[:SAMPLE]))
    return 2 * sum(doc.has_annotation(annotation.upper()) for doc in sample) > len(sample)
