"""Outcomes as lines and rows of text, for the terminal, the report and the manual alike."""

from collections.abc import Sequence

from springfem.core.amounts import figure
from springfem.core.errors import plural
from springfem.report.summary import label, percent, without_empty_columns as without_empty_columns
from validation.outcomes import Outcome
from validation.studies import NAMES
from validation.study import Study, Table

Rows = list[list[str]]
_MOST_NAMED = 4  # comparisons in the conclusion; of more, it names the studies
_CAPITALS = {"fem": "FE", "calculix": "CalculiX", "hertz": "Hertz", "belleville": "Belleville"}


def is_share(key: str) -> bool:
    return key.endswith(("error", "change"))


def words(key: str) -> str:
    """A key as a heading, with its unit."""
    return " ".join(_CAPITALS.get(word, word) for word in label(key, "mm")[0].split())


def _cell(key: str, value: object) -> str:
    if is_share(key) and isinstance(value, int | float):
        return percent(value)
    if isinstance(value, float):
        return f"{value:,.10g}" if value == round(value, 3) else figure(value)
    return "" if value is None else str(value)


def table_rows(table: Table) -> Rows:
    keys = table.keys
    return [list(map(words, keys)), *([_cell(k, row.get(k)) for k in keys] for row in table.rows)]


def verification_rows(study: Study) -> Rows:
    return [["verification", "reference", "error", "tolerance", "verdict"]] + [
        [
            each.name,
            each.reference,
            percent(each.error),
            f"{100 * each.tolerance:g} %",
            "pass" if each.passed else "fail",
        ]
        for each in study.verifications
    ]


def validation_rows(study: Study) -> Rows:
    return [["validation", "reference", "finite elements", "formula", "paper's model"]] + [
        [
            each.name,
            each.reference,
            *map(percent, (each.error, each.formula_error, each.paper_error)),
        ]
        for each in study.validations
    ]


def statement_rows(study: Study) -> Rows:
    return [["statement", "holds", "evidence"]] + [
        [each.claim, "yes" if each.holds else "no", each.evidence] for each in study.statements
    ]


def headline(outcome: Outcome) -> str:
    """The verification nearest its tolerance, the first validation, and the statements' count."""
    study, parts = outcome.study, []
    if outcome.failure:
        return f"not finished: {outcome.failure}"
    if study.verifications:
        check = max(study.verifications, key=lambda c: (not c.passed, abs(c.error) / c.tolerance))
        parts.append(f"{check.name}: {percent(check.error)} (limit {100 * check.tolerance:g} %)")
    if study.validations:
        first = study.validations[0]
        beside = {"formula": first.formula_error, "paper": first.paper_error}
        others = ", ".join(f"{who} {percent(x)}" for who, x in beside.items() if x is not None)
        ours = f"{first.name}: {percent(first.error)}"
        parts.append(f"{ours} ({others})" if others else ours)
    if study.statements:
        held = sum(bool(each.holds) for each in study.statements)
        parts.append(f"{held} of {len(study.statements)} statements hold")
    return "; ".join(parts)


def line(outcome: Outcome) -> str:
    status = "FAIL" if outcome.status == "fail" else outcome.status
    name = outcome.name.ljust(max(map(len, NAMES)))
    return f"{name}  {status:8}  {outcome.seconds:3.0f} s  {headline(outcome)}"


def conclusion(outcomes: Sequence[Outcome]) -> str:
    checks = [check for each in outcomes for check in each.study.verifications]
    failed = [each.name for each in outcomes if each.status == "fail"]
    count = f"{sum(check.passed for check in checks)} of {len(checks)} verifications pass."
    sentences = [count] if checks else []
    compared = [found for each in outcomes for found in each.study.validations]
    if compared:
        named = [f"{found.name} ({found.reference})" for found in compared]
        if len(named) > _MOST_NAMED:
            named = [each.name for each in outcomes if each.study.validations]
        sentences.append(
            f"Compared {len(compared)} {plural(len(compared), 'result')}: "
            f"{'; '.join(named)}. A comparison has no tolerance, so it neither passes nor fails."
        )
    if said := [claim for each in outcomes for claim in each.study.statements]:
        sentences.append(
            f"{sum(bool(each.holds) for each in said)} of {len(said)} statements hold."
        )
    if failed:
        sentences.append(f"Failed: {', '.join(failed)}.")
    return " ".join(sentences)
