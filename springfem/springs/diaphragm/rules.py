"""The rules of a diaphragm. In a clutch they cover its strokes, wherever the curve ends."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from springfem.core.curves import SERVICE_PEAK, SERVICE_TENSION, Curve
from springfem.inputs.points import POINT_KEYS
from springfem.springs.diaphragm import clutch
from springfem.springs.formula import formula_rate
from springfem.springs.limits import Breach, Life, Limit
from springfem.springs.response import CURVE_SAMPLES, Duty, Response
from springfem.springs.rules import Rules

if TYPE_CHECKING:
    from springfem.springs.diaphragm.family import DiaphragmFamily

_CLUTCH_FORCES = ("installed_force_N", "worn_force_N", "release_force_N")
_NO_FORCE = 1e-6  # of the peak force: the solver's round-off


@dataclass(frozen=True)
class ClutchDuty:
    """Being fitted, and then released again and again, new and worn."""

    family: "DiaphragmFamily"
    lift: Any  # of the plate, with rigid fingers
    solved: dict[str, float] | None  # the figures by finite elements, if they reached the end

    @property
    def _extremes(self) -> dict[str, Any]:
        return self.solved or clutch.formula_extremes(self.family, self.lift)

    @property
    def peak_stress(self) -> Any:
        return self._extremes[SERVICE_PEAK]

    @property
    def tensile_stress(self) -> Any:
        return self._extremes[SERVICE_TENSION]

    @property
    def stress_cycles(self) -> list[tuple[Any, Any]]:
        """None, unless the plate lifts both new and worn."""
        engaged, solved = clutch.engaged_travels(self.family), self.solved
        if solved is None:
            strokes = [clutch.formula_cycles(self.family, at, self.lift) for at in engaged.values()]
            cycles = [cycle for stroke in strokes for cycle in stroke.values()]
            return cycles if np.any(self.lift > 0) else []
        if any(state + clutch.UPPER not in solved for state in engaged):
            return []
        return [(solved[state + clutch.UPPER], solved[state + clutch.LOWER]) for state in engaged]

    @property
    def least_rate(self) -> Any:
        """The formula's, from worn and engaged to new and released."""
        family = self.family
        start, end = family.installed - (family.load.wear or 0.0), family.installed + self.lift
        travels = (
            start + fraction * (end - start) for fraction in np.linspace(0, 1, CURVE_SAMPLES)
        )
        rates = [formula_rate(family, travel / family.plate_travel(1.0)) for travel in travels]
        return np.min(rates, axis=0)

    def energy(self, lost: bool) -> Any:
        """The circles do not rub, so an elastic spring loses none."""
        return 0.0 if lost else self._extremes[clutch.ENERGY]


class DiaphragmRules(Rules):
    family: "DiaphragmFamily"

    @property
    def bore(self) -> Any:
        spring = self.drawn
        return np.where(spring.fingers > 0, spring.finger_sizes[1], spring.inner_diameter)

    @property
    def height(self) -> Any:
        """From the rim to the finger tips."""
        spring = self.drawn
        angle, family = np.radians(spring.cone_angle), self.family
        rise = (spring.outer_diameter - self.bore) / 2 * np.tan(angle)
        nested = (family.parallel - 1) / np.cos(angle)
        return family.series * (rise + spring.thickness * (np.cos(angle) + nested))

    @property
    def solid_height(self) -> Any:
        return self.family.series * self.family.parallel * self.drawn.thickness

    @property
    def span(self) -> Any:
        return super().height

    def duty(self, response: Response) -> Duty:
        return self._clutch(response) or response

    def _clutch(self, response: Response) -> ClutchDuty | None:
        if not self.family.has_own_stroke:
            return None
        fem = response.fem
        solved = fem.figures if fem and SERVICE_PEAK in fem.figures else None
        return ClutchDuty(self.family, clutch.rigid_lift(self.family, response.top), solved)

    def static(self, response: Response) -> Limit:
        limit = super().static(response)
        if self._clutch(response) is None:
            return limit
        return replace(limit, note=f"{limit.note} From the free shape to released.")

    def life(self, response: Response) -> Life:
        duty, load = self._clutch(response), self.family.load
        if duty is None:
            return super().life(response)
        if not duty.stress_cycles:
            verb = "give" if load.release_travel is None else "raise"
            why = f"The plate does not lift, so there is no stroke: {verb} load.release_travel."
            return Life.unknown(response.service.cycles, why)
        life = super().life(response)
        if np.all(np.isnan(life.value)):
            return life
        words = "Of the stroke from engaged to released"
        words += ", new or worn, whichever lasts less." if load.wear else "."
        if load.release_travel is None:
            words += " Without load.release_travel, the curve's end is taken as released."
        if duty.solved is None and load.release_travel is not None:
            words += " The formula's rigid fingers lengthen that stroke."
        return replace(life, note=f"{words} {life.note}")

    def unchecked(self, solved: bool) -> list[str]:
        phrases = ["whether the clamp load and the plate's lift are enough"]
        phrases *= self.family.has_own_stroke
        if self.drawn.fingers and not solved:
            phrases.append("the stress at the windows and in the fingers (use solve)")
        return phrases + super().unchecked(solved)

    def breaches(self, curve: Curve) -> list[Breach]:
        found, figures = super().breaches(curve), curve.figures
        lifts = [value for key, value in figures.items() if key.endswith("plate_lift_mm")]
        if lifts and min(lifts) <= 0:
            clause = "the plate does not lift, so the clutch does not release"
            found.append(Breach("plate_lift_mm", min(lifts), 0.0, clause))
        forces = [curve.force[: curve.reversal + 1].min()]  # after a set, lines pull it back
        if self.family.has_own_stroke:
            forces = [value for key, value in figures.items() if key.endswith(_CLUTCH_FORCES)]
        if min(forces, default=0.0) < -_NO_FORCE * np.abs(curve.force).max():
            clause = "its supports would have to pull, so a real one snaps through and stays"
            found.append(Breach("least_force_N", min(forces), 0.0, clause))
        return found

    def notes(self) -> list[str]:
        family, service = self.family, self.family.inputs.service
        if service is None or not service.has_preload or not family.has_own_stroke:
            return []
        key = "service." + next(key for key in POINT_KEYS["service"] if key in service.given)
        starts = f"The clutch's stroke starts at a plate travel of {family.installed:.4g} mm"
        if family.engaged_by_preload:
            return [f"{starts}: {key} stands in for load.installed_deflection."]
        if family.load.installed_deflection is None:
            return [f"{starts}, flat, and {key} is not used. Give load.installed_deflection."]
        return [f"{starts}, load.installed_deflection. {key} is not used."]
