"""A clutch's strokes from engaged to released, by either answer. Travels are the whole stack's."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from analytic import diaphragm as paper, fatigue
from analytic.arrays import Values, as_input
from springfem.core.curves import (
    SERVICE_PEAK,
    SERVICE_TENSION,
    FemCurve,
    Floats,
    Stroke,
)
from springfem.springs.diaphragm.landmarks import formula_load, smooth, solved_to
from springfem.springs.duty import Solve
from springfem.springs.formula import formula_force, formula_rate, formula_work
from springfem.springs.response import CURVE_SAMPLES, Cycle, read_at

if TYPE_CHECKING:
    from springfem.springs.diaphragm.duty import Clutch
    from springfem.springs.diaphragm.family import DiaphragmFamily

Cycles = dict[str, Cycle]  # by place

ENERGY, UPPER, LOWER = "released_energy_J", "stroke_upper_stress_MPa", "stroke_lower_stress_MPa"
LIFT, RELEASE_FORCES = "plate_lift_mm", ("release_force_N", "peak_release_force_N")
TORQUE, LEAST_CLAMP = "torque_capacity_Nm", "least_clamp_force_N"  # the least over all wear
_WEAR_POINTS = 24
DYNAMIC = {point: f"dynamic_stress_{point}_MPa" for point in ("II", "III")}  # those in tension
_FITTING_POINTS, _RELEASE_POINTS = 4, 12
_DRAWN_POINTS = 25  # of a stroke that is kept for a plot


class Linings(NamedTuple):
    """A state of the clutch, with the keys of its figures."""

    name: str
    clamp_load: str
    prefix: str

    def key(self, key: str) -> str:
        return self.prefix + key


NEW, WORN = Linings("new", "installed_force_N", ""), Linings("worn", "worn_force_N", "worn_")


def rigid_lift(clutch: "Clutch", top: float) -> float:
    """Without `load.release_travel`, the new clutch is released at `top`, the curve's end."""
    family = clutch.family
    if family.load.release_travel is None:
        return np.maximum(family.plate_travel(top) - clutch.engaged[NEW], 0)
    return family.load.release_travel * family.ratio(True) / family.ratio(False)


@dataclass(frozen=True)
class ClutchExtremes:
    """Of being fitted, and then released again and again, new and worn."""

    clutch: "Clutch"
    lift: float  # of the plate, with rigid fingers
    solved: dict[str, float] | None  # the figures by finite elements, if they reached the end

    @property
    def _figures(self) -> Mapping[str, Values]:
        return self.solved or _formula_extremes(self.clutch, self.lift)

    @property
    def peak_stress(self) -> Values:
        return self._figures[SERVICE_PEAK]

    @property
    def tensile_stress(self) -> Values:
        return self._figures[SERVICE_TENSION]

    @property
    def stress_cycles(self) -> list[Cycle]:
        """None, unless the plate lifts both new and worn."""
        family, engaged, solved = self.clutch.family, self.clutch.engaged, self.solved
        if solved is None:
            strokes = [_formula_cycles(family, at, self.lift) for at in engaged.values()]
            cycles = [cycle for stroke in strokes for cycle in stroke.values()]
            return cycles if np.any(self.lift > 0) else []
        if any(each.key(UPPER) not in solved for each in engaged):
            return []
        return [(solved[each.key(UPPER)], solved[each.key(LOWER)]) for each in engaged]

    @property
    def least_rate(self) -> Values:
        """The formula's, from worn and engaged to new and released."""
        family, engaged = self.clutch.family, self.clutch.engaged
        start, end = engaged.get(WORN, engaged[NEW]), engaged[NEW] + self.lift
        travels = (start + part * (end - start) for part in np.linspace(0, 1, CURVE_SAMPLES))
        rates = [formula_rate(family, travel / family.plate_travel(1.0)) for travel in travels]
        return np.min(rates, axis=0)

    def energy(self, lost: bool) -> Values:
        """The circles do not rub, so an elastic spring loses none."""
        return 0.0 if lost else self._figures[ENERGY]


def formula_clamp_load(clutch: "Clutch", top: float) -> Stroke:
    travels = np.linspace(0, clutch.engaged[NEW] + rigid_lift(clutch, top), _DRAWN_POINTS)
    return Stroke(travels, np.array([formula_load(clutch.family, at, False) for at in travels]))


def formula_release_load(clutch: "Clutch", linings: Linings) -> Stroke:
    """With rigid fingers, which take the whole release load at once."""
    family = clutch.family
    travels = np.linspace(0, family.load.release_travel or 0.0, _DRAWN_POINTS)
    rest = clutch.engaged[linings] * family.ratio(False) / family.ratio(True)
    forces = [formula_load(family, rest + travel, True) for travel in travels]
    return Stroke(np.r_[0.0, travels], np.r_[0.0, forces])


