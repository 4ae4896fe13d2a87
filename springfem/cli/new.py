from typing import Annotated

import typer


def new(
    kind: Annotated[str, typer.Argument(metavar="TYPE", help="The family, such as disc or wave.")],
) -> None:
    """Print a commented case file to start from."""
    from springfem.case.templates import case_template

    print(case_template(kind), end="")
