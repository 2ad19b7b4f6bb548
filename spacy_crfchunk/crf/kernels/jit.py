"""Kernels: functions over arrays that numba compiles when they are first needed.

A kernel checks no bounds, allocates nothing and releases the GIL. Declaring one does not import
numba, which takes longer than chunking a page of text does without it.
"""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# Interpreting this many tokens costs less than importing numba and loading cached kernels.
_INTERPRETED_TOKENS = 500

_lock = threading.Lock()
_unregistered_helpers: list[Callable[..., Any]] = []


class Kernel:
    """A function that is compiled when it is first called. Make one with `kernel`."""

    def __init__(self, function: Callable[..., Any], *, reorder_sums: bool = False) -> None:
        self._function = function
        self._reorder_sums = reorder_sums
        self._compiled: Callable[..., Any] | None = None
        self._tokens_seen = 0

    def __call__(self, *arguments: Any) -> Any:
        """Run the compiled kernel."""
        return (self._compiled or self._compile())(*arguments)

    def for_tokens(self, count: int) -> Callable[..., Any]:
        """The kernel, left uncompiled while the process has given it only a few tokens.

        For kernels whose results do not depend on how they run: no `exp`, no `multiply_add`.
        """
        if self._compiled:
            return self._compiled
        self._tokens_seen += count
        return self.interpret if self._tokens_seen <= _INTERPRETED_TOKENS else self

    def interpret(self, *arguments: Any) -> Any:
        """Run the kernel as plain Python."""
        with np.errstate(over="ignore", invalid="ignore"):  # hashes wrap around by design
            return self._function(*arguments)

    def _compile(self) -> Callable[..., Any]:
        from spacy_crfchunk.crf.kernels import compiler

        with _lock:
            while _unregistered_helpers:
                compiler.register_helper(_unregistered_helpers.pop())
            if self._compiled is None:
                self._compiled = compiler.dispatcher(self._function, self._reorder_sums)
            return self._compiled


def kernel(function: Callable[..., Any]) -> Kernel:
    """Declare a kernel."""
    return Kernel(function)


def summing_kernel(function: Callable[..., Any]) -> Kernel:
    """A kernel whose sums the compiler may reorder, which lets it vectorise them."""
    return Kernel(function, reorder_sums=True)


def helper(function: Function) -> Function:
    """Let kernels call `function`."""
    _unregistered_helpers.append(function)
    return function
