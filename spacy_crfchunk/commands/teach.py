"""`crfchunk train --teacher`: fine-tune a teacher, let it label raw text, and train its pupil."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from spacy.language import Language
from spacy.tokens import Doc
from spacy.vocab import create_vocab

from spacy_crfchunk.chain.model.compaction import compacted
from spacy_crfchunk.commands.batch.items import InputOptions, read_items
from spacy_crfchunk.commands.batch.outputs import list_inputs
from spacy_crfchunk.commands.batch.prose import pieces_of, texts_of
from spacy_crfchunk.commands.building import place_component, prepare_tokenizer, retokenizes
from spacy_crfchunk.corpus import Sentence, from_doc
from spacy_crfchunk.corpus.passages import as_passages
from spacy_crfchunk.corpus.retokenizing import has_real_spacing, retokenize_corpus
from spacy_crfchunk.corpus.schemes import PHRASE_TYPES
from spacy_crfchunk.errors import CorpusError, SettingsError, logger
from spacy_crfchunk.features.attributes import is_column, reads_lexicon
from spacy_crfchunk.features.reader import DocReader
from spacy_crfchunk.linear.predicates.templates import attributes_of
from spacy_crfchunk.settings import OPTIMIZERS, Settings
from spacy_crfchunk.tasks.components import first_component
from spacy_crfchunk.tasks.recipe import Recipe, Watch, token_templates
from spacy_crfchunk.teaching.pupil import (
    TAUGHT_WEIGHT,
    TrainingSet,
    agreement,
    pupil_settings,
    train_pupil,
)
from spacy_crfchunk.teaching.shards import label_in_shards

if TYPE_CHECKING:
    from spacy_crfchunk.teaching.teacher import Teacher

LISTED_WORDS = 40_000

# By default the teacher reads about so many tokens, but makes neither few passes nor very many.
_TOKENS_TO_READ, _FEWEST_EPOCHS, _MOST_EPOCHS = 100_000, 2, 12


@dataclass(frozen=True, kw_only=True)
class Teaching:
    """All that the user has said about the teacher. Each field is a flag of `crfchunk train`."""

    teacher: str
    teacher_dir: Path
    unlabelled: Sequence[str] = ()
    text_column: Sequence[str] = ()
    teacher_epochs: float | None = None
    taught_weight: float = TAUGHT_WEIGHT
    listed_words: int = LISTED_WORDS

    def __post_init__(self) -> None:
        if not self.unlabelled:
            raise SettingsError("A teacher needs raw text to label. Name some with --unlabelled.")
        for name in "teacher_epochs", "taught_weight":
            if (value := getattr(self, name)) is not None and not 0 < value <= 1000:
                flag = f"--{name.replace('_', '-')}"
                raise SettingsError(f"{flag} cannot be {value:g}. Give more than 0, up to 1000.")
        if self.listed_words < 0:
            raise SettingsError("--listed-words cannot be negative. Give 0 for no word list.")


class DevScores(NamedTuple):
    """F on the development set's tokens, from 0 to 1. For tags it is the accuracy."""

    teacher: float
    pupil: float


def make_teaching(flags: Mapping[str, Any], recipe: Recipe, output: Path) -> Teaching | None:
    """Return what the teaching flags ask for, if anything.

    A teacher may work for hours, so whatever could stop its pupil is refused now.
    """
    if not flags:
        return None
    if "teacher" not in flags:
        flag = f"--{next(iter(flags)).replace('_', '-')}"
        raise SettingsError(f"{flag} needs --teacher, such as FacebookAI/xlm-roberta-base.")
    output = output.resolve()
    teaching = Teaching(**{"teacher_dir": output.with_name(f"{output.name}-teaching"), **flags})
    if teaching.teacher_dir.resolve().is_relative_to(output):
        raise SettingsError("--teacher-dir lies in the pipeline's folder. Choose one outside it.")
    _check_pupil(pupil_settings(recipe.given))
    if not all(map(find_spec, ["torch", "transformers"])):
        raise SettingsError(
            "--teacher needs PyTorch and transformers. In spacy_crfchunk's folder, run: "
            'pip install ".[teacher]"'
        )
    return teaching


