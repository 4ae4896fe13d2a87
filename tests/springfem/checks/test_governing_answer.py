"""A coiled wave spring is checked on its makers' formula, whatever finite elements give."""

import math

import pytest

import springfem

COIL = springfem.Wave(
    outer_diameter=24.4, inner_diameter=19.6, thickness=0.3, free_height=6.35, waves=3.5, turns=3
)


def test_a_coil_under_a_force_is_checked_at_the_formulas_deflection_and_stress():
    options = {"force": 40, "material": "carbon steel", "service": {"max_stress": 2000}}
    solved = springfem.solve(COIL, level=0, points=4, **options)
    found = {check.name: check for check in solved.checks}
    stress = 3 * math.pi * 40 * 22 / (4 * 2.4 * 0.3**2 * 3.5**2)
    assert found["static_stress_MPa"].value == pytest.approx(stress)
    assert found["peak_stress_MPa"].value == pytest.approx(stress)
    assert "makers' formula" in found["peak_stress_MPa"].note
    by_formula = springfem.formula(COIL, **options).checks
    assert [check.value for check in solved.checks] == pytest.approx([c.value for c in by_formula])


def test_a_single_turn_has_the_life_of_its_finite_element_stress():
    """A straight beam is over the 53 % of the strength that lasts 100,000 cycles."""
    sizes = {"outer_diameter": 85, "inner_diameter": 73.2, "thickness": 0.76, "free_height": 5.59}
    beam_force = 2.4 * 16 * 206e3 * 5.9 * 0.76**3 * 4**4 / (math.pi * 79.1) ** 3
    beam_stress = 3 * math.pi * beam_force * 79.1 / (4 * 5.9 * 0.76**2 * 4**2)
    metal = {"youngs_modulus": 206e3, "tensile_strength": 0.9 * beam_stress / 0.53}
    options = {"deflection": 2.4, "material": metal, "service": {"cycles": 1e5}}
    ring = springfem.Wave(**sizes, waves=4)
    results = springfem.formula(ring, **options), springfem.solve(ring, level=0, **options)
    lives = [check for each in results for check in each.checks if check.name.endswith("cycles")]
    assert [life.verdict for life in lives] == ["pass", "fail"]
