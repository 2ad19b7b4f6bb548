"""Base noun chunks from a Universal Dependencies tree, by one rule for every language.

A chunk is a nominal head with the unbroken run of its modifiers on either side. Adpositions,
conjuncts, appositions and clauses stay outside, and their nouns head chunks of their own.
Names and written words stay whole, and a name's head is its last word, as in spaCy's English.
"""

import re
import unicodedata
from typing import NamedTuple

from spacy_crfchunk.corpus.options import ReadOptions
from spacy_crfchunk.corpus.sentence import NOUN_PHRASE, Chunk

_NOUNS, _VERBS = {"NOUN", "PROPN"}, {"VERB", "AUX"}
_ARGUMENTS = {"nsubj", "obj", "dobj", "iobj", "obl", "nmod", "appos"}
_SAME_WORD = {"flat", "fixed", "goeswith", "compound"}
_MODIFIERS = _SAME_WORD | {"det", "amod", "nummod", "clf"}
_WITHIN_MODIFIERS = _MODIFIERS | {"advmod", "conj", "cc"}
_CLAUSAL = {"acl", "advcl", "ccomp", "csubj", "nsubj", "parataxis", "appos", "cop", "discourse"}
_COMPLEMENTS = {"obl", "xcomp", "ccomp", "advcl"}
_PENN_ADJECTIVES = {"JJ", "JJR", "JJS"}
_NAME_SUFFIXES = {"Inc", "Ltd", "LLC", "LLP", "L.P", "Corp", "Co", "Jr", "Sr"}
_REFLEXIVE_CLITICS = {"se", "si", "sa", "się", "își", "s'", "s’", "s-", "-se", "și-", "-și"}
# Korean treebanks tag a word by its ending, and list its morphemes in XPOS: "ncn+jca" is an ADV.
# This finds a noun before a particle.
_INFLECTED_NOUN = re.compile(r"\bn\w+(\+xsn)?\+j[ckx]", re.IGNORECASE)
# Some Turkish treebanks tag a verb as a noun wherever it takes a noun's endings. This finds what
# then follows its lemma: any marks of voice and mood, and an infinitive or a participle.
_VERBAL_ENDING = re.compile(
    r"([ıiuü]?[lnş]|[dt][ıiuü]r|t|y?[ae]bil|y?[ae]?m[ae])*"
    r"(m[ae]k(?!l[ae]r)|m[ae](s[ıi]|l[ae]r[ıi]|y[aeıi]|[mn][ıi]z|d[ae])|m[ıiuü]ş"
    r"|[dt][ıiuü][ğk]|y?[ae]c[ae][ğk])"
)
_HYPHENS = {"-", "‐", "‑", "/", "·"}
_CLOSERS = dict(zip('(["“«„‘（《「', ')]"”»“’）》」', strict=True))


class Word(NamedTuple):
    form: str
    pos: str
    head: int  # -1 for the root
    full_relation: str
    tag: str = ""  # the treebank's own part of speech, XPOS
    features: str = ""  # such as Case=Gen|Number=Plur
    space_after: bool = True
    lemma: str = ""

    @property
    def relation(self) -> str:
        return self.full_relation.partition(":")[0]


class DependencyTree(list[Word]):
    def __init__(self, words: list[Word]) -> None:
        super().__init__(words)
        self.children: list[list[int]] = [[] for _ in range(len(words) + 1)]  # roots come last
        for i, word in enumerate(words):
            self.children[word.head].append(i)
        self.top_down = list(self.children[-1])
        """Every word after its head. Words on a cycle are missing."""
        for i in self.top_down:
            self.top_down.extend(self.children[i])

    def dependents(self, i: int, relation: str) -> list[int]:
        return [child for child in self.children[i] if self[child].relation == relation]


def noun_chunks(tree: DependencyTree, reading: ReadOptions) -> list[tuple[Chunk, int]]:
    """Return each noun chunk, in order, with the index of its head."""
    chunks, options = [], reading.np_options
    free = set(range(len(tree)))
    attached = _attached_brackets(tree)
    for head in tree.top_down:
        if head in free and head not in attached and _is_nominal(tree, head, options):
            members = (_modifiers(tree, head, options) & free) - attached
            last = _end_of_name(tree, head, members, free)
            start = _reach(tree, head, -1, members, free, attached)
            end = _reach(tree, last, +1, members, free, attached) + 1
            start, end = _balanced(tree, start, end, free)
            free.difference_update(range(start, end))
            chunks.append((Chunk(start, end, NOUN_PHRASE), last))
    return sorted(chunks)


