"""The fatigue life in a formula sweep's row, as the design check gives it."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from analytic.arrays import Values
from analytic.fatigue import stress_cycle
from springfem.checks.design import design_checks
from springfem.core.curves import Floats, FormulaCurve
from springfem.core.errors import InputError
from springfem.springs.answers import Answers
from springfem.springs.family import Family
from springfem.springs.formula import handbook_of
from springfem.springs.limits import LIFE
from springfem.springs.response import Cycle, Response, by_formula

UNKNOWN = 0.0  # a life that the data do not give. Not nan, by which a batch asks for one design


@dataclass(frozen=True)
class _Strokes(Response):
    """Each design's own stroke, at its start, middle and end."""

    @property
    def top(self) -> Any:
        return self.deflection[-1]

    @property
    def nominal(self) -> Response:
        return self

    def stress_cycle(self, place: str) -> Cycle:
        return stress_cycle(*self.stress[place])


def is_asked(family: Family) -> bool:
    service = family.inputs.service
    return service is not None and (service.has_preload or service.cycles is not None)


def life_of_one(family: Family, curve: FormulaCurve) -> float:
    with suppress(InputError):  # the preload is past this design's load
        checks = design_checks(Answers.of(family, curve.deflection.max(), curve))
        return next((check.value for check in checks if check.name == LIFE), None) or UNKNOWN
    return UNKNOWN


def life_of_many(family: Family, preload: Floats, top: Floats) -> Values:
    """Nan for a design that may have no stroke."""
    if not family.duty.on_curve and family.load.release_travel is None:
        return np.nan
    at = np.linspace(preload, top, 3)
    life = handbook_of(family).life(_Strokes(**vars(by_formula(family, at, None))))
    most = life.cycles[1]
    cycles = np.minimum(10.0**life.value, most)
    too_short = cycles < np.minimum(life.limit, most)
    known = (cycles >= life.least_known) & ((life.upper <= life.cap) | too_short)
    return np.where(preload < top, np.where(known, cycles, UNKNOWN), np.nan)
