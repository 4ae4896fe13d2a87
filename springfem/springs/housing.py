"""A spring in a housing that gives, grows with heat, and settles.

The spring's deflection plus the housing's stretch under the same force is their interference. Heat
and settling change that, and the force follows along the spring's curve.
"""

from dataclasses import dataclass

import numpy as np

from springfem.core.curves import Curve, Floats
from springfem.core.errors import require
from springfem.inputs.assembly import Housing
from springfem.inputs.temperature import ROOM
from springfem.springs.delivered import branch_force
from springfem.springs.duty import ASSEMBLED, IN_SERVICE, SETTLED
from springfem.springs.family import Family, uncrushed_travel
from springfem.springs.limits import ROUND_OFF

_SAMPLES = 801
Point = tuple[float, float]  # a deflection and its force


@dataclass(frozen=True)
class Assembly:
    """`family` is at the temperature of service, and `cold` is its curve up to assembly."""

    family: Family
    cold: Curve

    @property
    def _housing(self) -> Housing:
        assert self.family.inputs.housing is not None
        return self.family.inputs.housing

    @property
    def _compliance(self) -> float:
        return 1 / (self._housing.stiffness or np.inf)

    @property
    def _assembled(self) -> Point:
        return float(self.cold.deflection.max()), float(self.cold.spring_force[self.cold.reversal])

    @property
    def _unmoved(self) -> float:
        """The deflection at which the warm spring has the shape of its assembly."""
        return self._assembled[0] * self.family.inputs.growth

    @property
    def _interference(self) -> float:
        """In service, before it settles."""
        family, (deflection, force) = self.family, self._assembled
        held = float(family.envelope.span) - deflection
        grown = 1 + (self._housing.thermal_expansion or 0) * (family.load.temperature - ROOM)
        return self._unmoved + held * (family.inputs.growth - grown) + force * self._compliance

    def furthest(self) -> float:
        """How far the warm curve is needed: a step from the cold one, scaled by similarity."""
        family, growth = self.family, self.family.inputs.growth
        softer = family.material.youngs_modulus / family.inputs.material.youngs_modulus
        force = self._assembled[1] * softer * growth**2
        rate = self.cold.figures["rate_N_per_mm"] * softer * growth
        self._require_stable(np.array([rate]))
        step = self._interference - self._unmoved - force * self._compliance
        return self._unmoved + max(step / (1 + rate * self._compliance), 0.0)

    def figures(self, warm: Curve) -> dict[str, float]:
        """They replace the curve's own deflection and force with those in service."""
        top, compliance = float(warm.deflection.max()), self._compliance
        family = self.family.varied({"load.deflection": top})
        require(
            top < uncrushed_travel(family) * (1 - ROUND_OFF),
            "In [housing] the spring is pressed all but {solid}, where the housing alone sets the "
            "force. Lower the load.",
            solid=family.supports.solid_name,
        )
        at = np.linspace(0, top, _SAMPLES)
        up, back = (branch_force(family, warm, at, unloading) for unloading in (False, True))
        solved = slice(warm.reversal + 1)
        self._require_stable(np.diff(warm.spring_force[solved]) / np.diff(warm.deflection[solved]))

        def relaxed(start: Point, interference: float, cause: str) -> Point:
            """The force falls to the return stroke's before friction lets the spring move."""
            before = at < start[0]
            deflection = np.r_[at[before], start[0], start[0]]
            force = np.r_[back[before], np.interp(start[0], at, back), start[1]]
            point = self._crossing(deflection, force, interference)
            require(
                interference > 0 and point[1] > 0,
                "{cause_text} frees the spring, which then carries no force. Press it further at "
                "assembly, or give it more travel.",
                cause_text=cause,
            )
            return point

        start = self._unmoved, float(np.interp(self._unmoved, at, up))
        if self._interference >= (start[0] + start[1] * compliance) * (1 - ROUND_OFF):
            beyond = up[-1] + warm.figures["rate_N_per_mm"] * top  # `furthest` is an estimate
            service = self._crossing(np.r_[at, 2 * top], np.r_[up, beyond], self._interference)
        else:
            service = relaxed(start, self._interference, "At load.temperature, the housing")
        figures = dict(zip(IN_SERVICE, service, strict=True))
        figures |= zip(ASSEMBLED, self._assembled, strict=True)
        if (settling := self._housing.settling) is not None:
            left = self._interference - settling
            settled = relaxed(service, left, "housing.settling") if settling else service
            figures |= zip(SETTLED, settled, strict=True)
        return figures

    def _crossing(self, deflection: Floats, force: Floats, interference: float) -> Point:
        along = np.maximum.accumulate(deflection + force * self._compliance)
        at, carried = (float(np.interp(interference, along, x)) for x in (deflection, force))
        return at, carried

    def _require_stable(self, rates: Floats) -> None:
        require(
            1 + rates.min() * self._compliance > 0,
            "housing.stiffness {given_N_per_mm:g} is under the rate at which the spring's force "
            "falls ({falling_N_per_mm:.4g}), so the two snap through together. Stiffen the "
            "housing, or stop short of the peak force.",
            given_N_per_mm=self._housing.stiffness,
            falling_N_per_mm=-rates.min(),
        )