def teach_pipeline(
    nlp: Language,
    recipe: Recipe,
    teaching: Teaching,
    docs: Sequence[Doc],
    dev: Sequence[Doc],
    watch: Watch,
) -> DevScores | None:
    """Add a taught component to the pipeline. With `dev`, return how teacher and pupil score."""
    task, factory = recipe.settings.task, str(recipe.settings.spec.factory)
    if first_component(nlp, factory):
        raise SettingsError(
            f"A teacher trains a new model, and {recipe.init} has a {factory} already. "
            "Leave out --init, or --teacher."
        )
    raw = list(_contents(teaching, nlp))
    prepare_tokenizer(nlp, recipe, docs, watch)
    texts = _tokenized(raw, nlp)
    if not texts:
        raise CorpusError("--unlabelled holds no text. Name a file of prose, or a folder of them.")
    written, held_out = [from_doc(doc) for doc in docs], [from_doc(doc) for doc in dev]
    gold = written
    if retokenizes(nlp, recipe):
        gold, held_out = (retokenize_corpus(each, nlp.tokenizer) for each in (written, held_out))
    settings, classes = _plan_pupil(recipe, gold)
    words = []
    if classes != "chunks" and reads_lexicon(attributes_of(token_templates(settings))):
        words = _tokenized(_common_words(str(nlp.lang), teaching.listed_words), nlp)

    with watch(task) as observer:
        teacher = _fine_tuned(teaching, gold, settings, classes)
        logger.info(f"Labelling {sum(len(text.words) for text in texts):,} tokens of raw text")
        # A teacher that has seen a space after every token must be shown the raw text so too.
        shown = texts if has_real_spacing(gold) else [replace(s, spaces=None) for s in texts]
        taught = label_in_shards(teacher, shown, teaching.teacher_dir / "labels")
        taught = [replace(s, spaces=text.spaces) for s, text in zip(taught, texts, strict=True)]
        words = label_in_shards(teacher, words, teaching.teacher_dir / "words")
        teachers_score = agreement(held_out, teacher.label(held_out), settings) if dev else None
        del teacher
        # The corpus's own tokens are learned too, as in `train_pipeline`.
        pairs = zip(gold, written, strict=True)
        gold = [each for new, old in pairs for each in ([old] if new is old else [new, old])]
        model = train_pupil(
            [TrainingSet(gold), TrainingSet(taught, teaching.taught_weight)],
            settings,
            word_list=words,
            dev=held_out,
            classes=classes,
            vocab=create_vocab(nlp.lang, nlp.Defaults),  # its strings stay out of the pipeline
            observer=observer,
        )
    place_component(nlp, recipe).use_model(compacted(model) if settings.compact else model)
    if teachers_score is None:
        return None
    return DevScores(teachers_score, model.meta["training"].get("dev_f") or 0.0)


def _check_pupil(settings: Settings) -> None:
    weighs = settings.model != "memm" and OPTIMIZERS[settings.optimizer].partial_labels
    refused = {
        f"--task {settings.task}": settings.spec.pupil_defaults is None,
        **{f"--{name}": True for name in settings.stages},
        "--tag-dictionary": settings.tag_dictionary,
        f"--model {settings.model} --optimizer {settings.optimizer}": not weighs,
    }
    for flags in filter(refused.get, refused):
        raise SettingsError(f"--teacher and {flags} do not go together. Leave one of them out.")
    reader = DocReader(attributes_of(token_templates(settings)))
    if needs := [*reader.annotations, *filter(is_column, reader.sources)]:
        raise SettingsError(
            f"The features read {needs[0]}, which raw text lacks, so a pupil cannot use them. "
            "Leave --features out, or read the lexicon's classes (lex_tag) instead."
        )


def _plan_pupil(recipe: Recipe, gold: Sequence[Sentence]) -> tuple[Settings, str]:
    """The pupil's settings, and the field of a Sentence that gives its lexicon's classes."""
    settings = pupil_settings(recipe.given)
    if settings.spec.gold == "tags":
        return settings, "pos" if settings.tag_column == "universal" else "tags"
    types = {chunk.label for sentence in gold for chunk in sentence.chunks or ()}
    if types.isdisjoint(PHRASE_TYPES):
        features = recipe.given.get("features") or "lexicon-entities"
        return pupil_settings({**recipe.given, "features": features}), "chunks"
    layers = (name for name in ("pos", "tags") if any(getattr(s, name) for s in gold))
    return settings, next(layers, "chunks")


def _fine_tuned(
    teaching: Teaching, gold: Sequence[Sentence], settings: Settings, classes: str
) -> "Teacher":
    from spacy_crfchunk.teaching.finetuning import Schedule, fine_tune, use_threads

    use_threads(settings.threads)
    passes = round(_TOKENS_TO_READ / max(sum(len(s.words) for s in gold), 1))
    epochs = teaching.teacher_epochs or min(max(passes, _FEWEST_EPOCHS), _MOST_EPOCHS)
    outputs = [classes] if settings.spec.gold == "tags" else ["chunks", "heads", classes]
    schedule = Schedule(epochs=float(epochs), seed=settings.seed)
    folder = teaching.teacher_dir / "teacher"
    return fine_tune(teaching.teacher, as_passages(gold), folder, schedule, outputs)


def _contents(teaching: Teaching, nlp: Language) -> Iterator[str | Sentence]:
    """The texts of the unlabelled prose and documents, or the sentences of a corpus."""
    options = InputOptions(text_columns=tuple(teaching.text_column))
    for source in list_inputs(teaching.unlabelled):
        items = read_items(source, options, nlp.Defaults.tokenizer_exceptions, lang=str(nlp.lang))
        yield from (item.content for item in items)


def _tokenized(contents: Sequence[str | Sentence], nlp: Language) -> list[Sentence]:
    """Bare tokens, cut at blank lines as a model cuts them. A corpus's annotation is dropped."""
    sentences = []
    with nlp.memory_zone():  # so that the words are not saved with the pipeline
        for content in contents:
            if isinstance(content, Sentence) and content.spaces is None:
                sentences.append(Sentence(content.words))
                continue
            text = content if isinstance(content, str) else content.text
            for paragraph in texts_of(text.splitlines(), "paragraph", ()):
                for doc in map(nlp.make_doc, pieces_of(paragraph, nlp.max_length)):
                    spaces = [bool(token.whitespace_) for token in doc]
                    sentences.append(Sentence([token.text for token in doc], spaces))
    return sentences


def _common_words(lang: str, count: int) -> list[str]:
    """The commonest words of a language, if `wordfreq` is installed and has it."""
    if count and find_spec("wordfreq"):
        import wordfreq

        if lang in wordfreq.available_languages():
            return wordfreq.top_n_list(lang, count)
    if count:
        logger.info(f"wordfreq has no list for {lang!r} here, so the lexicon has the texts' words")
    return []
