"""What the checks read: a spring's force and stresses on the way up, by either answer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

import numpy as np
from numpy.typing import NDArray

from analytic.arrays import Values
from analytic.fatigue import stress_cycle
from springfem.core.curves import Curve, FemCurve, Floats
from springfem.core.messages import Message
from springfem.inputs.service import Service
from springfem.springs.formula import formula_force, formula_rate, formula_values, formula_work

if TYPE_CHECKING:
    from springfem.springs.family import Family

CURVE_SAMPLES = 9  # of a smooth curve: its top is then missed by under 0.2 %
_STROKE_SAMPLES = 401  # of a finite-element curve; they stay in place when the preload moves
_NOTABLE_RESIDUAL = 0.02  # of the highest tension: assumed
NO_STRESS = Message("The formula gives no stress: use <solve|finite elements>.")
_NO_SERVICE = Service()

Cycle = tuple[Values, Values]  # the upper and the lower stress


class Extremes(Protocol):
    """The most that a duty asks of a spring. A `Response` is the usual one, and explains each."""

    @property
    def peak_stress(self) -> Values: ...
    @property
    def tensile_stress(self) -> Values: ...
    @property
    def stress_cycles(self) -> list[Cycle]: ...
    @property
    def least_rate(self) -> Values: ...
    def energy(self, lost: bool) -> Values: ...


@dataclass(frozen=True)
class Response:
    """Arrays run over `deflection` first, and then over the designs of a batch, if it is one."""

    family: "Family"
    deflection: Floats  # of the whole, rising
    preload: float | None  # the lower working point, if there is one
    force: Floats
    stress: dict[str, Floats]
    fem: FemCurve | None = None
    figures: dict[str, float] | None = None  # at the load, where a whole curve has given them

    @property
    def service(self) -> Service:
        return self.family.inputs.service or _NO_SERVICE

    @property
    def top(self) -> float:
        return float(self.deflection.max())

    @cached_property
    def working(self) -> NDArray[np.bool_]:
        """Which deflections lie between the two working points."""
        return self.deflection.ravel() >= (self.preload or 0.0)

    @property
    def nominal(self) -> "Response":
        """The formula's answer at the same deflections, for methods that were drawn for it."""
        return by_formula(self.family, self.deflection, self.preload)

    @property
    def has_residual_stress(self) -> bool:
        """By finite elements: from presetting, or left by the stroke itself."""
        if not self.fem:
            return False
        tension = self.fem.stress["peak_tensile"]
        return bool(self.fem.yields or tension[0] > _NOTABLE_RESIDUAL * tension.max())

    def stress_cycle(self, place: str) -> Cycle:
        """The upper and the lower stress there, between the working points."""
        if (
            self.fem and self.fem.cycle and self.family.inputs.is_plastic
        ):  # a first stroke is no cycle
            return self.fem.cycle.stress[place].max(), self.fem.cycle.stress[place].min()
        if self.fem:
            stroke = np.maximum(np.linspace(0, self.top, _STROKE_SAMPLES), self.preload or 0.0)
            values = read_at(self.fem, self.fem.stress[place], stroke)
            return values.max(), values.min()
        at, values = self.deflection.ravel()[self.working], self.stress[place][self.working]
        middle = np.abs(at - (at[0] + at[-1]) / 2).argmin()
        return stress_cycle(values[0], values[middle], values[-1])

    @property
    def stress_cycles(self) -> list[Cycle]:
        """At every place. The von Mises peak has no sign, and so no cycle."""
        return [self.stress_cycle(place) for place in self.stress if place != "peak"]

    @property
    def peak_stress(self) -> Values:
        """The largest of either sign; nan if the formula has no stress."""
        return self.fem.stress["peak"].max() if self.fem else self._highest(np.abs)

    @property
    def tensile_stress(self) -> Values:
        return self.fem.stress["peak_tensile"].max() if self.fem else self._highest(np.asarray)

    def highest_stress(self, place: str) -> Values:
        """Finite elements can peak sharply between the samples, as where a wave lies down."""
        sampled = self.stress[place].max(axis=0)
        return max(sampled, self.fem.stress[place].max()) if self.fem else sampled

    def _highest(self, measure: Callable[[Floats], Floats]) -> Values:
        each = [measure(values).max(axis=0) for values in self.stress.values()]
        return np.max(each, axis=0) if each else np.nan

    @property
    def least_rate(self) -> Values:
        """Between the working points; with no preload, at the load."""
        at = self.deflection[-1:] if self.preload is None else self.deflection[self.working]
        at = np.maximum(at, 1e-3 * self.top)
        if self.figures is None:
            return formula_rate(self.family, at).min(axis=0)
        if self.fem:
            solved = self.fem.deflection[: self.fem.reversal + 1]
            middles = (solved[1:] + solved[:-1]) / 2  # there the slope is that of a solved step
            places = np.r_[at[:-1], middles[middles > at[0]]]
            rates = _parabola(self.fem, self.fem.spring_force, places)[1]
        else:
            rates = formula_rate(self.family, at[:-1])
        return np.min([*rates, self.figures["rate_N_per_mm"]])

    def energy(self, lost: bool) -> Values:
        """In J: what goes in from the preload to the load, or what of that does not come back."""
        if self.figures is None:
            top, before = self.deflection[-1], np.zeros(())
            if self.preload is not None:
                before = self._formula_energy(self.preload * np.ones_like(top), lost)
            return self._formula_energy(top, lost) - before
        if lost and "cycle_energy_lost_J" in self.figures:
            return self.figures["cycle_energy_lost_J"]
        whole = self.figures.get("energy_lost_J" if lost else "energy_J", np.nan)
        if not self.preload or np.isnan(whole):
            return whole
        at = np.linspace(0, self.preload, _STROKE_SAMPLES)
        force = self._force(at, unloading=False) - (self._force(at, unloading=True) if lost else 0)
        return whole - float(np.trapezoid(force, at)) / 1000

    def _formula_energy(self, deflection: Floats, lost: bool) -> Floats:
        back = formula_work(self.family, deflection, unloading=True) if lost else 0.0
        return (formula_work(self.family, deflection) - back) / 1000

    def _force(self, at: Floats, unloading: bool) -> Floats:
        if self.fem is None:
            return formula_force(self.family, at, unloading)
        force = self.fem.spring_force
        return read_at(self.fem, force[::-1] if unloading else force, at)


