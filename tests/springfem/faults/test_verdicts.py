"""Cases whose curves were right, and whose verdicts were not."""

import pytest

import springfem
from springfem.inputs.library import ENTRIES
from springfem.report.overview import verdict_reason

FLANGE = springfem.Disc(outer_diameter=50, inner_diameter=25.4, thickness=3, free_height=3.85)


def codes(result):
    return {finding.code for finding in result.assessment.findings}


def checks(result):
    return {check.name: check for check in result.checks}


def test_a_pair_of_working_points_has_one_life_as_deflections_and_as_forces():
    disc, life = springfem.Disc(size="C100"), {"cycles": 500_000}
    one = springfem.solve(disc, deflection=2.45, service=life | {"preload_deflection": 1.05})
    low, high = (one.fem.figures[key] for key in ("preload_force_N", "force_N"))
    other = springfem.solve(disc, force=high, service=life | {"preload_force": low})
    for result in one, other:
        check = checks(result)["fatigue_life_cycles"]
        assert check.verdict == "fail" and check.value == pytest.approx(222_114, rel=0.02)
    assert "cycles (by the formula)" in verdict_reason(other.assessment, "mm")


@pytest.mark.parametrize(
    ("name", "coldest", "hottest"),  # Schnorr, Handbook for Disc Springs (2003), pp. 74-75
    [
        ("carbon steel", -20, 100),
        ("51CrV4", -50, 200),
        ("stainless 301", -200, 200),
        ("17-7PH", -200, 300),
        ("beryllium copper", -260, 200),
        ("Inconel 718", -200, 600),
    ],
)
def test_a_spring_outside_its_service_temperatures_gets_a_caution(name, coldest, hottest):
    for temperature in coldest - 5, coldest, hottest, hottest + 5:
        result = springfem.formula(FLANGE, deflection=0.1, material=name, temperature=temperature)
        is_outside = not coldest <= temperature <= hottest
        assert ("service_temperature_C" in checks(result)) == is_outside
        assert result.assessment.verdict == "CAUTION" or not is_outside


def test_only_titanium_alloys_have_no_service_temperature():
    unrated = {name for name, entry in ENTRIES.items() if entry.service_range[1] > 1000}
    assert unrated == {"Ti-6Al-4V", "NiTi"}


def test_a_hot_height_is_said_to_be_held_and_a_thick_disc_is_taken_for_no_slip():
    disc = springfem.Disc(
        outer_diameter=34.92, inner_diameter=16.21, thickness=2.152, free_height=2.69
    )
    hot = {"material": "Inconel 718", "series": 5, "parallel": 3, "temperature": 400}
    alone = springfem.formula(disc, height=33.6, **hot)
    assert "height_held" in codes(alone) and "cone_height_given" not in codes(alone)
    housed = springfem.formula(disc, height=33.6, housing={"thermal_expansion": 17e-6}, **hot)
    assert "height_held" not in codes(housed)
    assert housed.formula.figures["force_N"] < 0.9 * housed.formula.figures["assembled_force_N"]


def test_a_bistable_disc_has_its_snap_forces_and_second_rest_and_no_rule_for_plates():
    disc = springfem.Disc(outer_diameter=60, inner_diameter=30, thickness=0.5, free_height=2.3)
    load = {"support": "lines", "deflection": 3.8, "points": 38, "material": "stainless 301"}
    result = springfem.solve(disc, **load)
    keys = "snap_force_N", "snap_back_force_N", "second_rest_deflection_mm"
    assert [result.fem.figures[key] for key in keys] == pytest.approx([199, -55, 3.21], rel=0.015)
    assert "travel_share" not in checks(result)
    # Almen and Laszlo's force is zero where s = 1.5 h + sqrt(h² / 4 - 2 t²).
    rest = 1.5 * 1.8 + (1.8**2 / 4 - 2 * 0.5**2) ** 0.5
    assert result.formula.figures[keys[2]] == pytest.approx(rest, rel=0.001)


@pytest.mark.parametrize("name", ["disc", "diaphragm_car", "clover"])
def test_a_stress_past_yield_is_a_caution_unless_the_spring_is_known_to_be_preset(name, request):
    case = springfem.read_case(request.config.rootpath / f"examples/{name}.toml")
    case = case.replace({"material.yield_strength": 600, "mesh.level": 0, "load.points": 2})
    plain, preset = (springfem.solve(case, service={"preset": each}) for each in (False, True))
    assert checks(plain)["elastic_stress_MPa"].verdict == "warn"
    assert "elastic_stress_MPa" not in checks(preset)


def test_a_standard_size_is_known_to_be_preset():
    result = springfem.formula(springfem.Disc(size="B40"), deflection="90%")
    assert "past_yield" in codes(result) and "elastic_stress_MPa" not in checks(result)
