from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from springfem.core.errors import InputError


def app(
    case: Annotated[
        Path | None, typer.Argument(metavar="[CASE]", help="A case file to start from.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free port.")
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the page's address.")
    ] = False,
) -> None:
    """A page in your browser: type the dimensions, and see both answers."""
    if find_spec("nicegui") is None:
        raise InputError(
            'The app needs the extra springfem[app]. Install it: pip install "springfem[app]", '
            'or in a clone: pip install ".[app]"'
        )
    from springfem.app.draft import Draft
    from springfem.app.guard import listening

    draft = Draft.from_command_line(case) if case else Draft.new()
    with listening(port) as listener:  # bad input is refused before the slow imports
        from springfem.app.server import serve

        serve(draft, listener, open_browser=not no_browser)
