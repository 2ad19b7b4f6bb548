"""The output formats of `crfchunk chunk` that other programs read."""

import json
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from spacy_crfchunk import corpus
from spacy_crfchunk.commands.batch.chunked_text import ChunkedText, Writer
from spacy_crfchunk.commands.utf8 import json_line
from spacy_crfchunk.corpus.sentence import Chunk, Sentence

if TYPE_CHECKING:
    from spacy.tokens import Token


class ConllWriter(Writer):
    """A line for each token."""

    shows_tags = True

    def record(self, text: ChunkedText) -> str:
        """Return the columns word, any tag, any role and IOB2 label, and then a blank line."""
        if not len(text.doc):
            return ""
        block = corpus.format_conll(_sentence(text))
        if not text.shows_roles:
            return block
        roles = {s.root.i: str(role) for s, role in zip(text.spans, text.roles(), strict=True)}
        rows = enumerate(line.rpartition("\t") for line in block.split("\n")[:-2])
        return "".join(f"{a}\t{_cell(roles.get(i))}\t{b}\n" for i, (a, _, b) in rows) + "\n"


class ConlluWriter(Writer):
    """CoNLL-U: all that the pipeline says of each token but whitespace, and its chunk in MISC."""

    shows_tags = True

    def record(self, text: ChunkedText) -> str:
        """Return a block of lines for each sentence."""
        doc, misc = text.doc, dict[int, list[str]]()
        for n, span in enumerate(text.spans):
            misc |= {token.i: [f"Chunk=I-{span.label_}"] for token in span}
            misc[span.start] = [f"Chunk=B-{span.label_}"]
            misc[span.start] += [f"ChunkScore={text.scores[n]:.4f}"] if text.scores else []
        places = {k: v for k, v in text.identity.items() if k != "meta" and v is not None}
        comments = "".join(f"# {key} = {_cell(str(value))}\n" for key, value in places.items())
        sentences = doc.sents if doc.has_annotation("SENT_START") else [doc[:]]
        words = ([token for token in sentence if not token.is_space] for sentence in sentences)
        return "".join(comments + _conllu_block(each, misc) for each in words if each)


class JsonlWriter(Writer):
    """A JSON object for each text."""

    shows_tags = True

    def record(self, text: ChunkedText) -> str:
        """Return one line with the text, its chunks and their heads, and its tokens."""
        sentence = _sentence(text)
        sentence.heads, sentence.identity = [span.root.i for span in text.spans], text.identity
        line = corpus.format_jsonl(sentence, text.scores)
        if not text.shows_roles:
            return line
        record = json.loads(line)
        for span, (relation, governor) in zip(record["spans"], text.roles(), strict=True):
            span["relation"], span["governor"] = relation, governor and _placed(governor)
        return json_line(record)


class LabelStudioWriter(Writer):
    """An array of Label Studio's tasks, whose predictions suit its template for named entities."""

    suffix, separator = "json", ","

    def opening(self, title: str) -> str:
        """Return the start of the array."""
        return "[\n"

    def record(self, text: ChunkedText) -> str:
        """Return a task, unless the text is blank. Its offsets count characters."""
        if not (whole := text.doc.text).strip():
            return ""
        results = [
            {
                "id": str(i),
                "from_name": "label",
                "to_name": "text",
                "type": "labels",
                "value": {
                    "start": span.start_char,
                    "end": span.end_char,
                    "text": span.text,
                    "labels": [span.label_],
                },
            }
            for i, span in enumerate(text.spans)
        ]
        notes: list[dict[str, Any]] = results
        for result, score in zip(notes, text.scores or (), strict=False):
            result["score"] = score
        for result, role in zip(notes, text.roles(), strict=False):
            result["meta"] = {"text": [str(role)]}
        prediction: dict[str, Any] = {"model_version": "crfchunk", "result": results}
        if "score" in text.identity:
            prediction["score"] = text.identity["score"]
        task = {"data": {"text": whole, **text.identity}, "predictions": [prediction]}
        return self.separator + json_line(task)

    def closing(self) -> str:
        """Return the end of the array."""
        return "]\n"


class DoccanoWriter(Writer):
    """JSON Lines for a sequence labelling project in doccano."""

    suffix = "jsonl"

    def record(self, text: ChunkedText) -> str:
        """Return a line, unless the text is blank. Offsets count UTF-16 units, as doccano's do."""
        if not (whole := text.doc.text).strip():
            return ""
        at = [0, *accumulate(1 + (character > "\uffff") for character in whole)]
        labels = [[at[span.start_char], at[span.end_char], span.label_] for span in text.spans]
        notes = {"scores": text.scores, "roles": list(map(str, text.roles()))}
        shown = {key: values for key, values in notes.items() if values}
        return json_line({"text": whole, "label": labels, **text.identity, **shown})


def _sentence(text: ChunkedText) -> Sentence:
    sentence = corpus.from_doc(text.doc, spans_key="")  # no group: only some chunks may be shown
    sentence.chunks = [Chunk(span.start, span.end, span.label_) for span in text.spans]
    return sentence


def _placed(token: "Token") -> dict[str, Any]:
    return {"text": token.text, "start": token.idx, "end": token.idx + len(token)}


def _cell(value: str | None) -> str:
    return " ".join((value or "").split()) or "_"


def _conllu_block(words: list["Token"], misc: dict[int, list[str]]) -> str:
    """Whitespace is left out, so a word that depends on it takes the next word up the tree."""
    doc, numbers = words[0].doc, {token.i: n for n, token in enumerate(words, 1)}
    lines, text, root = [], "", 0
    for token in words:
        head, relation = "_", ""
        if token.dep:
            governor = next((numbers[t.i] for t in token.ancestors if t.i in numbers), root)
            head, relation = str(governor), token.dep_ if governor else "root"
            root = root if governor else numbers[token.i]
        is_spaced = token.whitespace_ or token.i + 1 == len(doc) or doc[token.i + 1].is_space
        notes = misc.get(token.i, []) + ([] if is_spaced else ["SpaceAfter=No"])
        cells = token.text, token.lemma_, token.pos_, token.tag_, str(token.morph), head, relation
        lines.append("\t".join(map(_cell, [str(numbers[token.i]), *cells, "", "|".join(notes)])))
        text += token.text + " " * bool(is_spaced)
    return "\n".join([f"# text = {_cell(text)}", *lines, "", ""])
