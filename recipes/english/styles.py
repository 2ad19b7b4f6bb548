"""Rewrite labelled sentences as the kinds of text that people paste. The chunks follow along."""

import re
import string
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from random import Random

from recipes.english.passages import Passage
from recipes.english.prose import excerpt, inserted, without
from spacy_crfchunk.corpus import Chunk, Sentence

Style = Callable[[Sequence[Sentence], Random], Passage]

_MINOR_WORDS = {"a", "an", "and", "as", "at", "by", "for", "in", "of", "on", "or", "the", "to"}
_OPENERS = _MINOR_WORDS | {"but", "he", "it", "she", "that", "they", "this", "we", "you"}
_PAUSES = {",", ".", ";", ":", '"', "“", "”", "--", "—"}
_BULLETS = ["", "", "", "", "", "-", "-", "*", "•", "{}.", "{})", "#", "##"]
_ADDRESSES = ["https://{}.com/{}", "http://www.{}.org/{}.html", "www.{}.net", "{}@{}.com", "@{}"]
_EMOTICONS = [":)", ":(", ":D", ";)", "😀", "😂", "👍", "🎉", "❤", "🙏"]
_REACTIONS = ["lol", "omg", "haha", "btw", "tbh", "hey", "ok", "yeah", "wow", "ugh", "pls", "hi"]
_FILLERS = ["um", "um", "uh", "uh", "oh", "yeah", "okay", "well", "like", "hmm"]
_SHORTHAND = {"you": "u", "your": "ur", "are": "r", "people": "ppl", "because": "cuz"}
_MARKS = [
    ("*", "*"), ("**", "**"), ("_", "_"), ("`", "`"), ("`", "`"), ('"', '"'),
]  # fmt: skip
_ADVICE = {(who, modal) for who in ("You", "We") for modal in ("should", "must")}


def paragraph(sentences: Sequence[Sentence], _: Random) -> Passage:
    return Passage.of(sentences)


def lower_case(sentences: Sequence[Sentence], _: Random) -> Passage:
    return Passage.of([_respelled(sentence, str.lower) for sentence in sentences])


def upper_case(sentences: Sequence[Sentence], _: Random) -> Passage:
    return Passage.of([_respelled(sentence, str.upper) for sentence in sentences])


def hard_wrapped(sentences: Sequence[Sentence], random: Random) -> Passage:
    passage = Passage.of(sentences)
    line = re.compile(rf"(?![^\n]{{0,{(width := random.randint(40, 100))}}}$)(.{{1,{width}}}) ")
    return passage._replace(text=line.sub("\\1\n", passage.text))


def hyphenated(sentences: Sequence[Sentence], random: Random) -> Passage:
    """Narrow columns, as from a PDF, in which lines end in the middle of long words."""

    def broken(word: str) -> str:
        if len(word) < 6 or not word.isalpha() or random.random() > 0.25:
            return word
        cut = random.randint(2, len(word) - 3)
        return f"{word[:cut]}-\n{broken(word[cut:])}"

    return Passage.of([_respelled(sentence, broken) for sentence in sentences])


def chat(sentences: Sequence[Sentence], random: Random) -> Passage:
    """A message a line, in lower case, with little punctuation and maybe no apostrophes."""
    messages, has_apostrophes = [], random.random() < 0.6
    for sentence in sentences:
        message = without(
            sentence, [w in _PAUSES and random.random() < 0.8 for w in sentence.words]
        )
        message = _respelled(message, str.lower)
        if not has_apostrophes:
            message = _respelled(message, lambda word: _SHORTHAND.get(word, word))
            message = _respelled(message, lambda w: re.sub(r"^(n?)['’](?=[tmv]|re)", r"\1", w))
        if random.random() < 0.2:
            at = random.choice([0, 0, len(message.words)])
            message = inserted(message, at, random.choice(_REACTIONS), "INTJ")
        if random.random() < 0.2:
            message = inserted(message, len(message.words), random.choice(_EMOTICONS))
        messages.append(message)
    return Passage.of(messages, "\n")


