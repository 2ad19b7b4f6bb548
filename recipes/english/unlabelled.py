"""The raw text that the transformer labels, as sentences with no markup.

No source holds any text of the treebanks' development or test parts.
"""

import csv
import gzip
import html
import os
import re
import struct
import zlib
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate
from pathlib import Path
from random import Random

import srsly

from recipes.english import raw_text
from recipes.english.treebanks import unpacked
from recipes.inputs import require

Source = Callable[[], Iterator[str]]

_WORD = re.compile("[A-Za-z]{2}")
_SENTENCE_END = re.compile(
    r"(?:(?<=[a-z\d)%]{2}[.?!])|(?<=[a-z][.?!][\"”]))"
    r"(?<!Mrs\.)(?<!al\.)(?<!vs\.)(?<!Inc\.)(?<!Gen\.)(?<!Sen\.)(?<!Rep\.)(?<!Gov\.)"
    r" (?=[\"“]?[A-Z])"
)
_MARKDOWN_LINK = re.compile(r"!?\[([^\]]*)\]\([^)]*\)")
_MARKDOWN_MARK = re.compile(r"^\W*(\d+[.)] )?|[*`]|\b_|_\b")
_LOOSE_SPACE = re.compile(r" (?=[,.;:?!%)]+(?: |$)|n't|'(?:s|m|re|ve|ll|d)\b)|(?<=[($]) ")
_LONGEST = 60  # words in a sentence
_MOST_WORDS = 300_000  # from one source


def recipes() -> Iterator[str]:
    return _markdown("text/recipes.tar.gz")


def policies() -> Iterator[str]:
    return _markdown("text/site-policy.tar.gz")


def commands() -> Iterator[str]:
    """What each example of a tldr page does, and what its program is."""
    for path in sorted(unpacked("text/tldr.tar.gz").rglob("*.md")):
        for line in re.findall(r"^[->] (.*)", path.read_text("utf-8"), re.MULTILINE):
            if not line.startswith(("More information", "See also")):
                yield re.sub(r"[][`]|:$", "", line)


def desktop_help() -> Iterator[str]:
    return _marked_up(_debian("gnome-user-docs", "share/help/C/gnome-help").glob("*.page"))


def handbook() -> Iterator[str]:
    folder = _debian("debian-handbook", "share/doc/debian-handbook/html/en-US")
    return _marked_up(folder.glob("*.html"))


def office_help() -> Iterator[str]:
    """LibreOffice's help, which is full of names that start with a verb: "the Save As dialog"."""
    folder = _debian("libreoffice-help-en-us", "share/libreoffice/help/en-US/text")
    for path in sorted(folder.rglob("*.html")):
        if "sbasic" not in path.parts:  # a programming language's reference
            for content in re.findall(r'<p id="par_[^>]*>(.*?)</p>', path.read_text("utf-8")):
                if not re.search("<img|hidden=", content):
                    yield html.unescape(re.sub("<[^>]*>", "", content))


def novels() -> Iterator[str]:
    return _r_book("janeaustenr")


def moby_dick() -> Iterator[str]:
    return _r_book("tokenizers")


def news() -> Iterator[str]:
    for archive, name in ("ntrex", "*src.eng.txt"), ("lingua", "en.txt"):
        (path,) = unpacked(f"text/{archive}.tar.gz").rglob(name)
        yield from path.read_text("utf-8").splitlines()


def reading_tests() -> Iterator[str]:
    for article in srsly.read_json(unpacked("text/xquad.tar.gz") / "xquad.en.json")["data"]:
        for paragraph in article["paragraphs"]:
            yield paragraph["context"]
            yield from (each["question"] for each in paragraph["qas"])


def queries() -> Iterator[str]:
    yield from (record["question"] for record in _records("nq-open"))
    for part in srsly.read_gzip_json(require("text/clinc.json.gz")).values():
        yield from (text for text, _ in part[::2])
    yield from (row["text"] for row in list(csv.DictReader(_lines("banking.csv")))[::4])


def job_ads() -> Iterator[str]:
    for record in _records("skillspan"):
        if not any(re.fullmatch(r"<\w+>", token) for token in record["tokens"]):
            yield _LOOSE_SPACE.sub("", " ".join(record["tokens"])).lstrip("*-•· ")


