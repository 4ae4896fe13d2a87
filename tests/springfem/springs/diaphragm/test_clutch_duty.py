"""A clutch is judged on its strokes from engaged to released, new and worn."""

import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import springfem
from tests.found import noted

CLUTCH = springfem.read_case(Path(__file__).parents[2] / "faults/clutch.toml")
PLAIN = dict.fromkeys(["load.installed_deflection", "load.wear", "load.release_travel"])
COARSE = {"mesh.level": 0, "load.points": 2}
WEAK = {"material.fatigue_limit": 200}  # which brings the life inside the data
LIMITS = {"service.max_stress": 2000, "service.max_tensile_stress": 1200, "service.min_energy": 20}
LEVER = (202 - 170) / (170 - 44)  # the plate's travel over the bearing's, with rigid fingers
LIFE, STATIC = "fatigue_life_cycles", "static_stress_MPa"


def checks(changes, by=springfem.formula):
    return {check.name: check for check in by(CLUTCH.replace(changes)).checks}


def values(changes, by=springfem.formula):
    return {name: check.value for name, check in checks(changes, by).items()}


def plain_stroke(start, lift):
    return PLAIN | {"service.preload_deflection": start, "load.deflection": start + lift}


@cache
def solved():
    return springfem.solve(CLUTCH, level=1, points=4)


def test_the_real_stroke_lasts_over_a_million_cycles():
    check = next(check for check in solved().checks if check.name == LIFE)
    assert (check.value, check.verdict) == (1e6, "pass")
    assert 3.6 + solved().fem.figures["plate_lift_mm"] == pytest.approx(5.2, abs=0.05)


def test_the_worn_clutch_needs_the_higher_release_force():
    figures = solved().fem.figures
    assert figures["peak_release_force_N"] == pytest.approx(1394, rel=0.005)
    assert figures["worn_peak_release_force_N"] == pytest.approx(1660, rel=0.005)


@pytest.mark.parametrize(
    "by", [springfem.formula, pytest.param(springfem.solve, marks=pytest.mark.full)]
)
def test_a_worn_clutch_is_a_new_one_installed_that_much_less(by):
    worn = by(CLUTCH.replace(COARSE))
    new = by(CLUTCH.replace(COARSE | {"load.installed_deflection": 2.1, "load.wear": None}))
    worn, new = ((each.fem or each.formula).figures for each in (worn, new))
    for key in "plate_lift_mm", "release_force_N", "peak_release_force_N", "dynamic_stress_III_MPa":
        assert worn[f"worn_{key}"] == pytest.approx(new[key], rel=0.003)


def test_the_formulas_life_is_goodmans_at_point_ii_between_engaged_and_released():
    lower, upper = (
        springfem.formula(CLUTCH.replace(PLAIN), deflection=at).formula.stress["II"][-1]
        for at in (3.6, 3.6 + 8 * LEVER)
    )
    amplitude = (upper - lower) / 2 / (1 - (upper + lower) / 2 / 1400)
    expected = 1e6 * (amplitude / 500) ** (-3 / math.log10(0.9 * 1400 / 500))
    assert values({"load.wear": None})[LIFE] == pytest.approx(expected)


def test_the_worn_stroke_counts_where_it_lasts_less():
    changes = WEAK | {"load.release_travel": 4}
    new, worn = (values(WEAK | plain_stroke(start, 4 * LEVER))[LIFE] for start in (3.6, 2.1))
    assert worn < new
    assert values(changes)[LIFE] == pytest.approx(worn)


def test_a_bare_ring_by_elements_has_the_life_of_the_same_stroke_at_its_plate():
    ring = WEAK | {"spring.fingers": 0, "mesh.level": 0, "load.wear": None}
    clutch = values(ring | {"load.deflection": 1}, springfem.solve)
    plain = values(ring | plain_stroke(3.6, 8 * LEVER), springfem.solve)
    assert 1e3 < plain[LIFE] < 1e6
    assert (clutch[LIFE], clutch[STATIC]) == pytest.approx((plain[LIFE], plain[STATIC]), rel=0.005)


@given(st.floats(0.5, 9), st.integers(1, 40), st.sampled_from(["plate", "bearing"]))
@settings(max_examples=15)
def test_by_formula_no_verdict_depends_on_the_plot(end, points, at):
    plot = {"load.deflection": end, "load.points": points, "load.at": at}
    assert values(LIMITS | plot) == pytest.approx(values(LIMITS))


@pytest.mark.full
@given(st.floats(0.5, 7), st.integers(1, 4), st.sampled_from(["plate", "bearing"]))
@settings(max_examples=6)
def test_by_elements_no_verdict_depends_on_the_plot(end, points, at):
    plot = {"load.deflection": end, "load.points": points, "load.at": at}
    found = values(WEAK | LIMITS | COARSE | plot, springfem.solve)
    assert 1e3 < found[LIFE] < 1e6
    assert found == pytest.approx(coarse_values(8))


@cache
def coarse_values(travel):
    return values(WEAK | LIMITS | COARSE | {"load.release_travel": travel}, springfem.solve)


@given(st.floats(1.6, 5), st.floats(1, 9), st.floats(0.001, 2))
@settings(max_examples=20)
def test_by_formula_the_life_never_rises_with_the_release_travel(installed, travel, more):
    short, long = (
        values({"load.installed_deflection": installed, "load.release_travel": each})[LIFE] or 0
        for each in (travel, travel + more)
    )
    assert long <= short


@pytest.mark.full
def test_by_elements_the_life_falls_with_the_release_travel():
    assert np.all(np.diff([coarse_values(travel)[LIFE] for travel in (7.9, 8, 9)]) < 0)


def test_a_preload_beside_the_wear_solves_and_gives_way_to_the_installed_deflection():
    changes = WEAK | LIMITS | COARSE | {"service.preload_deflection": 3.3, "load.deflection": 3}
    result = springfem.solve(CLUTCH.replace(changes))
    assert result.status == "ok"
    assert {check.name: check.value for check in result.checks} == pytest.approx(coarse_values(8))
    assert noted(result)["preload_unused"]["travel_mm"] == 3.6


def test_without_an_installed_deflection_the_preload_starts_the_stroke():
    changes = {"load.installed_deflection": None, "service.preload_deflection": 3.6}
    assert values(changes) == pytest.approx(values({}))
    assert "engaged_at_preload" in noted(springfem.formula(CLUTCH.replace(changes)))


def test_a_preload_does_not_stop_a_release_curve():
    changes = PLAIN | {"load.at": "bearing", "service.preload_deflection": 3, "load.points": 4}
    result = springfem.solve(CLUTCH.replace(changes), level=0)
    assert "point_contact_force_N" in result.fem.figures


@pytest.mark.parametrize("by", [springfem.formula, springfem.solve])
def test_a_clutch_that_is_never_released_gets_no_life(by):
    check = checks(COARSE | {"load.release_travel": None, "load.deflection": 3}, by)[LIFE]
    assert (check.value, check.verdict) == (None, "warn")
    assert "give load.release_travel" in check.note
