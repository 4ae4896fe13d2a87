"""The fatigue life in a formula sweep's row, as the design check gives it."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from analytic.fatigue import stress_cycle
from springfem.checks import design_checks
from springfem.core.curves import Floats, FormulaCurve
from springfem.core.errors import InputError
from springfem.springs.family import Family
from springfem.springs.limits import LIFE
from springfem.springs.response import Response, by_formula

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

    def stress_cycle(self, place: str) -> tuple[Any, Any]:
        return stress_cycle(*self.stress[place])


def is_asked(family: Family[Any]) -> bool:
    service = family.inputs.service
    return service is not None and (service.has_preload or service.cycles is not None)


def life_of_one(family: Family[Any], curve: FormulaCurve) -> float:
    with suppress(InputError):  # the preload is past this design's load
        checks = design_checks(family, curve, None)
        return next((check.value for check in checks if check.name == LIFE), None) or UNKNOWN
    return UNKNOWN


def life_of_many(family: Family[Any], preload: Any, top: Floats) -> Any:
    """Nan for a design that may have no stroke."""
    if family.has_own_stroke and family.load.release_travel is None:
        return np.nan
    at = np.linspace(preload, top, 3)
    life = family.rules.life(_Strokes(**vars(by_formula(family, at, None))))
    most = life.cycles[1]
    cycles = np.minimum(10.0**life.value, most)
    too_short = cycles < np.minimum(0.0 if life.limit is None else life.limit, most)
    known = (cycles >= life.least_known) & ((life.upper <= life.cap) | too_short)
    return np.where(preload < top, np.where(known, cycles, UNKNOWN), np.nan)
