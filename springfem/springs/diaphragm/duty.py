"""What a diaphragm goes through: one stroke on a bench, or in a clutch two, new and worn."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from analytic import diaphragm as paper
from analytic.arrays import Flags, as_input
from springfem.core.curves import SERVICE_PEAK, SERVICE_TENSION, Curve, FemCurve
from springfem.core.errors import InputError, require
from springfem.core.findings import Finding, breach, note, unchecked, warning
from springfem.core.messages import joined
from springfem.inputs.points import POINT_KEYS
from springfem.springs.answers import Answers
from springfem.springs.diaphragm import landmarks, release
from springfem.springs.diaphragm.release import LIFT, NEW, TORQUE, WORN, ClutchExtremes, Linings
from springfem.springs.duty import Duty, DutyStroke, Solve, WorkingPoint, last_point, point_on_curve
from springfem.springs.limits import Life, Limit
from springfem.springs.response import Response
from springfem.springs.strength import goodman_life

if TYPE_CHECKING:
    from springfem.springs.diaphragm.family import DiaphragmFamily

_FURTHEST = 3  # times the travel to flat: the limit for a released clutch
_LEAST_LOADED = 0.01  # of its travel: an engaged spring with less is slack
_OF_RELEASE = ("clutch.min_plate_lift", "clutch.max_release_force")
_NO_FORCE = 1e-6  # of the peak force: the solver's round-off


@dataclass(frozen=True)
class BenchTest(Duty):
    """Along its own curve, pushed at the plate or at the bearing."""

    family: "DiaphragmFamily"
    static_span: ClassVar[str] = ""  # over which the static stress is sought, unless the curve

    def solved(self, curve: FemCurve, solve: Solve) -> FemCurve:
        if self.family.at_bearing and self.family.load.bearing_contact is None:
            return curve.with_figures(landmarks.point_contact(self.family, curve, solve))
        return curve

    def check(self) -> None:
        pass

    def formula_figures(self, top: float) -> dict[str, float]:
        return {}

    def life(self, response: Response) -> Life:
        return goodman_life(response)

    def limits(self, response: Response) -> list[Limit]:
        return []

    def findings(self, answers: Answers) -> Iterator[Finding]:
        curve = answers.governing  # on the way back, lines pull on a spring that has taken a set
        return _pulling(curve, curve.force[: curve.reversal + 1])


def _pulling(curve: Curve, forces: Iterable[float]) -> Iterator[Finding]:
    if (least := min(forces, default=0.0)) < -_NO_FORCE * np.abs(curve.force).max():
        clause = "its supports would have to pull, so a real one snaps through and stays"
        yield breach("least_force_N", clause, value=least, limit=0.0)


@dataclass(frozen=True)
class Clutch(BenchTest):
    """Fitted, and then released again and again, wherever the case's curve ends."""

    on_curve = False
    static_span = "From the free shape to released."

    @cached_property
    def engaged(self) -> dict[Linings, float]:
        """The plate's travel at which each stroke starts."""
        family, installed = self.family, self.family.load.installed_deflection
        if installed is None:
            installed = as_input(np.where(self._by_preload, self._preload, family.flat_travel)[()])
        wear = family.load.wear
        return {NEW: installed} if wear is None else {NEW: installed, WORN: installed - wear}

    @property
    def _preload(self) -> float:
        deflection = self.family.inputs.value("service.preload_deflection")
        return self.family.plate_travel(0.0 if deflection is None else deflection)

    @property
    def _by_preload(self) -> Flags:
        """Whether `service.preload_deflection` can stand in for `load.installed_deflection`."""
        worn = (self.family.load.wear or 0) / (1 - _LEAST_LOADED)
        return self._preload >= np.maximum(_LEAST_LOADED * self.family.flat_travel, worn)

    def check(self) -> None:
        family, load, installed = self.family, self.family.load, self.engaged[NEW]
        furthest = _FURTHEST * family.flat_travel
        require(
            (installed <= furthest) & (installed >= _LEAST_LOADED * family.flat_travel),
            "load.installed_deflection {installed_mm:g} is far from flat ({flat_mm:.4g}). It is "
            "the plate's travel: keep it from 1 % to {times} times that.",
            installed_mm=installed,
            flat_mm=family.flat_travel,
            times=_FURTHEST,
        )
        require(
            load.wear is None or load.wear <= (1 - _LEAST_LOADED) * installed,
            "load.wear {wear_mm:g} leaves the spring slack: it is installed at {installed_mm:.4g}. "
            "Lower it, or raise load.installed_deflection.",
            wear_mm=load.wear,
            installed_mm=installed,
        )
        for key in _OF_RELEASE if load.release_travel is None else ():
            if family.inputs.value(key) is not None:
                raise InputError(f"{key} needs load.release_travel. Add that, or remove it.")
        if load.release_travel is not None:
            require(
                family.spring.bearing_diameter is not None,
                "load.release_travel needs spring.bearing_diameter. Add it to [spring].",
            )
            most = (furthest - installed) * family.ratio(False) / family.ratio(True)
            require(
                load.release_travel <= most,
                "load.release_travel {travel_mm:g} turns the spring inside out. Keep it under "
                "{most_mm:.4g}.",
                travel_mm=load.release_travel,
                most_mm=most,
            )

    def formula_figures(self, top: float) -> dict[str, float]:
        figures = release.formula_figures(self, top) | release.formula_least_clamp(self)
        return figures | self._torques(figures)

    def _torques(self, figures: dict[str, float]) -> dict[str, float]:
        table = self.family.inputs.clutch
        return {
            each.key(TORQUE): table.capacity(figures[each.clamp_load])
            for each in self.engaged
            if table and each.clamp_load in figures
        }

    def limits(self, response: Response) -> list[Limit]:
        """Those of [clutch], each new or worn, whichever is worse."""
        table, figures = self.family.inputs.clutch, response.figures
        if table is None:
            return []
        if figures is None:
            figures = release.figures_of_batch(self, response.top)
            figures |= self._torques(figures)
        stated = [
            (TORQUE, "clutch.torque", table.torque * table.safety_factor),
            (LIFT, "clutch.min_plate_lift", table.min_plate_lift),
            (release.RELEASE_FORCES[1], "clutch.max_release_force", table.max_release_force),
        ]
        limits, states = [], list(self.engaged)
        for name, key, bound in stated:
            if bound is None:
                continue
            values = np.array([figures.get(each.key(name), np.nan) for each in states])
            least = name != release.RELEASE_FORCES[1]
            worst = values.min(axis=0) if least else values.max(axis=0)
            is_worn = len(states) > 1 and np.all(worst == values[-1])
            state = f"With {states[-1 if is_worn else 0].name} linings."
            if name == TORQUE and WORN in states:  # the valley may lie between the two
                between = table.capacity(figures.get(release.LEAST_CLAMP, np.nan))
                state = "With partly worn linings." if np.all(between < 0.999 * worst) else state
                worst = np.minimum(worst, between)
            limits.append(Limit(name, worst, bound, key, least, state))
        return limits

    def solved(self, curve: FemCurve, solve: Solve) -> FemCurve:
        curve = release.with_strokes(self, curve, solve)
        curve = curve.with_figures(release.solved_least_clamp(self, curve.level, solve))
        return super().solved(curve.with_figures(self._torques(curve.figures)), solve)

    def extremes(self, response: Response) -> ClutchExtremes:
        fem = response.fem
        solved = fem.figures if fem and SERVICE_PEAK in fem.figures else None
        return ClutchExtremes(self, release.rigid_lift(self, response.top), solved)

    def life(self, response: Response) -> Life:
        extremes, load = self.extremes(response), self.family.load
        if not extremes.stress_cycles:
            verb = "give" if load.release_travel is None else "raise"
            why = f"The plate does not lift, so there is no stroke: {verb} load.release_travel."
            return Life.unknown(response.service.cycles, why)
        life = goodman_life(response)
        if np.all(np.isnan(life.value)):
            return life
        words = "Of the stroke from engaged to released"
        words += ", new or worn, whichever lasts less." if load.wear else "."
        if load.release_travel is None:
            words += " Without load.release_travel, the curve's end is taken as released."
        elif extremes.solved is None:
            words += " The formula's rigid fingers lengthen that stroke."
        return replace(life, note=joined([words, life.note]))

    def strokes(self, answers: Answers) -> list[DutyStroke]:
        family, solved = self.family, answers.fem.strokes if answers.fem else {}
        if family.at_bearing:
            by_elements = {"": solved["clamp"]} if "clamp" in solved else {}
            by_formula = {"": release.formula_clamp_load(self, answers.top)}
            clamp = DutyStroke(
                "clamp", "The clamp load against its travel.", by_elements, by_formula
            )
            strokes = [*super().strokes(answers), clamp]
        else:
            caption = (
                "Clamp load against the plate's travel. Wear moves the working point to the left."
            )
            strokes = [DutyStroke("", caption)]
        if family.load.release_travel is None:
            return strokes
        keys = {each.name: each.key("release") for each in self.engaged}
        released = DutyStroke(
            "release",
            "Release load against the bearing's travel from engaged. The formula's fingers are "
            "rigid; real ones bend until the plate lifts off.",
            {name: solved[key] for name, key in keys.items() if key in solved},
            {each.name: release.formula_release_load(self, each) for each in self.engaged},
            "Released, the travel and the force are those at the bearing.",
        )
        return [*strokes, released]

    def points(self, answers: Answers) -> list[WorkingPoint]:
        family, figures, points = self.family, answers.governing.figures, []
        for linings, travel in self.engaged.items():
            if linings.clamp_load in figures:
                at = f"engaged, {linings.name}", float(travel), figures[linings.clamp_load]
                point = point_on_curve(family, answers, *at)
                if family.at_bearing:
                    point = WorkingPoint(*at, stroke="clamp")
                points.append(replace(point, is_main=linings is NEW))
        if family.load.release_travel is not None:
            released = self.strokes(answers)[-1]
            for name, stroke in (released.solved if answers.fem else released.by_formula).items():
                at = (
                    f"released, {name} (bearing)",
                    float(stroke.travel[-1]),
                    float(stroke.force[-1]),
                )
                points.append(WorkingPoint(*at, stroke=released.name))
        points.append(last_point(family, answers, "end of the curve"))
        if SERVICE_PEAK in figures:
            stresses = figures[SERVICE_PEAK], figures[SERVICE_TENSION]
            points.append(WorkingPoint("highest in service", np.nan, np.nan, np.nan, *stresses))
        return points

    def findings(self, answers: Answers) -> Iterator[Finding]:
        table = self.family.inputs.clutch
        if table is None:
            phrase = "whether the clamp load and the plate's lift are enough"
            yield unchecked("clutch_limits", phrase)
        elif table.min_plate_lift is None:
            yield unchecked("clutch_limits", "whether the plate's lift is enough")
        if table and self.family.load.wear is None:
            yield unchecked("clutch_wear", "the torque with worn linings (give load.wear)")
        for curve, by in (answers.fem, "finite elements"), (answers.formula, "the formula"):
            yield from _dynamic_stresses(curve.figures if curve else {}, by)
        if answers.fem:
            yield from self._lift(answers.fem.figures)
        figures = answers.governing.figures
        forces = [NEW.clamp_load, WORN.clamp_load]
        forces += [each.key(key) for each in self.engaged for key in release.RELEASE_FORCES]
        yield from _pulling(answers.governing, [figures[key] for key in forces if key in figures])
        if self.family.inputs.value("service.has_preload"):
            yield self._start_of_stroke()

    def _lift(self, figures: dict[str, float]) -> Iterator[Finding]:
        if self.family.load.release_travel and not self.family.spring.fingers:
            yield warning(
                "no_fingers",
                "<With spring.fingers = 0|Without fingers>, the plate's lift and the release force "
                "are the formula's.",
            )
        if stuck := [each for each in self.engaged if figures.get(each.key(LIFT)) == 0]:
            wording = "{plate} does not lift: bending takes up all of load.release_travel."
            plate = "The plate" if NEW in stuck else "Worn, the plate"
            yield warning("no_lift", wording, plate=plate)
            clause = "the plate does not lift, so the clutch does not release"
            yield breach(LIFT, clause, value=0.0, limit=0.0)

    def _start_of_stroke(self) -> Finding:
        given = self.family.inputs.value("service.given")
        key = "service." + next(key for key in POINT_KEYS["service"] if key in given)
        if self.family.load.installed_deflection is not None:
            code, rest = "preload_unused", ", load.installed_deflection. {key} is not used."
        elif self._by_preload:
            code, rest = "engaged_at_preload", ": {key} stands in for load.installed_deflection."
        else:
            code = "preload_unused"
            rest = ", flat, and {key} is not used. Give load.installed_deflection."
        wording = "The clutch's stroke starts at a plate travel of {travel_mm:.4g}" + rest
        return note(code, wording, travel_mm=self.engaged[NEW], key=key)


def _dynamic_stresses(figures: dict[str, float], by: str) -> Iterator[Finding]:
    """Of the new or the worn clutch, whichever has more."""
    for point, key in release.DYNAMIC.items():
        new, worn = (figures.get(each.key(key), 0.0) for each in (NEW, WORN))
        if max(new, worn) > paper.DYNAMIC_LIMIT:
            yield warning(
                "dynamic_stress",
                "The dynamic stress at point {point}{of} is {stress_MPa:.0f} by {by}, over the "
                "{limit_MPa:g} that Simeonov et al. allow for 50CrV4.",
                point=point,
                of=" of the worn clutch" if worn > new else "",
                stress_MPa=max(new, worn),
                by=by,
                limit_MPa=paper.DYNAMIC_LIMIT,
            )