def _is_nominal(tree: DependencyTree, i: int, options: frozenset[str]) -> bool:
    word = tree[i]
    is_noun = word.pos in _NOUNS or (
        word.pos not in {"ADP", "PRON", *_VERBS} and bool(_INFLECTED_NOUN.search(word.tag))
    )
    if word.relation == "fixed" or tree.dependents(i, "fixed"):
        return is_noun and word.relation in _ARGUMENTS  # not "of course" or "in front of"
    if is_noun:
        return not (is_verbal_noun(word) or _serves_light_verb(tree, i))
    if word.form.lower() in _REFLEXIVE_CLITICS and "PronType=Dem" not in word.features:
        return False  # it belongs to its verb, unlike Finnish "se", which means "it"
    role = tree[word.head].relation if word.relation == "conj" else word.relation
    if word.pos == "PRON" or (word.pos == "DET" and role in {*_ARGUMENTS, "root"}):
        return "no-pronouns" not in options
    if word.pos == "PART":  # a suffix that heads a noun, where a treebank splits it off
        return bool(tree.dependents(i, "compound")) and word.relation != "advmod"
    return role in _ARGUMENTS and (word.pos == "X" or bool(tree.dependents(i, "det")))


def is_verbal_noun(word: Word) -> bool:
    """Tell whether a word that is tagged as a noun is a verb, as Turkish "geldiğini" is."""
    form, lemma = word.form.lower(), word.lemma.lower()
    is_inflected = word.pos == "NOUN" and len(lemma) > 1 and form.startswith(lemma[:-1])
    return is_inflected and bool(_VERBAL_ENDING.match(form, len(lemma)))


def _serves_light_verb(tree: DependencyTree, i: int) -> bool:
    """Turkish "teslim edildi" is one verb, whichever of its words a treebank makes the head."""
    if i + 1 == len(tree) or tree[i].form.lower() != tree[i].lemma.lower():
        return False
    verb = tree[i + 1]
    is_light = verb.lemma in ("et", "etmek", "edil") and verb.pos in {*_VERBS, "NOUN", "ADJ", "ADV"}
    is_linked = verb.head == i or tree[i].head == i + 1
    return is_light and is_linked and (verb.form != "et" or verb.pos == "VERB")


def _modifiers(tree: DependencyTree, head: int, options: frozenset[str]) -> set[int]:
    """The words that may share a chunk with the head, wherever they stand."""
    members = [head]
    nouns = {head}  # the head and the other parts of its name
    for parent in members:
        for child in tree.children[parent]:
            word = tree[child]
            # An adjective before its noun keeps its phrase: "der für uns wichtige Teil".
            is_in_adjective = parent < head and tree[parent].pos == "ADJ" and child < parent
            if (
                word.relation == "nmod"
                and (parent in nouns or child < head)
                and not is_in_adjective
            ):
                joins = _joins_as_nominal(tree, child, parent, options)
                if joins and child > head:
                    nouns.add(child)
            elif (
                child > head and word.relation in ("compound", "flat") and _is_verb_of_its_own(word)
            ):
                joins = False
            elif word.relation == "fixed" and parent in nouns:
                joins = word.pos in {*_NOUNS, "ADJ", "NUM"}  # not a postposition of several words
            elif child > head and "left-only" in options:
                joins = word.relation in _SAME_WORD
            elif parent in nouns:
                joins = word.relation in _MODIFIERS and word.full_relation != "compound:prt"
                joins = joins or (child == 0 and _is_unlabelled_modifier(word))
                joins = joins or (child < head and _is_bare_adjective(tree, child))
                if child > head and word.relation in _SAME_WORD:
                    nouns.add(child)
            elif child < head:
                joins = word.relation not in _CLAUSAL
            else:
                joins = word.relation in _WITHIN_MODIFIERS
            if joins and word.pos != "PUNCT" and not (child > head and _opens_phrase(tree, child)):
                members.append(child)
    if _follows_its_number(tree, head):
        members.append(head - 1)
    return set(members)


def _is_verb_of_its_own(word: Word) -> bool:
    """A light verb may hang from its noun. It is inflected, unlike the verb in a Thai compound."""
    is_inflected = word.features not in ("", "_") or "+" in word.tag
    return word.pos in _VERBS and is_inflected and not word.form[0].isupper()


def _is_bare_adjective(tree: DependencyTree, i: int) -> bool:
    """Japanese and Korean treebanks make a clause of an adjective, even one with no arguments."""
    relations = {tree[child].relation for child in tree.children[i]}
    return tree[i].pos == "ADJ" and tree[i].relation == "acl" and relations <= {"aux", "advmod"}


def _is_unlabelled_modifier(word: Word) -> bool:
    """German GSD gives the relation `dep` to the first word of many sentences, whatever it is."""
    return word.relation == "dep" and word.pos in ("DET", "ADJ", "NUM")


def _follows_its_number(tree: DependencyTree, i: int) -> bool:
    """In "13 December" and "2 PM", a treebank may make the number the head of the noun."""
    word = tree[i]
    return word.full_relation == "nmod:unmarked" and word.head == i - 1 and tree[i - 1].pos == "NUM"


