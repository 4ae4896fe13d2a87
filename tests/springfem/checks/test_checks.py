"""Expected values are worked by hand from the handbooks' figures."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

import springfem
from analytic import fatigue
from springfem import Case, Disc, InputError, Material
from springfem.core.curves import Curve
from springfem.springs.disc.sizes import sizes
from springfem.springs.response import read_at

CASES = sorted((Path(__file__).parents[3] / "validation/data/cases").glob("*.toml"))
B45 = Disc(size="B45")  # Schnorr's example 1: 2701 N and 814 MPa at point III, at 0.65 mm
WAVE = {
    "outer_diameter": 146,
    "inner_diameter": 137,
    "thickness": 1.2,
    "free_height": 4,
    "waves": 5,
}


def checks(subject, by=springfem.formula, **options):
    return {check.name: check for check in by(subject, **options).checks}


def life(subject, **options):
    return checks(subject, **options)["fatigue_life_cycles"]


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_a_case_that_states_no_limit_cannot_fail(path, command):
    assert command("formula", path).returncode == 0


def test_eleven_standard_discs_are_over_the_static_limit_and_only_warn():
    found = {name: checks(Disc(size=name), deflection=0.1)["static_stress_MPa"] for name in sizes()}
    over = {name for name, size in sizes().items() if -size.om_stress > 1600}
    assert len(over) == 11
    assert {name for name, check in found.items() if check.verdict == "warn"} == over


def test_every_standard_disc_of_series_b_is_within_the_formulas_range():
    discs = [Disc(size=name) for name in sizes() if name[0] == "B"]
    assert {checks(disc, deflection=0.1)["formula_range"].verdict for disc in discs} == {"pass"}
    thin = checks(Disc(size="C40", thickness=0.6), deflection=0.1)["formula_range"]
    assert (thin.verdict, thin.value) == ("warn", pytest.approx(1.7 / 0.6))


@pytest.mark.parametrize(("deflection", "verdict"), [(0.975, "pass"), (1.0, "warn")])
def test_travel_past_three_quarters_of_the_cone_warns(deflection, verdict):
    assert checks(B45, deflection=deflection)["travel_share"].verdict == verdict


def test_too_little_preload_warns():
    check = checks(B45, deflection=0.65, service={"preload_deflection": 0.13})["preload_share"]
    assert (check.value, check.verdict) == (pytest.approx(0.1), "warn")


def test_a_preload_force_is_found_on_the_curve():
    found = checks(B45, deflection=0.9, service={"preload_force": 2701})
    assert found["preload_share"].value == pytest.approx(0.5, abs=2e-4)


def test_steep_discs_warn_only_in_series():
    steep = Disc(size="C40", free_height=2.6)
    assert "cone_ratio_in_series" not in checks(steep, deflection=0.5)
    assert checks(steep, deflection=0.5, series=2)["cone_ratio_in_series"].verdict == "warn"


def test_a_stack_over_three_diameters_long_warns():
    check = checks(B45, deflection=1, series=30, parallel=2)["stack_length_mm"]
    assert (check.value, check.limit, check.verdict) == (pytest.approx(144), 135, "warn")


def test_the_height_of_a_stack_with_flats_counts_the_real_thickness():
    found = checks(Disc(size="A125"), deflection=1, series=2, parallel=2, temperature=90)
    assert found["stack_length_mm"].value == pytest.approx(2 * (10.6 + 7.5))


@pytest.mark.parametrize(
    ("diameter", "room", "limit", "verdict"),
    [
        (22, 0.4, 0.4, "pass"),
        (22.2, 0.2, 0.4, "warn"),
        (23, -0.6, 0.4, "fail"),
        (46, 1, 0.6, "pass"),
    ],
)
def test_a_rod_or_a_sleeve_needs_the_standards_clearance(diameter, room, limit, verdict):
    check = checks(B45, deflection=0.5, service={"guide_diameter": diameter})["guide_clearance_mm"]
    assert (check.value, check.limit, check.verdict) == (pytest.approx(room), limit, verdict)


def test_a_steel_discs_life_is_on_the_makers_diagram_at_the_governing_point():
    # The standard's table has 1144 MPa at 0.975 mm.
    check = life(B45, deflection=0.975, service={"preload_deflection": 0.65})
    half_million, two_million = 820 + 814 / 2, 710 + 814 / 2  # Schnorr's lines for group 2
    expected = math.log10(5e5 * 4 ** ((half_million - 1144) / (half_million - two_million)))
    assert math.log10(check.value) == pytest.approx(expected, abs=0.005)
    assert "point III" in check.note
    assert "point II." in life(Disc(size="A40"), deflection=0.6, service={"cycles": 1e4}).note


@pytest.mark.parametrize(
    ("size", "deflection", "cycles", "value", "verdict"),
    [
        ("B45", 0.3, 1e6, 2e6, "pass"),
        ("B45", 0.3, 1e8, 2e6, "warn"),  # beyond the data
        ("B45", 1.25, 1e5, None, "fail"),  # over the highest stress
        ("B45", 1.25, 10, None, "warn"),
        ("A125", 1.5, 1e4, None, "warn"),  # group 3 has no line under 100,000 cycles
    ],
)
def test_no_life_is_given_beyond_the_data(size, deflection, cycles, value, verdict):
    check = life(Disc(size=size), deflection=deflection, service={"cycles": cycles})
    assert (check.value, check.verdict) == (value, verdict)


def test_another_material_gets_goodman_with_the_mean_stress():
    metal = Material(youngs_modulus=206e3, tensile_strength=1500, fatigue_limit=400)
    check = life(B45, deflection=0.65, material=metal, service={"cycles": 1e6})
    amplitude = 407 / (1 - 407 / 1500)
    expected = 1e6 * (amplitude / 400) ** (-3 / math.log10(1350 / 400))
    assert (check.value, check.verdict) == (pytest.approx(expected, rel=0.01), "fail")


@pytest.mark.parametrize("material", ["17-7PH", "NiTi", Material(youngs_modulus=193e3)])
def test_a_material_without_fatigue_data_gets_no_life(material):
    check = life(B45, deflection=0.3, material=material, service={"cycles": 1e5})
    assert (check.value, check.verdict) == (None, "warn")


@pytest.mark.parametrize(("share", "cycles"), [(0.79999, 1e4), (0.53, 1e5), (0.5, 1e6), (0.4, 1e7)])
def test_a_wave_spring_has_the_life_of_its_allowable_stress(share, cycles):
    stress = 3 * math.pi * 200 * 141.5 / (4 * 4.5 * 1.2**2 * 25)
    metal = Material(youngs_modulus=197e3, tensile_strength=stress / share)
    check = life(springfem.Wave(**WAVE), force=200, material=metal, service={"cycles": 1e4})
    assert check.value == pytest.approx(cycles, rel=1e-3)


def test_a_preset_wave_spring_may_carry_half_as_much_again():
    found = checks(springfem.Wave(**WAVE), force=200, material="65Mn", service={"preset": True})
    assert found["static_stress_MPa"].limit == 1.5 * 980


def test_a_mass_on_the_spring_vibrates_as_the_textbook_says():
    wave = springfem.Wave(**WAVE)
    figures = springfem.formula(wave, force=200).formula.figures
    rate, mass = 200 / figures["deflection_mm"], 5 + figures["mass_kg"] / 3
    natural = math.sqrt(1000 * rate / mass) / 2 / math.pi
    service = {"moving_mass": 5, "damping_ratio": 0.05, "driving_force": 10}
    found = checks(wave, force=200, service=service | {"driving_frequency": natural * 2**0.5})
    assert found["natural_frequency_Hz"].value == pytest.approx(natural)
    assert found["transmissibility"].value == pytest.approx(1)  # at this ratio, for any damping
    assert found["amplitude_mm"].value == pytest.approx(10 / rate / 1.02**0.5)


def test_a_falling_curve_has_no_natural_frequency():
    service = {"moving_mass": 1, "min_frequency": 10}
    found = checks(Disc(size="C40", free_height=3.2), deflection=2, service=service)
    assert (found["natural_frequency_Hz"].value, found["natural_frequency_Hz"].verdict) == (
        0,
        "fail",
    )


def test_relaxation_and_cost_follow_the_users_figures():
    service = {"relaxation_coefficient": 0.01, "duration": "10 day", "quantity": 100}
    service |= {"price_per_kg": 4, "price_per_piece": 0.1}
    found = checks(B45, deflection=1.3, series=2, service=service)
    assert found["relaxed_force_N"].value == pytest.approx(2701 * (1 - math.log(241) / 100), abs=1)
    mass = 2 * 7.85e-6 * math.pi / 4 * (45**2 - 22.4**2) * 1.75  # of flat washers
    assert found["cost_of_quantity"].value == pytest.approx(100 * (4 * mass + 0.2), rel=0.01)


def test_solve_checks_the_finite_element_answer():
    service = {"max_tensile_stress": 2000, "moving_mass": 1}
    result = springfem.solve(B45, deflection=0.65, service=service)
    found = {check.name: check.value for check in result.checks}
    assert found["tensile_stress_MPa"] == result.fem.stress["peak_tensile"].max()
    rate = (2 * math.pi * found["natural_frequency_Hz"]) ** 2 / 1000
    assert rate == pytest.approx(result.fem.figures["rate_N_per_mm"], rel=0.01)


@pytest.mark.parametrize("name", ["clover_0896", "diaphragm_clamp", "ring_steel", "wave_lines"])
def test_every_family_fails_a_limit_that_its_case_states(name, case):
    limited = case(
        name, {"service.max_tensile_stress": 100, "service.cycles": 1e5, "mesh.level": 0}
    )
    found = checks(limited, by=springfem.solve)
    assert found["tensile_stress_MPa"].verdict == "fail"
    assert "fatigue_life_cycles" in found
    assert Case.from_dict(limited.to_dict()) == limited


def test_a_limit_that_the_formula_cannot_check_does_not_pass(case):
    found = checks(case("clover_0896", {"service.max_stress": 1000}))
    assert found["peak_stress_MPa"].verdict == "warn"


def test_a_failed_check_sets_the_exit_status(command):
    run = command("formula", CASES[0].with_name("disc_a40.toml"), "--set", "service.max_height=3")
    assert run.returncode == 1
    assert "Over service.max_height" in run.stdout


@pytest.mark.parametrize(
    ("service", "words"),
    [
        ({"min_frequency": 10}, "needs service.moving_mass"),
        ({"duration": 10}, "needs service.relaxation_coefficient"),
        ({"quantity": 10}, "needs service.price_per_kg"),
        ({"min_energy_lost": 1}, "load.unload"),
        ({"preload_deflection": 0.7}, "not below the load"),
        ({"preload_force": 3000}, "not below the highest force"),
        ({"preload_force": 30, "preload_deflection": 0.1}, "Keep one"),
        ({"cycle": 10}, "Did you mean cycles"),
    ],
)
def test_a_service_key_that_could_take_no_effect_is_refused(service, words):
    with pytest.raises(InputError, match=words):
        springfem.formula(B45, deflection=0.65, service=service)


@given(st.floats(100, 1200), st.floats(0, 0.99), st.floats(1.001, 1.1))
def test_more_stress_never_gives_more_life(upper, share, more):
    lower = share * upper
    assert fatigue.disc_life(upper * more, lower, 2) < fatigue.disc_life(upper, lower, 2)
    goodman = [fatigue.goodman_life(each, lower, 1400, 500) for each in (upper, upper * more)]
    assert goodman[1] <= goodman[0]
    assert fatigue.wave_life(upper * more, 1400) < fatigue.wave_life(upper, 1400)


def test_the_least_rate_holds_where_the_working_points_fall_between_those_of_the_curve():
    """The middle of the stroke, 2.5 steps, is where one parabola gives way to the next."""
    wave = springfem.Wave(
        outer_diameter=50, inner_diameter=43, thickness=0.45, free_height=2.3, waves=4
    )
    service = {"preload_deflection": 0.4, "moving_mass": 2}
    result = springfem.solve(wave, deflection=1.6, points=4, level=0, service=service)
    found = {check.name: check for check in result.checks}
    secant = result.fem.force[1] / result.fem.deflection[1]
    mass = 2 + result.fem.figures["mass_kg"] / 3
    expected = math.sqrt(1000 * secant / mass) / (2 * math.pi)
    assert found["natural_frequency_Hz"].value == pytest.approx(expected, rel=0.03)


def test_the_table_names_the_ratio_that_bounds_the_formula():
    text = str(springfem.formula(Disc(size="A40"), deflection=0.5))
    assert "formula range: cone height over thickness" in text


def test_a_niti_disc_has_the_elastic_stresses_until_it_transforms():
    niti, elastic = (
        springfem.solve(Disc(size="A40"), deflection=0.3, points=1, level=0, material=each).fem
        for each in ("NiTi", {"youngs_modulus": 60000})
    )
    for point in "I", "II", "III", "IV":
        assert niti.stress[point] == pytest.approx(elastic.stress[point], rel=0.01)


def test_a_niti_discs_edge_follows_both_plateaus():
    disc = Disc(outer_diameter=40, inner_diameter=20.4, thickness=3, free_height=6)
    fem = springfem.solve(disc, deflection=2.4, points=4, level=0, material="NiTi", unload=True).fem
    up, down = -fem.stress["I"][1:5], -fem.stress["I"][5:-1]
    assert all((up > 520) & (up < 600))
    assert all((down > 200) & (down < 300))


@pytest.mark.parametrize("points", [4, 20])
def test_going_solid_does_not_bend_the_rate_before_it(points):
    """The force leaps in the last step. Expected: the least step of a curve of 80."""
    options = {"deflection": 1.3, "level": 0}
    fine = springfem.solve(Disc(size="C40"), points=80, **options).fem
    rate = (np.diff(fine.force) / np.diff(fine.deflection))[fine.deflection[:-1] >= 0.9].min()
    expected = math.sqrt(1000 * rate / (1 + fine.figures["mass_kg"] / 3)) / (2 * math.pi)
    service = {"preload_deflection": 0.9, "moving_mass": 1, "min_frequency": 2 * expected}
    found = checks(Disc(size="C40"), springfem.solve, points=points, service=service, **options)
    assert found["natural_frequency_Hz"].verdict == "fail"


@pytest.mark.parametrize(
    "values", [[0, 550, 560], [0, 1, 50], [0, 1, 2, 3, 90], [0, 9, 18, 19, 19]]
)
def test_a_reading_beside_a_corner_stays_between_its_two_points(values):
    steps = np.arange(len(values), dtype=float)
    curve = Curve(steps, np.array(values, dtype=float), {}, {}, {})
    at = np.linspace(0, steps[-1], 101)
    read = read_at(curve, curve.force, at)
    assert all(read >= curve.force[np.floor(at).astype(int)])
    assert all(read <= curve.force[np.ceil(at).astype(int)])


def test_a_smooth_peak_is_read_between_the_points():
    steps = np.arange(5.0)
    curve = Curve(steps, steps * (5 - steps), {}, {}, {})
    assert read_at(curve, curve.force, 2.5) == pytest.approx(6.25)
