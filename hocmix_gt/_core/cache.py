"""Compiled kernels on disk, under a digest of every source that went into them.

numba's own cache knows only a kernel's own file. A kernel holds the code of those that it calls
and the values of the constants that it reads, so that cache goes stale when another file changes.
"""

import functools
import hashlib
import inspect
import os
import pickle
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile

from .first_run import note_compiling

config: Any = numba.config

_DIGEST_LETTERS = 16
"""Enough to tell any two versions apart, and short enough for a file's name."""

_COMPILER_FILES = ("cache.py", "compiling.py", "jit.py")
"""They decide how every kernel is compiled."""


def keep_on_disk(compiled: Any) -> None:
    """Cache a kernel beside its source or, failing that, in the user's cache folder.

    Where both are read-only, as on some compute nodes, a private folder under the temporary one
    serves. With nowhere to write, each process compiles for itself.
    """
    _file_digest(compiled.py_func.__code__.co_filename)  # now, while the file is what was imported
    try:
        compiled._cache = _Cache(compiled.py_func)
    except RuntimeError:
        usual = config.CACHE_DIR
        try:
            with suppress(OSError, RuntimeError):
                config.CACHE_DIR = _private_folder()
                compiled._cache = _Cache(compiled.py_func)
        finally:
            config.CACHE_DIR = usual


def _private_folder() -> str:
    folder = os.path.join(tempfile.gettempdir(), f"hocmix_gt-cache-{os.getuid()}")
    os.makedirs(folder, mode=0o700, exist_ok=True)
    found = os.lstat(folder)
    if found.st_uid != os.getuid() or found.st_mode & 0o077:
        raise PermissionError("cached code is executed, so nobody else may be able to write it")
    return folder


class _Cache(FunctionCache):
    """A cache that only ever saves time: if it cannot be read or written, the kernel compiles."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Only now are all the names that the kernel uses defined.
        digest = _digest(self._py_func)
        self._stem = f"{self._impl.filename_base}.{digest}"
        # Processes that compile different signatures at once would both claim an index's next file.
        name = f"{self._stem}.{_short_hash(repr((signature, context.codegen().magic_tuple())))}"
        self._cache_file = IndexDataCacheFile(self.cache_path, name, digest)
        found = None
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            found = super().load_overload(signature, context)
        if found is None:
            note_compiling()
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(signature, compiled)
            name = self._stem.rpartition("-")[0]  # without the line, the Python and the digest
            python = f"py{sys.version_info.major}{sys.version_info.minor}"
            for path in Path(self.cache_path).glob(f"{name}-*.{python}*.nb[ic]"):
                if not path.name.startswith(self._stem):
                    path.unlink()


def _digest(function: FunctionType) -> str:
    """Of the files of a kernel and of all that it calls, and of the constants that they read."""
    parts = {_file_digest(str(Path(__file__).with_name(name))) for name in _COMPILER_FILES}
    home = function.__module__.partition(".")[0]
    seen: set[Any] = {function}
    waiting = [function]
    while waiting:
        current = waiting.pop()
        parts.add(_file_digest(current.__code__.co_filename))
        for name, value in _names_used(current):
            value = getattr(value, "py_func", getattr(value, "_defn", value))  # kernel or intrinsic
            if isinstance(value, int | float | str | tuple | np.generic):
                parts.add(f"{name} = {value!r}")
            elif isinstance(value, np.ndarray):
                parts.add(f"{name} = {value.tolist()!r}")
            elif not str(getattr(value, "__module__", "")).startswith(home):
                continue
            elif isinstance(value, type):
                parts.add(_file_digest(inspect.getfile(value)))
            elif isinstance(value, FunctionType) and value not in seen:
                seen.add(value)
                waiting.append(value)
    return _short_hash("\n".join(sorted(parts)))


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:_DIGEST_LETTERS]


def _names_used(function: FunctionType) -> Iterator[tuple[str, Any]]:
    """The global names in a function with their values, and those reached through our modules."""
    names = set(_names_in(function.__code__))
    home = function.__module__.partition(".")[0]
    for name in names & function.__globals__.keys():
        value = function.__globals__[name]
        yield name, value
        if isinstance(value, ModuleType) and value.__name__.startswith(home):
            yield from ((inner, vars(value)[inner]) for inner in names & vars(value).keys())


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


@functools.cache
def _file_digest(path: str) -> str:
    try:
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()
    except OSError:  # Without its source, a function is known only to this process.
        return os.urandom(_DIGEST_LETTERS).hex()
