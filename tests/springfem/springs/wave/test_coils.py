"""The makers' formula governs a coiled wave spring, and finite elements a single turn."""

from pathlib import Path

import pytest

import springfem
from springfem.sweeps.rows import _fem_values
from tests.found import noted, warned

COIL = Path(__file__).parents[2] / "faults" / "coil.toml"


def makers_force(modulus):
    """P = f E b t³ N⁴ / (K Dm³ Z) OD / ID, for coil.toml."""
    inches = 0.163 * 0.094 * 0.012**3 * 3.5**4 / (3.88 * 0.866**3 * 3) * 0.96 / 0.772
    return modulus * inches * 25.4**2


@pytest.fixture(scope="module")
def coil():
    case = springfem.read_case(COIL)
    return springfem.solve(case, level=0, points=4, tolerances={"thickness": 0.002})


def test_a_coil_s_headline_is_the_makers_force_with_closed_rings_as_a_bound(coil):
    heading, *lines = str(coil).splitlines()
    columns, _, force, *_ = next(lines[k:] for k, line in enumerate(lines) if "difference" in line)
    assert "by the makers' formula" in heading
    assert columns.index("makers' formula") < columns.index("upper bound")
    expected = makers_force(coil.case.material.youngs_modulus)
    assert float(force.split()[2]) == pytest.approx(expected, rel=1e-3)
    assert "answers_differ" not in warned(coil)
    assert "formula_governs" in noted(coil)


def test_a_coil_s_scatter_and_sweep_row_go_by_the_makers_force(coil):
    expected, row = makers_force(coil.case.material.youngs_modulus), _fem_values(coil)
    assert coil.scatter.mean == pytest.approx(expected, rel=2e-3)
    assert row["force_N"] == pytest.approx(expected)
    assert row["formula_governs"] == 1
    assert row["upper_bound_force_N"] > 1.3 * expected


@pytest.mark.parametrize("stack", [{}, {"sets": [{}]}])
def test_a_coil_under_a_force_deflects_as_the_makers_say(stack):
    case = springfem.read_case(COIL)
    force = makers_force(case.material.youngs_modulus)
    result = springfem.solve(case, force=force, level=0, points=2, **stack)
    assert result.fem.deflection.max() == pytest.approx(0.163 * 25.4)


def test_a_single_turn_goes_by_finite_elements_and_says_why_the_makers_differ(case):
    result = springfem.solve(case("wave_plates"), level=0, points=2)
    assert "makers" not in str(result).splitlines()[0]
    assert "elements_govern" in noted(result)
    assert warned(result)["answers_differ"]["cause"] == result.case.family.handbook.blind_spot
