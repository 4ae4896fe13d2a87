"""`springfem validate`. `springfem --help` imports this file, so the work is imported late."""

import sys
from typing import Annotated

import typer

from springfem.cli import shared
from springfem.core.files import require_folder
from validation.studies import NAMES, chosen

Studies = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="STUDY",
        help="All unless named. A part of a name, such as disc or hertz, takes each study that "
        f"has it. The names: {', '.join(NAMES)}.",
    ),
]


def validate(studies: Studies = None, out: shared.Out = None, as_json: shared.Json = False) -> None:
    """Run the studies against benchmarks, papers and catalogues.

    Exits with 1 if a verification misses its tolerance, or a study cannot be finished.
    """
    names = chosen(studies or [])
    if out:
        require_folder(out)
    from validation import outcomes, text

    log, done = sys.stderr if as_json else sys.stdout, []
    for name in names:
        done.append(outcomes.run(name))
        print(text.line(done[-1]), file=log, flush=True)
    print(text.conclusion(done), file=log)
    if as_json:
        shared.print_json(outcomes.to_dict(done))
    if out:
        from validation.report import write_folder

        write_folder(done, out)
        print(f"Report: {out / 'report.html'}", file=log)
    else:
        print("Add --out DIR for the report, with every table and plot.", file=log)
    raise typer.Exit(int(any(each.status == "fail" for each in done)))
