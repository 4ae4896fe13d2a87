"""From the spring alone to the spring at its job, with the further load cases that takes."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

from springfem.case import Case
from springfem.core.curves import Curve
from springfem.core.errors import InputError, bad_input, reason
from springfem.core.findings import Finding
from springfem.inputs.temperature import ROOM
from springfem.springs.answers import Answers
from springfem.springs.duty import WORKING_FORCE, preload_deflection
from springfem.springs.housing import Assembly
from springfem.springs.impact import impact_figures
from springfem.springs.snap import snap_figures

Found = tuple[Answers, Sequence[Finding]]
Method = Callable[[Case], Found]  # of the spring alone
_ALONE = dict.fromkeys(("housing", "impact", "window", "tolerances"))


def in_assembly(case: Case, method: Method) -> Found:
    answers, findings = _housed(case, method) if case.housing else method(case)
    if case.family.support == "lines":
        answers = _with_figures(answers, {k: snap_figures(x) for k, x in _curves(answers).items()})
    return _struck(case, answers, method) if case.impact else answers, findings


def _curves(answers: Answers) -> dict[str, Curve]:
    """Those that reach the load."""
    both = {"formula": answers.formula, "fem": answers.fem}
    return {name: each for name, each in both.items() if each and answers.reaches_load(each)}


def _with_figures(answers: Answers, figures: dict[str, dict[str, float]]) -> Answers:
    curves = {name: getattr(answers, name).with_figures(own) for name, own in figures.items()}
    return replace(answers, **curves)


def _housed(case: Case, method: Method) -> Found:
    cold, findings = method(case.replace(_ALONE | {"load.temperature": ROOM}))
    assemblies = {name: Assembly(case.family, curve) for name, curve in _curves(cold).items()}
    governing = assemblies.get("formula" if cold.by_formula else "fem")
    warm = cold
    if governing and case.load.temperature != ROOM:
        changes = _ALONE | {"load.deflection": governing.furthest()}
        if preload := preload_deflection(cold.family, cold.deciding_fem, cold.top):
            changes["service.preload_deflection"] = preload * case.inputs.growth
        try:
            in_service = case.replace(changes)
        except InputError as error:
            wording = "At load.temperature the housing presses the spring too far. {text}"
            raise bad_input(wording, text=reason(error)) from None
        warm, findings = method(in_service)
        warm = replace(warm, assembled=cold)
    figures = {}
    for name, curve in _curves(warm).items():
        if name in assemblies:
            try:
                figures[name] = own = assemblies[name].figures(curve)
            except InputError:
                if assemblies[name] is governing:
                    raise
                continue
            own |= {WORKING_FORCE: own["force_N"]} if WORKING_FORCE in curve.figures else {}
    duties = {title: getattr(case.inputs, title) for title in ("housing", "impact", "window")}
    return _with_figures(replace(warm, family=warm.family.varied(duties)), figures), findings


def _struck(case: Case, answers: Answers, method: Method) -> Answers:
    @cache
    def again(deflection: float) -> dict[str, Curve]:
        changes = {"service": None, "load.deflection": deflection, "load.unload": True}
        found = method(case.replace(_ALONE | changes))[0]
        return {name: x for name, x in _curves(found).items() if x.deflection[-1] == 0}

    family, figures = answers.family, {}
    for name, curve in _curves(answers).items():
        with suppress(InputError):  # a preload that only the other answer reaches
            figures[name] = impact_figures(family, curve, lambda at: again(at).get(name))  # noqa: B023
    return _with_figures(answers, figures)
