"""Dependency arcs: whether they form trees, and how they move to other tokens."""

from bisect import bisect_right
from collections.abc import Sequence

from spacy_crfchunk.corpus.sentence import Sentence

UNSPECIFIED = "dep"  # the relation that says nothing, both in UD and in spaCy's English


def top_down(governors: Sequence[int]) -> list[int]:
    """Return the tokens in order of depth. Those on a cycle, or under one, are missing."""
    dependents: list[list[int]] = [[] for _ in range(len(governors) + 1)]  # the roots come last
    for i, governor in enumerate(governors):
        dependents[governor].append(i)
    order = dependents[-1]
    for i in order:
        order.extend(dependents[i])
    return order


def tree_fault(sentence: Sentence) -> str | None:
    """Say why the arcs are not one tree for each of the record's sentences, if they are not."""
    governors = sentence.governors or []
    if len(top_down(governors)) < len(governors):
        return "heads that form a cycle"
    if not (governors and sentence.sent_starts):
        return None
    numbers = [bisect_right(sentence.sent_starts, i) for i in range(len(governors))]
    if any(g >= 0 and numbers[g] != number for g, number in zip(governors, numbers, strict=True)):
        return "an arc between sentences"
    return "several roots" if governors.count(-1) > len(set(numbers)) else None


def move_arcs(old: Sentence, new: Sentence, places: Sequence[int]) -> None:
    """Give `new` the arcs of `old`, whose token i lies in the new token `places[i]`.

    A token that holds several old ones takes the arc of the highest, so a tree stays a tree. One
    that holds none is a later piece of a split word, or white space, and hangs from the token
    before it. Arcs to a token whose place is -1 cannot be moved, and then `new` gets none at all.
    """
    new.governors = new.relations = None
    if old.governors is None or any(g >= 0 and places[g] < 0 for g in old.governors):
        return
    highest: dict[int, int] = {}
    for i in [*top_down(old.governors), *range(len(places))]:
        highest.setdefault(places[i], i)
    governors, relations = [], []
    anchor = min((place for place in places if place >= 0), default=-1)
    for token in range(len(new.words)):
        if (source := highest.get(token)) is None:
            governors.append(anchor)
            relations.append(UNSPECIFIED)
        else:
            anchor, governor = token, old.governors[source]
            governors.append(-1 if governor < 0 else places[governor])
            relations.append(old.relations[source] if old.relations else "")
    new.governors, new.relations = governors, old.relations and relations
