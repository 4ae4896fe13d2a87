"""The cache of compiled kernels. It extends numba's private classes, so jit.py can do without."""

import hashlib
import os
import pickle
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import caching
from numba.core.runtime import rtsys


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


class KernelCache(caching.FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        try:
            super().__init__(function)
        except RuntimeError:  # neither the installation nor the home can be written
            numba.config.CACHE_DIR = _private_scratch() or numba.config.CACHE_DIR
            super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _Files(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, *arguments: Any, **options: Any) -> Any:
        """None, so that the kernel is compiled, if numba's insides are not as expected."""
        with suppress(Exception):
            return self._load(*arguments, **options)
        return None

    def _load(self, signature: object, target_context: Any) -> Any:
        """Stored code needs only the memory manager. numba would load its whole compiler first."""
        rtsys.initialize(target_context)
        return self._load_overload(signature, target_context)

    def save_overload(self, *arguments: Any, **options: Any) -> None:
        with suppress(Exception):  # a full disk, or another numba: the kernel still serves this run
            super().save_overload(*arguments, **options)


def _private_scratch() -> str | None:
    """A cache is code, so only a folder that nobody else can write will do."""
    try:
        folder = Path(tempfile.gettempdir(), f"springfem-kernels-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except (OSError, AttributeError):
        return None
    return str(folder) if status.st_uid == os.getuid() and not status.st_mode & 0o022 else None
