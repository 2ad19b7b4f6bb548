"""Pipelines that releases have saved must open for ever, and give the same output.

Never change or remove a folder under saved/. For a new format version or kind, add its own with
`python tests/test_saved_pipelines.py`.
"""

from dataclasses import replace

import pytest
import spacy
import srsly
from support import ROOT, sample_docs

from spacy_crfchunk import load
from spacy_crfchunk.commands.building import train_pipeline
from spacy_crfchunk.corpus import from_doc, to_doc
from spacy_crfchunk.linear.container import FORMAT_VERSION
from spacy_crfchunk.tasks.recipe import Recipe

SAVED = ROOT / "tests" / "saved"
TEXTS = [
    "The old committee approved a budget on Monday.",
    "她昨天买了三本书。",
    "Two  cats\nslept.",
    'The committee approved the budget(s) of a "new" school :)',  # from format 2
]
NP = {"types": "NP", "features": "words", "min_count": 2}
KINDS = {
    "second-order": {"features": "paper", "types": "NP,VP", "order": 2, "scheme": "bio"},
    "memm": {"model": "memm", **NP},
    "semicrf": {"model": "semicrf", "max_length": 6, **NP},
    "reranked": {"rerank": "maxent-l1", **NP},
    "headed-and-balanced": NP,
    "tagger": {"task": "tag", "tag_dictionary": 3, "l1": 0.1},
    "segmenter": {"task": "segment"},
    "with-features": {"task": "all", "min_count": 2},
    "whole": {"task": "all", "min_count": 2},
}
SEGMENTED = "她 昨天 买 了 两 本 书 。|我们 今天 看 了 三 部 电影 。|昨天 的 天气 很 好 。"


def output_of(nlp, texts=TEXTS):
    return [
        {
            "tokens": [[token.text, token.tag_] for token in doc],
            "chunks": [[span.text, span.label_] for span in doc.spans.get("chunks", ())],
            "roots": [span.root.text for span in doc.spans.get("chunks", ())],
            "analysis": [[t.is_sent_start, t.lemma_, t.dep_, t.head.i] for t in doc],
            "morphs": [str(token.morph) for token in doc],
            "scores": [span._.chunk_score for span in doc.spans.get("chunks", ())],
        }
        for doc in nlp.pipe(texts)
    ]


@pytest.mark.parametrize(
    "folder", sorted(SAVED.glob("*/*")), ids=lambda p: f"{p.parent.name}/{p.name}"
)
def test_a_saved_pipeline_gives_its_output(folder, tmp_path):
    nlp = spacy.load(folder)
    nlp.to_disk(tmp_path)
    for each in nlp, spacy.load(tmp_path):
        outputs = srsly.read_json(folder / "expected.json")
        for found, expected in zip(output_of(each, TEXTS[: len(outputs)]), outputs, strict=True):
            for later in {
                "roots",
                "analysis",
                "morphs",
            } - expected.keys():  # than the release that saved it
                del found[later]
            assert found.pop("scores") == pytest.approx(expected.pop("scores"), abs=1e-4)
            assert found == expected


def test_the_present_format_has_every_kind():
    assert {path.name for path in (SAVED / f"format-{FORMAT_VERSION}").iterdir()} >= set(KINDS)


if __name__ == "__main__":
    for kind, settings in KINDS.items():
        if (folder := SAVED / f"format-{FORMAT_VERSION}" / kind).exists():
            continue
        nlp = spacy.blank("xx")
        docs = sample_docs(count=40 if kind == "reranked" else 12, vocab=nlp.vocab)
        if kind == "segmenter":
            lines = [line.split() for line in SEGMENTED.split("|")]
            docs = [spacy.tokens.Doc(nlp.vocab, words, [False] * len(words)) for words in lines]
        if kind in ("whole", "with-features"):
            parsed = load("en").pipe(doc.text for doc in docs)
            docs = [to_doc(from_doc(doc), nlp.vocab) for doc in parsed]
        if kind == "headed-and-balanced":  # no rule would choose the first token
            for group in (doc.spans["chunks"] for doc in docs):
                group.attrs["heads"] = [span.start_char for span in group]
        train_pipeline(nlp, Recipe(given={**settings, "compact": True}), docs)
        if kind == "headed-and-balanced":
            chunker = nlp.get_pipe("crf_chunker")
            model = chunker.predictors()[0].model
            chunker.use_model(replace(model, meta=model.meta | {"balanced": True}))
        folder.mkdir(parents=True)
        nlp.to_disk(folder, exclude=["vocab"])
        srsly.write_json(folder / "expected.json", output_of(nlp))
