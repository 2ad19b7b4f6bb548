"""How a corpus is to be read."""

import re
from dataclasses import dataclass

from spacy_crfchunk.corpus.sentence import CHUNKS_KEY, ENTITIES
from spacy_crfchunk.errors import SettingsError
from spacy_crfchunk.task_table import TASKS

FORMATS = (
    *("conll", "conllu", "iob", "penn", "jsonl", "brat", "opennlp"),
    *("docbin", "segmented", "tagged"),
)
COLUMN_NAMES = ("word", "tag", "pos", "lemma", "morph", "chunk", "sentence", "_")
NP_RULE_OPTIONS = ("no-pronouns", "split-possessives", "left-only", "genitives")
OFFSET_UNITS = ("characters", "utf-16", "bytes")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What a corpus is read for, and what the user said of it in place of a guess."""

    task: str = "chunk"
    """What the corpus is for, and so which annotation it must have."""
    format: str | None = None
    """One of FORMATS. None detects it from the content."""
    encoding: str | None = None
    columns: str | None = None
    """The layout of a column file, such as "word,tag,_,chunk"."""
    types: tuple[str, ...] | None = None
    """Keep only chunks of these types."""
    strict: bool = False
    """Refuse faulty annotation instead of repairing it with a warning."""
    join_possessives: bool = False
    spans_key: str = CHUNKS_KEY
    """The span group or JSON field that holds the chunks, or "ents"."""
    label_names: str | None = None
    """The labels that class numbers stand for: comma-separated, or the path of a file of them."""
    offsets: str | None = None
    """What the offsets of spans count: one of OFFSET_UNITS. None finds the one that fits."""
    likely_types: tuple[str, ...] = ()
    """Where a corpus has several layers of annotation, read one that has some of these."""
    entities: bool = False
    """Failing that, read its entities rather than its phrases."""
    label_last: bool = False
    """Read columns as CRF++ does: the word, the tag, any others, and the label last."""
    require_chunks: bool = True
    """False for input that is to be chunked or is a system's output, and so need not be gold."""
    keep_arcs: bool = False
    """Give the Docs their gold trees, though the task does not learn them."""
    np_rule: str = ""
    """Comma-separated NP_RULE_OPTIONS, for noun chunks derived from dependencies."""
    lang: str | None = None
    """Whose tokenizer splits untokenized JSON records. `read_docs` defaults to the vocab's."""

    def __post_init__(self) -> None:
        _check("--task", [self.task], tuple(TASKS))
        _check("--input-format", [self.format] if self.format else [], FORMATS)
        _check("--offsets", [self.offsets] if self.offsets else [], OFFSET_UNITS)
        _check("--np-rule", _split(self.np_rule), NP_RULE_OPTIONS)
        if names := self.column_names:
            _check("--columns", names, COLUMN_NAMES)
            named = [name for name in names if name != "_"]
            if "word" not in named or len(set(named)) < len(named):
                raise SettingsError(
                    f"--columns {self.columns} must name 'word', and no column twice; "
                    "write _ for the others, as in word,tag,_,chunk"
                )

    @property
    def column_names(self) -> list[str]:
        """The names in `columns`, in order."""
        return _split(self.columns or "")

    @property
    def np_options(self) -> frozenset[str]:
        """The names in `np_rule`."""
        return frozenset(_split(self.np_rule))

    @property
    def named_layer(self) -> str | None:
        """The span group, field or column that the user named, if that leaves no choice."""
        return None if self.spans_key in (CHUNKS_KEY, ENTITIES) else self.spans_key

    @property
    def wants_entities(self) -> bool:
        """Whether entities are preferred to phrases."""
        return self.entities or self.spans_key == ENTITIES

    def learns(self, field: str) -> bool:
        """Tell whether this field of a Sentence, such as "tags", is the task's gold."""
        return TASKS[self.task].gold == field

    @property
    def wants_arcs(self) -> bool:
        """Whether Docs get their gold trees. Otherwise they can be given to a model as they are."""
        tasks = (self.task, *TASKS[self.task].needs)
        return self.keep_arcs or any(TASKS[name].gold == "governors" for name in tasks)

    @property
    def needs_chunks(self) -> bool:
        """Whether a sentence with no chunk annotation is a fault."""
        return self.learns("chunks") and self.require_chunks


def _split(names: str) -> list[str]:
    return re.findall(r"[^,\s]+", names.lower())


def _check(flag: str, values: list[str], allowed: tuple[str, ...]) -> None:
    for value in values:
        if value not in allowed:
            raise SettingsError(f"{flag} does not know {value!r}; use {', '.join(allowed)}")
