"""`python -m validation.document docs/validation.md` runs every study and renews the tables."""

import os
import platform
import re
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from springfem.core.files import write_text
from validation import outcomes, text
from validation.report import misprint_rows
from validation.studies import NAMES
from validation.study import Study

_BLOCK = re.compile(r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _markdown(rows: text.Rows) -> str:
    header, *body = rows
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *body))


def _joined(done: Sequence[outcomes.Outcome], rows_of: Callable[[Study], text.Rows]) -> str:
    """The rows of all studies in one table, each study named on its first."""
    rows = [["study", *rows_of(done[0].study)[0]]]
    for each in done:
        own = rows_of(each.study)[1:]
        rows += [["" if i else each.name, *row] for i, row in enumerate(own)]
    return _markdown(rows)


def _method(outcome: outcomes.Outcome) -> str:
    study = outcome.study
    items = [f"Reference, {each.kind}: {each.citation}" for each in study.references]
    items += [f"Input, {each.kind}: {each.text}" for each in study.inputs]
    items += dict.fromkeys(f"Why this tolerance: {each.reason}" for each in study.verifications)
    listed = "".join(f"- {item}\n" for item in items)
    return f"### {outcome.name}: {study.title}\n\n{study.method}\n\n{listed}"


def renewed(page: str, done: Sequence[outcomes.Outcome], seconds: float) -> str:
    """The page with each generated block written afresh. A study's name gives its first table."""
    machine = f"{platform.system()} {platform.machine()} with {os.cpu_count()} cores"
    blocks = {
        "run": f"{text.conclusion(done)} The run took {seconds:.0f} s of CPU, on {machine}.\n",
        "verifications": _joined(done, text.verification_rows),
        "validations": _joined(done, text.validation_rows),
        "statements": _joined(done, text.statement_rows),
        "methods": "\n".join(map(_method, done)),
        "misprints": _markdown(misprint_rows()),
    }
    for each in (each for each in done if each.study.tables):
        blocks[each.name.replace("-", "_")] = _markdown(text.table_rows(each.study.tables[0]))
    return _BLOCK.sub(
        lambda found: (
            f"{found[1]}\n{blocks[found[2]]}\n{found[3]}" if found[2] in blocks else found[0]
        ),
        page,
    )


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 or not Path(arguments[0]).is_file():
        print("Usage: python -m validation.document docs/validation.md", file=sys.stderr)
        return 2
    path, done = Path(arguments[0]), []
    for name in NAMES:
        done.append(outcomes.run(name))
        print(text.line(done[-1]), flush=True)
    write_text(path, renewed(path.read_text("utf-8"), done, time.process_time()))
    return int(any(each.status == "fail" for each in done))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
