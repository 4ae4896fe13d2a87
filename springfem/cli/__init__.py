"""The command line: one file a command, each a function of the file's name, with no logic."""

import functools
import importlib
import os
import sys
from collections.abc import Callable

import typer

from springfem.core.errors import InputError, reason
from springfem.core.messages import Reader
from springfem.core.shadowing import require_ours
from springfem.core.version import __version__

_COMMANDS = ("new", "formula", "solve", "view", "compare", "design", "export", "sweep", "app")
_BAD_INPUT, _FELL_SHORT = 2, 1
_ERROR_DIGITS = 5  # one more than a table has, to tell a value from a limit that is close to it


def _version(asked: bool) -> None:
    if asked:
        print(f"springfem {__version__}")
        raise typer.Exit


def _options(
    version: bool = typer.Option(False, "--version", callback=_version, help="Print the version."),
) -> None:
    """Finite elements for springs, with the handbook formula beside them.

    Start with: springfem new disc > disc.toml, then: springfem solve disc.toml
    """


def _with_errors_in_its_units(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**options: object) -> None:
        try:
            command(**options)
        except InputError as error:
            if options.get("units") != "inch":
                raise
            raise InputError(Reader("inch", digits=_ERROR_DIGITS).say(reason(error))) from None

    return run


def make_app(wanted: str | None = None) -> typer.Typer:
    """With the one command that is `wanted`, or else all, those of other packages too."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    for name in [wanted] if wanted in _COMMANDS else _COMMANDS:
        command = getattr(importlib.import_module(f"{__name__}.{name}"), str(name))
        app.command(name)(_with_errors_in_its_units(command))
    if wanted not in _COMMANDS:
        from importlib.metadata import entry_points

        for entry in entry_points(group="springfem.commands"):
            try:
                require_ours(entry.module.partition(".")[0])
                app.command(entry.name)(entry.load())
            except ImportError as error:
                if wanted == entry.name:
                    raise InputError(str(error)) from None
    return app


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # starting idle threads slows every command
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a console that has no ° or ²
    try:
        make_app(sys.argv[1] if len(sys.argv) > 1 else None)(prog_name="springfem")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(_BAD_INPUT)
    except MemoryError:
        print("Error: out of memory. Use a lower mesh.level or fewer points.", file=sys.stderr)
        sys.exit(_FELL_SHORT)
