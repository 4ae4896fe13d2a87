"""A clutch's strokes from engaged to released, new and worn. All travels are the whole stack's.

The worn clutch's figures have the names of the new one's, with `worn_` in front.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from analytic import diaphragm as paper, fatigue
from springfem.core.curves import (
    SERVICE_PEAK,
    SERVICE_TENSION,
    FemCurve,
    Floats,
    Stroke,
)
from springfem.springs.diaphragm.landmarks import Solve, formula_load, smooth, solved_to
from springfem.springs.formula import formula_work

if TYPE_CHECKING:
    from springfem.springs.diaphragm.family import DiaphragmFamily

Cycles = dict[str, tuple[Any, Any]]  # the upper and the lower stress, by place

ENERGY, UPPER, LOWER = "released_energy_J", "stroke_upper_stress_MPa", "stroke_lower_stress_MPa"
_CLAMP_LOADS = {"": "installed_force_N", "worn_": "worn_force_N"}
_TENSILE_POINTS = ("II", "III")
_FITTING_POINTS, _RELEASE_POINTS = 4, 12
_DRAWN_POINTS = 25  # of a stroke that is kept for a plot


def engaged_travels(family: "DiaphragmFamily") -> dict[str, Any]:
    """Of the plate, by the prefix of that state's figures."""
    wear = family.load.wear
    return {"": family.installed} | ({} if wear is None else {"worn_": family.installed - wear})


def rigid_lift(family: "DiaphragmFamily", top: float) -> Any:
    """Without `load.release_travel`, the new clutch is released at `top`, the curve's end."""
    if family.load.release_travel is None:
        return np.maximum(family.plate_travel(top) - family.installed, 0)
    return family.load.release_travel * family.ratio(True) / family.ratio(False)


def engaged_points(family: "DiaphragmFamily") -> dict[str, tuple[float, str]]:
    return {
        f"engaged, {'worn' if state else 'new'}": (float(travel), _CLAMP_LOADS[state])
        for state, travel in engaged_travels(family).items()
    }


def formula_strokes(family: "DiaphragmFamily", top: float) -> dict[str, Stroke]:
    """With rigid fingers, which take the whole release load at once."""

    def loads(travels: Floats, at_bearing: bool) -> Floats:
        return np.array([formula_load(family, travel, at_bearing) for travel in travels])

    strokes = {}
    if family.at_bearing and family.has_own_stroke:
        travels = np.linspace(0, family.installed + rigid_lift(family, top), _DRAWN_POINTS)
        strokes["clamp"] = Stroke(travels, loads(travels, False))
    if family.load.release_travel is not None:
        travels = np.linspace(0, family.load.release_travel, _DRAWN_POINTS)
        for state, engaged in engaged_travels(family).items():
            forces = loads(engaged * family.ratio(False) / family.ratio(True) + travels, True)
            strokes[state + "release"] = Stroke(np.r_[0.0, travels], np.r_[0.0, forces])
    return strokes


def formula_cycles(family: "DiaphragmFamily", start: Any, lift: Any) -> Cycles:
    """While the plate goes on from `start` by `lift`."""
    travels = start, start + lift / 2, start + lift
    stresses = [
        paper.stresses(family.ring, travel * family.ratio(False) / family.series)
        for travel in travels
    ]
    return {name: fatigue.stress_cycle(*(at[name] for at in stresses)) for name in stresses[0]}


def formula_extremes(family: "DiaphragmFamily", lift: Any) -> dict[str, Any]:
    """From the free shape to released, for one spring or a batch."""
    released = family.installed + lift
    uppers, lowers = zip(*formula_cycles(family, 0.0, released).values(), strict=True)
    tension = np.max(uppers, axis=0)
    deflection = np.broadcast_to(released / family.plate_travel(1.0), tension.shape)
    return {
        SERVICE_PEAK: np.maximum(tension, -np.min(lowers, axis=0)),
        SERVICE_TENSION: tension,
        ENERGY: formula_work(family, deflection) / 1000,
    }


