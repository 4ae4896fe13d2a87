import numpy as np

import fem
from meshes.benchmarks import hemisphere
from validation.solving import elastic, nodes
from validation.study import (
    Input,
    Plot,
    Reference,
    Row,
    Study,
    Table,
    Validation,
    Verification,
)

_RADIUS, _MODULUS, _POISSON, _FORCE = 8.0, 1000.0, 0.3, 60 * np.pi
_TOLERANCE = 0.0125
_REASON = "Hertz leaves out terms of the order of contact radius over ball radius, 1.26 % here."


def _press(force: float) -> Row:
    hertz = np.cbrt(3 * force * _RADIUS * (1 - _POISSON**2) / (4 * _MODULUS))
    mesh = hemisphere(_RADIUS, fine=2 * hertz, cells=16)
    model = fem.Model(
        mesh.points,
        elastic(mesh, _MODULUS, _POISSON),
        [fem.Hold(nodes(mesh, "axis"), (1, 0))],
        [fem.Plate(nodes(mesh, "surface"), 0.0, "below")],
        [fem.Force(nodes(mesh, "equator"), (0, -force))],
    )
    state = fem.Solver(model, span=1).advance(1)
    touch = state.contacts[0]
    radii = (mesh.points + state.displacement)[touch.nodes, 0]
    radius = np.sqrt(2.5 * touch.normal @ radii**2 / touch.force)
    pressure = -state.stress[nodes(mesh, "axis", "surface")[0], 1]
    return {
        "force_N": force,
        "contact_over_ball_radius": hertz / _RADIUS,
        "fem_radius_mm": radius,
        "hertz_radius_mm": hertz,
        "radius_error": radius / hertz - 1,
        "pressure_error": pressure / (1.5 * force / (np.pi * hertz**2)) - 1,
    }


def run() -> Study:
    rows = [_press(_FORCE / fraction**3) for fraction in (10, 4, 2, 1)]
    errors = {"radius_error": "contact radius", "pressure_error": "peak pressure"}
    return Study.of(
        "Hertz: a ball on a rigid plane",
        "An axisymmetric half ball is pressed on a plate by a force. The contact radius a comes "
        "from the second moment of the contact forces, which is 2a²/5 for Hertz's pressure, so "
        "it does not jump from node to node. Hertz's theory holds for small strain: it verifies "
        "the solver at a thousandth of the benchmark's force. At the full force the strain is "
        "several percent, and the two part in proportion to the contact radius.",
        Reference("formula", "Hertz's theory, with the ball of ANSYS verification case VM63."),
        Input("given", "Radius 8 mm, E 1000 MPa, Poisson's ratio 0.3, full force 60 π N."),
        *(
            Verification(f"{name} at small strain", "formula", rows[0][key], _TOLERANCE, _REASON)
            for key, name in errors.items()
        ),
        *(
            Validation(f"{name} at the full force", "formula", rows[-1][key])
            for key, name in errors.items()
        ),
        Table("forces", "Finite elements against Hertz at four forces.", rows),
        Plot(
            "The difference from Hertz vanishes with the strain.",
            rows,
            "contact_over_ball_radius",
            "error",
            list(errors),
        ),
    )
