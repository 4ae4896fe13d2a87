"""Reading users' files in any encoding, and writing ours whole or not at all."""

import codecs
import csv
import os
import re
import unicodedata
import uuid
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from springfem.core.errors import InputError

MEGABYTE = 1_000_000
_MARKS = (  # UTF-32 first: its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows' code pages: Western, Central European, Cyrillic, Japanese, Chinese (simplified and
# traditional), Korean, Turkish and Greek; then Western DOS and Mac. The first wins a tie.
_CODE_PAGES = (
    "cp1252", "cp1250", "cp1251", "cp932", "gbk", "cp950", "cp949", "cp1254", "cp1253", "cp850",
    "mac_roman",
)  # fmt: skip
_SAMPLE = 200  # lines that are not ASCII, from which a code page is guessed


class Text(NamedTuple):
    """A file's content. `is_guess` if nothing in the file or from the user says its encoding."""

    content: str
    encoding: str
    is_guess: bool


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content, refused if it is over `limit` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Name a readable file."
        ) from None
    if len(data) > limit:
        raise InputError(f"{path} is over the limit of {limit / MEGABYTE:g} MB for such a file.")
    return data


def decode(data: bytes) -> str:
    """Text with plain newlines, from UTF-8, -16 or -32 or a legacy code page."""
    return to_text(data).content


def to_text(
    data: bytes,
    encoding: str | None = None,
    words: re.Pattern[str] | None = None,
    source: str = "The file",
) -> Text:
    """As `decode`, with the encoding that was used.

    Without an `encoding`, a code page in which the expected `words` appear is preferred.
    """
    if encoding is None:
        found = _unicode_encoding(data)
        name = found or _guessed_encoding(data, words)
        text, is_guess = data.decode(name, errors="replace"), not found
    else:
        text, name, is_guess = _decoded_as(data, encoding, source), encoding, False
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return Text(text, name, is_guess)


def _decoded_as(data: bytes, encoding: str, source: str) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{source}, line {line} is not {encoding} text. Give another --encoding, or none."
        ) from None
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f'--encoding "{encoding}" is not known. Give one such as utf-8, cp1252 (Western),'
            " cp1250 (Central European), cp1251 (Cyrillic), shift_jis or gbk."
        ) from None
    marked = data.startswith((codecs.BOM_UTF8, *(mark for mark, _ in _MARKS)))
    if marked and not codecs.lookup(encoding).name.startswith("utf"):
        raise InputError(
            f"{source} is marked as {_unicode_encoding(data)}, not {encoding}. Leave out"
            " --encoding."
        )
    return text


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4:  # UTF-16 with no mark: every other byte is zero
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8" if data.startswith(codecs.BOM_UTF8) or _reads_as(data, "utf-8") else None


def _reads_as(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _guessed_encoding(data: bytes, words: re.Pattern[str] | None) -> str:
    sample = b"\n".join([line[:1000] for line in data.splitlines() if not line.isascii()][:_SAMPLE])

    def letters_recognised(encoding: str) -> int:
        text = unicodedata.normalize("NFKC", sample.decode(encoding, errors="replace"))
        found = (match[0] for match in words.finditer(text)) if words else ()
        return sum(len(word) for word in found if not word.isascii())

    fitting = [name for name in _CODE_PAGES if _reads_as(data, name)]
    best = max(["utf-8", *fitting], key=letters_recognised)
    if letters_recognised(best):
        return best
    text = sample.decode("utf-8", errors="replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", text)) > text.count("\ufffd"):
        return "utf-8"  # with a stray byte
    if not re.search(rb"[\x80-\xff]{3}", sample):  # accents among plain letters
        return "cp1252"
    from charset_normalizer import from_bytes

    likeliest = from_bytes(sample, cp_isolation=fitting).best()
    return likeliest.encoding if likeliest else "cp1252"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix; it becomes `path` if the block succeeds."""
    scratch = path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            with scratch.open("rb+") as file:
                os.fsync(file.fileno())
            scratch.replace(path)
        finally:
            if scratch.exists():
                scratch.unlink()
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror or error}. Choose another place."
        ) from None


def require_folder(path: Path) -> None:
    """Refuse a folder for results that cannot be written, before any work is done."""
    nearest = next(each for each in (path, *path.absolute().parents) if os.path.lexists(each))
    if not nearest.is_dir():
        raise InputError(f"{path} cannot hold results: {nearest} is a file. Name a folder.")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"{path} cannot be written: it is read-only. Choose another place.")


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table in which no text can be taken for a spreadsheet's formula."""
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(inert, header))
        writer.writerows(map(inert, row) for row in rows)


def inert(cell: object) -> object:
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@", "{=")):
        return "'" + cell
    return cell