def _formula_cycles(family: "DiaphragmFamily", start: float, lift: float) -> Cycles:
    """While the plate goes on from `start` by `lift`."""
    travels = start, start + lift / 2, start + lift
    stresses = [
        paper.stresses(family.ring, travel * family.ratio(False) / family.series)
        for travel in travels
    ]
    return {name: fatigue.stress_cycle(*(at[name] for at in stresses)) for name in stresses[0]}


def _formula_extremes(clutch: "Clutch", lift: float) -> dict[str, Values]:
    """From the free shape to released, for one spring or a batch."""
    family, released = clutch.family, clutch.engaged[NEW] + lift
    uppers, lowers = zip(*_formula_cycles(family, 0.0, released).values(), strict=True)
    tension = np.max(uppers, axis=0)
    deflection = np.broadcast_to(released / family.plate_travel(1.0), tension.shape)
    return {
        SERVICE_PEAK: np.maximum(tension, -np.min(lowers, axis=0)),
        SERVICE_TENSION: tension,
        ENERGY: formula_work(family, deflection) / 1000,
    }


def formula_figures(clutch: "Clutch", top: float) -> dict[str, float]:
    """With rigid fingers."""
    family, figures, lift = clutch.family, {}, rigid_lift(clutch, top)
    for linings, engaged in clutch.engaged.items():
        figures[linings.clamp_load] = formula_load(family, engaged, False)
        if family.load.release_travel is not None:
            own = _formula_release(family, engaged, lift)
            figures |= {linings.key(key): value for key, value in own.items()}
    return figures | {key: float(value) for key, value in _formula_extremes(clutch, lift).items()}


def figures_of_batch(clutch: "Clutch", top: float) -> dict[str, float]:
    """Those that [clutch] limits, as arrays over the designs. The peak is sampled."""
    family, figures, lift = clutch.family, {}, rigid_lift(clutch, top)
    lever = family.ratio(True) / family.ratio(False)
    for linings, engaged in clutch.engaged.items():
        travels = (engaged + part * lift for part in np.linspace(0, 1, CURVE_SAMPLES))
        clamp = _formula_clamp(family, travels)
        figures[linings.clamp_load] = clamp[0]
        figures[linings.key(LIFT)] = lift + 0 * clamp[0]
        figures[linings.key(RELEASE_FORCES[1])] = clamp.max(axis=0) * lever
    return figures | formula_least_clamp(clutch)


def _while_wearing(clutch: "Clutch") -> Floats | None:
    """The plate's travels from worn to new, where [clutch] asks for the torque at each."""
    if clutch.family.inputs.clutch is None or WORN not in clutch.engaged:
        return None
    worn, new = clutch.engaged[WORN], clutch.engaged[NEW]
    return np.array([worn + part * (new - worn) for part in np.linspace(0, 1, _WEAR_POINTS + 1)])


def _formula_clamp(family: "DiaphragmFamily", travels: Iterable[float]) -> Floats:
    """At each of these travels of the plate, for one spring or a batch."""
    to_plate = family.ratio(False) / family.ratio(family.at_bearing)
    per_travel = 1 / family.plate_travel(1.0)
    return np.array([formula_force(family, at * per_travel) * to_plate for at in travels])


def formula_least_clamp(clutch: "Clutch") -> dict[str, float]:
    if (travels := _while_wearing(clutch)) is None:
        return {}
    return {LEAST_CLAMP: as_input(_formula_clamp(clutch.family, travels).min(axis=0))}


def solved_least_clamp(clutch: "Clutch", level: int, solve: Solve) -> dict[str, float]:
    if (travels := _while_wearing(clutch)) is None:
        return {}
    found = solved_to(clutch.family, level, solve, "plate", travels[-1], points=_WEAR_POINTS)
    return {LEAST_CLAMP: float(read_at(found, found.force, travels).min())} if found else {}


def _formula_release(family: "DiaphragmFamily", engaged: float, lift: float) -> dict[str, float]:
    ring, k4, ratio = family.ring, family.ratio(False), family.ratio(True)
    rest, travel = engaged * k4 / ratio, lift * k4 / ratio
    force = formula_load(family, rest + travel, True)
    top = np.nan_to_num(paper.extremes(ring)[0]) / ratio * family.series
    peak = max(force, formula_load(family, float(np.clip(top, rest, rest + travel)), True))
    if family.spring.release == "pull":  # for the stress, the paper turns the ring on its rim
        ratio = float(paper.lever_ratio(ring, ring.outer_diameter, family.spring.finger_sizes[0]))
    fitted = engaged * k4 / family.series
    released = paper.release_deflection(fitted, ratio, travel / family.series)
    ends = paper.stresses(ring, released), paper.stresses(ring, fitted)
    return _release_figures(float(lift), (force, peak), ends)


