"""Find and read SemCor, which has only senses, and GUM, which has only frames."""

import html
import lzma
import os
import re
import tarfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from examples.verb_senses.frames import frame_of, parse_trees

DOWNLOADS = Path(__file__).resolve().parents[2] / "assets" / "downloads"
REMEDY = "Run `python -m recipes fetch`, or set CRFCHUNK_DATA to a folder that holds it."
# The genres of GUM whose texts allow any use. A download has others too.
GUM_GENRES = ("academic", "bio", "court", "interview", "news", "voyage")
BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]"}

# SemCor is 200 MB of uniform XML, which patterns read several times as fast as a parser does.
NAF_TOKEN = re.compile(r'<wf id="(\w+)"[^>]* sent="(\w+)"[^>]*>([^<]*)</wf>')
NAF_TERM = re.compile(r'<term [^>]*lemma="([^"]+)"[^>]*>\s*<span>\s*<target id="(\w+)"')
# A verb's key starts with 2. The few words that were given two keys do not match.
NAF_VERB_KEY = re.compile(r'reference="(2:\d+:\d+)::"')


class CorpusError(Exception):
    """A corpus is missing, damaged or too small."""


class Target(NamedTuple):
    """A verb in a text: its word's index, its sense or frame, and its lemma if that is known."""

    position: int
    label: str
    lemma: str = ""


@dataclass
class Text:
    """A document: its words, whether each starts a sentence, and its labelled verbs."""

    words: list[str] = field(default_factory=list)
    starts: list[bool] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)


class Parts(NamedTuple):
    """A corpus, split by document."""

    training: list[Text]
    test: list[Text]


def split(texts: list[Text]) -> Parts:
    """Set every fifth document aside for testing, starting with the first."""
    if len(texts) < 10:
        raise CorpusError(f"a corpus needs 10 documents, and one has only {len(texts)}. {REMEDY}")
    return Parts([text for i, text in enumerate(texts) if i % 5], texts[::5])


def find(*names: str) -> Path:
    """Return the first of the names that is in CRFCHUNK_DATA, or else among the downloads."""
    supplied = os.environ.get("CRFCHUNK_DATA")
    if supplied and not Path(supplied).is_dir():
        raise CorpusError(f"CRFCHUNK_DATA is {supplied}, which is no folder. Mend or unset it.")
    for folder in [Path(supplied), DOWNLOADS] if supplied else [DOWNLOADS]:
        for name in names:
            if (folder / name).exists():
                return folder / name
    raise CorpusError(f"this needs {' or '.join(names)}. {REMEDY}")


def read_gum(folder: Path) -> list[Text]:
    """Read a folder of GUM's trees, in order of name. Each main verb is labelled with its frame."""
    texts = []
    for path in sorted(p for genre in GUM_GENRES for p in folder.glob(f"GUM_{genre}_*.ptb")):
        try:
            trees = parse_trees(path.read_text("utf-8"))
        except (OSError, ValueError) as error:
            raise CorpusError(f"cannot read {path}: {error}. Get a new copy. {REMEDY}") from error
        text = Text()
        for tree in trees:
            for i, (leaf, ancestors) in enumerate(tree.leaves()):
                if frame := frame_of(leaf, ancestors):
                    text.targets.append(Target(len(text.words), frame))
                text.words.append(BRACKETS.get(leaf.word, leaf.word))
                text.starts.append(i == 0)
        texts.append(text)
    if not texts:
        raise CorpusError(f"{folder} has none of GUM's .ptb files. {REMEDY}")
    return texts


def read_semcor(path: Path) -> list[Text]:
    """Read a folder or a tar archive of SemCor's NAF files, in order of name."""
    texts, place = {}, str(path)
    try:
        for name, content in _naf_files(path):
            place = f"{path} at {name}"
            texts[name] = _read_naf(content.decode("utf-8"))
    except (OSError, EOFError, KeyError, ValueError, lzma.LZMAError, tarfile.TarError) as error:
        raise CorpusError(f"cannot read {place}: {error}. Get a new copy. {REMEDY}") from error
    if not texts:
        raise CorpusError(f"{path} has none of SemCor's .naf files. {REMEDY}")
    return [texts[name] for name in sorted(texts)]


def _naf_files(path: Path) -> Iterator[tuple[str, bytes]]:
    if path.is_dir():
        yield from ((file.name, file.read_bytes()) for file in path.rglob("*.naf"))
        return
    with tarfile.open(path) as archive:
        for member in archive:
            if member.name.endswith(".naf") and (file := archive.extractfile(member)):
                yield Path(member.name).name, file.read()


def _read_naf(naf: str) -> Text:
    """Read one document. A sense is a WordNet key such as "begin%2:30:00".

    SemCor joins the words of "carried_out" into one token, which would give its sense away. They
    are split again, and the sense "carry_out%2:36:00" counts as one of "carry".
    """
    text, positions, previous = Text(), {}, None
    for name, sentence, token in NAF_TOKEN.findall(naf):
        positions[name] = len(text.words)
        for word in html.unescape(token).replace("_", " ").split():
            text.words.append(word)
            text.starts.append(sentence != previous)
            previous = sentence
    for term in naf.split("</term>"):
        if key := NAF_VERB_KEY.search(term):
            ((lemma, name),) = NAF_TERM.findall(term)
            text.targets.append(Target(positions[name], f"{lemma}%{key[1]}", lemma.split("_")[0]))
    if not text.targets or len(positions) != naf.count("<wf ") or "</NAF>" not in naf:
        raise ValueError("it is cut short, or not laid out as SemCor's NAF files are")
    return text
