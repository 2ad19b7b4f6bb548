"""Move a sentence's annotation onto the tokens that another tokenizer makes of its text.

Each new token has an owner: the old token with which it shares most characters. It takes its
owner's tags, and lies in its owner's chunk. So the syllables of a Vietnamese word all take that
word's place, and a verb with an unsplit pronoun stays a verb. A lemma is true only of the word that
it was given for, so a token that is spelled otherwise has none.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import replace

from spacy.tokens import Doc

from spacy_crfchunk.corpus.arcs import move_arcs
from spacy_crfchunk.corpus.schemes import set_partial
from spacy_crfchunk.corpus.sentence import TOKEN_FIELDS, Chunk, Sentence

_OF_SPACE = {"tags": "_SP", "pos": "SPACE"}
_PREFIXES = {(True, True): "S", (True, False): "B", (False, True): "E", (False, False): "I"}


def retokenize_corpus(
    sentences: Sequence[Sentence], tokenizer: Callable[[str], Doc]
) -> list[Sentence]:
    """Retokenize each sentence for which that shows what the tokenizer would make of real text.

    In a corpus with a space after every token, only words that hold spaces are sure to be split.
    And a tokenizer that cannot find the words at all, as in unspaced text, changes nothing.
    """
    is_real = has_real_spacing(sentences)
    moved = [
        retokenize(s, tokenizer) if is_real or any(" " in word for word in s.words) else s
        for s in sentences
    ]
    found, gold = (sum(len(s.words) for s in corpus) for corpus in (moved, sentences))
    return moved if 2 * found > gold else list(sentences)


def has_real_spacing(sentences: Sequence[Sentence]) -> bool:
    """Tell whether the corpus says where its spaces were, rather than put one after each token."""
    return any(s.spaces and not all(s.spaces[:-1]) for s in sentences)


def retokenize(sentence: Sentence, tokenizer: Callable[[str], Doc]) -> Sentence:
    """The sentence in the tokenizer's tokens, or the sentence itself if they are the same.

    A head that is split passes to its first piece. A chunk whose head is swallowed by a token
    outside it is dropped, and its other tokens become unknown. A sentence is also left as it is
    if the tokenizer changes its text.
    """
    doc = tokenizer(sentence.text)
    words = [token.text for token in doc]
    if words == sentence.words or doc.text.rstrip() != sentence.text.rstrip() or not words:
        return sentence
    moved = replace(sentence, words=words, spaces=[bool(token.whitespace_) for token in doc])
    owners = _owners(sentence, moved)

    def carry(values: Sequence[str], of_space: str | None = None) -> list[str]:
        pairs = zip(words, owners, strict=True)
        return [of_space if of_space and word.isspace() else values[i] for word, i in pairs]

    for name in TOKEN_FIELDS.values():
        if (values := getattr(sentence, name)) is not None:
            setattr(moved, name, carry(values, _OF_SPACE.get(name)))
    if moved.lemmas:
        triples = zip(moved.lemmas, words, owners, strict=True)
        moved.lemmas = [lemma if word == sentence.words[i] else "" for lemma, word, i in triples]
    if sentence.governors is not None:
        move_arcs(sentence, moved, _places(sentence, moved))
    moved.columns = {number: carry(cells) for number, cells in sentence.columns.items()}
    starts = {bisect_left(owners, start) for start in sentence.sent_starts}
    moved.sent_starts = tuple(sorted(starts - {len(words)}))
    if sentence.chunks is not None:
        _move_chunks(sentence, moved, owners)
    return moved


def _owners(old: Sentence, new: Sentence) -> list[int]:
    """Each new token's owner. White space between old tokens belongs to the one before it."""
    extents = old.offsets()
    starts = [start for start, _ in extents]
    owners = []
    for start, end in new.offsets():
        near = range(bisect_right(starts, start) - 1, bisect_left(starts, end))
        shared = [min(end, extents[i][1]) - max(start, starts[i]) for i in near]
        owners.append(near[shared.index(max(shared))])
    return owners


def _places(old: Sentence, new: Sentence) -> list[int]:
    """The new token in which each old one starts."""
    starts = [start for start, _ in new.offsets()]
    return [bisect_right(starts, start) - 1 for start, _ in old.offsets()]


def _move_chunks(old: Sentence, new: Sentence, owners: list[int]) -> None:
    def pieces(start: int, end: int) -> list[int]:
        owned = range(bisect_left(owners, start), bisect_left(owners, end))
        return [i for i in owned if not new.words[i].isspace()]

    tags: list[str | None] = ["O"] * len(owners)

    def mark(tokens: list[int], label: str, *, opens: bool = True, closes: bool = True) -> None:
        for i in range(tokens[0], tokens[-1] + 1):
            tags[i] = f"{_PREFIXES[opens and i == tokens[0], closes and i == tokens[-1]]}-{label}"

    # Beside unknown labels, a token may be known to lie in a chunk whose extent is not known.
    for owner, tag in enumerate(old.partial or ()):
        if tag is None:
            for i in range(bisect_left(owners, owner), bisect_right(owners, owner)):
                tags[i] = None
        elif tag != "O" and (tokens := pieces(owner, owner + 1)):
            mark(tokens, tag[2:], opens=tag[0] in "BS", closes=tag[0] in "ES")

    chunks, heads, old_heads = [], [], set(old.heads or ())
    for start, end, label in old.chunks or ():
        tokens = pieces(start, end)
        head = [pieces(i, i + 1) for i in range(start, end) if i in old_heads]
        if head and not head[0]:
            for i in tokens:
                tags[i] = None
        elif tokens:
            mark(tokens, label)
            chunks.append(Chunk(tokens[0], tokens[-1] + 1, label))
            heads += head[0][:1] if head else []
    new.partial = None
    if None in tags:
        set_partial(new, tags)
    new.chunks, new.heads = chunks, None if old.heads is None else heads
