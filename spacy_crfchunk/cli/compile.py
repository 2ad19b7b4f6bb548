"""`crfchunk compile`."""

import logging
from typing import Annotated

from spacy_crfchunk.cli.flags import option
from spacy_crfchunk.cli.messages import say
from spacy_crfchunk.errors import logger


def compile(
    no_training: Annotated[
        bool, option("Compile only what chunking needs, which is quicker.", "--no-training")
    ] = False,
) -> None:
    """Compile the numerical code now, and not at first use.

    The result is kept beside the package, or in the folder NUMBA_CACHE_DIR if that is set.

    \b
    Example, as a step of a Docker build:
      crfchunk compile --no-training
    """
    from spacy_crfchunk.commands.compiling import compile_kernels

    say("Compiling whatever is not compiled yet.")
    logger.addFilter(_is_news)
    try:
        compile_kernels(training=not no_training)
    finally:
        logger.removeFilter(_is_news)
    say(f"The code for chunking{'' if no_training else ' and training'} is compiled.")


def _is_news(record: logging.LogRecord) -> bool:
    """The compiler advises this very command. Its warning that it cannot save is still shown."""
    return "crfchunk compile" not in record.getMessage()
