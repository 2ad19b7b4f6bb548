"""numba's side of a kernel: compiler options, and a disk cache that can never stop the work."""

import contextlib
import functools
import inspect
import pickle
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.extending import register_jitable

from spacy_crfchunk.crf.kernels import lowering

# Without numba's runtime (_nrt) arrays are not reference-counted, so slicing them is free.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}


def register_helper(function: Callable[..., Any]) -> None:
    register_jitable(forceinline=True, **_OPTIONS)(function)


def dispatcher(function: Callable[..., Any], reorder_sums: bool) -> Callable[..., Any]:
    fastmath = {"reassoc", "contract"} if reorder_sums else False
    compiled = numba.njit(nogil=True, fastmath=fastmath, **_OPTIONS)(function)
    with contextlib.suppress(RuntimeError, OSError):  # no folder is writable: compile each time
        compiled._cache = _CheckedCache(function)  # noqa: SLF001 (numba has no other way)
    return compiled


@functools.cache
def _checksum(path: str) -> int:
    return zlib.crc32(Path(path).read_bytes())


def _sources(function: Any) -> set[str]:
    """The files that define `function` and the helpers that it calls."""
    reached, pending = {function}, [function]
    while pending:
        caller = pending.pop()
        named = (caller.__globals__.get(name) for name in caller.__code__.co_names)
        pending += (callees := set(filter(inspect.isfunction, named)) - reached)
        reached |= callees
    return {each.__code__.co_filename for each in reached}


class _CheckedCache(FunctionCache):
    """Recompiles when a cache file is damaged, or a helper in another file has changed.

    numba by itself would run damaged machine code, and watches only the kernel's own file.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        files = {lowering.__file__, *_sources(function)}
        self._versions = tuple(sorted(map(_checksum, files)))

    def _key(self, signature: Any, codegen: Any) -> Any:
        return self._index_key(signature, codegen), self._versions

    def load_overload(self, signature: Any, context: Any) -> Any:
        key = self._key(signature, context.codegen())
        try:
            entry = self._cache_file.load(key)
            if entry is None:
                return None
            # The key is stored too: two processes that save at once can swap their files.
            saved_key, checksum, payload = entry
            if saved_key == key and checksum == zlib.crc32(payload):
                return self._impl.rebuild(context, pickle.loads(payload))
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(Exception):
            key = self._key(signature, result.codegen)
            payload = numba.core.serialize.dumps(self._impl.reduce(result))
            self._impl.locator.ensure_cache_path()
            self._cache_file.save(key, (key, zlib.crc32(payload), payload))
