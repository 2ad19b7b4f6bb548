"""Train the bundled senter, lemmatizer and parser, through their components, as a user would."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Any

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from recipes.english import styles
from recipes.english.dictionary import lemmas
from recipes.english.passages import on_spacy_tokens
from recipes.english.pupils import train_quick_pair
from recipes.english.treebanks import craft, ewt, gum
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.chain.model.storage import load_file, load_model
from spacy_crfchunk.corpus import Chunk, Sentence, to_doc
from spacy_crfchunk.corpus.arcs import move_arcs
from spacy_crfchunk.corpus.sentence import NOUN_PHRASE
from spacy_crfchunk.pretrained import step_path
from spacy_crfchunk.tasks.trained import Trained
from spacy_crfchunk.tree.parser import TreeModel

_SENTER = {"sigma": 2.0, "l1": 0.05, "min_count": 2, "max_iter": 60, "threads": 1, "compact": True}
_SENTER_STYLES: dict[styles.Style, float] = {
    styles.paragraph: 0.55,
    styles.running_text: 0.15,
    styles.hard_wrapped: 0.1,
    styles.hyphenated: 0.02,
    styles.lower_case: 0.06,
    styles.chat: 0.04,
    styles.listed: 0.06,
    styles.headlines: 0.02,
}
_PASSAGE = 8  # sentences
_PARSER_EPOCHS = 8
_CRAFT_STRIDE = 4  # one of so many of its sentences is used, so that biology does not dominate
# Tokens with these tags are their own lemmas, as in spaCy: "United States", "1,000".
_UNINFLECTED = {"NNP", "NNPS", "CD", "ADD", "FW", "GW", "LS", "NFP", "SYM", "HYPH", "XX"}


def train_senter(taught: Sequence[Sentence]) -> Trained[Any]:
    """Raw text was split at plain full stops, so it teaches only what a full stop does not mean."""
    prose = [s for s in taught if s.words[-1] in ".?!" and s.words[0].istitle()]
    gold = [*ewt("train"), *gum("train")]
    corpora = [gold, gold, craft("train")[::_CRAFT_STRIDE], [s for s in prose if _is_single(s)]]
    passages = (p for seed, corpus in enumerate(corpora) for p in _running_text(corpus, seed))
    nlp = spacy.blank("en")
    return _fitted(nlp, "crf_senter", _SENTER, [to_doc(each, nlp.vocab) for each in passages])


def train_lemmatizer() -> Trained[Any]:
    """It learns from the treebanks' words, and from every form in a dictionary."""
    entries = [entry for sentence in [*ewt("train"), *gum("train")] for entry in _lemmas(sentence)]
    entries += [(word.replace("'", "’"), tag, lemma) for word, tag, lemma in entries if "'" in word]
    words, tags, answers = map(list, zip(*entries, *lemmas(), strict=True))
    nlp = spacy.blank("en")
    doc = to_doc(Sentence(words, tags=tags, lemmas=answers), nlp.vocab)
    return _fitted(nlp, "crf_lemmatizer", {}, [doc])


def train_pupil_parser(gold: Sequence[Sentence], taught: Sequence[Sentence]) -> Trained[Any]:
    """It learns from all the trees, and must make the best of wrong tags and chunks.

    The bundled tagger and chunker have seen all this text, and are too good on it. So each part of
    it is analysed by a quick pair of models that learned from the other.
    """
    nlp, medical = spacy.blank("en"), craft("train")[::_CRAFT_STRIDE]
    docs = _analysed(nlp, [*_with_careless_copies(gold), *medical], train_quick_pair(taught[::2]))
    docs += _analysed(nlp, taught, train_quick_pair([*ewt("train"), *gum("train")]))
    return _fitted(nlp, "chunk_parser", {"max_iter": _PARSER_EPOCHS}, docs)


def train_parser(pupil: Path, gold: Sequence[Sentence]) -> Trained[Any]:
    """The pupil has the teacher's mistakes too. One last pass over gold alone undoes many."""
    nlp, bundled = spacy.blank("en"), [load_model(step_path("en", t)) for t in ("tag", "chunk")]
    parser: Any = nlp.add_pipe("chunk_parser", config={"max_iter": 1})
    parser.use_model(load_file(pupil, TreeModel.read))
    parser.fit(_analysed(nlp, _with_careless_copies(gold), bundled), resume=True)
    return parser.predictors()[0]


