"""A fine-tuned transformer that annotates sentences."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch

from spacy_crfchunk.corpus.sentence import Sentence
from spacy_crfchunk.errors import ModelError
from spacy_crfchunk.teaching.network import Network
from spacy_crfchunk.teaching.targets import Scores, annotate
from spacy_crfchunk.teaching.windows import batch_windows, visible

FINGERPRINT_FILE = "fingerprint.txt"
_BATCH_SUBWORDS = {"cpu": 1024, "mps": 4096, "cuda": 16384}


class Teacher:
    """The teacher that `fine_tune` left in a folder.

    With `int8`, a CPU labels with 8-bit weights, which is faster and a little less accurate.
    `labels` has the labels of each output, and `fingerprint` changes with anything that would
    change the teacher's annotation.
    """

    def __init__(self, folder: Path, *, int8: bool = False) -> None:
        if not (folder / FINGERPRINT_FILE).is_file():
            raise ModelError(f"{folder} holds no finished teacher. Fine-tune one first.")
        self._network = Network.load(folder)
        self._network.lower_precision(int8=int8)
        self.labels = self._network.labels
        self.fingerprint = (folder / FINGERPRINT_FILE).read_text() + "-int8" * int8

    def label(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        """Copies of the sentences, which may be of any length, with the teacher's annotation."""
        scored = zip(sentences, self.scores(sentences), strict=True)
        return [annotate(sentence, scores, self.labels) for sentence, scores in scored]

    @torch.inference_mode()
    def scores(self, sentences: Sequence[Sentence]) -> list[dict[str, Scores]]:
        """For each sentence and output, (tokens, labels) log probabilities, less white space."""
        scores = [
            {name: np.empty((n, len(labels)), np.float32) for name, labels in self.labels.items()}
            for n in map(len, map(visible, sentences))
        ]
        network = self._network
        size = _BATCH_SUBWORDS[network.device.type]
        for batch in batch_windows(network.windows(sentences), size):
            edges = np.cumsum([len(window.tokens) for window in batch[:-1]], dtype=int)
            for name, output in zip(self.labels, network(batch), strict=True):
                parts = np.split(output.log_softmax(dim=1).cpu().numpy(), edges)
                for window, part in zip(batch, parts, strict=True):
                    scores[window.sentence][name][window.tokens] = part
        return scores
