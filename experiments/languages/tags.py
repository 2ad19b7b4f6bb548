"""What the POS models add to the bundled models, with a good tagger and with a poor one."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from statistics import mean
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc

from experiments.languages.evaluate import PAGE, chunking
from experiments.languages.scoring import score, singly
from experiments.report import fill
from recipes.languages.gold import CODES, read_gold
from recipes.languages.teacher import load_teacher
from recipes.languages.tokenizers import tokenizers
from spacy_crfchunk.commands.loading import blank_pipeline
from spacy_crfchunk.corpus.docs import from_doc, to_doc
from spacy_crfchunk.corpus.retokenizing import retokenize
from spacy_crfchunk.teaching.shards import Annotator

Tagger = Callable[[list[Doc]], Iterable[Doc]]


def main() -> None:
    teacher = load_teacher()
    codes = [code for code in CODES if len(tokenizers(code)) == 1]  # others' may set tags
    bare, *tagged = zip(*(_scores(code, teacher) for code in codes), strict=True)
    rows = [["None", f"{mean(bare):.1f}", ""]]
    for name, scores in zip(["`crf_tagger`", "The teacher"], tagged, strict=True):
        gains = [after - before for before, after in zip(bare, scores, strict=True)]
        rows.append([name, f"{mean(scores):.1f}", f"{min(gains):+.1f} to {max(gains):+.1f}"])
    header = ["Tagger", f"Mean strict F of {len(codes)} languages", "Gain in one language"]
    fill(PAGE, "taggers", header, rows)


def _scores(code: str, teacher: Annotator) -> list[float]:
    """F with no tags, with those of a tagger that knows only the gold, and with the teacher's."""
    nlp, gold = chunking(code), read_gold(code)
    config = {"tag_column": "universal", "max_iter": 25}
    small: Any = blank_pipeline(code).add_pipe("crf_tagger", config=config)
    small.fit([to_doc(retokenize(each, nlp.make_doc), nlp.vocab) for each in gold.training])
    taggers: list[Tagger] = [list, small.pipe, lambda docs: _tagged_by(teacher, docs)]
    return [score(_after(tagger, nlp), singly(gold.test)).f for tagger in taggers]


def _after(tagger: Tagger, nlp: Language) -> Callable[[Iterable[str]], Iterable[Doc]]:
    return lambda texts: nlp.pipe(tagger(list(map(nlp.make_doc, texts))))


def _tagged_by(teacher: Annotator, docs: Sequence[Doc]) -> Iterator[Doc]:
    for doc, sentence in zip(docs, teacher.label(list(map(from_doc, docs))), strict=True):
        for token, pos in zip(doc, sentence.pos or (), strict=True):
            token.pos_ = pos
        yield doc


if __name__ == "__main__":
    main()