def _release_figures(
    lift: float, forces: tuple[float, float], ends: Sequence[Mapping[str, Values]]
) -> dict[str, float]:
    """`ends` has the stresses released and engaged, of which either may be the higher."""
    figures = {LIFT: lift} | dict(zip(RELEASE_FORCES, forces, strict=True))
    for point, key in DYNAMIC.items():
        cycle = sorted((float(each[point]) for each in ends), reverse=True)
        figures[key] = float(paper.dynamic_stress(*cycle))
    return figures


def _worst_cycle(family: "DiaphragmFamily", cycles: Cycles) -> dict[str, float]:
    """That of the place in tension which has the shortest life by Goodman."""
    strength = family.material.tensile_strength or family.material.yield_strength or np.inf
    uppers, lowers = np.array(list(cycles.values())).T
    worst = np.argmax((uppers > 0) * fatigue.goodman_amplitude(uppers, lowers, strength))
    return {UPPER: float(uppers[worst]), LOWER: float(lowers[worst])}


def with_strokes(clutch: "Clutch", curve: FemCurve, solve: Solve) -> FemCurve:
    """On the curve's mesh, by solves of their own. What a solve does not reach is left out."""
    family = clutch.family
    solved = partial(solved_to, family, curve.level, solve)
    engaged = {
        linings: found
        for linings, travel in clutch.engaged.items()
        if (found := solved("plate", travel, points=_FITTING_POINTS if linings is NEW else 1))
    }
    figures = {linings.clamp_load: float(found.force[-1]) for linings, found in engaged.items()}
    if engaged.keys() != clutch.engaged.keys():
        return curve.with_figures(figures)
    fitting = engaged[NEW]
    if family.at_bearing:
        curve = replace(curve, strokes={"clamp": Stroke(fitting.deflection, fitting.force)})
    at, travel = _release_travel(clutch, fitting, float(curve.deflection.max()))
    if travel <= 0:
        return curve.with_figures(figures | _fem_extremes(fitting, []))
    released = solved(at, _rest(fitting, at) + travel, points=_RELEASE_POINTS)
    if released is None:
        return curve.with_figures(figures)
    strokes, kept = [], dict(curve.strokes)
    for linings, start in engaged.items():
        stroke = _Stroke(start, released, _rest(start, at) + travel)
        own = _worst_cycle(family, stroke.cycles) if stroke.lift > 0 else {}
        if at == "bearing" and family.load.release_travel is not None:
            own |= stroke.release_figures()
            kept[linings.key("release")] = stroke.release_load(_rest(start, at), travel)
        figures |= {linings.key(key): value for key, value in own.items()}
        strokes.append(stroke)
    figures |= _fem_extremes(fitting, strokes) | {ENERGY: released.figures["energy_J"]}
    return replace(curve, strokes=kept).with_figures(figures)


def _rest(engaged: FemCurve, at: str) -> float:
    """Where the plate or the bearing stands in the engaged clutch."""
    return float((engaged.deflection if at == "plate" else engaged.curves["bearing_travel_mm"])[-1])


def _release_travel(clutch: "Clutch", fitting: FemCurve, top: float) -> tuple[str, float]:
    """Where the clutch is pushed to release it, and how far."""
    family = clutch.family
    if family.load.release_travel is None:
        at = "bearing" if family.at_bearing else "plate"
        return at, top - _rest(fitting, at)
    if family.spring.fingers:
        return "bearing", family.load.release_travel
    return "plate", float(rigid_lift(clutch, top))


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
            return {LIFT: 0.0}
        forces = self._read(self._release.force)
        ends = [{name: at[end] for name, at in self.stress.items()} for end in (-1, 0)]
        return _release_figures(self.lift, (float(forces[-1]), float(forces.max())), ends)


def _fem_extremes(fitting: FemCurve, strokes: list[_Stroke]) -> dict[str, float]:
    def highest(name: str) -> float:
        on_the_way = smooth(fitting.deflection, fitting.stress[name])
        return float(max([on_the_way.max(), *(stroke.stress[name].max() for stroke in strokes)]))

    energy = fitting.figures["energy_J"]
    return {SERVICE_PEAK: highest("peak"), SERVICE_TENSION: highest("peak_tensile"), ENERGY: energy}
