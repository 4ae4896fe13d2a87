import numpy as np

import fem
from meshes.plan import Span, grid_plan
from validation.solving import STIFFER, limit_load, on_line
from validation.sources import cited, published
from validation.study import Input, Plot, Row, Study, Table, Verification

_RADIUS, _THICKNESS = 10.0, 1.0
_MESHES = (5, 2), (10, 4), (20, 8)  # cells along the radius, and through the thickness
_COLLAPSED = 2.0  # the deflection at which the reference is within 0.1 % of its limit


def _model(along: int, through: int) -> fem.Model:
    plan = grid_plan([Span(0, _RADIUS, along)], [Span(0, _THICKNESS, through)])
    points, cells = plan.points, plan.quads
    edge = np.intersect1d(on_line(points, 0, _RADIUS), on_line(points, 1, 0))
    holds = [fem.Hold(on_line(points, 0, 0), (1, 0)), fem.Hold(edge, (0, 1))]
    body = fem.Body(cells, fem.VonMises(STIFFER * 1e7, 0.24, 16_000))
    return fem.Model(points, [body], holds, loads=[fem.Pressure(on_line(points, 1, _THICKNESS), 1)])


def run() -> Study:
    target = published("plastic_circular_plate")[-1]["pressure"]
    rows: list[Row] = []
    for along, through in _MESHES:
        limit = limit_load(_model(along, through), target / 2, _COLLAPSED)
        rows.append(
            {"layers": through, "fem": limit, "target": target, "error": limit / target - 1}
        )
    reason = "The reference is itself a finite-element result, with a singular support."
    return Study.of(
        "Circular plate: plastic collapse under pressure",
        "A simply supported plate is followed by arc length until its centre has sunk by twice its "
        "thickness, in small-strain theory, on three meshes.",
        cited("plastic_circular_plate", "other solver"),
        Input(
            "given",
            "Radius 10, thickness 1, E 1e7, Poisson's ratio 0.24, yield strength 16,000, no "
            "hardening, in any consistent units. The lower outer edge is fixed axially. The "
            "modulus and the displacements are both multiplied by 10,000.",
        ),
        Verification(
            "limit pressure on the finest mesh", "other solver", rows[-1]["error"], 0.02, reason
        ),
        Table("meshes", "The limit pressure on each mesh.", rows),
        Plot("Convergence.", rows, "layers", "pressure", ["target"], ["fem"]),
    )
