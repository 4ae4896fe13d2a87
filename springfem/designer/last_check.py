"""Plasticity in a design. The search is elastic; the springs that it chooses are solved again."""

from collections.abc import Mapping

import numpy as np

from springfem.analysis import solve
from springfem.analysis.result import Result
from springfem.core.curves import SET
from springfem.core.errors import InputError, reason
from springfem.core.messages import Message
from springfem.designer.confirm import Prover, Trial
from springfem.springs.limits import ROUND_OFF


def with_plasticity(
    prover: Prover, trial: Trial, changes: Mapping[str, object]
) -> tuple[Trial, list[str]]:
    """The trial as preset or plastic, and why it then is not confirmed: a clause each."""
    prover.progress("Checking a chosen spring with plasticity")
    try:
        results = [solve(result.case.replace(changes)) for result in trial.results]
    except InputError as error:
        return trial, [Message("it cannot be preset ({text})", text=reason(error))]
    if why := next(filter(None, (result.assessment.shortfall for result in results)), ""):
        return trial, [Message("its check with plasticity fell short ({text})", text=why)]
    margins = np.array([prover.margins.by_solve(result) for result in results])
    doubts = [
        f"with plasticity it misses {key}"
        for key, margin in zip(prover.margins.keys, margins.min(axis=0), strict=True)
        if margin < -ROUND_OFF
    ]
    return Trial(results, margins, trial.error), doubts


def forming_note(number: int, result: Result) -> list[str]:
    if not (result.case.preset and result.fem):
        return []
    wording = "Design {k} was checked as preset: it is formed {set_mm:.3g} higher than it is sold."
    return [Message(wording, k=number, set_mm=result.fem.figures[SET])]