def sample_points(top: float, preload: float | None, *spans: tuple[float, float]) -> Floats:
    """Deflections over the whole way, between the working points, and in further spans."""
    ends = [(0.0, top), (preload or 0.0, top), *spans]
    return np.unique([np.linspace(low, high, CURVE_SAMPLES) for low, high in ends])


def by_formula(family: "Family", deflection: Floats, preload: float | None) -> Response:
    """For a batch of designs, give the deflections as a column."""
    one = formula_values(family, deflection)
    stress = {name: np.asarray(values) for name, values in one.stress.items()}
    return Response(family, deflection, preload, np.asarray(one.force * family.parallel), stress)


def by_elements(
    family: "Family", fem: FemCurve, deflection: Floats, preload: float | None
) -> Response:
    stress = {name: read_at(fem, values, deflection) for name, values in fem.stress.items()}
    force = read_at(fem, fem.spring_force, deflection)
    return Response(family, deflection, preload, force, stress, fem, fem.figures)


def read_at(curve: Curve, values: Floats, at: Values) -> Floats:
    """On the loading branch, between the curve's points."""
    return _parabola(curve, values, at)[0]


def _parabola(curve: Curve, values: Floats, at: Values) -> tuple[Floats, Floats]:
    """The value and the slope, on a parabola across each of the curve's equal steps."""
    reversal = curve.reversal
    step = curve.deflection[reversal] / reversal
    steps, rises = np.asarray(at) / step, np.diff(values[: reversal + 1])
    start = np.clip(np.floor(steps).astype(int), 0, reversal - 1)
    x, rise, bend = steps - start, rises[start], _bends(rises)[start]
    return values[start] + x * rise + x * (x - 1) * bend / 2, (rise + (x - 0.5) * bend) / step


def _bends(rises: Floats) -> Floats:
    """Each step's second difference: the mean of those at its ends, if the two nearest agree.

    This is van Leer's monotonized central limiter. Without it a corner, as where a spring goes
    solid, would swing the steps beside it far past their ends.
    """
    if len(rises) < 3:
        return np.zeros(len(rises))
    bends = np.diff(rises)
    mean = (np.r_[bends[0], bends] + np.r_[bends, bends[-1]]) / 2
    one, other = np.r_[bends[1], bends], np.r_[bends, bends[-2]]
    most = 2 * np.minimum(np.abs(one), np.abs(other)) * (one * other > 0)
    if rises.min() * rises.max() >= 0:  # a curve that never turns gets no peak between points
        most = np.minimum(most, 2 * np.abs(rises))
    return np.asarray(np.clip(mean, -most, most))
