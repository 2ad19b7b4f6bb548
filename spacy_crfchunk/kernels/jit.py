"""Kernels: functions over arrays that numba compiles when they are first needed.

A kernel checks no bounds, allocates nothing and, unless it is atomic, releases the GIL. Declaring
one does not import numba, so a program that runs none does not wait for that.
"""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

_lock = threading.Lock()
_unregistered_helpers: list[Callable[..., Any]] = []
_interpreting = ContextVar("interpreting", default=False)


@contextmanager
def interpreting() -> Iterator[None]:
    """In this block and thread, kernels that have not been loaded run as the Python that they are.

    For a process whose whole input is a few sentences, that is quicker than importing numba.
    """
    before = _interpreting.set(True)
    try:
        with np.errstate(over="ignore", invalid="ignore"):  # hashes wrap around by design
            yield
    finally:
        _interpreting.reset(before)


def is_interpreting() -> bool:
    """Tell whether this is within `interpreting`, where no preparation for speed will pay."""
    return _interpreting.get()


@contextmanager
def collector_paused() -> Iterator[None]:
    """numba makes so many objects that a fifth of its time would go to searching for garbage."""
    if was_running := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


class Kernel:
    """A function that is compiled when it is first called. Make one with `kernel`."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self.__wrapped__, self._options = function, options
        self._compiled: Any = None

    def __call__(self, *arguments: Any) -> Any:
        """Run the kernel."""
        if self._compiled is not None:
            return self._compiled(*arguments)
        return (self.__wrapped__ if _interpreting.get() else self._compile())(*arguments)

    @property
    def _numba_type_(self) -> Any:
        """numba asks for this when one kernel calls another, and links the other's code in."""
        return self._compile()._numba_type_

    def _compile(self) -> Any:
        if self._compiled:
            return self._compiled
        with _lock, collector_paused():
            from spacy_crfchunk.kernels import compiler

            while _unregistered_helpers:
                compiler.register_helper(_unregistered_helpers.pop())
            if self._compiled is None:
                self._compiled = compiler.dispatcher(self.__wrapped__, self._options)
                # numba calls this for each new type of arguments, to load or compile the code.
                self._compiled.compile = collector_paused()(self._compiled.compile)
            return self._compiled


def kernel(function: Callable[..., Any]) -> Kernel:
    """Declare a kernel."""
    return Kernel(function)


def summing_kernel(function: Callable[..., Any]) -> Kernel:
    """A kernel whose sums the compiler may reorder, which lets it vectorise them."""
    return Kernel(function, fastmath={"reassoc", "contract"})


def atomic_kernel(function: Callable[..., Any]) -> Kernel:
    """A kernel that keeps the GIL, so that no Python code changes its arrays while it runs."""
    return Kernel(function, nogil=False)


def helper(function: Function) -> Function:
    """Let kernels call `function`."""
    _unregistered_helpers.append(function)
    return function
