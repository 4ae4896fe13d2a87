"""TOML as editors really save it."""

import re
import tomllib
import warnings
from pathlib import Path

from springfem.core.data import Keys
from springfem.core.errors import InputError, shown
from springfem.core.files import MEGABYTE, read_bytes, to_text

# "Spring" in the languages of the common code pages: a short name is too little for statistics.
_SPRING = re.compile(
    "пружин|тарельч|弹簧|彈簧|碟簧|ばね|バネ|스프링|spręż|pruž|ελατήρι", re.IGNORECASE
)
_SIGNS = "°²³µ\u00a0"  # of units: if these were misread, the value is refused
_HINTS = (
    (r"=\s*[+-]?\d+,\d", 'Write the number with a decimal point, or put it in quotes: "2,25".'),
    (r"=\s*[+-]?[\d.]+\s*[^\d\s.#]", 'Put a number with a unit in quotes: "0.896 in".'),
    (r"=\s*[+-]?(\.\d|\d+\.(\s|$)|0\d)", "Write the number as in 0.5 or 2.0."),
    (r"[\u201c\u201d\u201e\u2018\u2019]", 'Use straight quotes: "disc".'),
    (r"=\s*(?i:true|false)\b", "Write true or false in small letters."),
    (r'=\s*".*\\', "Write a path in single quotes, or with / for \\."),
    (r'=\s*"[^"]*""', 'Write inches as "0.896 in".'),
    (r"=\s*[A-Za-z]", 'Put a word in quotes: "disc".'),
)


def read_toml(path: Path) -> Keys:
    """The file's tables. A UnicodeWarning names any text whose encoding is a guess."""
    content, encoding, is_guess = to_text(read_bytes(path, MEGABYTE), words=_SPRING)
    text = content.replace("\u00a0", " ")
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}{_explain(str(error), text)}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path} holds a value too long or too deeply nested to read.") from None
    if is_guess and (value := _first_foreign_text(tables)):
        warnings.warn_explicit(
            f"The file is not UTF-8, so its encoding is a guess: {encoding}. If {shown(value)} is"
            " not what you wrote, save the file as UTF-8.",
            UnicodeWarning,
            str(path),
            text.count("\n", 0, max(text.find(value), 0)) + 1,
        )
    return tables


def _first_foreign_text(value: object) -> str | None:
    """The first text that another code page would spell differently."""
    if isinstance(value, str):
        return value if any(not one.isascii() and one not in _SIGNS for one in value) else None
    if isinstance(value, dict | list):
        parts = value.values() if isinstance(value, dict) else value
        return next(filter(None, map(_first_foreign_text, parts)), None)
    return None


def _explain(problem: str, text: str) -> str:
    lines = text.rstrip().split("\n")
    found = re.search(r"\(at line (\d+)", problem)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()[:200]
    hints = [hint for pattern, hint in _HINTS if re.search(pattern, line.split("#")[0])]
    if "overwrite" in problem or "twice" in problem:
        hints = ["It is given twice. Keep one."]
    hint = hints[0] if hints else problem.split(" (at ")[0] + "."
    return f", line {number}, is not TOML: {shown(line)[1:].removesuffix(chr(34))}  {hint}"


def read_value(text: str) -> object:
    """A value as typed on a command line: TOML if it is, else the text itself."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text
