from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq

import fem
from meshes.plan import Span, grid_plan
from validation.solving import STIFFER, limit_load, on_line
from validation.sources import cited, published
from validation.study import Input, Plot, Reference, Row, Study, Table, Validation, Verification

_BORE, _OUTSIDE = 100.0, 200.0  # radii, mm
_MODULUS, _POISSON, _YIELD = 210e3, 0.3, 240.0
_CELLS = 16  # through the wall
_COLLAPSED = 2.0  # mm at the bore: several times that at which the whole wall has yielded
_LIMITS = {
    "cylinder": 2 / np.sqrt(3) * _YIELD * np.log(_OUTSIDE / _BORE),
    "sphere": 2 * _YIELD * np.log(_OUTSIDE / _BORE),
}


def _model(shape: str) -> fem.Model:
    """A slice of the cylinder, or the half sphere, under a pressure of 1 MPa."""
    end, along = (np.pi / 2, 8) if shape == "sphere" else (10.0, 2)
    grid = grid_plan([Span(_BORE, _OUTSIDE, _CELLS)], [Span(0, end, along)])
    points = plan = grid.points
    normal = (0, 1)
    if shape == "sphere":
        points = plan[:, :1] * np.column_stack([np.cos(plan[:, 1]), np.sin(plan[:, 1])])
        normal = (1, 0)
    holds = [fem.Hold(on_line(plan, 1, 0), (0, 1)), fem.Hold(on_line(plan, 1, end), normal)]
    body = fem.Body(grid.quads, fem.VonMises(STIFFER * _MODULUS, _POISSON, _YIELD))
    return fem.Model(points, [body], holds, loads=[fem.Pressure(on_line(plan, 0, _BORE), 1.0)])


def _growths(case: str) -> Iterator[Row]:
    """At the published pressures, but for those within 0.5 % of the limit."""
    shape = case.removesuffix("_unloaded")
    model = _model(shape)
    solver, bore = fem.Solver(model, _LIMITS[shape]), model.loads[0].nodes
    for target in published("plastic_cylinder_sphere"):
        if target["case"] == case and target["pressure_MPa"] < 0.995 * _LIMITS[shape]:
            moved = solver.advance(target["pressure_MPa"]).displacement[bore]
            growth = STIFFER * np.linalg.norm(moved, axis=1).mean()
            yield {
                "case": case.replace("_", ", "),
                "pressure_MPa": target["pressure_MPa"],
                "fem_mm": growth,
                "target_mm": target["u_inner_mm"],
                "error": growth / target["u_inner_mm"] - 1,
            }


def _permanent_growth(pressure: float) -> float:
    """Of the sphere's bore, in closed form: its growth under load, less Lame's elastic return."""
    cubes = (_OUTSIDE / _BORE) ** 3

    def carried(front: float) -> float:
        """With the plastic zone out to this multiple of the bore's radius."""
        return 2 * _YIELD * (np.log(front) + (1 - front**3 / cubes) / 3)

    front = brentq(lambda at: carried(at) - pressure, 1, _OUTSIDE / _BORE)
    loaded = (1 - _POISSON) * _YIELD * front**3 - (1 - 2 * _POISSON) * pressure
    elastic = pressure * (1 - 2 * _POISSON + (1 + _POISSON) * cubes / 2) / (cubes - 1)
    return _BORE * (loaded - elastic) / _MODULUS


def run() -> Study:
    rows = [row for case in ("cylinder", "sphere", "sphere_unloaded") for row in _growths(case)]
    errors = {
        shape: limit_load(_model(shape), limit / 2, _COLLAPSED) / limit - 1
        for shape, limit in _LIMITS.items()
    }
    reason = "Cells that locked in plastic flow would carry ever more load, far beyond this."
    growth_reason = "The edge of the plastic zone lies inside a cell."
    released, closed_form = rows[-1], _permanent_growth(rows[-2]["pressure_MPa"])
    growth_error, paper_error = (released[key] / closed_form - 1 for key in ("fem_mm", "target_mm"))
    return Study.of(
        "Thick cylinder and sphere: plastic collapse and permanent growth",
        "The pressure in the bore is followed by arc length until the bore has grown by 2 mm, "
        "several times its growth at full yield. The sphere is also taken to 280 MPa and released.",
        Reference(
            "formula",
            "The limit pressures are 2 / sqrt(3) and 2 times the yield strength times the "
            "logarithm of the ratio of the radii: 192.09 and 332.71 MPa. The sphere's "
            f"permanent growth is {closed_form:.4f} mm in closed form. The published finite-"
            f"element value is {100 * paper_error:.1f} % above that.",
        ),
        cited("plastic_cylinder_sphere", "other solver"),
        Input(
            "given",
            "Radii 100 and 200 mm, E 210 GPa, Poisson's ratio 0.3, yield strength 240 MPa, no "
            "hardening; the cylinder is in plane strain. For small-strain theory, the modulus "
            "and the displacements are both multiplied by 10,000.",
        ),
        *(
            Verification(f"{shape}: limit pressure", "formula", error, 0.01, reason)
            for shape, error in errors.items()
        ),
        Verification("sphere: permanent growth", "formula", growth_error, 0.01, growth_reason),
        Validation("sphere: permanent growth, as published", "other solver", released["error"]),
        Table("growth", "The growth of the bore's radius.", rows),
        Plot(
            "The growth of the bore's radius, at the published pressures.",
            rows,
            "pressure_MPa",
            "growth_mm",
            ["fem_mm"],
            ["target_mm"],
            by="case",
        ),
    )
