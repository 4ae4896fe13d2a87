"""How the force follows each input that scatters, from a spring to either side of the nominal."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from springfem.case import Case
from springfem.case.tolerance_bands import bands, nominal
from springfem.checks.samples import by_formula, held_deflection, holds_height, sampled, scaled
from springfem.core.curves import Floats
from springfem.core.errors import InputError
from springfem.springs.answers import Answers
from springfem.springs.duty import WorkingPoint, has_preload
from springfem.springs.family import Family
from springfem.springs.response import read_at

Answerer = Callable[[Family], Answers | None]  # None if it falls short

_LEAST_STEP = 0.005  # of the value: a smaller change could drown in the noise of the mesh


@dataclass(frozen=True)
class Station:
    """A place at which the scatter is taken: a working point, or a point of the curve."""

    point: WorkingPoint
    trials: dict[str, dict[float, float]]  # by input, and by its deviation: the force there

    def forces(self, case: Case, deviations: dict[str, Floats]) -> Floats:
        """The formula's, corrected for each input by a parabola through what it misses.

        So the slopes are the trials', and the formula adds how the inputs act together.
        """
        forces = self._uncorrected(case, deviations)
        for key in deviations:
            if tried := self.trials.get(key):
                steps = np.array(list(tried))
                missed = np.array(list(tried.values())) - self._uncorrected(case, {key: steps})
                slope = np.polyfit(steps, missed / steps, len(steps) - 1)
                forces = forces + deviations[key] * np.polyval(slope, deviations[key])
        return forces

    def _uncorrected(self, case: Case, deviations: dict[str, Floats]) -> Floats:
        if self.point.stroke:  # the formula of the case's curve says nothing of another stroke
            return np.full(len(next(iter(deviations.values()))), self.point.force)
        return by_formula(case, deviations, self.point.deflection, self.point.force)


class Trials(NamedTuple):
    """One answerer's nominal spring, and those in which one input deviates, by that deviation."""

    middle: Answers
    sides: dict[float, Answers]

    def at_point(self, point: WorkingPoint) -> dict[float, float]:
        every = [_forces(each) for each in (self.middle, *self.sides.values())]
        if point.name not in every[0]:
            return {}
        return self._scaled([forces[point.name] for forces in every], point.force)

    def along_curve(self, point: WorkingPoint) -> dict[float, float]:
        forces = []
        for each in self.middle, *self.sides.values():
            at = max(point.deflection + each.top - self.middle.top, 0.0)
            forces.append(float(read_at(each.governing, each.governing.spring_force, at)))
        return self._scaled(forces, point.force)

    def _scaled(self, forces: list[float], true: float) -> dict[float, float]:
        return dict(zip(self.sides, scaled(np.array(forces[1:]), forces[0], true), strict=True))


def working_points(family: Family, answers: Answers) -> list[WorkingPoint]:
    """Those with a force, but an impact's. Their heights are right for the case's `family`."""
    alone = family.varied({"impact": None}) if family.inputs.impact else family
    return [point for point in alone.duty.points(answers) if np.isfinite(point.force)]


def trials(case: Case, answers: Answers, answerers: Sequence[Answerer]) -> dict[str, Trials]:
    """For each input, by the first answerer that gets to the working points on either side."""
    points = working_points(case.family, answers)

    @cache
    def answer(by: Answerer, key: str = "", step: float = 0.0) -> Answers | None:
        try:
            sample = sampled(case, {key: step} if step else {})
            sample.spring.check_rules()
            return by(_at_points(case, sample.family, points, answers.top))
        except InputError:
            return None

    found = {}
    for key, (low, high) in bands(case.family).items():
        reach = max(-low, high, _LEAST_STEP * nominal(case.inputs, key))
        for by in answerers:
            if (middle := answer(by)) is None:
                continue
            sides = {
                step: side
                for step in (-reach, reach)
                # One that is solid, or slack at its preload, has other points and another law.
                if (side := answer(by, key, step))
                and _forces(side).keys() == _forces(middle).keys()
            }
            if sides:
                found[key] = Trials(middle, sides)
                break
    return found


def _forces(answers: Answers) -> dict[str, float]:
    return {point.name: point.force for point in working_points(answers.family, answers)}


def _at_points(case: Case, sample: Family, points: list[WorkingPoint], top: float) -> Family:
    """The sample at the nominal spring's deflections or heights, however these were stated."""

    def stated(prefix: str, point: WorkingPoint) -> dict[str, float | None]:
        keys = dict.fromkeys(prefix + name for name in ("deflection", "height", "force"))
        if holds_height(case) and np.isfinite(point.height):  # this follows a sample's set too
            return keys | {prefix + "height": point.height}
        at = held_deflection(case, case.family, sample, point.deflection)
        return keys | {prefix + "deflection": float(at)}

    end = next(point for point in points[::-1] if point.deflection == top and not point.stroke)
    changes = stated("load.", end)
    if has_preload(case.family) and len(points) > 1:
        changes |= stated("service.preload_", points[0])
    if not end.is_main:  # a clutch works where it is installed
        drawn, own = (each.varied({"load.at": None}) for each in (case.family, sample))
        engaged = next(point.deflection for point in points if point.is_main)
        changes["load.installed_deflection"] = float(held_deflection(case, drawn, own, engaged))
    return type(sample)(sample.stated.unchecked(changes), sample.seating)
