"""The folder of results: one page, and the same as JSON and CSV."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from springfem.core.files import write_csv, write_text
from springfem.report.page import render_page
from springfem.report.plots import data_uri
from validation import text
from validation.outcomes import Outcome, to_dict
from validation.plots import draw
from validation.sources import published
from validation.study import Row, Table

_SUMMARY = (
    *("study", "kind", "name", "reference", "error", "tolerance", "formula_error", "paper_error"),
    *("verdict", "note"),
)


def write_folder(outcomes: Sequence[Outcome], folder: Path) -> None:
    data = json.dumps(to_dict(outcomes), allow_nan=False, indent=1)
    write_text(folder / "validation.json", data + "\n")
    findings = [{"study": each.name} | row for each in outcomes for row in _findings(each)]
    _write_rows(folder / "validation.csv", _SUMMARY, findings)
    for each in outcomes:
        for table in each.study.tables:
            _write_rows(folder / "tables" / f"{each.name}_{table.name}.csv", table.keys, table.rows)
    write_text(folder / "report.html", _page(outcomes))


def _write_rows(path: Path, keys: Sequence[str], rows: Sequence[Row]) -> None:
    write_csv(path, keys, ([row.get(key) for key in keys] for row in rows))


def _findings(outcome: Outcome) -> Iterator[Row]:
    if outcome.failure:
        yield {"kind": "failure", "verdict": "fail", "note": outcome.failure}
    for check in outcome.study.verifications:
        verdict = "pass" if check.passed else "fail"
        yield vars(check) | {"kind": "verification", "verdict": verdict, "note": check.reason}
    for found in outcome.study.validations:
        yield vars(found) | {"kind": "validation", "verdict": "reported"}
    for said in outcome.study.statements:
        verdict = "holds" if said.holds else "does not hold"
        yield {"kind": "statement", "name": said.claim, "verdict": verdict, "note": said.evidence}


def misprint_rows() -> text.Rows:
    return text.table_rows(Table("misprints", "", published("misprints")))


def _page(outcomes: Sequence[Outcome]) -> str:
    return render_page(
        Path(__file__).with_name("report.html").read_text("utf-8"),
        title="Verification and validation",
        outcomes=outcomes,
        text=text,
        picture=lambda chart: data_uri(draw(chart)),
        misprints=misprint_rows(),
    )
