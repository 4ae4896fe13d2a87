"""Lives of discs and waves. Expected values are read from the makers' published figures."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import springfem
from analytic import fatigue
from springfem import Disc, Material, Wave

ROOT = Path(__file__).parents[3]
DRAWBAR = springfem.read_case(Path(__file__).parents[1] / "faults/drawbar80.toml")
COIL = Wave(outer_diameter=146, inner_diameter=137, thickness=1.2, free_height=8, waves=5, turns=2)
# Schnorr (2003), Figs 18 to 20: thickness, cycles, upper stress at 0, and the knee.
LINES = [
    *((1, 1e5, 980, 650, 1300), (1, 5e5, 850, 900, 1300), (1, 2e6, 740, 1120, 1300)),
    *((3, 1e5, 950, 600, 1250), (3, 5e5, 820, 860, 1250), (3, 2e6, 710, 1080, 1250)),
    *((8, 1e5, 820, 830, 1240), (8, 5e5, 770, 940, 1240), (8, 2e6, 710, 1080, 1240)),
]


def life(subject, by=springfem.formula, **options):
    return next(c for c in by(subject, **options).checks if c.name == "fatigue_life_cycles")


@pytest.mark.parametrize(("thickness", "cycles", "start", "knee", "cap"), LINES)
def test_a_point_on_the_makers_line_has_its_life(thickness, cycles, start, knee, cap):
    for part in 0, 0.5, 1:
        decades = fatigue.disc_life(start + part * (cap - start), part * knee, thickness)
        assert 10**decades == pytest.approx(cycles, rel=0.05 if cycles == 1e5 else 1e-9)
    assert fatigue.disc_stress_cap(thickness) == cap


def test_under_the_diagrams_the_handbooks_line_holds():
    assert fatigue.disc_life(1100, 100, 2) == pytest.approx(10.10734911 - 0.00537616 * 1050)


def test_a_disc_of_group_3_has_a_life_from_100_000_cycles_on():
    """The standard's table has 1326 MPa at 1.95 mm."""
    inside, past = (
        life(Disc(size="A125"), deflection=s, service={"cycles": 1e5}) for s in (1.2, 1.5)
    )
    assert (inside.verdict, 1e5 < inside.value < 2e6) == ("pass", True)
    assert (past.verdict, past.value) == ("fail", None)
    assert "under 100,000 cycles" in past.note


def test_the_drawbar_has_the_life_of_the_formulas_stress():
    check = life(DRAWBAR, springfem.solve, level=0, points=4, unload=False)
    assert (check.value, check.verdict) == (pytest.approx(540_000, rel=0.02), "pass")


def test_a_stress_past_the_cap_is_named_and_does_not_fail_a_long_life():
    under, over = (life(DRAWBAR, deflection=s) for s in (45.3, 45.6))
    assert (under.verdict, under.value > 2e5) == ("pass", True)
    assert (over.verdict, over.value) == ("warn", None)
    assert "past the cap of 1,250 MPa" in over.note


def test_past_the_cap_a_life_that_is_too_short_anyway_still_fails():
    check = life(DRAWBAR.replace({"service.cycles": 1e6}), deflection=45.6)
    assert (check.verdict, check.value < 5e5) == ("fail", True)
    assert "past the cap" in check.note


@given(st.sampled_from([1, 3, 8]), st.floats(-200, 1250), st.floats(0, 900))
def test_one_megapascal_changes_a_discs_life_by_under_a_tenth(thickness, lower, rise):
    here, there = (fatigue.disc_life(lower + rise + more, lower, thickness) for more in (0, 1))
    assert 0 <= here - there < math.log10(1.1)


@pytest.mark.parametrize(
    ("spring", "options"),
    [
        (Disc(size="B45"), {"deflection": 0.92, "service": {"preload_deflection": 0.33}}),
        (COIL, {"force": 250, "material": "65Mn", "service": {"cycles": 1e4}}),
        (COIL, {"deflection": 4.4, "material": "65Mn", "service": {"cycles": 1e4}}),
    ],
)
def test_solve_gives_a_handbook_method_the_formulas_stress(spring, options):
    solved = life(spring, springfem.solve, level=0, points=4, **options)
    assert 1e4 < solved.value < 1e7
    assert solved.value == pytest.approx(life(spring, **options).value)