def formula_figures(family: "DiaphragmFamily", top: float) -> dict[str, float]:
    """With rigid fingers."""
    if not family.has_own_stroke:
        return {}
    figures, lift = {}, rigid_lift(family, top)
    for state, engaged in engaged_travels(family).items():
        figures[_CLAMP_LOADS[state]] = formula_load(family, engaged, False)
        if family.load.release_travel is not None:
            own = _formula_release(family, engaged, lift)
            figures |= {state + key: value for key, value in own.items()}
    return figures | {key: float(value) for key, value in formula_extremes(family, lift).items()}


def _formula_release(family: "DiaphragmFamily", engaged: float, lift: float) -> dict[str, float]:
    ring, k4, ratio = family.ring, family.ratio(False), family.ratio(True)
    rest, travel = engaged * k4 / ratio, lift * k4 / ratio
    force = formula_load(family, rest + travel, True)
    top = np.nan_to_num(paper.extremes(ring)[0]) / ratio * family.series
    peak = max(force, formula_load(family, np.clip(top, rest, rest + travel), True))
    if family.spring.release == "pull":  # for the stress, the paper turns the ring on its rim
        ratio = paper.lever_ratio(ring, ring.outer_diameter, family.spring.finger_sizes[0])
    fitted = engaged * k4 / family.series
    released = paper.release_deflection(fitted, ratio, travel / family.series)
    return {
        "plate_lift_mm": float(lift),
        "release_force_N": force,
        "peak_release_force_N": peak,
    } | _dynamic(paper.stresses(ring, released), paper.stresses(ring, fitted))


def _dynamic(upper: Mapping[str, Any], lower: Mapping[str, Any]) -> dict[str, float]:
    """The cycle runs between engaged and released; either may have the higher stress."""
    cycles = {name: sorted([upper[name], lower[name]], reverse=True) for name in _TENSILE_POINTS}
    return {
        f"dynamic_stress_{name}_MPa": float(paper.dynamic_stress(*cycle))
        for name, cycle in cycles.items()
    }


def _worst_cycle(family: "DiaphragmFamily", cycles: Cycles) -> dict[str, float]:
    """That of the place in tension which has the shortest life by Goodman."""
    strength = family.material.tensile_strength or family.material.yield_strength or np.inf
    uppers, lowers = np.array(list(cycles.values())).T
    worst = np.argmax((uppers > 0) * fatigue.goodman_amplitude(uppers, lowers, strength))
    return {UPPER: float(uppers[worst]), LOWER: float(lowers[worst])}


def with_strokes(family: "DiaphragmFamily", curve: FemCurve, solve: Solve) -> FemCurve:
    """On the curve's mesh, by solves of their own. What a solve does not reach is left out."""
    if not family.has_own_stroke:
        return curve
    solved = partial(solved_to, family, curve.level, solve)
    engaged = {
        state: found
        for state, travel in engaged_travels(family).items()
        if (found := solved("plate", travel, points=1 if state else _FITTING_POINTS))
    }
    figures = {_CLAMP_LOADS[state]: float(found.force[-1]) for state, found in engaged.items()}
    if engaged.keys() != engaged_travels(family).keys():
        return curve.with_figures(figures)
    fitting = engaged[""]
    if family.at_bearing:
        curve = replace(curve, strokes={"clamp": Stroke(fitting.deflection, fitting.force)})
    at, travel = _release_travel(family, fitting, float(curve.deflection.max()))
    if travel <= 0:
        return curve.with_figures(figures | _fem_extremes(fitting, []))
    released = solved(at, _rest(fitting, at) + travel, points=_RELEASE_POINTS)
    if released is None:
        return curve.with_figures(figures)
    strokes, kept = [], dict(curve.strokes)
    for state, start in engaged.items():
        stroke = _Stroke(start, released, _rest(start, at) + travel)
        own = _worst_cycle(family, stroke.cycles) if stroke.lift > 0 else {}
        if at == "bearing" and family.load.release_travel is not None:
            own |= stroke.release_figures()
            kept[state + "release"] = stroke.release_load(_rest(start, at), travel)
        figures |= {state + key: value for key, value in own.items()}
        strokes.append(stroke)
    figures |= _fem_extremes(fitting, strokes) | {ENERGY: released.figures["energy_J"]}
    return replace(curve, strokes=kept).with_figures(figures)


