import numpy as np

import fem
from meshes.benchmarks import strip
from validation.solving import elastic, fixed, nodes
from validation.sources import cited, published
from validation.study import (
    Input,
    Plot,
    Study,
    Table,
    Verification,
    as_rows,
    column,
    past_rounding,
    worst,
)

TOLERANCE = 0.015
REASON = "Bricks against shells, each on a mesh of its own."
LAST_DIGIT = 0.001


def run() -> Study:
    mesh, sze = strip(10, 1, 0.1, cells=16), published("sze_cantilever")
    pull = fem.Force(nodes(mesh, "end"), (0, 0, 4))
    model = fem.Model(mesh.points, elastic(mesh, 1.2e6, 0), fixed(nodes(mesh, "start")), [], [pull])
    solver, tip = fem.Solver(model, span=1), nodes(mesh, "end", "middle")
    loads = column(sze, "load")
    moved = np.array([solver.advance(load).displacement[tip].mean(axis=0) for load in loads])
    rows = as_rows(
        load=loads,
        lift=moved[:, 2],
        published_lift=column(sze, "lift"),
        shortening=-moved[:, 0],
        published_shortening=column(sze, "shortening"),
    )
    checks = [
        Verification(
            f"tip's {key}, worst of {len(sze)} loads",
            "other solver",
            worst(past_rounding(column(rows, key), column(sze, key), LAST_DIGIT)),
            TOLERANCE,
            REASON,
        )
        for key in ("lift", "shortening")
    ]
    marks = "published_lift", "published_shortening"
    return Study.of(
        "Cantilever under an end force",
        "A clamped strip of 16 x 2 x 2 bricks bends far under a force of "
        "fixed direction. Each error is relative to the tabulated value, after allowing half a "
        "unit of its last digit.",
        cited("sze_cantilever", "other solver"),
        Input("given", "Strip 10 x 1 x 0.1, E 1.2e6, Poisson's ratio 0, full load 4."),
        *checks,
        Table("tip", "The tip's motion against the fraction of the full load.", rows),
        Plot("The tip's motion.", rows, "load", "motion", ("lift", "shortening"), marks),
    )
