"""Compiling with numba, cached wherever a cache can be written."""

import hashlib
import os
import pickle
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])
# Sums may be reordered so that they vectorise; nan and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy", "nogil": True}


def compiled(function: Function) -> Function:
    """numba misses edits across files, so a kernel uses only kernels and types of its own file."""
    kernel = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # nowhere to write: compile in every run
        kernel._cache = _Cache(function)
    return cast(Function, kernel)


def inner(function: Function) -> Function:
    """A part of a kernel that allocates nothing, and so need not count references to its arrays."""
    return cast(Function, numba.njit(_nrt=False, no_cpython_wrapper=True, **_OPTIONS)(function))


class _Files(caching.IndexDataCacheFile):
    """A file for each signature and processor, named by them and led by a checksum.

    numba's own numbers its files through an index, without a lock. Two nodes can take the same
    number, and one then runs the other's machine code. It also hands damaged code to LLVM.
    """

    def _path(self, key: object) -> Path:
        name = hashlib.sha256(repr(key).encode()).hexdigest()[:16]
        return Path(self._index_path).with_suffix(f".{name}.nbc")

    def _checksum(self, content: bytes) -> bytes:
        """Of the source and of numba's version too, so that a stale file counts as damaged."""
        return hashlib.sha256(repr((self._source_stamp, self._version)).encode() + content).digest()

    def load(self, key: object) -> Any:
        with suppress(OSError):
            stored = self._path(key).read_bytes()
            if stored[:32] == self._checksum(stored[32:]):
                return pickle.loads(stored[32:])
        return None

    def save(self, key: object, data: object) -> None:
        content = self._dump(data)
        with self._open_for_write(self._path(key)) as file:  # which replaces it atomically
            file.write(self._checksum(content) + content)


class _Cache(caching.FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        try:
            super().__init__(function)
        except RuntimeError:  # neither the installation nor the home can be written
            numba.config.CACHE_DIR = _private_scratch() or numba.config.CACHE_DIR
            super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _Files(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: object, target_context: Any) -> Any:
        """Stored code needs only the memory manager. numba would load its whole compiler first."""
        rtsys.initialize(target_context)
        return self._load_overload(signature, target_context)

    def save_overload(self, signature: object, data: object) -> None:
        with suppress(OSError):  # a full disk: the kernel serves this run all the same
            super().save_overload(signature, data)


def _private_scratch() -> str | None:
    """A cache is code, so only a folder that nobody else can write will do."""
    try:
        folder = Path(tempfile.gettempdir(), f"springfem-kernels-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except (OSError, AttributeError):
        return None
    return str(folder) if status.st_uid == os.getuid() and not status.st_mode & 0o022 else None


def on_compile(notify: Callable[[], None]) -> Any:
    """A context in which `notify` is called whenever a kernel is not in the cache."""

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            notify()

        def on_end(self, _: object) -> None:
            pass

    return event.install_listener("numba:compile", Listener())
