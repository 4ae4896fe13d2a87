"""What a clutch engineer reads off a diaphragm's curves. All travels are the whole stack's."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from analytic import diaphragm as paper
from springfem.curves import FemCurve, Floats

if TYPE_CHECKING:
    from springfem.case import Case
    from springfem.springs.diaphragm import DiaphragmFamily

Solve = Callable[["Case"], FemCurve]

_TENSILE_POINTS = ("II", "III")
_RELEASE_POINTS = 12
_LONGEST_STEP = 0.34  # of the travel to flat, for a cubic through four points to follow the curve


def gauges(diameters: Sequence[float] | None) -> Iterator[tuple[str, float, str]]:
    """The name, diameter and face of each gauge."""
    for diameter in diameters or ():
        yield f"gauge_{diameter:g}_upper", diameter, "top"
        yield f"gauge_{diameter:g}_lower", diameter, "bottom"


def _point(name: str, deflection: Any, force: Any) -> dict[str, float]:
    return {f"{name}_deflection_mm": float(deflection), f"{name}_force_N": float(force)}


def _formula_load(family: "DiaphragmFamily", travel: Any, at_bearing: bool) -> float:
    one = paper.load(family.ring, travel / family.series, family.ratio(at_bearing))
    return float(one * family.parallel)


def formula_points(family: "DiaphragmFamily") -> dict[str, float]:
    """Peak, flat and valley, wherever they lie. A low cone has only the flat."""
    peak, valley = paper.extremes(family.ring)
    figures: dict[str, float] = {}
    for name, f in {"peak": peak, "flat": paper.height(family.ring), "valley": valley}.items():
        if np.isfinite(f):
            travel = f / family.ratio(family.at_bearing) * family.series
            figures |= _point(name, travel, _formula_load(family, travel, family.at_bearing))
    return figures


def resolves_points(family: "DiaphragmFamily", curve: FemCurve) -> bool:
    longest = _LONGEST_STEP * family.solid_deflection() * family.series
    return curve._turn >= 3 and bool(curve.deflection[1] <= longest)


def _smooth(x: Floats, y: Floats) -> Floats:
    """y on a finer grid: in each step, the cubic through the four nearest points."""
    parts = [y[:1]]
    for step in range(len(x) - 1):
        near = slice(first := min(max(step - 1, 0), len(x) - 4), first + 4)
        grid = np.linspace(x[step], x[step + 1], 4000 // len(x) + 2)[1:]
        parts.append(np.polynomial.Polynomial.fit(x[near], y[near], 3)(grid))
    return np.concatenate(parts)


def fem_points(family: "DiaphragmFamily", curve: FemCurve) -> dict[str, float]:
    """Those of peak, flat and valley that the curve reaches."""
    if not resolves_points(family, curve):
        return {}
    up = slice(curve._turn + 1)
    travels = curve.curves.get("plate_travel_mm", curve.deflection)
    x, force, plate = (
        _smooth(curve.deflection[up], y[up]) for y in (curve.deflection, curve.force, travels)
    )
    figures: dict[str, float] = {}
    falling = np.flatnonzero(np.diff(force) < 0)
    valley = falling[0] + force[falling[0] :].argmin() if len(falling) else 0
    if valley:
        peak = force[:valley].argmax()
        figures |= _point("peak", x[peak], force[peak])
    if plate[-1] >= family.flat_travel * (1 - 1e-9):
        figures |= _point("flat", *(np.interp(family.flat_travel, plate, y) for y in (x, force)))
    if 0 < valley < len(x) - 1:
        figures |= _point("valley", x[valley], force[valley])
    return figures


def _in_service(family: "DiaphragmFamily") -> bool:
    load = family.load
    return (load.installed_deflection, load.wear, load.release_travel) != (None, None, None)


def _dynamic(upper: Mapping[str, Any], lower: Mapping[str, Any]) -> dict[str, float]:
    """The cycle runs between engaged and released; either may have the higher stress."""
    cycles = {name: sorted([upper[name], lower[name]], reverse=True) for name in _TENSILE_POINTS}
    return {
        f"dynamic_stress_{name}_MPa": float(paper.dynamic_stress(*cycle))
        for name, cycle in cycles.items()
    }


def formula_service(family: "DiaphragmFamily") -> dict[str, float]:
    """The clutch new, worn and released, with rigid fingers."""
    if not _in_service(family):
        return {}
    load, ring, installed = family.load, family.ring, family.installed
    figures = {"installed_force_N": _formula_load(family, installed, False)}
    if load.wear is not None:
        figures["worn_force_N"] = _formula_load(family, installed - load.wear, False)
    if load.release_travel is not None:
        k4, ratio = family.ratio(False), family.ratio(True)
        bearing = installed * k4 / ratio + load.release_travel
        figures["plate_lift_mm"] = float(load.release_travel * ratio / k4)
        figures["release_force_N"] = _formula_load(family, bearing, True)
        top = np.nan_to_num(paper.extremes(ring)[0]) / ratio * family.series
        figures["peak_release_force_N"] = max(
            figures["release_force_N"],
            _formula_load(family, np.clip(top, bearing - load.release_travel, bearing), True),
        )
        if family.spring.release == "pull":  # for the stress, the paper turns the ring on its rim
            ratio = paper.lever_ratio(ring, ring.outer_diameter, family.spring._finger_sizes[0])
        fitted = installed * k4 / family.series
        released = paper.release_deflection(fitted, ratio, load.release_travel / family.series)
        figures |= _dynamic(paper.stresses(ring, released), paper.stresses(ring, fitted))
    return figures


def _state(
    family: "DiaphragmFamily", level: int, solve: Solve, at: str, deflection: float, **more: Any
) -> FemCurve | None:
    """A curve, by default of one point, unless the solve falls short of it."""
    load = {"at": at, "deflection": float(deflection), "points": 1, "unload": False} | more
    changes = {f"load.{key}": value for key, value in load.items()}
    found = solve(family.case.replace(changes | {"mesh.level": level}))
    return found if found._turn == load["points"] else None


def point_contact(family: "DiaphragmFamily", curve: FemCurve, solve: Solve) -> dict[str, float]:
    """The last release load again, with the bearing on the middle of each finger alone."""
    travel = curve.deflection.max()
    found = _state(family, curve.level, solve, "bearing", travel, bearing_contact="point")
    return {"point_contact_force_N": float(found.force[1])} if found else {}


def bearing_warning(curve: FemCurve) -> str:
    adds = "adds to the release load: a few percent with narrow fingers, far more with wide ones"
    if (point := curve.figures.get("point_contact_force_N")) is not None:
        share = (curve.force[curve._turn] - point) / np.abs(curve.force).max()
        adds = f"changes the last release load by {100 * share:+.1f} % of the peak"
    return (
        f"The bearing circle is held flat across each turning finger, which {adds}. How far "
        "it sinks in is assumed, and can move that load by 1 % or more beyond the mesh error. Set "
        'load.bearing_contact = "point" for crowned finger tips, or "circle" to keep this model.'
    )


def fem_service(family: "DiaphragmFamily", curve: FemCurve, solve: Solve) -> dict[str, float]:
    """The same on the curve's mesh.

    Once the plate is off, the spring is in a state of its release curve, however it came there.
    So the lift is read from that curve, `release_travel` on from where the bearing rests.
    """
    if not _in_service(family):
        return {}
    state = partial(_state, family, curve.level, solve)
    load, installed = family.load, family.installed
    if (engaged := state("plate", installed)) is None:
        return {}
    figures = {"installed_force_N": float(engaged.force[1])}
    if load.wear is not None and (worn := state("plate", installed - load.wear)):
        figures["worn_force_N"] = float(worn.force[1])
    if load.release_travel is None or not family.spring.fingers:
        return figures
    bearing = engaged.curves["bearing_travel_mm"][1] + load.release_travel
    if released := state("bearing", bearing, points=_RELEASE_POINTS):
        lifts = released.curves["plate_travel_mm"] - installed
        lift = float(lifts[-1])
        figures["plate_lift_mm"] = max(lift, 0.0)
        if lift > 0:
            figures["release_force_N"] = float(released.force[-1])
            lifts, forces = (_smooth(released.deflection, y) for y in (lifts, released.force))
            figures["peak_release_force_N"] = float(forces[lifts >= min(lifts.max(), 0)].max())
            ends = ({name: at[-1] for name, at in x.stress.items()} for x in (released, engaged))
            figures |= _dynamic(*ends)
    return figures


def fatigue_warnings(figures: Mapping[str, float], by: str) -> list[str]:
    values = {name: figures.get(f"dynamic_stress_{name}_MPa", 0.0) for name in _TENSILE_POINTS}
    return [
        f"The dynamic stress at point {name} is {value:.0f} MPa by {by}, over the "
        f"{paper.DYNAMIC_LIMIT:g} MPa that Simeonov et al. allow for 50CrV4."
        for name, value in values.items()
        if value > paper.DYNAMIC_LIMIT
    ]