def headlines(sentences: Sequence[Sentence], random: Random) -> Passage:
    """A line each, in title case, with no full stop and maybe no articles."""
    lines, minor = [], random.choice([_MINOR_WORDS, _MINOR_WORDS, set()])
    articles = random.choice([(), ("a", "an", "the")])
    for sentence in map(unstopped, sentences):
        line = without(sentence, [word.lower() in articles for word in sentence.words])
        words = [
            capitalized(word) if i == 0 or (word not in minor and "'" not in word) else word
            for i, word in enumerate(line.words)
        ]
        lines.append(replace(line, words=words))
    return Passage.of(lines, "\n")


def listed(sentences: Sequence[Sentence], random: Random) -> Passage:
    """A list of the sentences, or of their noun phrases, with or without bullets."""
    items = [unstopped(sentence) for sentence in sentences]
    if random.random() < 0.5 and (phrases := [p for item in items for p in noun_phrases(item)]):
        items = phrases[:12]
        if random.random() < 0.5:
            items = [replace(p, words=[capitalized(p.words[0]), *p.words[1:]]) for p in items]
    if bullet := random.choice(_BULLETS):
        items = [inserted(item, 0, bullet.format(n)) for n, item in enumerate(items, start=1)]
    return Passage.of(items, "\n")


def spoken(sentences: Sequence[Sentence], random: Random) -> Passage:
    """A transcript, with a filler before some chunk of each sentence."""
    changed = []
    for sentence in sentences:
        starts = [
            i for i, _, _ in sentence.chunks or () if sentence.spaces and sentence.spaces[i - 1]
        ]
        at, filler = random.choice([0, random.choice(starts or [0])]), random.choice(_FILLERS)
        if at == 0:
            first = sentence.words[0]
            first = first.lower() if first.lower() in _OPENERS else first
            sentence, filler = replace(sentence, words=[first, *sentence.words[1:]]), filler.title()
        sentence = inserted(inserted(sentence, at, ","), at, filler, "INTJ")
        assert sentence.spaces is not None
        sentence.spaces[at] = False
        changed.append(sentence)
    return Passage.of(changed)


def emphasized(sentences: Sequence[Sentence], random: Random) -> Passage:
    """Markdown's marks round some chunks."""
    text, chunks, _ = Passage.of(sentences)
    pieces, moved, edge, shift = [], [], 0, 0
    for start, end, label in chunks:
        stands_alone = text[start - 1 : start] in ("", " ") and text[end : end + 1] in " .,"
        mark = random.choice(["*", "**", "_"]) * (stands_alone and random.random() < 0.15)
        pieces += [text[edge:start], mark, text[start:end], mark]
        moved.append(Chunk(start + shift + len(mark), end + shift + len(mark), label))
        edge, shift = end, shift + 2 * len(mark)
    return Passage("".join(pieces) + text[edge:], moved)


def running_text(sentences: Sequence[Sentence], _: Random) -> Passage:
    """A paragraph, or a line each if a heading or a fragment would run into what follows it."""
    is_prose = all(sentence.words[-1][-1] in '.?!"”)' for sentence in sentences[:-1])
    return Passage.of(sentences, " " if is_prose else "\n")


def without_commas(sentences: Sequence[Sentence], random: Random) -> Passage:
    """As hasty writers leave them out, so that one noun phrase may follow another directly."""
    return running_text([_without_first_comma(sentence) for sentence in sentences], random)


def markdown(sentences: Sequence[Sentence], random: Random) -> Passage:
    """Some noun phrases are emphasized, quoted, set as code or made into links."""
    changed = []
    for sentence in sentences:
        for start, end, _ in reversed(sentence.chunks or ()):
            assert sentence.spaces is not None
            if random.random() < 0.3 and (start == 0 or sentence.spaces[start - 1]):
                sentence = _enclosed(sentence, start, end, *random.choice(_MARKS))
        changed.append(sentence)
    return running_text(changed, random)