@pytest.mark.full
def test_a_progressive_stack_is_judged_on_the_formulas_stress_too():
    sets = [{"parallel": 1}, {"parallel": 2}]
    options = {"sets": sets, "deflection": 1.3, "service": {"preload_deflection": 0.39}}
    result = springfem.solve(Disc(size="B45"), level=0, **options)
    solved = next(check for check in result.checks if check.name == "fatigue_life_cycles")
    lower, upper = result.fem.curves["set_1_deflection_mm"][[6, 20]]  # 0.39 is 6 / 20 of 1.3
    alone = life(Disc(size="B45"), deflection=upper, service={"preload_deflection": lower})
    assert 1e4 < solved.value < 2e6
    assert solved.value == pytest.approx(alone.value)


def test_a_stress_that_peaks_within_the_stroke_is_found():
    stress = np.polynomial.Polynomial([100, 60, -10])  # 190 at 3
    assert fatigue.stress_cycle(*stress(np.array([0, 2.5, 5]))) == pytest.approx((190, 100))


def weak(tensile_strength, fatigue_limit):
    """A metal that puts a spring's life inside Goodman's range."""
    return {
        "material": Material(
            youngs_modulus=206e3, tensile_strength=tensile_strength, fatigue_limit=fatigue_limit
        )
    }


def example(name, changes):
    return springfem.read_case(ROOT / f"validation/data/cases/{name}.toml").replace(changes)


DUTIES = {
    "steel disc": example("disc_a40", {}),
    "other disc": example("disc_a40", weak(2000, 200)),
    "progressive stack": example(
        "disc_a40", {"stack.sets": [{"parallel": 1}, {"parallel": 2}], "load.deflection": 1}
    ),
    "wave": example("wave_lines", weak(900, 300)),
    "diaphragm": example("diaphragm_clamp", weak(2500, 200) | {"load.deflection": 12}),
    "ring": example("ring_steel", weak(2500, 100)),
    "clover": example("clover_0896", weak(10_000, 400)),
}
BY_FORMULA = [name for name in DUTIES if name != "clover"]  # its formula has no stress


def between(name, low, high, by=springfem.formula, **options):
    """The life between two fractions of the case's deflection: 0 where it is past the data."""
    top = DUTIES[name].load.deflection
    service = {"preload_deflection": low * top, "cycles": 1e12}
    return life(DUTIES[name], by, deflection=high * top, service=service, **options).value or 0


@pytest.mark.parametrize("name", BY_FORMULA)
@settings(max_examples=12)
@given(
    ends=st.lists(st.floats(0.02, 1), min_size=4, max_size=4, unique=True).map(sorted),
    points=st.integers(4, 60),
)
def test_by_formula_a_life_ignores_the_points_and_falls_as_the_stroke_grows(name, ends, points):
    lowest, low, high, highest = ends
    short = between(name, low, high)
    assert between(name, low, high, points=points) == pytest.approx(short)
    if short or name not in ("steel disc", "progressive stack"):  # else past the cap: not known
        assert between(name, lowest, high) <= short * (1 + 1e-9)
        assert between(name, low, highest) <= short * (1 + 1e-9)


@pytest.mark.full
@pytest.mark.parametrize("name", DUTIES)
@settings(max_examples=2)
@given(low=st.floats(0.1, 0.3), high=st.floats(0.6, 0.9), points=st.integers(8, 16))
def test_by_elements_a_life_ignores_the_points_and_falls_as_the_stroke_grows(
    name, low, high, points
):
    # By the straight beam a closed turn has 1.4 times the formula's stress, so a stronger metal.
    options = {"level": 0, "unload": False} | (weak(1250, 300) if name == "wave" else {})

    def solved(low, high, points=20):
        return between(name, low, high, springfem.solve, points=points, **options)

    short = solved(low, high)
    assert short > 0
    assert solved(low, high, points) == pytest.approx(short, rel=0.03)
    assert max(solved(low - 0.08, high), solved(low, high + 0.08)) <= short * (1 + 1e-9)
