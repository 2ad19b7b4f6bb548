"""What a corpus turned out to hold: checked against its purpose, and told to the user."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from spacy_crfchunk.corpus.context import Context, listing
from spacy_crfchunk.corpus.formats.brackets import format_brackets
from spacy_crfchunk.corpus.sentence import Chunk, Sentence
from spacy_crfchunk.errors import CorpusError, logger, warn
from spacy_crfchunk.task_table import TASKS

_SHOWN_TOKENS = 12
_HELD_OUT = {
    role: re.compile(f"(?<![a-z])({names})(set|data)?(?![a-z])")
    for role, names in {
        "test": "test(s|ing|[ab])?|eval(uation)?|h[eo]ld.?out",
        "development": "dev(el|elopment|test)?|val(id|idation)?",
    }.items()
}


class Summary:
    """Counts the sentences of the corpus `name` as they are read."""

    def __init__(self, name: str, context: Context) -> None:
        self._name, self._context = name, context
        self._task = TASKS[context.options.task]
        self._first: Sentence | None = None
        self._types: Counter[str] = Counter()
        self._texts = self._tokens = self._unknown = 0
        self._has_chunks = self._has_gold = self._has_long_words = False
        self.files: dict[str, None] = {}
        """The files that held sentences, in order."""

    def add(self, sentence: Sentence) -> None:
        """Count one more sentence."""
        self._first = self._first or sentence
        self.files[sentence.source] = None
        self._texts += 1
        self._tokens += len(sentence.words)
        self._types.update([chunk.label for chunk in sentence.chunks or ()])
        if sentence.partial:
            self._unknown += sentence.partial.count(None)
            self._has_chunks = self._has_chunks or not {*sentence.partial} <= {"O", None}
        self._has_gold = self._has_gold or sentence.has(self._task.gold or "words")
        self._has_long_words = self._has_long_words or max(map(len, sentence.words)) > 1

    def report(self, *, is_folder: bool) -> None:
        """Log what was read if any of it was guessed, and raise if it cannot serve the task."""
        name, context, options = self._name, self._context, self._context.options
        if is_folder and self.files:
            _report_files(name, [str(Path(file).relative_to(name)) for file in self.files])
        if self._first and context.guesses:
            reading, first = listing(context.guesses, 4), _opening(self._first)
            logger.info(f"Read {name} with {reading}: {self._counts()}. It starts: {first}")
        context.report(name)
        if self._first is None:
            cause = "no file in it has any" if is_folder else "it holds no"
            raise CorpusError(f"{name} is empty: {cause} sentences; check the path")
        if not (self._has_gold or options.learns("chunks")):
            remedy = (
                "if a column holds them, name it with --columns, as in word,tag"
                if options.learns("tags")
                else "use a corpus that has, such as a CoNLL-U treebank"
            )
            raise CorpusError(f"{name} has no {self._task.gold_name}; {remedy}")
        if options.learns("words") and options.require_chunks and not self._has_long_words:
            warn(f"{name}: every word is one character; check that the corpus marks its words")
        if options.needs_chunks:
            self._check_types()

    def _counts(self) -> str:
        counts = [_count(self._texts, "text"), _count(self._tokens, "token")]
        if self._unknown:
            counts[-1] += f" ({self._unknown:,} of unknown label)"
        if self._types:
            types = listing([f"{n:,} {label}" for label, n in self._types.most_common()])
            counts.append(f"{_count(self._types.total(), 'chunk')} ({types})")
        return ", ".join(counts)

    def _check_types(self) -> None:
        has_chunks, found = self._has_chunks or self._types, self._context.types_seen
        seen = {label.casefold() for label in found}
        missing = [t for t in self._context.options.types or () if t.casefold() not in seen]
        if missing and seen:
            message = (
                f"no chunk of type {', '.join(missing)}; "
                f"--types can choose from {', '.join(sorted(found))}"
            )
            if not has_chunks:
                raise CorpusError(f"{self._name} has {message}")
            warn(f"{self._name}: {message}")
        elif not has_chunks:
            raise CorpusError(
                f"{self._name} has no chunks; annotate some, or check --columns or --spans-key"
            )


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _opening(sentence: Sentence) -> str:
    """The first tokens as "[NP The/DT cat/NN] sat/VBD", with ? after those of unknown label."""
    words, unknown = sentence.words[:_SHOWN_TOKENS], set(sentence.unknown)
    for i, tag in enumerate((sentence.tags or sentence.pos or ())[:_SHOWN_TOKENS]):
        words[i] += f"/{tag}" if tag else ""
    words = [word[:40] + "(?)" * (i in unknown) for i, word in enumerate(words)]
    chunks = [
        Chunk(start, min(end, len(words)), label)
        for start, end, label in sentence.chunks or ()
        if start < len(words)
    ]
    shown = format_brackets(replace(sentence, words=words, spaces=None, chunks=chunks)).strip()
    return shown + " ..." * (len(sentence.words) > len(words))


def _report_files(folder: str, names: Sequence[str]) -> None:
    """List a folder's files, and warn if held-out ones are mixed with those of another part."""
    logger.info(f"Read {_count(len(names), 'file')} in {folder}: {listing(names)}")
    roles = {
        name: next((role for role, words in _HELD_OUT.items() if words.search(name.lower())), None)
        for name in names
    }
    if len(set(roles.values())) > 1:
        held_out = [name for name, role in roles.items() if role]
        warn(
            f"{folder}: what is named like a test or development set ({listing(held_out, 5)}) was "
            "read with the rest. To keep it out, move it, or give a file in place of the folder"
        )
