"""What the package raises and warns about. Every message names a cause and a remedy."""

import logging
import warnings

# Stages of long work that has no iterations to report, at level INFO.
logger = logging.getLogger("spacy_crfchunk")


class CrfChunkError(ValueError):
    """A mistake that the user can mend. The command line prints it as one line."""


class CorpusError(CrfChunkError):
    """A corpus or text file cannot be read, or cannot be trained on."""


class TemplateError(CrfChunkError):
    """A feature template is malformed."""


class SettingsError(CrfChunkError):
    """Settings are out of range, contradict each other or need too much memory."""


class ModelError(CrfChunkError):
    """A model is missing, damaged, or given Docs that it cannot read."""


class MissingPaperError(CrfChunkError):
    """A method was named whose folder of `papers/` has been removed."""


class CrfChunkWarning(UserWarning):
    """Something was repaired, assumed or left out, and the work went on."""


def warn(message: str) -> None:
    warnings.warn(message, CrfChunkWarning, stacklevel=2)
