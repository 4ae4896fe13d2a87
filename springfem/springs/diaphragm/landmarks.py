"""What a clutch engineer reads off a diaphragm's curves. All travels are the whole stack's."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from analytic import diaphragm as paper
from springfem.core.curves import FemCurve, Floats
from springfem.core.findings import Finding, warning
from springfem.core.messages import Message
from springfem.springs.duty import Solve

if TYPE_CHECKING:
    from springfem.springs.diaphragm.family import DiaphragmFamily

_NOT_FOR_A_STATE = (  # their rules are about the user's own curve
    *("service", "tolerances", "load.installed_deflection", "load.wear", "load.release_travel"),
)
_LONGEST_STEP = 0.34  # of the travel to flat, for a cubic through four points to follow the curve


def gauges(diameters: Sequence[float] | None) -> Iterator[tuple[str, float, str]]:
    """The name, diameter and face of each gauge."""
    for diameter in diameters or ():
        yield f"gauge_{diameter:g}_upper", diameter, "top"
        yield f"gauge_{diameter:g}_lower", diameter, "bottom"


def _point(name: str, deflection: float, force: float) -> dict[str, float]:
    return {f"{name}_deflection_mm": float(deflection), f"{name}_force_N": float(force)}


def formula_load(family: "DiaphragmFamily", travel: float, at_bearing: bool) -> float:
    one = paper.load(family.ring, travel / family.series, family.ratio(at_bearing))
    return float(one * family.parallel)


def formula_points(family: "DiaphragmFamily") -> dict[str, float]:
    """Peak, flat and valley, wherever they lie. A low cone has only the flat."""
    peak, valley = paper.extremes(family.ring)
    figures: dict[str, float] = {}
    for name, f in {"peak": peak, "flat": paper.height(family.ring), "valley": valley}.items():
        if np.isfinite(f):
            travel = float(f) / family.ratio(family.at_bearing) * family.series
            figures |= _point(name, travel, formula_load(family, travel, family.at_bearing))
    return figures


def resolves_points(family: "DiaphragmFamily", curve: FemCurve) -> bool:
    longest = _LONGEST_STEP * family.solid_deflection() * family.series
    return curve.reversal >= 3 and bool(curve.deflection[1] <= longest)


def smooth(x: Floats, y: Floats) -> Floats:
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
    up = slice(curve.reversal + 1)
    travels = curve.curves.get("plate_travel_mm", curve.deflection)
    x, force, plate = (
        smooth(curve.deflection[up], y[up]) for y in (curve.deflection, curve.force, travels)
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


def solved_to(
    family: "DiaphragmFamily",
    level: int,
    solve: Solve,
    at: str,
    deflection: float,
    **more: float | str,
) -> FemCurve | None:
    """A curve, by default of one point, unless the solve falls short of it."""
    load = {"at": at, "deflection": float(deflection), "points": 1, "unload": False} | more
    changes = {f"load.{key}": value for key, value in load.items()}
    changes |= dict.fromkeys(_NOT_FOR_A_STATE) | {"mesh.level": level}
    found = solve(family.varied(changes))
    return found if found.reversal == load["points"] else None


def point_contact(family: "DiaphragmFamily", curve: FemCurve, solve: Solve) -> dict[str, float]:
    """The last release load again, with the bearing on the middle of each finger alone."""
    travel = curve.deflection.max()
    found = solved_to(family, curve.level, solve, "bearing", travel, bearing_contact="point")
    return {"point_contact_force_N": float(found.force[1])} if found else {}


def bearing_warning(curve: FemCurve) -> Finding:
    adds = "adds to the release load: a few percent with narrow fingers, far more with wide ones"
    if (point := curve.figures.get("point_contact_force_N")) is not None:
        percent = 100 * (curve.force[curve.reversal] - point) / np.abs(curve.force).max()
        adds = Message("changes the last release load by {by:+.1f} % of the peak", by=percent)
    return warning(
        "bearing_held_flat",
        "The bearing circle is held flat across each turning finger, which {adds}. How far it "
        "sinks in is assumed, and can move that load by 1 % or more beyond the mesh error. "
        '<Set load.bearing_contact = "point"|Choose point contact> for crowned finger tips, or '
        '<"circle"|the circle> to keep this model.',
        adds=adds,
    )
