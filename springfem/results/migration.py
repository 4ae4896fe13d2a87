"""The assessment of a result that holds only sentences, as releases up to 66acb15 stored it.

This is the one module that reads our own wording. Its patterns are those releases' words.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from springfem.case import Case
from springfem.checks import about_spring, concluded
from springfem.checks.advice import PAST_YIELD
from springfem.checks.assessment import Assessment
from springfem.checks.verdicts import Check, CheckView
from springfem.core.errors import InputError
from springfem.core.findings import Finding, Severity
from springfem.core.messages import Message
from springfem.springs.answers import Answers
from springfem.springs.limits import FORMULA_RANGE, LIFE

_TAKES_A_SET = "spring that was not preset will take a set"
_OR_MORE = "Or more: the data end there."
_UNDER = re.compile(r"The life is under ([\d,]+) cycles")
_AS_TYPED = re.compile(r"bare number")
_ENDINGS = {"N/mm": "N_per_mm", "kg/m³": "kg_per_m3", "°C": "C"}
_ENDINGS |= {unit: unit for unit in ("mm", "N", "MPa", "kg", "J")}
_NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[+-]\d+)?"
_UNIT = rf"({'|'.join(_ENDINGS)})(?![\w/²³\"]|\.\w)"
_FORMED = re.compile(rf"(?<=formed with )(spring\.\w+_height) = ({_NUMBER})")
# A number with its unit, or the first of two that share one.
_AMOUNT = re.compile(
    rf'(?<![\w."])(?<!in \()({_NUMBER})(?: {_UNIT}|(?= (?:to|and) {_NUMBER} {_UNIT}))'
)


def assessed(
    case: Case,
    answers: Answers,
    is_complete: bool,
    checks: Sequence[CheckView],
    warnings: Sequence[str],
    notes: Sequence[str],
) -> Assessment:
    findings = [
        Finding(Severity.WARNING, PAST_YIELD if _TAKES_A_SET in text else "stored", restored(text))
        for text in warnings
    ]
    if not is_complete:  # the first warning said why
        why = findings.pop(0).message if findings else Message("The solve fell short.")
        findings.append(Finding(Severity.SHORTFALL, "stored", why))
    findings += [Finding(Severity.NOTE, "stored", restored(text)) for text in notes]
    for source in about_spring(answers):  # those releases, too, took the qualifiers from the case
        with suppress(InputError):  # its drawing may be gone; qualifiers are found before that
            findings.extend(each for each in source if each.severity is Severity.UNCHECKED)
    return concluded(case, answers, [_with_bounds(check) for check in checks], findings)


def _with_bounds(stored: CheckView) -> Check:
    check = Check(stored.name, stored.value, stored.limit, stored.verdict, restored(stored.note))
    if check.name == FORMULA_RANGE:
        return replace(check, subject=check.note.lower().rstrip(".").replace(". ", ", "))
    if check.name != LIFE:
        return check
    under = _UNDER.search(check.note)
    cycles = float(under[1].replace(",", "")) if under else None
    return replace(check, or_more=_OR_MORE in check.note, under=cycles)


def restored(text: str) -> Message:
    """The same sentence with its amounts as values, so that it can be shown in other units."""
    if isinstance(text, Message):
        return text
    if formed := _FORMED.search(text):
        return Message(
            "{start_text}<{key} = {height_mm!b:g}|{key} of {height_mm:g}>{end_text}",
            key=formed[1],
            start_text=restored(text[: formed.start()]),
            height_mm=float(formed[2]),
            end_text=restored(text[formed.end() :]),
        )
    wording, end, values = "", 0, dict[str, object]()
    for k, found in enumerate(() if _AS_TYPED.search(text) else _AMOUNT.finditer(text)):
        digits, unit, shared = found.groups()
        name, value = f"amount_{k}_{_ENDINGS[unit or shared]}", float(digits.replace(",", ""))
        spec = f"{',' if ',' in digits else ''}.{len(digits.partition('.')[2])}f"
        if "e" in digits:
            spec = "g"
        wording += f"{{words_{k}_text}}{{{name}{'' if unit else '!n'}:{spec}}}"
        values |= {f"words_{k}_text": text[end : found.start()], name: value}
        end = found.end()
    return Message(wording + "{end_text}", **values, end_text=text[end:])
