"""Loading rings, the flat washer and reversed loading."""

import numpy as np
import pytest

import springfem
from meshes.disc import Section, nested_set
from springfem import Disc, InputError

C40 = Disc(size="C40")  # 40 x 20.4 x 1, l0 2.3
WASHER = Disc(outer_diameter=100, inner_diameter=40, thickness=1, free_height=1)


def plate_rate(outer, inner, ring, t, modulus=206e3, nu=0.3):
    """Of a Kirchhoff annulus on its rim, loaded on a ring: Roark's table 11.2, case 1a. Radii."""
    a, b, r = outer, inner, ring
    c1 = (1 + nu) / 2 * b / a * np.log(a / b) + (1 - nu) / 4 * (a / b - b / a)
    c7 = (1 - nu**2) / 2 * (a / b - b / a)
    l3 = r / (4 * a) * (((r / a) ** 2 + 1) * np.log(a / r) + (r / a) ** 2 - 1)
    l9 = r / a * ((1 + nu) / 2 * np.log(a / r) + (1 - nu) / 4 * (1 - (r / a) ** 2))
    f1 = (1 + nu) / 2 * b / r * np.log(r / b) + (1 - nu) / 4 * (r / b - b / r)
    sag = a**3 * (c1 * l9 / c7 - l3) - a**2 * l9 / c7 * r * f1
    return 2 * np.pi * r * modulus * t**3 / (12 * (1 - nu**2)) / sag


@pytest.mark.parametrize("ring", [40, 41, 70])
def test_a_flat_washer_starts_with_the_rate_of_plate_theory(ring):
    result = springfem.solve(WASHER, deflection=0.005, points=1, support_diameters=[ring, 100])
    assert result.status == "ok"
    assert result.fem.force[-1] / 0.005 == pytest.approx(plate_rate(50, 20, ring / 2, 1), rel=0.01)


def test_a_flat_washer_is_the_same_from_either_side_and_is_never_called_flat():
    one, other = (
        springfem.solve(WASHER, force=900, support="lines", reversed=way, level=0, points=2)
        for way in (False, True)
    )
    assert one.fem.deflection == pytest.approx(other.fem.deflection, rel=1e-4)
    assert one.fem.stress["I"] == pytest.approx(other.fem.stress["II"], rel=1e-3, abs=1e-6)
    assert "flat_force_N" not in one.fem.figures | one.formula.figures
    assert "travel_share" not in [check.name for check in one.checks]


def test_a_small_edge_radius_leaves_the_stress_of_a_washer_near_the_formulas():
    washer = Disc(size="A40", free_height=2.25, edge_radius=0.2)
    result = springfem.solve(washer, deflection=0.675, support="lines", points=1, level=0)
    assert result.fem.stress["I"] == pytest.approx(result.formula.stress["I"], rel=0.1)
    result = springfem.solve(washer, deflection=0.675, support="lines", points=1)
    assert "[preset]" not in " ".join(result.warnings)
    assert result.fem.peak_stress.value == pytest.approx(result.formula.stress["II"][-1], rel=0.1)


def test_the_formula_on_rings_follows_the_makers_lever_rule():
    edges = springfem.formula(C40, deflection="75%").formula
    rings = springfem.formula(C40, deflection="75%", support_diameters=[25, 34.8]).formula
    assert rings.force == pytest.approx(2 * edges.force)
    assert rings.deflection == pytest.approx(edges.deflection / 2)
    assert rings.stress["III"] == pytest.approx(edges.stress["III"])
    by_height = springfem.formula(C40, height=1.325, support_diameters=[25, 34.8]).formula
    assert by_height.force == pytest.approx(rings.force)


def test_a_reversed_cone_stiffens_and_is_checked_on_the_tension_at_point_one():
    result = springfem.solve(C40, deflection=0.3, reversed=True, service={"cycles": 1e5}, level=0)
    for curve in result.fem, result.formula:
        assert (np.diff(curve.force, 2) > 0).all() and curve.stress["I"][-1] > 0
    checks = {check.name: check for check in result.checks}
    assert checks["static_stress_MPa"].value >= result.fem.stress["I"][-1]
    assert "maker" not in checks["fatigue_life_cycles"].note


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("edges", [(0, 0), (0.3, 0), (0.3, 0.1)])
def test_the_rings_are_nodes_at_their_diameters(edges, reverse):
    mesh = nested_set(Section(40, 20.4, 1, 2.3, *edges), 2, 0, (21.7, 36), reverse)
    inner, outer = (mesh.points[mesh.point_sets[f"{n}_edge"][0]] for n in ("inner", "outer"))
    assert (2 * inner[0], 2 * outer[0]) == pytest.approx((21.7, 36))
    assert (inner[1] < outer[1]) == reverse


def test_a_washer_stays_flat_under_tolerances():
    tolerances = {"thickness": 0.03, "samples": 5000}
    result = springfem.formula(WASHER, deflection=0.01, support="lines", tolerances=tolerances)
    scatter = result.scatter  # the force goes with the cube of the thickness, whose sigma is 1 %
    assert scatter.standard_deviation / scatter.mean == pytest.approx(0.03, rel=0.05)


@pytest.mark.parametrize(
    ("spring", "options", "words"),
    [
        (C40, {"support_diameters": [20, 38]}, "ring outside the disc"),
        (C40, {"support_diameters": [22, 41]}, "ring outside the disc"),
        (C40, {"support_diameters": [38, 22]}, "the smaller first"),
        (C40, {"support_diameters": 30}, "Give two"),
        (C40, {"support_diameters": [30, 31]}, "shear"),
        (C40, {"reversed": True, "support": "plates"}, "needs lines"),
        (C40, {"reversed": True, "deflection": "75%"}, "has no meaning here"),
        (C40, {"reversed": True, "preset": {"to": "flat"}}, "does not apply"),
        (WASHER, {}, 'flat washer, set load.support = "lines"'),
        (WASHER, {"support": "lines", "deflection": 5}, "Keep it under 4 mm"),
    ],
)
def test_a_loading_that_cannot_be_is_refused(spring, options, words):
    with pytest.raises(InputError, match=words):
        springfem.formula(spring, **{"deflection": 0.1} | options)
