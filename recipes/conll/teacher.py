"""Label raw text with a chunker that reads a full parse: too slow to ship, but a good teacher."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from spacy.tokens import Doc, Span

from recipes.conll.annotating import parsed
from recipes.conll.fitting import fit
from recipes.english.passages import Passage, marked, texts_of
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.corpus import CHUNKS_KEY, COLUMNS_KEY, Chunk, Sentence
from spacy_crfchunk.features.reader import DocReader

_REACH = 3  # heads further off than this are all just "far"


def train_teacher(parts: Sequence[Sequence[Sentence]]) -> Model:
    docs = []
    for sentences in parts:
        passages = [Passage.of([sentence]) for sentence in sentences]
        docs += marked(passages, list(map(_with_parse_columns, parsed(texts_of(passages)))))
    return fit("teacher", docs, sigma=0.5, min_count=2, max_iter=40)


def label(teacher: Model, docs: list[Doc]) -> list[Doc]:
    """Give parsed Docs the teacher's chunks."""
    batch = DocReader(teacher.structure.attributes)(list(map(_with_parse_columns, docs)))
    rows, cuts = batch.locate(teacher.tags.decode(teacher.predict(batch)))
    for doc, (first, stop) in zip(docs, pairwise(cuts), strict=True):
        chunks = rows[first:stop].tolist()
        doc.spans[CHUNKS_KEY] = [Span(doc, i, j, teacher.tags.types[kind]) for i, j, kind in chunks]
        del doc.user_data[COLUMNS_KEY]
    return docs


def sentences_of(doc: Doc) -> Iterator[Sentence]:
    chunks = [(span.start, span.end, span.label_) for span in doc.spans[CHUNKS_KEY]]
    for sentence in doc.sents:
        origin, stop = sentence.start, sentence.end
        yield Sentence(
            [token.text for token in sentence],
            spaces=[*(bool(token.whitespace_) for token in sentence[:-1]), False],
            chunks=[Chunk(i - origin, j - origin, n) for i, j, n in chunks if origin <= i < stop],
        )


def _with_parse_columns(doc: Doc) -> Doc:
    heads, relations = [token.head.i for token in doc], [token.dep_ for token in doc]
    places = ["O"] * len(doc)
    for chunk in doc.noun_chunks:
        places[chunk.start : chunk.end] = (
            ["B", *"I" * (len(chunk) - 2), "E"] if len(chunk) > 1 else "S"
        )

    def bond(i: int) -> str:
        """Which of this token and the one before governs the other, or shares a head with it."""
        before, here = heads[i - 1], heads[i]
        return str(
            [
                before == i,
                here == i - 1,
                before == here,
                heads[here] == before,
                heads[before] == here,
            ]
        )

    doc.user_data[COLUMNS_KEY] = {
        "2": places,
        "3": [str(max(-_REACH, min(_REACH, head - i))) for i, head in enumerate(heads)],
        "4": [relations[head] for head in heads],
        "5": ["", *map(bond, range(1, len(doc)))],
    }
    return doc
