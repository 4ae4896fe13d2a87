import numpy as np
from scipy.interpolate import CubicSpline

import fem
from fem.arrays import Floats
from meshes.benchmarks import quarter_roof
from validation.solving import X, Y, elastic, fixed, nodes, to_full_load
from validation.sources import cited, published
from validation.study import FellShort, Input, Plot, Row, Study, Table, Verification, column

_FULL_LOAD = 3000.0
_TOLERANCE = 0.04
_REASON = "A hinge along a line is singular in a solid, which gives way by up to 3 % there."
# Thickness, and a first load that gives some fifty steps.
_ROOFS = {"thick": (12.7, 0.12), "thin": (6.35, 0.04)}


def _path(thickness: float, first_load: float) -> Floats:
    """Rows of force and deflection at the centre."""
    mesh = quarter_roof(2540, 508, 0.1, thickness, cells=6)
    centre = nodes(mesh, "start", "left")
    mirrors = [fem.Hold(nodes(mesh, "start"), X), fem.Hold(nodes(mesh, "left"), Y)]
    model = fem.Model(
        mesh.points,
        elastic(mesh, 3102.75, 0.3),
        fixed(nodes(mesh, "end", "middle")) + mirrors,
        loads=[fem.Force(centre, (0, 0, -_FULL_LOAD / 4))],
    )
    path = [
        (state.load * _FULL_LOAD, -state.displacement[centre, 2].mean())
        for state in to_full_load(model, first_load)
    ]
    return np.array([(0.0, 0.0), *path])


def _turns(values: Floats) -> Floats:
    """The values at which a sequence turns back, placed between its points by a spline."""
    spline = CubicSpline(np.arange(len(values)), values)
    steps = np.flatnonzero(np.diff(np.sign(np.diff(values)))) + 1
    near = spline(steps[:, None] + np.linspace(-1, 1, 201))
    return np.where(values[steps] > values[steps - 1], near.max(axis=1), near.min(axis=1))


def _landmarks(path: Floats, snaps_back: bool) -> dict[tuple[str, str], float]:
    """By their words and unit."""
    force, deflection = path.T
    limits, turns = _turns(force), _turns(deflection)
    if len(limits) != 2 or len(turns) != (2 if snaps_back else 0):
        raise FellShort(f"A roof's load turned {len(limits)} times and its centre {len(turns)}.")
    found = {("first limit load", "N"): limits[0]}
    if snaps_back:
        found["deflection where it snaps back", "mm"] = turns[0]
        found["deflection where it turns on again", "mm"] = turns[1]
    last = np.interp(_FULL_LOAD, force[-2:], deflection[-2:])
    return found | {("deflection at the full load", "mm"): last}


def run() -> Study:
    checks, landmarks = [], []
    curves: list[Row] = []
    for name, (thickness, first_load) in _ROOFS.items():
        table = [row for row in published("sze_roofs") if row["thickness_mm"] == thickness]
        sze = np.column_stack([_FULL_LOAD * column(table, "load"), column(table, "deflection_mm")])
        path = _path(thickness, first_load)
        ours, theirs = (_landmarks(each, snaps_back=name == "thin") for each in (path, sze))
        for (words, unit), value in theirs.items():
            found, title = ours[words, unit], f"{name} roof: {words}"
            error = found / value - 1
            checks.append(Verification(title, "other solver", error, _TOLERANCE, _REASON))
            row = {"roof": name, "value": f"{words} ({unit})", "fem": found, "published": value}
            landmarks.append(row | {"error": error})
        for key, points in ("fem_N", path), ("published_N", sze):
            curves += [{"roof": name, "deflection_mm": w, key: force} for force, w in points]
    return Study.of(
        "Hinged cylindrical roofs",
        "A quarter of each roof, in 6 x 6 x 2 bricks, is followed by arc length under a force at "
        "its centre. The thick one snaps through, and the thin one snaps back as well. Turning "
        "points are placed by a spline, in our path and the published one alike.",
        cited("sze_roofs", "other solver"),
        Input(
            "given",
            "Radius 2540 mm, length 508 mm, half angle 0.1 rad, thickness 12.7 or 6.35 mm, "
            "E 3102.75 MPa, Poisson's ratio 0.3, full load 3000 N.",
        ),
        *checks,
        Table("landmarks", "Points of the two paths.", landmarks),
        Table("paths", "The whole paths.", curves),
        Plot(
            "Force against the centre's deflection.",
            curves,
            "deflection_mm",
            "force_N",
            ["fem_N"],
            ["published_N"],
            by="roof",
        ),
    )
