"""What the pupils learn from the teacher: raw text with its analysis, and gold in spaCy's terms."""

import functools
from bisect import bisect_right
from dataclasses import replace
from pathlib import Path

import srsly

from recipes.english.conventions import with_gold_chunks, with_gold_tags
from recipes.english.passages import blank_english
from recipes.english.roles import found_roles, gold_roles, units_of
from recipes.english.teacher import Teacher, label, labelled
from recipes.english.treebanks import ewt, gum
from recipes.workspace import workspace
from spacy_crfchunk.corpus import Sentence, to_doc
from spacy_crfchunk.corpus.arcs import top_down, tree_fault

TAUGHT_SENTENCES = 100_000


def chosen_path() -> Path:
    """The file of the raw sentences, the hardest first."""
    return workspace("english") / "chosen.json"


def labels_folder() -> Path:
    """Where the teacher's answers are kept."""
    return workspace("english") / "labelled"


def label_text() -> None:
    """Label the treebanks' text, and the chosen text. A stopped run goes on where it was."""
    label(
        [s.text for s in _universal_trees()] + srsly.read_json(chosen_path()),
        labels_folder(),
        Teacher(),
    )


@functools.cache
def taught_trees() -> list[Sentence]:
    """The raw sentences, with the teacher's tags and trees."""
    return list(labelled(srsly.read_json(chosen_path()), labels_folder()))


@functools.cache
def taught_text() -> list[Sentence]:
    """The same, with chunks, and with tags that follow the conventions of the gold."""
    gold = _universal_trees(), _as_parsed()
    pairs = zip(
        *(f(taught_trees(), *gold) for f in (with_gold_chunks, with_gold_tags)), strict=True
    )
    return [replace(chunked, tags=tagged.tags, pos=tagged.pos) for chunked, tagged in pairs]


def gold_trees() -> list[Sentence]:
    """The sentences of EWT and GUM as trees with spaCy's relations."""
    return list(map(corrected, _as_parsed(), _universal_trees()))


def corrected(parsed: Sentence, gold: Sentence) -> Sentence:
    """Return the teacher's tree, with the roles that its chunks have in the gold.

    Universal Dependencies and spaCy differ in too many ways for a short rule to convert a whole
    tree. But roles do convert, and they are where the teacher's mistakes matter most.
    """
    assert parsed.governors and parsed.relations
    unit, starts = units_of(gold), [start for start, _ in gold.offsets()]
    units = [unit[bisect_right(starts, start) - 1] for start, _ in parsed.offsets()]
    highest = {units[token]: token for token in reversed(top_down(parsed.governors))}
    found = set(found_roles(gold, to_doc(parsed, blank_english().vocab)))
    missed = [role for role in gold_roles(gold) if role not in found]
    for relation, dependent, governor in missed * 2:  # a later change may make way for an earlier
        if dependent in highest and governor in highest:
            changed = _with_arc(parsed, highest[dependent], highest[governor], relation)
            parsed = parsed if tree_fault(changed) else changed
    return parsed


def _with_arc(sentence: Sentence, dependent: int, governor: int, relation: str) -> Sentence:
    governors, relations = list(sentence.governors or ()), list(sentence.relations or ())
    governors[dependent] = governor
    if not (relation == "prep" and relations[dependent] in ("agent", "dative")):  # kinds of prep
        relations[dependent] = relation
    return replace(sentence, governors=governors, relations=relations)


def _as_parsed() -> list[Sentence]:
    return list(labelled([sentence.text for sentence in _universal_trees()], labels_folder()))


def _universal_trees() -> list[Sentence]:
    """Less the few with odd spaces, which would be tokens of their own."""
    return [s for s in [*ewt("train"), *gum("train")] if s.text.split() == s.text.split(" ")]
