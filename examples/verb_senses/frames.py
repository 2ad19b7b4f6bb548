"""The paper's 17 subcategorization frames, and how to read a verb's frame off a Penn tree."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

FRAMES = (
    *("none", "NP", "PP", "NP PP", "VPing", "NP VPing", "VPto", "NP VPto", "S for to", "NP SBAR"),
    *("NP NP", "PRT", "NP PRT", "PP PRT", "VP PRT", "SBAR PRT", "other"),
)
BE = {"be", "am", "is", "are", "was", "were", "been", "being", "'m", "'s", "'re"}
HAVE = {"have", "has", "had", "having", "'ve", "'d"}
AUXILIARIES = BE | HAVE | {"do", "does", "did", "doing", "done"}

# Function tags of phrases that are no arguments: time, purpose, manner and so on.
ADJUNCTS = {"ADV", "EXT", "MNR", "PRP", "TMP", "VOC"}


@dataclass
class Tree:
    """A phrase with its children, or a part of speech with its word."""

    label: str = ""
    functions: frozenset[str] = frozenset()
    word: str = ""
    children: list["Tree"] = field(default_factory=list)

    def child(self, *labels: str) -> "Tree | None":
        """Return the first child that has one of the labels."""
        return next((child for child in self.children if child.label in labels), None)

    def verb(self) -> "Tree | None":
        """Return the first child that is a verb, a modal or the "to" of an infinitive."""
        return self.child("VB", "VBD", "VBG", "VBN", "VBP", "VBZ", "MD", "TO")

    def leaves(self, *ancestors: "Tree") -> Iterator[tuple["Tree", tuple["Tree", ...]]]:
        """Yield each word's node with the phrases above it, the nearest first."""
        if self.word:
            yield self, ancestors
        for child in self.children:
            yield from child.leaves(self, *ancestors)


def parse_trees(text: str) -> list[Tree]:
    """Parse bracketed trees. Raise a ValueError if the brackets do not balance."""
    stack = [Tree()]
    for token in re.findall(r"\([^\s()]*|\)|[^\s()]+", text):
        if token.startswith("("):
            label, *functions = token[1:].split("-")
            stack.append(Tree(label, frozenset(functions)))
            stack[-2].children.append(stack[-1])
        elif len(stack) == 1:
            raise ValueError(f"{token!r} is outside any tree")
        elif token == ")":
            stack.pop()
        else:
            stack[-1].word = token.replace("’", "'")
    if len(stack) > 1:
        raise ValueError("the last tree is not closed")
    return stack[0].children


def frame_of(leaf: Tree, ancestors: tuple[Tree, ...]) -> str | None:
    """Return the frame of a word, or None if it is not the main verb of a verb phrase.

    A passive gets the frame of its active form: the subject becomes an object again, and the
    agent's "by" phrase is dropped.
    """
    if not leaf.label.startswith("VB") or leaf.word.lower() in AUXILIARIES:
        return None
    phrase = ancestors[0]
    if phrase.label != "VP" or phrase.child("VP"):
        return None
    position = next(i for i, child in enumerate(phrase.children) if child is leaf)
    found = [kind for child in phrase.children[position + 1 :] for kind in _arguments(child)]
    if leaf.label == "VBN" and not _is_perfect(ancestors):
        found.append("NP")
    return _frame_with(found)


def _is_perfect(ancestors: tuple[Tree, ...]) -> bool:
    """Whether a participle's auxiliary is "have". It may stand above a coordination."""
    for phrase in ancestors[1:]:
        if phrase.label not in ("VP", "SQ", "SINV"):
            break
        if auxiliary := phrase.verb():
            return auxiliary.word.lower() in HAVE
    return False


def _arguments(phrase: Tree) -> list[str]:
    """The arguments that a sister of the verb supplies. A clause's subject counts as an object."""
    if phrase.functions & ADJUNCTS or any("LGS" in child.functions for child in phrase.children):
        return []
    if phrase.label == "SBAR" and next(phrase.leaves())[0].word.lower() == "for":
        return ["S for to"]
    if phrase.label == "S":
        predicate = phrase.child("VP")
        if predicate is None:  # a small clause, as in "call it a day"
            return [kind for child in phrase.children for kind in _arguments(child)] or ["SBAR"]
        tags = (leaf.label for leaf, _ in predicate.leaves())
        tag = next((tag for tag in tags if tag.startswith(("VB", "MD", "TO"))), "")
        kind = {"TO": "VPto", "VBG": "VPing", "VB": "VP", "VBN": "VP"}.get(tag)
        if kind is None:
            return ["SBAR"]
        return ["NP", kind] if phrase.child("NP") else [kind]
    if phrase.label in ("SQ", "SBARQ"):
        return ["SBAR"]
    return [phrase.label] if phrase.label in ("NP", "PP", "PRT", "SBAR", "ADJP") else []


def _frame_with(found: list[str]) -> str:
    """The first frame whose arguments are all there. The most specific ones are tried first."""
    if "PRT" in found:
        order = {"NP": "NP", "VPto": "VP", "VPing": "VP", "VP": "VP", "SBAR": "SBAR", "PP": "PP"}
        return next((f"{name} PRT" for kind, name in order.items() if kind in found), "PRT")
    if "S for to" in found:
        return "S for to"
    if found.count("NP") > 1:
        return "NP NP"
    for kind in "VPto", "VPing", "SBAR", "VP", "ADJP", "PP":
        if kind in found:
            frame = f"NP {kind}" if "NP" in found else kind
            return frame if frame in FRAMES else "other"
    return "NP" if found else "none"