def with_addresses(sentences: Sequence[Sentence], random: Random) -> Passage:
    """URLs, mail addresses and handles stand in for names, or follow a sentence."""

    def address() -> str:
        names = ("".join(random.choices(string.ascii_lowercase, k=6)) for _ in range(2))
        return random.choice(_ADDRESSES).format(*names)

    changed = []
    for sentence in sentences:
        words = list(sentence.words)
        for start, end, label in sentence.chunks or ():
            is_name = start > 0 and end == start + 1 and words[start][1:].islower()
            if label == "NP" and is_name and words[start].istitle():
                words[start] = address()
        sentence = replace(sentence, words=words)
        if random.random() < 0.3:
            sentence = inserted(sentence, len(words), address(), "NP")
        changed.append(sentence)
    return Passage.of(changed)


# Each style's share of the training passages.
MIX: dict[Style, float] = {
    paragraph: 0.39,
    hard_wrapped: 0.12,
    lower_case: 0.16,
    chat: 0.09,
    listed: 0.10,
    headlines: 0.06,
    spoken: 0.03,
    with_addresses: 0.03,
    emphasized: 0.01,
    upper_case: 0.01,
}


def mixed(
    sentences: Sequence[Sentence], seed: int, mix: Mapping[Style, float] = MIX
) -> Iterator[Passage]:
    """Every sentence once, alone or with those that follow it, in styles drawn from the mix."""
    random, start = Random(seed), 0
    while start < len(sentences):
        (style,) = random.choices(list(mix), list(mix.values()))
        size = random.choice([4, 6] if style in (listed, hard_wrapped) else [1, 1, 1, 1, 3, 6])
        passage = style([_as_command(s) for s in sentences[start : start + size]], random)
        yield with_curly_quotes(passage) if random.random() < 0.3 else passage
        start += size


def _as_command(sentence: Sentence) -> Sentence:
    """Corpora have few imperatives, so "You should stir it." becomes "Stir it."."""
    if tuple(sentence.words[:2]) not in _ADVICE or sentence.words[2:3] in (["not"], ["n't"]):
        return sentence
    command = without(sentence, [i < 2 for i in range(len(sentence.words))])
    return replace(command, words=[capitalized(command.words[0]), *command.words[1:]])


def _without_first_comma(sentence: Sentence) -> Sentence:
    """Unless it parts the items of a list, or a name from its title."""
    words, tags = sentence.words, sentence.tags or [""]
    if tags[0] not in ("IN", "RB", "WRB", "TO") or "," not in words:
        return sentence
    return without(sentence, [i == words.index(",") for i in range(len(words))])


def _enclosed(sentence: Sentence, start: int, end: int, opening: str, closing: str) -> Sentence:
    assert sentence.spaces is not None
    was_spaced = sentence.spaces[end - 1]
    sentence = inserted(inserted(sentence, end, closing), start, opening)
    assert sentence.spaces is not None
    sentence.spaces[start] = sentence.spaces[end] = False
    sentence.spaces[end + 1] = was_spaced
    return sentence


def with_curly_quotes(passage: Passage) -> Passage:
    text = re.sub(r"""(?<![^\s(\[])["']""", lambda m: "“‘"[m[0] == "'"], passage.text)
    return passage._replace(text=text.replace('"', "”").replace("'", "’"))


def _respelled(sentence: Sentence, respell: Callable[[str], str]) -> Sentence:
    return replace(sentence, words=[respell(word) for word in sentence.words])


def capitalized(word: str) -> str:
    return word[0].upper() + word[1:]


def unstopped(sentence: Sentence) -> Sentence:
    return without(sentence, [False] * (len(sentence.words) - 1) + [sentence.words[-1] == "."])


def noun_phrases(sentence: Sentence) -> Iterator[Sentence]:
    """Those with a word longer than a pronoun, without their articles."""
    for start, end, label in sentence.chunks or ():
        start += sentence.words[start].lower() in ("a", "an", "the")
        if label == "NP" and any(len(word) > 4 for word in sentence.words[start:end]):
            yield excerpt(sentence, start, end)