def _rest(engaged: FemCurve, at: str) -> float:
    """Where the plate or the bearing stands in the engaged clutch."""
    return float((engaged.deflection if at == "plate" else engaged.curves["bearing_travel_mm"])[-1])


def _release_travel(family: "DiaphragmFamily", fitting: FemCurve, top: float) -> tuple[str, float]:
    """Where the clutch is pushed to release it, and how far."""
    if family.load.release_travel is None:
        at = "bearing" if family.at_bearing else "plate"
        return at, top - _rest(fitting, at)
    if family.spring.fingers:
        return "bearing", family.load.release_travel
    return "plate", float(rigid_lift(family, top))


class _Stroke:
    """From an engaged state to `end` on the release curve.

    Once the plate is off, the spring is in a state of that curve, however it came there. Before
    that, the load only passes from the plate to the bearing, and the stresses go straight from
    the engaged state to that of lift-off. A stroke that lifts nothing is counted up to lift-off.
    """

    def __init__(self, engaged: FemCurve, release: FemCurve, end: float) -> None:
        self._release = release
        self._grid = smooth(release.deflection, release.deflection)
        plate = release.curves.get("plate_travel_mm", release.deflection)
        lifts = smooth(release.deflection, plate) - engaged.deflection[-1]
        self.lift = max(float(np.interp(end, self._grid, lifts)), 0.0)
        lift_off = np.interp(0.0, np.maximum.accumulate(lifts), self._grid)
        between = self._grid[(self._grid > lift_off) & (self._grid < end)]
        self._at = np.r_[lift_off, between, max(end, lift_off)]
        self.stress = {
            name: np.r_[engaged.stress[name][-1], self._read(values)]
            for name, values in release.stress.items()
        }

    def _read(self, values: Floats) -> Floats:
        return np.asarray(np.interp(self._at, self._grid, smooth(self._release.deflection, values)))

    @property
    def cycles(self) -> Cycles:
        return {name: (at.max(), at.min()) for name, at in self.stress.items() if name != "peak"}

    def release_load(self, rest: float, travel: float) -> Stroke:
        """Against the bearing's travel from `rest`. Up to lift-off it is taken as straight."""
        way, forces = np.r_[0.0, self._at - rest], np.r_[0.0, self._read(self._release.force)]
        at = np.union1d(np.linspace(0, travel, _DRAWN_POINTS), np.clip(way[1], 0, travel))
        return Stroke(at, np.interp(at, way, forces))

    def release_figures(self) -> dict[str, float]:
        if not self.lift:
            return {"plate_lift_mm": 0.0}
        forces = self._read(self._release.force)
        ends = ({name: at[end] for name, at in self.stress.items()} for end in (-1, 0))
        return {
            "plate_lift_mm": self.lift,
            "release_force_N": float(forces[-1]),
            "peak_release_force_N": float(forces.max()),
        } | _dynamic(*ends)


def _fem_extremes(fitting: FemCurve, strokes: list[_Stroke]) -> dict[str, float]:
    def highest(name: str) -> float:
        on_the_way = smooth(fitting.deflection, fitting.stress[name])
        return float(max([on_the_way.max(), *(stroke.stress[name].max() for stroke in strokes)]))

    energy = fitting.figures["energy_J"]
    return {SERVICE_PEAK: highest("peak"), SERVICE_TENSION: highest("peak_tensile"), ENERGY: energy}


def fatigue_warnings(figures: Mapping[str, float], by: str) -> list[str]:
    """Of the new or the worn clutch, whichever has more."""
    warnings = []
    for name in _TENSILE_POINTS:
        new, worn = (
            figures.get(f"{state}dynamic_stress_{name}_MPa", 0.0) for state in _CLAMP_LOADS
        )
        if max(new, worn) > paper.DYNAMIC_LIMIT:
            warnings.append(
                f"The dynamic stress at point {name}{' of the worn clutch' * (worn > new)} is "
                f"{max(new, worn):.0f} MPa by {by}, over the {paper.DYNAMIC_LIMIT:g} MPa that "
                "Simeonov et al. allow for 50CrV4."
            )
    return warnings
