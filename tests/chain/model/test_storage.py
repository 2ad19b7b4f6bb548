"""A model file either opens whole or is refused by name."""

import random

import numpy as np
import pytest
from support import trained

from spacy_crfchunk.chain.model.compaction import compacted
from spacy_crfchunk.chain.model.storage import model_from_bytes, model_to_bytes
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.linear.container import pack, unpack
from spacy_crfchunk.tasks.chunk.chunk_finder import ChunkFinder

CONFIGS = [
    {"order": 2, "scheme": "bio"},
    {"model": "semicrf", "types": ["NP", "VP"], "max_length": 6},
]
ODD_VALUES = [
    None,
    -1,
    0,
    1,
    2,
    3,
    10**12,
    1.5,
    True,
    "",
    "bio",
    "tags",
    [],
    [[]],
    [0],
    [40],
    ["NP"],
    ["x[0]"],
    {},
]


@pytest.fixture(scope="module", params=CONFIGS, ids=str)
def nlp(request):
    return trained(count=8, max_iter=3, **request.param)


@pytest.fixture(scope="module", params=[1, 2], ids="format {}".format)
def data(nlp, request):
    model = nlp.get_pipe("crf_chunker").predictors()[0].model
    data = model_to_bytes(compacted(model) if request.param == 2 else model)
    assert data[8] == request.param
    return data


def test_saving_what_was_loaded_gives_the_same_bytes(data):
    model = model_from_bytes(data, "m")
    assert model_to_bytes(model) == data
    assert model.meta["settings"]["max_iter"] == 3
    assert "word[0]" in unpack(data)[0]["templates"]


def test_truncation_and_bit_flips_are_refused(data):
    chance = random.Random(0)
    for position in [*range(40), *chance.sample(range(len(data)), 200)]:
        flipped = bytearray(data)
        flipped[position] ^= 1 << chance.randrange(8)
        for damaged in data[:position], bytes(flipped), data + b"\0":
            with pytest.raises(ModelError, match=r"The model here\.crf (is damaged|has format)"):
                model_from_bytes(damaged, "here.crf")


def test_a_newer_format_asks_for_an_upgrade(data):
    with pytest.raises(ModelError, match=r"format version 3.*Upgrade"):
        model_from_bytes(data[:8] + b"\3" + data[9:], "m")


def mutate(header, arrays, chance):
    if chance.random() < 0.4:
        target = chance.choice([header, header, header["meta"], header["meta"]["settings"]])
        target[chance.choice(list(target))] = chance.choice(ODD_VALUES)
        return
    name = chance.choice(list(arrays))
    array = arrays[name]
    match chance.randrange(5):
        case 0:
            del arrays[name]
        case 1:
            arrays[name] = array[: chance.randrange(len(array))]
        case 2:
            arrays[name] = array.astype(chance.choice([np.int64, np.float64, np.uint8]))
        case 3:
            arrays[name] = array[None]
        case _:
            extremes = (
                [np.nan, np.inf, 3e38]
                if array.dtype.kind == "f"
                else [0, 200, 65535][: 1 + array.itemsize]
            )
            array.flat[chance.randrange(array.size)] = chance.choice(extremes)


def test_inconsistent_contents_are_refused_or_harmless(nlp, data):
    """The checksum is made anew, so only the checks of meaning stand before the kernels."""
    chance, refused = random.Random(0), 0
    chunker = nlp.create_pipe("crf_chunker", config={"store_scores": True})
    for _ in range(200):
        header, arrays = unpack(data)
        mutate(header, arrays, chance)
        changed = pack(header, arrays, deflate=data[8] == 2)
        try:
            chunker.use_model(ChunkFinder.from_bytes(changed, "here.crf").model)
        except ModelError as error:
            assert "here.crf" in str(error)
            refused += 1
        else:
            doc = chunker(nlp.make_doc("The old kettle boiled."))
            for span in doc.spans["chunks"]:
                assert 0 <= span._.chunk_score <= 1
    assert refused > 120