def _opens_phrase(tree: DependencyTree, i: int) -> bool:
    """An English adjective follows its noun only to lead a phrase: "an item similar to it"."""
    return tree[i].tag in _PENN_ADJECTIVES and any(
        child > i and tree[child].relation in _COMPLEMENTS for child in tree.children[i]
    )


def _joins_as_nominal(tree: DependencyTree, i: int, parent: int, options: frozenset[str]) -> bool:
    """Possessors and titles before a noun join it; what a preposition introduces never does."""
    markers = tree.dependents(i, "case")
    if any(marker < i for marker in markers):
        return False
    if i < parent:
        return not (markers and "split-possessives" in options)
    word = tree[i]
    if "genitives" in options or (word.pos == "PRON" and "poss" in word.full_relation):
        return True
    if word.full_relation != "nmod" or markers or "left-only" in options:
        return False
    if word.pos == "PRON":  # a possessor that follows, as in Greek and Arabic
        return i == parent + 1 and ("Case=Gen" in word.features or "Case=" not in word.features)
    return _forms_compound(tree, i, parent)


def _forms_compound(tree: DependencyTree, i: int, parent: int) -> bool:
    """Whether one uninflected noun directly follows another, as in Indonesian "harga minyak".

    Only the Latin script is trusted, since Persian's leaves the sign of a genitive unwritten.
    """
    word, noun = tree[i], tree[parent]
    return (
        {word.pos, noun.pos} <= _NOUNS
        and not re.search("Case=|Gender=", word.features + noun.features)
        and (word.pos == "NOUN" or not word.form.islower())
        and all(child > i for child in tree.children[i])
        and unicodedata.name(noun.form[0], "").startswith("LATIN")
    )


def _end_of_name(tree: DependencyTree, head: int, members: set[int], free: set[int]) -> int:
    """The last word of the name that the head begins, or else the head.

    A name runs on across quotation marks and brackets, and across a comma to "Inc." or "Jr.".
    """
    last, i = head, head + 1
    while i in free:
        word = tree[i]
        if word.full_relation == "nmod" and i in members:  # another noun's name may follow
            break
        is_suffix = word.form.rstrip(".") in _NAME_SUFFIXES and word.relation != "conj"
        if is_suffix and head <= word.head < i:
            last = i
        elif tree[i - 1].form == "," or not (i in members or word.pos == "PUNCT"):
            break
        elif word.relation == "flat" and word.head >= head and _is_name(word):
            last = i
        i += 1
    return last


def _is_name(word: Word) -> bool:
    """Korean compounds count too: some treebanks call them flat, and they end in their head."""
    initial = word.form[0]
    return word.pos == "PROPN" or initial.isupper() or "가" <= initial <= "힣"


def _attached_brackets(tree: DependencyTree) -> set[int]:
    """The tokens of each bracket that is written as part of a word: "file(s)", "poly(A)"."""
    attached: set[int] = set()
    for i, word in enumerate(tree[:-1]):
        letter = word.form[-1]
        # Chinese and Japanese put no space before any bracket.
        if word.space_after or not letter.isalnum() or unicodedata.east_asian_width(letter) == "W":
            continue
        if tree[i + 1].form == "(":
            end = i + 1
            while tree[end].form != ")" and not tree[end].space_after and end + 1 < len(tree):
                end += 1
            if tree[end].form == ")":
                attached.update(range(i + 1, end + 1))
    return attached


def _reach(
    tree: DependencyTree,
    head: int,
    step: int,
    members: set[int],
    free: set[int],
    attached: set[int],
) -> int:
    """The furthest member in one direction with only members and punctuation on the way."""
    edge, i = head, head + step
    while i in free:
        word = tree[i]
        if i in attached:
            if i == edge + 1:
                edge = i
        elif i in members:
            if word.relation not in ("case", "cc", "mark"):
                edge = i
        elif word.pos != "PUNCT" or (step > 0 and word.form not in _HYPHENS):
            break  # a comma or bracket after the noun sets off what follows
        i += step
    return edge


def _balanced(tree: DependencyTree, start: int, end: int, free: set[int]) -> tuple[int, int]:
    """Take in an adjoining quotation mark or bracket whose partner is inside."""
    forms = [word.form for word in tree[start:end]]
    for opener, closer in _CLOSERS.items():
        if opener not in forms and closer not in forms:
            continue
        surplus = forms.count(opener) - forms.count(closer)
        odd = opener == closer and forms.count(opener) % 2
        if (odd or surplus > 0) and end in free and tree[end].form == closer:
            end += 1
        elif (odd or surplus < 0) and start - 1 in free and tree[start - 1].form == opener:
            start -= 1
    return start, end
