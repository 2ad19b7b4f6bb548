"""A pretrained encoder with linear outputs over each token's first and last subword."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import srsly
import torch
import transformers

from spacy_crfchunk.corpus.sentence import Sentence
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.teaching.windows import SHARINGS, Window, cut_windows

_LABELS_FILE, _OUTPUT_FILE = "labels.json", "output.pt"


class Network(torch.nn.Module):
    """The encoder of a Hugging Face name or folder, with an output for each list of labels.

    Tokens that share a subword would get the same scores from one linear map. So each way of
    sharing has a map of its own, which is added to the common one.
    """

    def __init__(self, encoder: str | Path, labels: Mapping[str, Sequence[str]]) -> None:
        super().__init__()
        self.tokenizer, self.encoder = _load_encoder(str(encoder))
        self.labels = dict(labels)
        self._sizes = [len(names) for names in labels.values()]
        width = self.encoder.config.hidden_size
        self.output = torch.nn.Linear(2 * width, SHARINGS * sum(self._sizes))
        torch.nn.init.zeros_(self.output.weight)
        torch.nn.init.zeros_(self.output.bias)
        self.device = best_device()
        # Dropout stays off in training too: on a CPU its random numbers cost more than the rest.
        self.to(self.device).eval()

    def windows(self, sentences: Sequence[Sentence]) -> list[Window]:
        """The sentences as the encoder reads them."""
        positions = getattr(self.encoder.config, "max_position_embeddings", 512)
        return cut_windows(sentences, self.tokenizer, positions)

    def forward(self, batch: Sequence[Window]) -> tuple[torch.Tensor, ...]:
        """For each output, the (tokens, labels) scores of the windows' tokens, in order."""
        lengths = np.array([len(window.subwords) for window in batch])
        is_subword = np.arange(lengths.max()) < lengths[:, None]
        subwords = np.full(is_subword.shape, self.tokenizer.pad_token_id or 0)
        subwords[is_subword] = np.concatenate([window.subwords for window in batch])
        rows = np.repeat(np.arange(len(batch)), [len(window.tokens) for window in batch])
        places = np.concatenate([(w.first, w.last, w.sharing) for w in batch], axis=1)
        ids, mask, row, (first, last, sharing) = (
            torch.as_tensor(array, dtype=torch.long, device=self.device)
            for array in (subwords, is_subword, rows, places)
        )
        states = self.encoder(input_ids=ids, attention_mask=mask).last_hidden_state
        tokens = torch.cat([states[row, first], states[row, last]], dim=1).float()
        # Encoders differ tenfold in the size of their states; one learning rate should suit all.
        tokens = torch.nn.functional.layer_norm(tokens, tokens.shape[1:])
        maps = self.output(tokens).float().view(len(tokens), SHARINGS, -1)
        own = maps[torch.arange(len(tokens), device=self.device), sharing]
        return (maps[:, 0] + own * (sharing > 0)[:, None]).split(self._sizes, dim=1)

    def lower_precision(self, *, int8: bool = False) -> None:
        """Make the encoder faster, for labelling only. `int8` applies to a CPU."""
        if int8 and self.device.type == "cpu":
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # PyTorch is moving this to another package
                torch.ao.quantization.quantize_dynamic(
                    self.encoder, {torch.nn.Linear}, inplace=True
                )
        elif has_bfloat16(self.device):
            self.encoder.to(torch.bfloat16)

    def save(self, folder: Path) -> None:
        """Write all that `load` needs."""
        self.encoder.save_pretrained(folder)
        self.tokenizer.save_pretrained(folder)
        torch.save(self.output.state_dict(), folder / _OUTPUT_FILE)
        srsly.write_json(folder / _LABELS_FILE, self.labels)

    @classmethod
    def load(cls, folder: Path) -> "Network":
        """The network that `save` wrote."""
        network = cls(folder, srsly.read_json(folder / _LABELS_FILE))
        state = torch.load(folder / _OUTPUT_FILE, map_location="cpu", weights_only=True)
        network.output.load_state_dict(state)
        return network


def best_device() -> torch.device:
    """A GPU if there is one, or else the CPU."""
    if torch.cuda.is_available():
        return torch.device("cuda")
    return torch.device("mps" if torch.backends.mps.is_available() else "cpu")


def has_bfloat16(device: torch.device) -> bool:
    """Whether the hardware computes in bfloat16. Emulating it is slower than float32."""
    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    cpu = Path("/proc/cpuinfo")
    return device.type == "cpu" and cpu.exists() and "_bf16" in cpu.read_text()


def _load_encoder(name: str) -> tuple[Any, Any]:
    transformers.logging.set_verbosity_error()  # it lists the pretraining layers that go unused
    transformers.logging.disable_progress_bar()
    try:
        encoder = transformers.AutoModel.from_pretrained(name).float()
        tokenizer = transformers.AutoTokenizer.from_pretrained(name)
    except (OSError, ValueError) as error:
        reason = str(error).strip().partition("\n")[0]
        raise ModelError(
            f"Cannot load the teacher {name}. Give the name of an encoder on Hugging Face, "
            f"such as FacebookAI/xlm-roberta-base, or a folder that holds one. ({reason})"
        ) from error
    if encoder.config.is_encoder_decoder or not tokenizer.is_fast:
        raise ModelError(
            f"{name} cannot be a teacher. Choose an encoder with a fast tokenizer, "
            "such as FacebookAI/xlm-roberta-base."
        )
    return tokenizer, encoder
