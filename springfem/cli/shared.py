"""The arguments, options and output that commands have in common."""

import gc
import json
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer.models import OptionInfo

from springfem.core.data import Keys
from springfem.core.errors import InputError
from springfem.core.progress import Compiling, Progress

if TYPE_CHECKING:
    from springfem.analysis.result import Result
    from springfem.case import Case

_QUIET_SECONDS = 5.0  # between progress lines in a log file


class Units(StrEnum):
    mm = "mm"
    inch = "inch"


def option(metavar: str, words: str, *flag: str) -> OptionInfo:
    """Without a `flag`, it is named as its parameter is."""
    return typer.Option(*flag, metavar=metavar, help=words)


CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="A case file (TOML).")]
Json = Annotated[bool, typer.Option("--json", help="Print the result alone, as JSON.")]
_SET = "Change a key, as in spring.thickness=2."
Settings = Annotated[list[str] | None, option("KEY=VALUE", _SET, "--set")]
Display = Annotated[
    Units,
    typer.Option("--units", case_sensitive=False, help="Units for display; JSON stays in mm."),
]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write the results here.")]


@contextmanager
def loading() -> Iterator[None]:
    """For imports. They make no garbage, yet the collector would search them again and again."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def read_tables(path: Path, settings: list[str] | None) -> Keys:
    """A TOML file with `--set` applied, not yet checked."""
    from springfem.case.changes import changed
    from springfem.core.toml_file import read_toml, read_value

    changes = {}
    for setting in settings or []:
        key, equals, value = setting.partition("=")
        if not equals or not value.strip():
            raise InputError(f"--set {setting} has no value. Write it as in spring.thickness=2.")
        changes[key] = value if key.strip() == "name" else read_value(value)
    return changed(read_toml(path), changes)


def load_case(path: Path, settings: list[str] | None) -> "Case":
    from springfem.case import build_case

    return build_case(read_tables(path, settings), path)


def print_json(data: object) -> None:
    print(json.dumps(data, allow_nan=False))


def print_result(result: "Result", as_json: bool, units: Units) -> None:
    if as_json:
        print_json(result.to_dict())
    else:
        from springfem.report.text import as_text

        print(as_text(result, units.value))


def exit_status(result: "Result") -> typer.Exit:
    return typer.Exit(int(result.assessment.verdict.is_failure))


@contextmanager
def progress_line() -> Iterator[Progress]:
    """Progress on standard error: a spinner on a terminal, else a line now and then."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.text import Text

        with Console(stderr=True).status("Starting") as status:
            yield lambda text: status.update(Text(text))
        return
    last, compiling = time.monotonic(), False

    def log(text: str) -> None:
        nonlocal last, compiling
        due = time.monotonic() - last > _QUIET_SECONDS
        if isinstance(text, Compiling):  # at once, but only once
            due, compiling = not compiling, True
        if due:
            last = time.monotonic()
            print(text, file=sys.stderr)

    yield log