def abstracts() -> Iterator[str]:
    for record in _records("scitldr"):
        yield from (record["title"], *record["source"])


def posts() -> Iterator[str]:
    for part in "train", "test":
        for block in re.split(r"\n\s*\n", "".join(_lines(f"wnut17-{part}.conll"))):
            text = " ".join(line.split("\t")[0] for line in block.splitlines())
            text = re.sub(r"& (gt|lt|amp) ;", r"&\1;", text)
            text = re.sub(r" (['’]) (?=(s|t|m|re|ve|ll|d)\b)", r"\1", text)
            yield _LOOSE_SPACE.sub("", re.sub(r"(?<=[@#]) ", "", html.unescape(text)))


# Each source, and the share of its sentences that is labelled when the first's are all labelled.
SOURCES: dict[Source, float] = {
    recipes: 1.0,
    posts: 1.0,
    news: 1.0,
    desktop_help: 0.7,
    reading_tests: 0.7,
    job_ads: 0.6,
    raw_text.wordnet: 0.6,
    raw_text.wikipedia: 0.5,
    raw_text.speeches: 0.35,
    commands: 0.35,
    moby_dick: 0.35,
    novels: 0.3,
    queries: 0.3,
    handbook: 0.3,
    office_help: 0.3,
    policies: 0.3,
    abstracts: 0.2,
}


def sentences_of(source: Source) -> list[str]:
    """A source's distinct sentences in random order, less the very long and the wordless."""
    sentences = (s for text in raw_text.paragraphs(source) for s in _SENTENCE_END.split(text))
    kept = [s for s in dict.fromkeys(sentences) if s.count(" ") < _LONGEST and _WORD.search(s)]
    Random(0).shuffle(kept)
    sizes = accumulate(sentence.count(" ") + 1 for sentence in kept)
    return [sentence for sentence, size in zip(kept, sizes, strict=True) if size <= _MOST_WORDS]


def _lines(name: str) -> list[str]:
    with gzip.open(require(f"text/{name}.gz"), "rt", encoding="utf-8") as file:
        return list(file)


def _records(name: str) -> Iterator[dict]:
    return map(srsly.json_loads, _lines(f"{name}.jsonl"))


def _markdown(archive: str) -> Iterator[str]:
    for path in sorted(unpacked(archive).rglob("*.md")):
        for line in path.read_text("utf-8").split("---\n", 2)[-1].splitlines():
            if not re.search(r"[|{<]", line):  # tables, templates and HTML
                yield _MARKDOWN_MARK.sub("", _MARKDOWN_LINK.sub(r"\1", line))


def _marked_up(paths: Iterable[Path]) -> Iterator[str]:
    """The titles and paragraphs of Mallard or DocBook pages."""
    element = re.compile(r'<(p|title|desc|div(?= class="para"))\b[^>]*>(.*?)</\1>', re.DOTALL)
    for path in sorted(paths):
        for _, content in element.findall(path.read_text("utf-8")):
            if not re.search("<(div|pre|media|keyseq|guiseq)|/>", content):
                yield html.unescape(re.sub("<[^>]*>", "", content))


def _r_book(package: str) -> Iterator[str]:
    """The paragraphs in an R package's data: zlib streams of strings, each after its length."""
    path = f"lib/R/site-library/{package}/data/Rdata.rdb"
    packed = _debian(f"r-cran-{package}", path).read_bytes()
    while packed:
        stream = zlib.decompressobj()
        data, packed = stream.decompress(packed[4:]), stream.unused_data
        lines = []
        for header in re.finditer(rb"\x00[\x00\x04][\x00\x80]\x09(\x00...)", data, re.DOTALL):
            (length,) = struct.unpack(">i", header[1])
            lines.append(data[header.end() : header.end() + length].decode(errors="replace"))
        text = "\n".join(lines).replace("\r", "").replace("_", "").replace("--", " — ")
        yield from text.split("\n\n")


def _debian(package: str, path: str) -> Path:
    found = Path(os.environ.get("DEBIAN_USR", "/usr")) / path
    if not found.exists():
        raise SystemExit(
            f"error: this needs {found}. Install Debian's {package}, or unpack it with "
            "`dpkg -x` and set DEBIAN_USR to its usr folder."
        )
    return found
