"""The registered names.

spaCy imports this module for every pipeline, so it imports nothing of ours until it must.
"""

import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry

# The fields of `settings.Settings`. None, the default, lets that class choose.
_TRAINING_KEYS = (
    *("features", "support", "min_count", "order", "model", "loss", "optimizer", "sigma", "l1"),
    *("max_iter", "tolerance", "patience", "switch_at", "compact", "threads", "seed"),
)
_ONLINE_KEYS = ("max_iter", "patience", "seed")


def _component(name: str, options: dict[str, Any], keys: Iterable[str], **meta: Any) -> Any:
    """Register a factory whose `**settings` are `keys`. spaCy reads keys from the signature."""

    def register(make: Any) -> Any:
        signature, kind = inspect.signature(make), inspect.Parameter.POSITIONAL_OR_KEYWORD
        named = [p for p in signature.parameters.values() if p.kind is kind]
        settings = [inspect.Parameter(key, kind, annotation=Any) for key in keys]
        make.__signature__ = signature.replace(parameters=named + settings)
        return Language.factory(name, default_config=options | dict.fromkeys(keys), **meta)(make)

    return register


@_component(
    "crf_chunker",
    {
        "spans_key": "chunks",
        "pretrained": "auto",
        "threshold": 0.0,
        "store_scores": False,
        "keep_whole": None,
        "set_ents": False,
        "scorer": None,
    },
    ("types", "scheme", "max_length", "rerank", *_TRAINING_KEYS),
    assigns=["doc.spans"],
    default_score_weights={
        "spans_chunks_f": 1.0,
        "spans_chunks_p": 0.0,
        "spans_chunks_r": 0.0,
        "spans_chunks_per_type": None,
    },
)
def make_chunker(
    nlp: Language,
    name: str,
    spans_key: str,
    pretrained: str | None,
    threshold: float,
    store_scores: bool,
    keep_whole: str | list[str] | None,
    set_ents: bool,
    scorer: Callable[..., Any] | None,
    **settings: Any,
) -> Callable[[Doc], Doc]:
    from spacy_crfchunk.pipeline.chunker import Chunker

    return Chunker(
        nlp,
        name,
        settings,
        spans_key=spans_key,
        pretrained=pretrained,
        threshold=threshold,
        store_scores=store_scores,
        keep_whole=keep_whole,
        set_ents=set_ents,
        scorer=scorer,
    )


@_component(
    "crf_tagger",
    {"overwrite": False, "pretrained": "auto", "scorer": None},
    ("tag_column", "tag_dictionary", *_TRAINING_KEYS),
    assigns=["token.tag"],
    default_score_weights={"tag_acc": 1.0},
)
def make_tagger(
    nlp: Language,
    name: str,
    overwrite: bool,
    pretrained: str | None,
    scorer: Callable[..., Any] | None,
    **settings: Any,
) -> Callable[[Doc], Doc]:
    from spacy_crfchunk.pipeline.tagger import Tagger

    return Tagger(nlp, name, settings, overwrite=overwrite, pretrained=pretrained, scorer=scorer)


@_component(
    "crf_senter",
    {"pretrained": "auto", "scorer": None},
    _TRAINING_KEYS,
    assigns=["token.is_sent_start", "doc.sents"],
    default_score_weights={"sents_f": 1.0, "sents_p": 0.0, "sents_r": 0.0},
)
def make_senter(
    nlp: Language,
    name: str,
    pretrained: str | None,
    scorer: Callable[..., Any] | None,
    **settings: Any,
) -> Callable[[Doc], Doc]:
    from spacy_crfchunk.pipeline.senter import Senter

    return Senter(nlp, name, settings, pretrained=pretrained, scorer=scorer)


@_component(
    "crf_morphologizer",
    {"overwrite": False, "pretrained": "auto", "scorer": None},
    _ONLINE_KEYS,
    assigns=["token.morph"],
    default_score_weights={"morph_acc": 1.0},
)
def make_morphologizer(
    nlp: Language,
    name: str,
    overwrite: bool,
    pretrained: str | None,
    scorer: Callable[..., Any] | None,
    **settings: Any,
) -> Callable[[Doc], Doc]:
    from spacy_crfchunk.pipeline.morphologizer import Morphologizer

    return Morphologizer(
        nlp, name, settings, overwrite=overwrite, pretrained=pretrained, scorer=scorer
    )


@_component(
    "crf_lemmatizer",
    {"overwrite": False, "pretrained": "auto", "scorer": None},
    _ONLINE_KEYS,
    assigns=["token.lemma"],
    default_score_weights={"lemma_acc": 1.0},
)
def make_lemmatizer(
    nlp: Language,
    name: str,
    overwrite: bool,
    pretrained: str | None,
    scorer: Callable[..., Any] | None,
    **settings: Any,
) -> Callable[[Doc], Doc]:
    from spacy_crfchunk.pipeline.lemmatizer import Lemmatizer

    return Lemmatizer(
        nlp, name, settings, overwrite=overwrite, pretrained=pretrained, scorer=scorer
    )


@_component(
    "chunk_parser",
    {"spans_key": "chunks", "pretrained": "auto", "scorer": None},
    _ONLINE_KEYS,
    assigns=["token.dep", "token.head"],
    default_score_weights={"dep_uas": 0.5, "dep_las": 0.5, "dep_las_per_type": None},
)
def make_parser(
    nlp: Language,
    name: str,
    spans_key: str,
    pretrained: str | None,
    scorer: Callable[..., Any] | None,
    **settings: Any,
) -> Callable[[Doc], Doc]:
    from spacy_crfchunk.pipeline.chunk_parser import ChunkParser

    return ChunkParser(
        nlp, name, settings, spans_key=spans_key, pretrained=pretrained, scorer=scorer
    )


@Language.factory(
    "merge_chunks",
    default_config={"spans_key": "chunks", "types": ["NP"], "head": "last"},
    requires=["doc.spans"],
    retokenizes=True,
)
def make_chunk_merger(
    nlp: Language, name: str, spans_key: str, types: str | list[str], head: str
) -> Callable[[Doc], Doc]:
    from spacy_crfchunk.pipeline.merging import ChunkMerger

    return ChunkMerger(spans_key, types, head)


@Language.factory(
    "chunk_terms",
    default_config={"join_of": False, "nested": False, "verbs": False, "patterns": None},
    assigns=["doc.spans"],
)
def make_term_finder(
    nlp: Language,
    name: str,
    join_of: bool,
    nested: bool,
    verbs: bool,
    patterns: str | list[Any] | None,
) -> Callable[[Doc], Doc]:
    from spacy_crfchunk.pipeline.term_finder import TermFinder

    return TermFinder(nlp.vocab, join_of=join_of, nested=nested, verbs=verbs, patterns=patterns)


@registry.readers("crfchunk.Corpus.v1")
def make_corpus(
    path: Path | None, gold_tags: bool = True
) -> Callable[[Language], Iterable[Example]]:
    from spacy_crfchunk.pipeline.examples import Corpus

    return Corpus(path, gold_tags=gold_tags)


@registry.tokenizers("crfchunk.Segmenter.v1")
def make_segmenter() -> Callable[[Language], Callable[[str], Doc]]:
    from spacy_crfchunk.pipeline.segmenter import Segmenter

    return Segmenter


@registry.tokenizers("crfchunk.Tokenizer.v1")
def make_tokenizer() -> Callable[[Language], Callable[[str], Doc]]:
    from spacy_crfchunk.pipeline.tokenizer import language_tokenizer

    return language_tokenizer
