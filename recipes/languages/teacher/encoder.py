"""What a pretrained encoder makes of a text. Each text is encoded once, and kept on disk.

The encoder is not trained. So its states serve every pass over the gold, every tokenization of a
text, and every later change to the chunk rule, and nothing else that the teacher does costs much.
"""

import functools
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import srsly
import torch
import transformers
from numpy.typing import NDArray

from recipes.languages.teacher import ENCODER, LAYERS
from recipes.manifest import pinned
from recipes.workspace import workspace
from spacy_crfchunk.files import atomic_folder
from spacy_crfchunk.teaching.shards import fingerprint

_MOST_SUBWORDS = 512
_BATCH_SUBWORDS = 512
_TEXTS_A_SHARD = 1000
_SMOOTHING = 0.7  # how much of an input's scale moves into the weights
_CALIBRATION = (
    "The committee, which met on 3 May, has not yet published its report.",
    "Wie viele Züge fahren heute noch von Köln nach Basel?",
    "Вчера вечером мы долго гуляли по старому городу и говорили о книгах.",
    "Öğrenciler sınavdan önce kütüphanede çalışıyordu; kimse konuşmuyordu.",
    "这家公司去年在上海开了三家新店，生意很好。",
    "وصل الوفد إلى العاصمة صباح اليوم لإجراء محادثات.",
    "बच्चे शाम को पार्क में खेल रहे थे।",
    "ventana",
)


class Encoded(NamedTuple):
    """A text's subwords."""

    states: NDArray[np.float16]  # [subwords, width]
    extents: NDArray[np.int32]  # [subwords, 2]: where each starts and ends in the text


def encoded(code: str, texts: Sequence[str]) -> list[Encoded]:
    """Return the states of a language's texts. Only those that were never met are computed."""
    version = fingerprint([pinned(ENCODER).version, LAYERS])
    folder = workspace("languages") / "states" / version / code
    known = {text: each for shard in folder.glob("[!.]*") for text, each in _read(shard)}
    missing = sorted(set(texts) - known.keys(), key=lambda text: (len(text), text))
    for start in range(0, len(missing), _TEXTS_A_SHARD):
        some = missing[start : start + _TEXTS_A_SHARD]
        _write(shard := folder / fingerprint(some), some, _encode(some))
        known.update(_read(shard))
    return [known[text] for text in texts]


def _write(shard: Path, texts: Sequence[str], results: Sequence[Encoded]) -> None:
    with atomic_folder(shard) as partial:
        sizes = [len(each.states) for each in results]
        srsly.write_json(partial / "sizes.json", list(zip(texts, sizes, strict=True)))
        for name, arrays in zip(Encoded._fields, zip(*results, strict=True), strict=True):
            np.save(partial / f"{name}.npy", np.concatenate(arrays))


def _read(shard: Path) -> Iterable[tuple[str, Encoded]]:
    """The arrays are mapped, so only the texts that are used take any memory."""
    states, extents = (np.asarray(np.load(shard / f"{n}.npy", "r")) for n in Encoded._fields)
    start = 0
    for text, size in srsly.read_json(shard / "sizes.json"):
        yield text, Encoded(states[start : start + size], extents[start : start + size])
        start += size


@torch.inference_mode()
def _encode(texts: Sequence[str]) -> list[Encoded]:
    tokenizer, encoder = _load()
    cut = tokenizer(texts, return_offsets_mapping=True, truncation=True, max_length=_MOST_SUBWORDS)
    ids, results = cut["input_ids"], {}
    waiting = sorted(range(len(texts)), key=lambda i: -len(ids[i]))
    while waiting:
        count = max(_BATCH_SUBWORDS // len(ids[waiting[0]]), 1)
        batch, waiting = waiting[:count], waiting[count:]
        padded = tokenizer.pad({"input_ids": [ids[i] for i in batch]}, return_tensors="pt")
        layers = encoder(**padded, output_hidden_states=True).hidden_states
        mean = torch.stack([layers[layer] for layer in LAYERS]).mean(dim=0).half().numpy()
        for i, states in zip(batch, mean, strict=True):
            inner = slice(1, max(len(ids[i]) - 1, 2))  # all but the marks at either end
            results[i] = Encoded(states[inner], np.array(cut["offset_mapping"][i][inner], np.int32))
    return [results[i] for i in range(len(texts))]


@functools.cache
def _load() -> tuple[Any, Any]:
    name, revision = pinned(ENCODER).package, pinned(ENCODER).version
    transformers.logging.set_verbosity_error()  # it lists the weights that go unused
    transformers.logging.disable_progress_bar()
    tokenizer = transformers.AutoTokenizer.from_pretrained(name, revision=revision)
    encoder = transformers.AutoModel.from_pretrained(
        name, revision=revision, num_hidden_layers=max(LAYERS), add_pooling_layer=False
    )
    _quantize(encoder.eval(), tokenizer(list(_CALIBRATION), padding=True, return_tensors="pt"))
    return tokenizer, encoder


class _Smoothed(torch.nn.Module):
    """The same linear map, on inputs that are all of about one size (Xiao and others, 2023).

    A few of the encoder's dimensions are twenty times the rest. Rounding to 8 bits at their scale
    costs the probe 7 points. Dividing each by its size, and multiplying its weights, leaves 0.4.
    """

    def __init__(self, linear: torch.nn.Linear, peaks: torch.Tensor) -> None:
        super().__init__()
        self.linear, self.scales = linear, peaks.clamp(min=peaks.median()) ** _SMOOTHING
        linear.weight.data *= self.scales

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        return self.linear(inputs / self.scales)


def _quantize(encoder: torch.nn.Module, batch: Any) -> None:
    """Give the linear maps 8-bit weights, with which a CPU encodes 1.6 times as fast."""
    linears = {n: m for n, m in encoder.named_modules() if isinstance(m, torch.nn.Linear)}
    peaks: dict[torch.nn.Module, torch.Tensor] = {}

    def note_peaks(linear: torch.nn.Module, inputs: tuple[torch.Tensor]) -> None:
        peaks[linear] = inputs[0].abs().amax(dim=(0, 1))

    hooks = [linear.register_forward_pre_hook(note_peaks) for linear in linears.values()]
    encoder(**batch)
    for hook, (name, linear) in zip(hooks, linears.items(), strict=True):
        hook.remove()
        encoder.set_submodule(name, _Smoothed(linear, peaks[linear]))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # PyTorch is moving this to another package
        by_row = torch.ao.quantization.per_channel_dynamic_qconfig
        torch.ao.quantization.quantize_dynamic(encoder, {torch.nn.Linear: by_row}, inplace=True)
