"""Sentences to spaCy Docs and back."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD, LEMMA, MORPH, POS, SENT_START, TAG
from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS
from spacy.tokens import Doc, Span, SpanGroup
from spacy.vocab import Vocab

from spacy_crfchunk.corpus.arcs import UNSPECIFIED, tree_fault
from spacy_crfchunk.corpus.passages import running_text
from spacy_crfchunk.corpus.schemes import chunks_to_tags, tags_to_chunks
from spacy_crfchunk.corpus.sentence import (
    CHUNKS_KEY,
    COLUMNS_KEY,
    ENTITIES,
    HEADS,
    PARTIAL_KEY,
    UNKNOWN_KEY,
    Chunk,
    Sentence,
    resolve_overlaps,
)

_INSIDE_SENTENCE = 2**64 - 1  # spaCy's -1, as an attribute array holds it


def to_doc(sentence: Sentence, vocab: Vocab, *, arcs: bool = True) -> Doc:
    """A Doc with the sentence's annotation. A universal tag is also TAG if there is no other.

    spaCy derives sentences from a parse, so the arcs are written only if they are one tree for
    each sentence. A Doc that is to be given to a model should be made without `arcs`.
    """
    length = len(sentence.words)
    spaces = sentence.spaces or [True] * (length - 1) + [False] * bool(length)
    doc = Doc(vocab, words=sentence.words, spaces=spaces)
    tags, pos, intern = sentence.tags or sentence.pos, sentence.pos, vocab.strings.add
    if tags and not pos and are_universal(tags):
        pos = tags
    columns: dict[int, list[int]] = {}
    if tags:
        columns[TAG] = list(map(intern, tags))
    if pos:
        columns[POS] = [UNIVERSAL_TAGS.get(tag, 0) for tag in pos]
    if sentence.lemmas:
        columns[LEMMA] = list(map(intern, sentence.lemmas))
    if sentence.morphs:
        columns[MORPH] = [vocab.morphology.add(morph) for morph in sentence.morphs]
    if sentence.sent_starts and length:
        columns[SENT_START] = [_INSIDE_SENTENCE] * length
        for start in sentence.sent_starts:
            columns[SENT_START][start] = 1
    if arcs and sentence.governors and not tree_fault(sentence):
        governors = enumerate(sentence.governors)
        columns[HEAD] = [0 if governor < 0 else (governor - i) % 2**64 for i, governor in governors]
        names = sentence.relations or [""] * length
        columns[DEP] = [intern("ROOT" if n == "root" else n or UNSPECIFIED) for n in names]
        columns.pop(SENT_START, None)  # spaCy refuses them beside heads
    if columns:
        array: Any = np.array(list(columns.values()), dtype=np.uint64).T
        doc.from_array(list(columns), array)
    set_chunks(doc, sentence)
    if sentence.columns:
        doc.user_data[COLUMNS_KEY] = {str(i): cells for i, cells in sentence.columns.items()}
    return doc


def are_universal(tags: Sequence[str]) -> bool:
    """Tell whether a sentence's tags are universal ones. SYM is a Penn Treebank tag too."""
    return all(tag in UNIVERSAL_TAGS for tag in tags) and set(tags) != {"SYM"}


def set_chunks(doc: Doc, sentence: Sentence) -> None:
    """Give the Doc the sentence's chunks and unknown labels, in place of any that it had."""
    if doc.spans:
        doc.spans.pop(CHUNKS_KEY, None)
        doc.spans.pop(UNKNOWN_KEY, None)
    doc.user_data.pop(PARTIAL_KEY, None)
    if sentence.chunks is None:
        return
    intern = doc.vocab.strings.add
    spans = [Span(doc, start, end, intern(label)) for start, end, label in sentence.chunks]
    attrs = {} if sentence.heads is None else {HEADS: [doc[i].idx for i in sentence.heads]}
    doc.spans[CHUNKS_KEY] = SpanGroup(doc, name=CHUNKS_KEY, attrs=attrs, spans=spans)
    if sentence.partial:
        runs = groupby(enumerate(sentence.unknown), key=lambda pair: pair[1] - pair[0])
        tokens = ([token for _, token in run] for _, run in runs)
        doc.spans[UNKNOWN_KEY] = [Span(doc, run[0], run[-1] + 1) for run in tokens]
        doc.user_data[PARTIAL_KEY] = list(sentence.partial)