def _analysed(nlp: Language, trees: Sequence[Sentence], models: Sequence[Model]) -> list[Doc]:
    """The trees as Docs, with the tags of one model and the chunks of another."""
    bare = (Sentence(s.words, s.spaces, sent_starts=s.sent_starts) for s in trees)
    docs = [to_doc(sentence, nlp.vocab) for sentence in bare]
    for factory, model in zip(("crf_tagger", "crf_chunker"), models, strict=True):
        component: Any = nlp.create_pipe(factory)
        component.use_model(model)
        docs = list(component.pipe(docs))
    arcs: Any = ["HEAD", "DEP"]
    for doc, sentence in zip(docs, trees, strict=True):
        doc.from_array(arcs, to_doc(sentence, nlp.vocab).to_array(arcs))
    return docs


def _fitted(nlp: Language, factory: str, config: dict[str, Any], docs: list[Doc]) -> Trained[Any]:
    component: Any = nlp.add_pipe(factory, config=config)
    component.fit(docs)
    return component.predictors()[0]


def _is_single(sentence: Sentence) -> bool:
    return len(sentence.sent_starts) == 1


def _running_text(sentences: Sequence[Sentence], seed: int) -> Iterator[Sentence]:
    """Styles keep track of chunks, so each sentence goes through them as one."""
    random = Random(seed)
    whole = [replace(s, chunks=[Chunk(0, len(s.words), NOUN_PHRASE)], heads=[]) for s in sentences]
    for start in range(0, len(whole), _PASSAGE):
        (style,) = random.choices(list(_SENTER_STYLES), list(_SENTER_STYLES.values()))
        passage = style(whole[start : start + _PASSAGE], random)
        passage = styles.with_curly_quotes(passage) if random.random() < 0.3 else passage
        for text in on_spacy_tokens([passage]):
            ends = [_after_emoticon(text, chunk.end) for chunk in (text.chunks or ())[:-1]]
            yield Sentence(text.words, text.spaces, sent_starts=[0, *ends])


def _after_emoticon(text: Sentence, end: int) -> int:
    """What a style has added at the end of a line belongs to that line's sentence."""
    return end + 1 if text.words[end + 1 : end + 2] == ["\n"] else end


def _lemmas(sentence: Sentence) -> Iterator[tuple[str, str, str]]:
    """A treebank mends a misspelt word in its lemma, which is no job for a lemmatizer."""
    assert sentence.tags and sentence.lemmas
    morphs = sentence.morphs or [""] * len(sentence.words)
    columns = sentence.words, sentence.tags, sentence.lemmas, morphs
    for word, tag, lemma, morph in zip(*columns, strict=True):
        if "Typo=Yes" not in morph:
            yield word, tag, word if tag in _UNINFLECTED or not tag[:1].isalpha() else lemma


def _with_careless_copies(trees: Sequence[Sentence]) -> list[Sentence]:
    random = Random(0)
    return [*trees, *(_careless(sentence, random) for sentence in trees)]


def _careless(sentence: Sentence, random: Random) -> Sentence:
    """The same tree, mostly in lower case, and often with no commas and no full stop."""
    assert sentence.governors and sentence.spaces
    words = [word.lower() for word in sentence.words] if random.random() < 0.6 else sentence.words
    marks = random.choice(["", ".", ".,"]) if _is_single(sentence) else ""
    is_leaf = [i not in sentence.governors and g >= 0 for i, g in enumerate(sentence.governors)]
    kept = [i for i, word in enumerate(words) if not (is_leaf[i] and word in marks)]
    new = Sentence([words[i] for i in kept], sent_starts=sentence.sent_starts)
    new.spaces = [any(sentence.spaces[i:j]) for i, j in zip(kept, [*kept[1:], None], strict=True)]
    move_arcs(sentence, new, [kept.index(i) if i in kept else -1 for i in range(len(words))])
    return new
