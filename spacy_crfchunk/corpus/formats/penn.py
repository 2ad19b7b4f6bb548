"""Penn Treebank bracketed trees."""

import re
from collections.abc import Iterator

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.rules.phrases import Node, phrase_chunks, phrase_head
from spacy_crfchunk.corpus.sentence import Sentence

MAX_TREE_DEPTH = 250

_TOKEN = re.compile(r"[()]|[^ \t()]+")
_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_ESCAPED = re.compile("|".join(_BRACKETS) + r"|\\([/*])")
_UNSPOKEN = ("-NONE-", "CODE", "ID")  # traces, and the marks of historical and speech corpora
_REMARKS = ("#", "*x*", "<", ";;")


def read_penn(lines: Iterator[str], context: Context) -> Iterator[Sentence]:
    """A sentence for each tree, with the chunks and heads that the phrase rule gives."""
    for line, tree in _trees(lines, context):
        leaves = tree.leaves()
        words = [_ESCAPED.sub(lambda m: m[1] or _BRACKETS[m[0]], leaf.word) for leaf in leaves]
        tags = [leaf.label for leaf in leaves]
        chunks = phrase_chunks(tree)
        heads = [phrase_head(chunk, tags) for chunk in chunks]
        yield Sentence(words, tags=tags, chunks=chunks, heads=heads, line=line)


def _trees(lines: Iterator[str], context: Context) -> Iterator[tuple[int, Node]]:
    """Each tree and the line it starts on, without empty elements and the phrases they leave."""
    path: list[Node] = []
    first_line = 0
    for number, line in enumerate(lines, 1):
        if not path and (not line.strip() or line.lstrip().startswith(_REMARKS)):
            continue
        if not first_line and not line.lstrip().startswith("("):
            context.notice(f"skipped the title {excerpt(line)}")
            continue
        for token in _TOKEN.findall(line):
            if token == "(":
                first_line = first_line if path else number
                if len(path) == MAX_TREE_DEPTH:
                    message = f"the tree is over {MAX_TREE_DEPTH} levels deep; check its brackets"
                    raise context.error(first_line, message)
                path.append(Node())
            elif not path:
                message = f"{excerpt(token)} stands outside any tree; check the brackets before it"
                raise context.error(number, message)
            elif token == ")":
                node = path.pop()
                if node.word and node.children:
                    raise context.error(number, _untagged(node.word))
                if node.children or (node.word and node.label not in _UNSPOKEN):
                    if path:
                        path[-1].children.append(node)
                    else:
                        yield first_line, node
            elif not path[-1].label and not path[-1].children:
                path[-1].label = token
            elif path[-1].word:
                raise context.error(number, _untagged(token))
            else:
                path[-1].word = token
    if path:
        raise context.error(first_line, "the tree that starts here never closes; add the missing )")


def _untagged(word: str) -> str:
    return f"{excerpt(word)} has no tag of its own; write each word as (TAG word)"
