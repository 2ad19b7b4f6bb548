"""JSON Lines: a record a line, with character offsets or with lists of tokens and tags."""

import json
from collections.abc import Sequence
from typing import Any

from spacy_crfchunk.corpus.schemes import known_tags
from spacy_crfchunk.corpus.sentence import Sentence

_TOKEN_KEYS = {"tag": "tags", "pos": "pos", "lemma": "lemmas", "morph": "morphs"}


def format_jsonl(sentence: Sentence, scores: Sequence[float] | None = None) -> str:
    """One line with the text, its spans and its tokens. `scores` has one number per chunk."""
    text, offsets = sentence.text, sentence.offsets()
    record: dict[str, Any] = {"text": text}
    if sentence.chunks is not None:
        record["spans"] = []
        for i, (first, last, label) in enumerate(sentence.chunks):
            start, end = offsets[first][0], offsets[last - 1][1]
            span = {"start": start, "end": end, "label": label, "text": text[start:end]}
            record["spans"].append(span if scores is None else span | {"score": float(scores[i])})
    record["tokens"] = [{"text": text[a:b], "start": a, "end": b} for a, b in offsets]
    for key, attribute in _TOKEN_KEYS.items():
        for token, value in zip(record["tokens"], getattr(sentence, attribute) or (), strict=False):
            token[key] = value
    if sentence.sent_starts:
        record["sent_starts"] = list(sentence.sent_starts)
    if sentence.unknown:
        record["partial"] = known_tags(sentence)
    line = json.dumps(record, ensure_ascii=False)
    for separator in "\x85\u2028\u2029":  # other programs end a line at these
        line = line.replace(separator, f"\\u{ord(separator):04x}")
    return line + "\n"
