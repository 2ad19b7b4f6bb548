"""The component `chunk_terms`, and `count_terms`, which ranks what it finds in many Docs."""

import tempfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from spacy.tokens import Doc, Span, SpanGroup
from spacy.util import minibatch
from spacy.vocab import Vocab

from spacy_crfchunk.errors import ModelError, SettingsError
from spacy_crfchunk.terms import ABBREVIATIONS, DEFAULT_RANK, TERMS_KEY, trimming
from spacy_crfchunk.terms.abbreviations import definitions
from spacy_crfchunk.terms.mentions import MarkedText, marked_text, packed, unpacked
from spacy_crfchunk.terms.normal_forms import normal_form
from spacy_crfchunk.terms.patterns import Pattern, TermPatterns
from spacy_crfchunk.terms.ranking import Ranking, check_ranking
from spacy_crfchunk.terms.trimming import Candidate

_LONGEST_ACTION = 30  # tokens from a verb to its object


class TermFinder:
    """Writes a Doc's terms to `doc.spans["terms"]`. Each span's `id_` is its normal form.

    Args:
        vocab: The pipeline's vocab.
        join_of: Make one term of "rate of change".
        nested: Add the shorter terms inside each long one.
        verbs: Add each verb with its object, labelled VP.
        patterns: Take the matches of these in place of the noun chunks.
    """

    def __init__(
        self,
        vocab: Vocab,
        *,
        join_of: bool = False,
        nested: bool = False,
        verbs: bool = False,
        patterns: str | Sequence[Pattern] | None = None,
    ) -> None:
        if join_of and vocab.lang not in trimming.OF_WORDS:
            raise SettingsError(
                f'The word for "of" is known in {", ".join(trimming.OF_WORDS)}, and not in '
                f'{vocab.lang}. Name it in a pattern, as in "NOUN+ of NOUN+".'
            )
        self.join_of, self.nested, self.verbs = join_of, nested, verbs
        patterns = [patterns] if isinstance(patterns, str) else patterns
        self._patterns = TermPatterns(vocab, patterns) if patterns else None

    def __call__(self, doc: Doc) -> Doc:
        """Find the terms of a Doc, and return it."""
        text = doc.text
        terms, long_forms = self._terms(doc, text) if text.strip() else ([], {})

        def span_of(term: Candidate) -> Span:
            form = normal_form(doc, term)
            return Span(doc, term.start, term.end, "NP", span_id=long_forms.get(form, form))

        spans = list(map(span_of, terms))
        if self.verbs and text.strip():
            spans += _actions(doc, spans)
        if self.nested:
            parts = (part for term in terms for part in trimming.nested_in(doc, term))
            spans += [span_of(part) for part in parts if trimming.is_term(doc, part)]
        spans.sort(key=lambda span: (span.start, -span.end))
        attrs = {ABBREVIATIONS: long_forms}
        doc.spans[TERMS_KEY] = SpanGroup(doc, name=TERMS_KEY, attrs=attrs, spans=spans)
        return doc

    def _terms(self, doc: Doc, text: str) -> tuple[list[Candidate], dict[str, str]]:
        """Return terms that do not overlap, and the long form of each abbreviation."""
        code = trimming.code_tokens(doc, text)
        defined = [pair for pair in definitions(doc, text) if pair[1].start not in code]
        long_forms = {normal_form(doc, b): normal_form(doc, a) for a, b in reversed(defined)}
        if self._patterns is not None:
            if not all(map(doc.has_annotation, self._patterns.annotations)):
                raise _lacks("The patterns read parts of speech or other annotations")
            terms = list(self._patterns.matches(doc, code))
        else:
            terms = [term for chunk in _chunks(doc) for term in trimming.trimmed(chunk, code)]
            terms = [term for term in terms if trimming.is_term(doc, term)]
            if defined:  # a definition shows where its term starts better than a chunk does
                own = [term for pair in defined for term in pair]
                taken = {i for term in own for i in range(term.start, term.end)}
                terms = sorted(own + [t for t in terms if taken.isdisjoint(range(t.start, t.end))])
        return trimming.joined_by_of(doc, terms) if self.join_of else terms, long_forms


def count_terms(
    docs: Iterable[Doc],
    *,
    rank: str = DEFAULT_RANK,
    top: int | None = None,
    per_document: bool = False,
) -> list[Any]:
    """Count and rank the terms of some Docs, as `crfchunk terms` does.

    Args:
        docs: One Doc for each document, as `nlp.pipe` yields them. They are read once and not
            kept. One that `chunk_terms` has not seen is given the default terms.
        rank: "c-value", "count" or "tf-idf".
        top: How many terms to return. None returns all.
        per_document: Rank each Doc's own terms, and return a list for each Doc.

    Returns:
        Named tuples, best first, with the `term`, its `count`, the number of `documents` that have
        it, its `score`, and an `example` sentence.
    """
    check_ranking(rank, top)
    with tempfile.TemporaryFile() as file:
        for batch in minibatch(_marked([docs] if isinstance(docs, Doc) else docs), size=32):
            file.write(packed(batch))
        ranking = Ranking(lambda: unpacked(file), rank)
        if per_document:
            return [[entry.row for entry in entries] for _, entries in ranking.per_document(top)]
        return [entry.row for entry in ranking.overall(top)]


def _marked(docs: Iterable[Doc]) -> Iterator[MarkedText]:
    for row, doc in enumerate(docs):
        if not isinstance(doc, Doc):
            raise SettingsError(
                f"count_terms takes Docs, not {type(doc).__name__}. Give it nlp.pipe(texts)."
            )
        yield marked_text(
            doc if TERMS_KEY in doc.spans else TermFinder(doc.vocab)(doc), {"row": row}
        )


def _chunks(doc: Doc) -> list[Span]:
    try:
        return list(doc.noun_chunks)
    except (ValueError, NotImplementedError) as error:
        if not str(error).startswith(("[E029]", "[E894]")):  # no parse, or no rule for chunks
            raise
        raise _lacks("Terms are made from noun chunks") from None


def _actions(doc: Doc, terms: Sequence[Span]) -> list[Span]:
    """Return a span such as "replaced the filters", whose normal form is "replace filter"."""
    if not doc.has_annotation("DEP"):
        raise _lacks("Verbs and their objects are found by dependencies")
    actions = []
    for term in terms:
        if verb := trimming.verb_of(term.root):
            start, end = min(verb[0].i, term.start), max(verb[-1].i + 1, term.end)
            words = [(token.lemma_ or token.text).lower() for token in verb]
            if end - start <= _LONGEST_ACTION:
                actions.append(Span(doc, start, end, "VP", span_id=" ".join([*words, term.id_])))
    return actions


def _lacks(need: str) -> ModelError:
    return ModelError(
        f"{need}, which this text was not given. Use a pipeline that sets them, such as "
        'spacy_crfchunk.load("en") or one of spaCy\'s, and put chunk_terms last.'
    )
