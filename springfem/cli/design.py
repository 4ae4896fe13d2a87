import sys
from pathlib import Path
from typing import Annotated

import typer

from springfem.cli import shared
from springfem.cli.shared import option


def design(
    need: Annotated[Path, typer.Argument(metavar="NEED", help="A need file (TOML).")],
    out: Annotated[Path | None, option("DIR", "For the case files. Default: NEED_designs.")] = None,
    as_json: shared.Json = False,
    settings: shared.Settings = None,
    units: shared.Display = shared.Units.mm,
) -> None:
    """Springs that meet a requirement, each checked by finite elements."""
    from springfem.designer.designs import replaceable_files
    from springfem.designer.need import read_need
    from springfem.designer.run import design_for
    from springfem.designer.summary import as_text

    wanted = read_need(shared.read_tables(need, settings), need)
    folder = out or Path(f"{need.stem}_designs")
    earlier = replaceable_files(folder)
    with shared.progress_line() as progress:
        answer = design_for(wanted, progress)
    if as_json:
        shared.print_json(answer.to_dict())
    else:
        print(as_text(answer, units.value))
    if answer.designs or earlier or out:
        answer.save(folder)
    if answer.designs:
        print(f"Case files: {folder}", file=sys.stderr if as_json else sys.stdout)
    raise typer.Exit(int(not answer.designs))
