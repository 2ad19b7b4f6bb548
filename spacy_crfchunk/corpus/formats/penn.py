"""Bracketed trees, whose leaves are (NN rice) as in the Penn Treebank, or (NN (brown rice))."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.formats.table import KNOWN_TAGS
from spacy_crfchunk.corpus.rules.phrases import Node, phrase_chunks, phrase_head
from spacy_crfchunk.corpus.schemes import PHRASE_TYPES
from spacy_crfchunk.corpus.sentence import Sentence

MAX_TREE_DEPTH = 250
TREE_ID = re.compile(r"^[^\s()]*\d[^\s()]*\t\s*(?=\()")  # as in "15a<tab>(S ..."

_SAMPLE_TREES = 10
_TOKEN = re.compile(r"[()]|[^ \t()]+")
_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_ESCAPED = re.compile("|".join(_BRACKETS) + r"|\\([/*])")
_UNSPOKEN = ("-NONE-", "CODE", "ID")  # traces, and the marks of historical and speech corpora
_TRACE = re.compile(r"0|\*([A-Z?]+\*)?(-\d+)?")
_PHRASES = "|".join([*PHRASE_TYPES, "S|SINV|SQ|SBARQ|FRAG|PRN|QP|NX|NML|NAC|WH[A-Z]*P|ROOT|TOP"])
_PHRASE = re.compile(f"(({_PHRASES})([-=].*)?)?", re.I)
_REMARKS = ("#", "*x*", "<", ";;")


@dataclass(slots=True)
class _Bracket:
    """What stands in a pair of brackets: bare items, and then further brackets."""

    line: int
    items: list[str] = field(default_factory=list)
    inner: list["_Bracket"] = field(default_factory=list)

    @property
    def label(self) -> str:
        return self.items[0] if self.items else ""

    @property
    def may_be_tag(self) -> bool:
        """Whether this is like (NN (rice)): no phrase, and around one innermost bracket."""
        is_around_one = len(self.inner) == 1 and not self.inner[0].inner
        return is_around_one and not _PHRASE.fullmatch(self.label)


def read_penn(lines: Iterator[str], context: Context) -> Iterator[Sentence]:
    """A sentence for each tree, with the chunks and heads that the phrase rule gives."""
    trees = _brackets(lines, context)
    sample = list(islice(trees, _SAMPLE_TREES))
    if bracketed := sum(map(_votes_for_bracketed_words, sample)) > 0:
        context.guess("words in brackets of their own")
    for brackets in chain(sample, trees):
        tree = Node(children=_nodes(brackets, bracketed, context))
        if leaves := tree.leaves():
            words = [_ESCAPED.sub(lambda m: m[1] or _BRACKETS[m[0]], leaf.word) for leaf in leaves]
            tags = [leaf.label for leaf in leaves]
            chunks = phrase_chunks(tree)
            heads = [phrase_head(chunk, tags) for chunk in chunks]
            known_tags = tags if any(tags) else None
            yield Sentence(words, tags=known_tags, chunks=chunks, heads=heads, line=brackets.line)


def _brackets(lines: Iterator[str], context: Context) -> Iterator[_Bracket]:
    """Each outermost pair of brackets."""
    path: list[_Bracket] = []
    has_started = False
    for number, line in enumerate(lines, 1):
        if not path:
            line = TREE_ID.sub("", line)
            if not line.strip() or line.lstrip().startswith(_REMARKS):
                continue
        if not has_started and not line.lstrip().startswith("("):
            context.notice(f"skipped the title {excerpt(line)}")
            continue
        has_started = True
        for token in _TOKEN.findall(line):
            if token == "(":
                if len(path) == MAX_TREE_DEPTH:
                    message = f"the tree is over {MAX_TREE_DEPTH} levels deep; check its brackets"
                    raise context.error(path[0].line, message)
                path.append(_Bracket(number))
            elif not path:
                message = f"{excerpt(token)} stands outside any tree; check the brackets before it"
                raise context.error(number, message)
            elif token != ")":
                if path[-1].inner:
                    raise context.error(number, _untagged(token))
                path[-1].items.append(token)
            elif len(path) > 1:
                path[-2].inner.append(path.pop())
            else:
                yield path.pop()
    if path:
        message = "the tree that starts here never closes; add the missing )"
        raise context.error(path[0].line, message)


def _votes_for_bracketed_words(bracket: _Bracket) -> int:
    """How many more of a tree's leaves look like (NN (rice)) than like (NN rice).

    (NN (brown rice)) has the shape of (NP (NN rice)), so only its label tells them apart.
    """
    if bracket.may_be_tag and (bracket.label in KNOWN_TAGS or len(bracket.inner[0].items) != 2):
        return 1
    if bracket.inner:
        return sum(map(_votes_for_bracketed_words, bracket.inner))
    if len(bracket.items) == 1 and bracket.label not in KNOWN_TAGS:
        return 0 if _TRACE.fullmatch(bracket.label) else 1
    return -1


def _nodes(bracket: _Bracket, bracketed: bool, context: Context) -> list[Node]:
    """A bracket's phrase, or a leaf for each of its words. Empty elements give nothing."""
    label, items = bracket.label, bracket.items
    if not bracket.inner:
        return _leaves(bracket, bracketed, context)
    if len(items) > 1:
        raise context.error(bracket.line, _untagged(items[1]))
    if bracket.may_be_tag:
        words = bracket.inner[0].items
        if words and (bracketed or (label in KNOWN_TAGS and len(words) == 1)):
            return [] if label in _UNSPOKEN else [Node(label, word) for word in words]
    children = []
    for each in bracket.inner:
        children += _nodes(each, bracketed, context)
    return [Node(label, children=children)] if children else []


def _leaves(bracket: _Bracket, bracketed: bool, context: Context) -> list[Node]:
    """The words of an innermost bracket that no tag stands around."""
    label, items = bracket.label, bracket.items
    if not items or label in _UNSPOKEN or (len(items) == 1 and _TRACE.fullmatch(label)):
        return []
    if len(items) == 2 and (not bracketed or label in KNOWN_TAGS):
        return [Node(label, items[1])]
    if bracketed:
        return [Node(word=word) for word in items]
    if len(items) > 2:
        raise context.error(bracket.line, _untagged(items[2]))
    context.repair(bracket.line, "leaf without a tag or a word", excerpt(label), "left out")
    return []


def _untagged(word: str) -> str:
    return f"{excerpt(word)} has no tag of its own; write each word as (TAG word)"
