from collections.abc import Iterator

import numpy as np

import fem
from meshes.benchmarks import block
from meshes.plan import Span
from validation.solving import X, Y, Z, nodes
from validation.sources import cited, published
from validation.study import Input, Plot, Row, Study, Table, Verification, column, worst

_INCREMENTS = 10  # in each step, as in the reference


def _steps(plastic_modulus: float, targets: list[Row]) -> Iterator[Row]:
    """Each step is a stage, which moves one face of a unit cube and keeps the others."""
    cube = block(Span(0, 1, 1), Span(0, 1, 1), np.array([0.0, 1.0]), lambda *xyz: xyz)
    material = fem.VonMises(250e3, 0.25, 5.0, plastic_modulus, kinematic_fraction=0.0)
    faces = {"start": X, "left": Y, "bottom": Z, "top": Z}
    fixed = [fem.Hold(nodes(cube, name), normal) for name, normal in faces.items()]
    state, before = None, np.zeros(2)
    for target in targets:
        strain = np.array([target["strain_x"], target["strain_y"]])
        (x, y), before = strain - before, strain
        holds = [*fixed, fem.Hold(nodes(cube, "end"), X, x), fem.Hold(nodes(cube, "right"), Y, y)]
        model = fem.Model(cube.points, [fem.Body(cube.cells[0].data, material)], holds)
        solver = fem.Solver(model, span=1, start=state)
        *_, state = (solver.advance((k + 1) / _INCREMENTS) for k in range(_INCREMENTS))
        stress = state.stress.mean(axis=0)
        ours = np.array([*stress[:3], fem.von_mises(stress)])
        theirs = np.array([target[f"{name}_MPa"] for name in ("x", "y", "z", "mises")])
        yield {
            "hardening": "isotropic" if plastic_modulus else "none",
            "step": int(target["step"]),
            **{f"fem_{name}_MPa": value for name, value in zip("xyz", ours[:3], strict=True)},
            "fem_MPa": ours[3],
            "target_MPa": theirs[3],
            "error": worst((ours - theirs) / theirs[3]),
        }


def run() -> Study:
    targets = published("nafems_nl1")
    found = {
        name: list(_steps(modulus, [t for t in targets if t["plastic_modulus_MPa"] == modulus]))
        for name, modulus in (("no hardening", 0), ("isotropic hardening", 62_500))
    }
    rows = [row for steps in found.values() for row in steps]
    reason = "The path turns corners, so the stresses depend a little on the increments."
    return Study.of(
        "NAFEMS NL1: plasticity along a biaxial strain path",
        "One brick in plane strain is stretched along x, then y, and brought back in the same "
        "order, in eight steps of ten increments. The error of a step is the worst of the three "
        "normal stresses and the von Mises stress, over the reference's von Mises stress.",
        cited("nafems_nl1", "other solver"),
        Input(
            "given",
            "E 250,000 MPa, Poisson's ratio 0.25, yield strength 5 MPa, an isotropic plastic "
            "modulus of 0 or 62,500 MPa, and a strain of 2.5e-5 in each step.",
        ),
        *(
            Verification(
                f"{name}, worst stress", "other solver", worst(column(steps, "error")), 0.01, reason
            )
            for name, steps in found.items()
        ),
        Table("steps", "The stresses at the end of each step.", rows),
        Plot(
            "The von Mises stress.",
            rows,
            "step",
            "stress_MPa",
            ["fem_MPa"],
            ["target_MPa"],
            by="hardening",
        ),
    )
