"""Fine-tune a pretrained encoder on annotated sentences, in a run that can be interrupted."""

import random
import time
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray

from spacy_crfchunk.corpus.sentence import Sentence
from spacy_crfchunk.errors import CorpusError, ModelError, logger
from spacy_crfchunk.files import atomic_file, atomic_folder
from spacy_crfchunk.teaching.countdown import Countdown
from spacy_crfchunk.teaching.network import Network, has_bfloat16
from spacy_crfchunk.teaching.shards import fingerprint
from spacy_crfchunk.teaching.targets import NO_TARGET, OUTPUTS, collect_labels, encode_targets
from spacy_crfchunk.teaching.teacher import FINGERPRINT_FILE, Teacher
from spacy_crfchunk.teaching.windows import Window, batch_windows

_CHECKPOINT_FILE = "checkpoint.pt"
_SECONDS_BETWEEN_CHECKPOINTS = 180.0
_WARM_UP = 0.06  # the share of the steps over which the learning rate rises
_OUTPUT_RATE = 1e-3  # the linear outputs start from nothing, so they learn faster than the encoder
_RATE_TIMES_WIDTH = 0.06  # Adam's best rate falls in proportion to the encoder's width


@dataclass(frozen=True)
class Schedule:
    """How long and how fast an encoder learns."""

    epochs: float = 3.0
    learning_rate: float | None = None
    """The encoder's peak rate. None chooses one by its width."""
    batch_subwords: int = 512
    seed: int = 0


def fine_tune(
    encoder: str | Path,
    sentences: Sequence[Sentence],
    folder: Path,
    schedule: Schedule = Schedule(),
    outputs: Sequence[str] = OUTPUTS,
) -> Teacher:
    """Train an encoder, given by its Hugging Face name or folder, and keep it in `folder`.

    It learns those of the `outputs` that any sentence has, each from the tokens where it is
    known. If the folder holds a finished or interrupted run with the same arguments, that run
    is used. Any other teacher there is replaced once the new one is finished.
    """
    labels = collect_labels(sentences, outputs)
    if not labels:
        raise CorpusError(f"The teacher has nothing to learn: no sentence has {outputs[0]}.")
    targets = encode_targets(sentences, labels)
    examples = [(s.text, s.words, t.tobytes()) for s, t in zip(sentences, targets, strict=True)]
    run = fingerprint([_identify(encoder), astuple(schedule), labels, examples])
    finished = folder / FINGERPRINT_FILE
    if finished.is_file() and finished.read_text() == run:
        logger.info(f"Using the teacher in {folder}")
    else:
        _check_replaceable(folder)
        network = Network(encoder, labels)
        batches = _plan(network.windows(sentences), schedule)
        _train(network, batches, targets, schedule, folder / f"{run}.{_CHECKPOINT_FILE}")
        with atomic_folder(folder) as partial:
            network.save(partial)
            (partial / FINGERPRINT_FILE).write_text(run)
        del network
    return Teacher(folder)


def use_threads(count: int) -> None:
    """Limit PyTorch to so many threads. 0 leaves the choice to it."""
    if count:
        torch.set_num_threads(count)


def _check_replaceable(folder: Path) -> None:
    """Refuse a folder that holds anything but a teacher or the checkpoints of one."""
    strangers = (path for path in folder.glob("*") if _CHECKPOINT_FILE not in path.name)
    if folder.is_file() or (not (folder / FINGERPRINT_FILE).is_file() and any(strangers)):
        raise ModelError(f"{folder} exists and is not a teacher. Choose another folder.")


def _identify(encoder: str | Path) -> object:
    """An encoder's name or, for a folder, what changes when its files do."""
    if not Path(encoder).is_dir():
        return str(encoder)
    files = sorted(path for path in Path(encoder).iterdir() if path.is_file())
    return [(path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in files]


def _plan(windows: list[Window], schedule: Schedule) -> list[list[Window]]:
    """Every step's batch. The seed fixes them, so that a later run can go on from any step."""
    shuffler, batches = random.Random(schedule.seed), []
    for epoch in range(int(np.ceil(schedule.epochs))):
        shuffler.shuffle(windows)
        drawn = batch_windows(windows, schedule.batch_subwords)
        shuffler.shuffle(drawn)
        batches += drawn[: int(np.ceil(len(drawn) * (schedule.epochs - epoch)))]
    return batches


def _train(
    network: Network,
    batches: list[list[Window]],
    targets: list[NDArray[np.int64]],
    schedule: Schedule,
    checkpoint: Path,
) -> None:
    # The embeddings are most of a multilingual encoder, and a small corpus touches few of them.
    network.encoder.get_input_embeddings().requires_grad_(False)
    learned = {name: p for name, p in network.named_parameters() if p.requires_grad}
    rate = schedule.learning_rate or _RATE_TIMES_WIDTH / network.encoder.config.hidden_size
    groups = [
        {"params": [p for p in network.encoder.parameters() if p.requires_grad], "peak": rate},
        {"params": list(network.output.parameters()), "peak": max(rate, _OUTPUT_RATE)},
    ]
    optimizer = torch.optim.AdamW(groups, betas=(0.9, 0.98), fused=True)
    done = 0
    if checkpoint.is_file():
        state = torch.load(checkpoint, map_location="cpu", weights_only=True)
        network.load_state_dict(state.pop("network"), strict=False)
        optimizer.load_state_dict(state.pop("optimizer"))
        done = state["done"]
        logger.info(f"Going on from step {done:,} of the teacher's {len(batches):,}")

    countdown = Countdown(f"Fine-tuning the teacher on {network.device}", len(batches), done)
    bfloat16, saved, mean_loss = has_bfloat16(network.device), time.monotonic(), None
    for step in range(done, len(batches)):
        rising, falling = (step + 1) / len(batches), 1 - step / len(batches)
        for group in optimizer.param_groups:
            group["lr"] = group["peak"] * min(rising / _WARM_UP, falling / (1 - _WARM_UP), 1)
        with torch.autocast(network.device.type, dtype=torch.bfloat16, enabled=bfloat16):
            loss = _loss(network, batches[step], targets)
        loss.backward()
        torch.nn.utils.clip_grad_norm_(learned.values(), 1.0)
        optimizer.step()
        optimizer.zero_grad()
        mean_loss = loss.item() if mean_loss is None else 0.95 * mean_loss + 0.05 * loss.item()
        countdown.advance(1, f", loss {mean_loss:.3f}")
        if time.monotonic() - saved >= _SECONDS_BETWEEN_CHECKPOINTS:
            state = {"network": learned, "optimizer": optimizer.state_dict(), "done": step + 1}
            with atomic_file(checkpoint) as file:
                torch.save(state, file)
            saved = time.monotonic()


def _loss(network: Network, batch: list[Window], targets: list[NDArray[np.int64]]) -> torch.Tensor:
    """The cross-entropy a token, summed over the outputs. Unknown labels add nothing."""
    wanted = np.concatenate([targets[window.sentence][window.tokens] for window in batch])
    columns = torch.as_tensor(wanted.T.copy(), device=network.device)
    losses = [
        torch.nn.functional.cross_entropy(scores, column, ignore_index=NO_TARGET, reduction="sum")
        for scores, column in zip(network(batch), columns, strict=True)
    ]
    return torch.stack(losses).sum() / len(wanted)