def from_doc(doc: Doc, spans_key: str = CHUNKS_KEY) -> Sentence:
    """A Doc's annotation, with the chunks of a span group, or of the entities for "ents"."""
    sentence = Sentence(
        [token.text for token in doc],
        spaces=[bool(token.whitespace_) for token in doc],
        tags=_strings(doc, "TAG"),
        pos=_strings(doc, "POS"),
        lemmas=known_lemmas(doc),
        morphs=[str(token.morph) for token in doc] if doc and doc.has_annotation("MORPH") else None,
        columns={int(i): list(cells) for i, cells in doc.user_data.get(COLUMNS_KEY, {}).items()},
    )
    has_boundaries = doc.has_annotation("SENT_START")
    sentence.sent_starts = tuple(t.i for t in doc if has_boundaries and t.is_sent_start)
    if len(doc) and doc.has_annotation("DEP", require_complete=True):
        sentence.governors = [-1 if token.head.i == token.i else token.head.i for token in doc]
        sentence.relations = ["root" if token.dep_ == "ROOT" else token.dep_ for token in doc]
    if spans_key in doc.spans:
        spans = doc.spans[spans_key]
        sentence.chunks = sorted(Chunk(span.start, span.end, span.label_) for span in spans)
        if HEADS in spans.attrs:
            offsets = set(spans.attrs[HEADS])
            sentence.heads = [token.i for token in doc if token.idx in offsets]
    elif spans_key == ENTITIES and doc.has_annotation("ENT_IOB"):
        sentence.chunks = [Chunk(span.start, span.end, span.label_) for span in doc.ents]
    if sentence.chunks is not None:
        sentence.partial = partial_labels(doc, spans_key)
    return sentence


def known_lemmas(doc: Doc) -> list[str] | None:
    """A Doc's lemmas, if it has any. `spacy convert` writes "_" for one that its corpus lacks."""
    lemmas = _strings(doc, "LEMMA") or []
    if any(lemma == "_" and doc[i].text != "_" for i, lemma in enumerate(lemmas)):
        lemmas = ["" if lemma == "_" else lemma for lemma in lemmas]
    return lemmas if any(lemmas) else None


def joined_docs(docs: Sequence[Doc], size: int) -> Sequence[Doc]:
    """Return new Docs that each hold up to `size` neighbouring sentences, or for 1 the same."""
    if size == 1 or not docs:
        return docs
    vocab = docs[0].vocab
    return [to_doc(each, vocab) for each in running_text(list(map(from_doc, docs)), size)]


def partial_labels(doc: Doc, spans_key: str = CHUNKS_KEY) -> list[str | None] | None:
    """A Doc's `Sentence.partial`: each token's label or None, or just None if all are known.

    The unknown tokens are those that the span group `{spans_key}_unknown` covers, or for "ents"
    those with no entity annotation. A token in one of the chunks is never unknown. A label such
    as "B-NP" outside them belongs to a chunk that may reach into the unknown tokens.
    """
    spans: Iterable[Span]
    if spans_key == ENTITIES and spans_key not in doc.spans:
        spans, unknown = doc.ents, {token.i for token in doc if not token.ent_iob}
    else:
        runs = doc.spans.get(f"{spans_key}_unknown", ())
        spans = doc.spans.get(spans_key, ())
        unknown = {i for run in runs for i in range(run.start, run.end)}
    if not unknown:
        return None
    chunks, _ = resolve_overlaps(Chunk(span.start, span.end, span.label_) for span in spans)
    saved = doc.user_data.get(PARTIAL_KEY, ()) if spans_key == CHUNKS_KEY else ()
    if len(saved) != len(doc):
        saved = ["O"] * len(doc)
    labels = [None if i in unknown else label or "O" for i, label in enumerate(saved)]
    if tags_to_chunks(labels) != chunks:  # the groups were made or changed by hand
        certain = chunks_to_tags(chunks, len(doc), "bioes")
        labels = [old if new == "O" else new for old, new in zip(labels, certain, strict=True)]
    return labels if None in labels else None


def describe_docs(docs: Sequence[Doc]) -> str:
    """The size of a corpus in words, such as "2 texts, 17 tokens (3 of unknown label)"."""
    unknown = sum(len(run) for doc in docs for run in doc.spans.get(UNKNOWN_KEY, ()))
    return describe_size(len(docs), sum(map(len, docs)), unknown)


def describe_size(texts: int, tokens: int, unknown: int = 0) -> str:
    """The words of `describe_docs`, for a corpus with these counts."""
    size = f"{texts:,} texts, {tokens:,} tokens"
    return f"{size} ({unknown:,} of unknown label)" if unknown else size


def _strings(doc: Doc, attribute: str) -> list[str] | None:
    ids = doc.to_array(attribute).tolist()
    return [doc.vocab.strings[i] for i in ids] if any(ids) else None
