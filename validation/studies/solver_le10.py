import fem
from meshes.benchmarks import quarter_ellipse
from validation.solving import X, Y, Z, elastic, nodes
from validation.study import Input, Plot, Reference, Row, Study, Table, Verification

_TARGET = -5.38  # MPa


def _stress(cells: int) -> Row:
    mesh = quarter_ellipse((2000, 1000), (3250, 2750), 600, cells)
    rim = nodes(mesh, "right")
    holds = [
        fem.Hold(nodes(mesh, "start"), Y),
        fem.Hold(nodes(mesh, "end"), X),
        fem.Hold(rim, X),
        fem.Hold(rim, Y),
        fem.Hold(nodes(mesh, "right", "middle"), Z),
    ]
    pressure = fem.Pressure(nodes(mesh, "top"), 1.0)
    solver = fem.Solver(fem.Model(mesh.points, elastic(mesh, 210e3, 0.3), holds, [], [pressure]), 1)
    stress = solver.advance(1).stress[nodes(mesh, "start", "left", "top")[0], 1]
    return {
        "unknowns": solver.unknowns,
        "fem_MPa": stress,
        "target_MPa": _TARGET,
        "error": stress / _TARGET - 1,
    }


def run() -> Study:
    rows = [_stress(cells) for cells in (3, 6, 9)]
    reason = "The target is itself a finite-element result, and the held line is singular."
    return Study.of(
        "NAFEMS LE10: thick plate under pressure",
        "A quarter of an elliptic plate with an elliptic hole is solved on three meshes. The "
        "stress along y is read on the loaded face, at the end of the hole's long axis.",
        Reference("other solver", "NAFEMS benchmark LE10, from a second-hand transcription."),
        Input(
            "given",
            "Semi-axes 2 by 1 m and 3.25 by 2.75 m, thickness 0.6 m, E 210 GPa, Poisson's "
            "ratio 0.3, pressure 1 MPa. The rim is held in x and y, and its mid-line in z.",
        ),
        Verification("stress on the finest mesh", "other solver", rows[-1]["error"], 0.02, reason),
        Table("meshes", "The stress on each mesh.", rows),
        Plot("Convergence.", rows, "unknowns", "stress_MPa", ["target_MPa"], ["fem_MPa"]),
    )
