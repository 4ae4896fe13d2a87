"""The saved designs of a sweep: files in DIR/designs that only ever grow.

Each run appends to one file of its own, so no lock is needed, on NFS or anywhere else. A line is
a checksum, a block of rows as JSON and, after a tab, a design's whole result. A line that a crash
cut short fails its checksum, and its designs count as not done.
"""

import json
import os
import shutil
import time
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

from springfem.core.data import JsonObject
from springfem.core.errors import InputError
from springfem.core.files import replacing

FORMAT = 1
ABOUT, SAVED = "sweep.json", "designs"  # in a sweep's folder
_SUFFIX = ".log"
_SYNC_SECONDS = 2.0  # the most that a power cut loses; a killed process loses nothing written


class Block(NamedTuple):
    """Designs of one status. Each has a line of CSV in `numbers`, or a text in `reasons`."""

    status: str
    keys: list[str]
    columns: tuple[str, ...]
    numbers: list[str]
    reasons: list[str]
    result: JsonObject | None = None

    @classmethod
    def failed(cls, status: str, reason: str, keys: list[str]) -> "Block":
        return cls(status, keys, (), [], [reason] * len(keys))

    def line(self) -> bytes:
        rows = {"format": FORMAT} | self._asdict()
        parts = [json.dumps(each, separators=(",", ":")) for each in (rows.pop("result"), rows)]
        text = f"{parts[1]}\t{parts[0]}\n".encode()
        return b"%08x\t%s" % (zlib.crc32(text), text)


def log_files(folder: Path) -> list[Path]:
    """The oldest first."""
    return sorted((folder / SAVED).glob(f"[!.]*{_SUFFIX}"))


def read_blocks(path: Path, start: int) -> Iterator[tuple[Block, int, int]]:
    """Each whole block from this offset on, without its result, and where it starts and ends."""
    with _opened(path) as file:
        file.seek(start)
        for line in file:
            start += len(line)
            if line[:8] != b"%08x" % zlib.crc32(line[9:]) or not line.endswith(b"\n"):
                continue
            rows = json.loads(line[9 : line.index(b"\t", 9)])
            require_format(rows.pop("format"), path)
            yield Block(**rows | {"columns": tuple(rows["columns"])}), start - len(line), start


def read_stored_result(path: Path, start: int) -> JsonObject | None:
    with _opened(path) as file:
        file.seek(start)
        return json.loads(file.readline().split(b"\t")[2])


def require_format(number: int, path: Path) -> None:
    if number > FORMAT:
        raise InputError(f"{path} has format {number}. Upgrade springfem to read it.")


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    try:
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Make it readable.") from None


class Log:
    """This run's file, made when there is something to save."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / SAVED / f"{time.time_ns():020d}-{uuid.uuid4().hex[:12]}{_SUFFIX}"
        self._file: int | None = None
        self._synced = time.monotonic()

    def append(self, lines: bytes) -> None:
        with self._writing():
            if self._file is None:
                self._path.parent.mkdir(parents=True, exist_ok=True)
                flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
                self._file = os.open(self._path, flags, 0o666)
            while lines:
                lines = lines[os.write(self._file, lines) :]
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file)
                self._synced = time.monotonic()

    def close(self) -> None:
        """A network disk may report only now that it is full."""
        file, self._file = self._file, None
        if file is not None:
            with self._writing():
                try:
                    os.fsync(file)
                finally:
                    os.close(file)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"{self._path} cannot be written: {error.strerror}. Mend that and run again: the "
                "designs saved so far are kept."
            ) from None


def merge(sources: list[Path], folder: Path) -> None:
    """Copy the saved designs of other sweep folders. A file that has grown is copied again."""
    for source in sources:
        if not (source / SAVED).is_dir() and not (source / ABOUT).is_file():
            raise InputError(f"{source} holds no sweep. Name the folders that --out was given.")
    for path in (path for source in sources for path in log_files(source)):
        copy = folder / SAVED / path.name
        if not copy.exists() or copy.stat().st_size < path.stat().st_size:
            with replacing(copy) as scratch:
                shutil.copyfile(path, scratch)
