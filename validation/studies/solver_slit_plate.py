from scipy.interpolate import CubicSpline

import fem
from meshes.benchmarks import slit_annulus
from validation.solving import elastic, fixed, nodes, to_full_load
from validation.sources import cited, published
from validation.studies.solver_cantilever import REASON, TOLERANCE
from validation.study import Input, Plot, Study, Table, Verification, as_rows, column, worst


def run() -> Study:
    mesh, sze = slit_annulus(6, 10, 0.03, cells=4), published("sze_slit_plate")
    pull = fem.Force(nodes(mesh, "end"), (0, 0, 0.8 * (10 - 6)))
    model = fem.Model(mesh.points, elastic(mesh, 21e6, 0), fixed(nodes(mesh, "start")), [], [pull])
    corners = [nodes(mesh, "end", "middle", side)[0] for side in ("left", "right")]
    path = [(state.load, state.displacement[corners, 2]) for state in to_full_load(model, 0.015)]
    loads = column(sze, "load")
    lifts = CubicSpline(*zip((0.0, (0.0, 0.0)), *path, strict=True))(loads)
    rows = as_rows(
        load=loads,
        inner_lift=lifts[:, 0],
        published_inner_lift=column(sze, "inner_lift"),
        outer_lift=lifts[:, 1],
        published_outer_lift=column(sze, "outer_lift"),
    )
    keys = "inner_lift", "outer_lift"
    checks = [
        Verification(
            f"{key.removesuffix('_lift')} corner's lift, worst of {len(sze)} loads",
            "other solver",
            worst(column(rows, key) / column(sze, key) - 1),
            TOLERANCE,
            REASON,
        )
        for key in keys
    ]
    marks = [f"published_{key}" for key in keys]
    return Study.of(
        "Slit annular plate",
        "A thin ring of 40 x 4 x 2 bricks is cut once, clamped on one side of the cut and lifted "
        "on the other. The path is followed by arc length, and read at the tabulated loads by a "
        "cubic spline.",
        cited("sze_slit_plate", "other solver"),
        Input(
            "given",
            "Radii 6 and 10, thickness 0.03, E 21e6, Poisson's ratio 0, full load 0.8 a unit "
            "length.",
        ),
        *checks,
        Table("corners", "The corners' lift against the fraction of the full load.", rows),
        Plot("The lift of the free edge's corners.", rows, "load", "lift", keys, marks),
    )
