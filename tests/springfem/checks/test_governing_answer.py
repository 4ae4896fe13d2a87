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
