"""numba's side of a kernel: compiler options, and a disk cache that can never stop the work."""

import contextlib
import functools
import inspect
import pickle
import zlib
from collections.abc import Callable
from numbers import Number
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.extending import register_jitable

from spacy_crfchunk.errors import logger
from spacy_crfchunk.kernels import lowering

# Without numba's runtime (_nrt) arrays are not reference-counted, so slicing them is free.
# No C code calls a kernel and none uses array expressions, so neither is compiled for.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "no_rewrites": True,
}


def register_helper(function: Callable[..., Any]) -> None:
    """Let compiled code call `function`, which is inlined."""
    register_jitable(forceinline=True, **_OPTIONS)(function)


def dispatcher(function: Callable[..., Any], options: dict[str, Any]) -> Callable[..., Any]:
    """Return `function` as machine code, which is loaded or compiled for each type of arguments."""
    compiled = numba.njit(**{"nogil": True, **_OPTIONS, **options})(function)
    try:
        compiled._cache = _CheckedCache(function)  # noqa: SLF001 (numba has no other way)
    except (RuntimeError, OSError):
        _announce("No folder can keep them, so every run does this: set NUMBA_CACHE_DIR to one.")
    return compiled


@functools.cache
def _announce(advice: str) -> None:
    """A warning, since that is the level which Python shows when nobody has set up logging."""
    logger.warning("crfchunk is compiling its kernels, which takes some seconds. %s", advice)


@functools.cache
def _checksum(path: str) -> int:
    return zlib.crc32(Path(path).read_bytes())


def _version(function: Any) -> tuple[Any, ...]:
    """All that is compiled into `function`: its file, its callees' files, and named constants."""
    reached, pending, constants = {function}, [function], set()
    while pending:
        caller = pending.pop()
        named = {name: caller.__globals__.get(name) for name in caller.__code__.co_names}
        constants |= {f"{name}={v}" for name, v in named.items() if isinstance(v, Number)}
        functions = filter(inspect.isfunction, map(inspect.unwrap, named.values()))
        pending += (callees := set(functions) - reached)
        reached |= callees
    files = {lowering.__file__, *(each.__code__.co_filename for each in reached)}
    return *sorted(map(_checksum, files)), *sorted(constants)


class _CheckedCache(FunctionCache):
    """Recompiles when a cache file is damaged, or anything in the kernel has changed.

    numba by itself would run damaged machine code, and watches only the time of the kernel's own
    file, which a container image does not keep exactly.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._versions = _version(function)
        self._cache_file = IndexDataCacheFile(
            self._cache_path, self._impl.filename_base, self._versions
        )

    def _key(self, signature: Any, codegen: Any) -> Any:
        return self._index_key(signature, codegen), self._versions

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the cached machine code, or None, after which numba compiles it."""
        key = self._key(signature, context.codegen())
        try:
            # The key is stored too: two processes that save at once can swap their files.
            saved_key, checksum, payload = self._cache_file.load(key) or (None, 0, b"")
            if saved_key == key and checksum == zlib.crc32(payload):
                return self._impl.rebuild(context, pickle.loads(payload))
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
        _announce("They are kept for later runs; `crfchunk compile` does this ahead of time.")
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Cache the machine code, if that can be done."""
        with contextlib.suppress(Exception):
            key = self._key(signature, result.codegen)
            payload = numba.core.serialize.dumps(self._impl.reduce(result))
            self._impl.locator.ensure_cache_path()
            self._cache_file.save(key, (key, zlib.crc32(payload), payload))
