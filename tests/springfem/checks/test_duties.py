"""[[window]], [housing], [impact] and [clutch], against closed forms for a linear spring."""

import json
import math
import tomllib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import springfem
from springfem.springs.response import by_formula

EXAMPLES = Path(__file__).parents[3] / "examples"
TAPER, SOFTENING, GROWTH = math.radians(14.5), -3e-4, 12e-6
RINGS = {
    "spring": {"type": "ring", "outer_diameter": 100, "inner_diameter": 84, "contact_diameter": 92}
    | {"ring_width": 20, "taper_angle": 14.5, "travel": 1.9, "elements": 16},
    "material": {"youngs_modulus": 206e3, "modulus_coefficient": SOFTENING}
    | {"thermal_expansion": GROWTH},
    "load": {"deflection": 20},
    "mesh": {"level": 0},
}
DISC = {"type": "disc", "outer_diameter": 50, "inner_diameter": 25, "thickness": 2}
DISC |= {"free_height": 3.4}
BOTH = pytest.mark.parametrize("answer", [springfem.formula, springfem.solve])


def rings(**changes):
    """A ring spring is linear, with a rate for each way."""
    return springfem.Case.from_dict(RINGS).replace(changes)


def figures(result):
    return (result.fem or result.formula).figures


def checks(result):
    return {check.name: check for check in result.checks}


def rates(answer, friction):
    """On loading, as the spring alone gives it; and on the return, by the wedge's equilibrium."""
    up = figures(answer(rings(**{"load.friction": friction})))["force_N"] / 20
    rho = math.atan(friction)
    return up, up * math.tan(TAPER - rho) / math.tan(TAPER + rho)


@BOTH
@pytest.mark.parametrize("friction", [0, 0.1])
def test_an_impact_has_the_stroke_force_and_rebound_of_a_linear_spring(answer, friction):
    up, back = rates(answer, friction)
    changes = {"load.friction": friction, "service.preload_deflection": 8}
    found = figures(answer(rings(**changes, impact={"mass": 400, "speed": "4.5 km/h"})))
    stop = math.sqrt(8**2 + 400 * 1.25**2 * 1000 / up)
    assert found["impact_deflection_mm"] == pytest.approx(stop, rel=0.005)
    assert found["impact_force_N"] == pytest.approx(up * stop, rel=0.005)
    assert found["rebound_speed_m_per_s"] == pytest.approx(1.25 * (back / up) ** 0.5, rel=0.005)


def test_an_impact_fails_if_the_stroke_from_the_preload_cannot_take_it():
    up, _ = rates(springfem.formula, 0)
    mass = 0.9 * up * 20**2 / 1000  # from free it would do, but a quarter goes into the preload
    case = rings(impact={"mass": mass, "speed": 1}, service={"preload_deflection": 10})
    result = springfem.formula(case)
    assert checks(result)["impact_capacity_J"].verdict == "fail"
    assert "impact_deflection_mm" not in figures(result)
    assert springfem.formula(case.replace({"service": None})).assessment.verdict != "FAIL"


def test_what_a_superelastic_spring_gives_back_is_that_of_the_impacts_own_stroke():
    case = springfem.read_case(EXAMPLES / "ring_nitinol.toml").replace({"mesh.level": 0})
    mass = figures(springfem.formula(case))["energy_J"]  # half of the energy, at 1 m/s
    struck = figures(springfem.formula(case, impact={"mass": mass, "speed": 1}))
    alone = figures(springfem.formula(case, deflection=struck["impact_deflection_mm"], unload=True))
    assert alone["energy_J"] == pytest.approx(mass / 2, rel=0.005)
    assert struck["rebound_speed_m_per_s"] ** 2 == pytest.approx(1 - alone["damping"], rel=0.005)


@BOTH
@pytest.mark.parametrize("friction", [0, 0.1])
@pytest.mark.parametrize("expansion", [0, 40e-6])
def test_a_housing_shares_heat_and_settling_as_two_springs_in_series(answer, friction, expansion):
    (up, back), stiffness, rise, settling = rates(answer, friction), 30_000, 200, 3
    housing = {"stiffness": "30 kN/mm", "thermal_expansion": expansion, "settling": settling}
    case = rings(**{"load.friction": friction, "load.temperature": 220}, housing=housing)
    found, free = figures(answer(case)), 190.4
    warmer = (1 + SOFTENING * rise) * (1 + GROWTH * rise)
    squeeze = (
        free * (1 + GROWTH * rise) - (free - 20) * (1 + expansion * rise) + up * 20 / stiffness
    )

    def force(rate, squeeze):
        return squeeze / (1 / (rate * warmer) + 1 / stiffness)

    stuck = (squeeze - 20 * (1 + GROWTH * rise)) * stiffness  # if the rings did not slide
    service = min(max(stuck, force(back, squeeze)), force(up, squeeze))
    assert found["assembled_force_N"] == pytest.approx(up * 20, rel=0.005)
    assert found["force_N"] == pytest.approx(service, rel=0.005)
    assert found["settled_force_N"] == pytest.approx(force(back, squeeze - settling), rel=0.005)


def test_a_height_in_a_housing_is_that_of_assembly_and_its_window_holds_after_settling():
    housing, window = {"thermal_expansion": GROWTH, "settling": 2}, {"height": 170.4}
    force = rates(springfem.formula, 0)[0] * 20
    case = rings(**{"load.height": 170.4, "load.temperature": 120}, housing=housing)
    result = springfem.formula(case, window=window | {"force": force, "tolerance": "5%"})
    assert [point.name for point in result.assessment.points if point.is_main] == ["in service"]
    assert checks(result)["window_1_max_force_N"].value == pytest.approx(force)
    assert checks(result)["window_1_min_force_N"].verdict == "fail"


@BOTH
def test_a_window_holds_on_the_stroke_that_it_names(answer):
    up, back = rates(answer, 0.1)
    windows = [
        {"deflection": [10, 20], "min_force": 9 * up, "max_force": 21 * up, "stroke": stroke}
        for stroke in ("loading", "return", "both")
    ]
    found = checks(answer(rings(**{"load.friction": 0.1}, window=windows)))
    extremes = [found[f"window_{k}_{x}_force_N"] for k in (1, 2, 3) for x in ("min", "max")]
    expected = [10 * up, 20 * up, 10 * back, 20 * back, 10 * back, 20 * up]
    assert [each.value for each in extremes] == pytest.approx(expected, rel=0.01)
    assert [each.verdict for each in extremes[::2]] == ["pass", "fail", "fail"]


def test_a_window_on_a_standard_size_goes_by_its_catalogue_force():
    window = {"deflection": "75%", "force": "77 kN", "tolerance": "5%"}
    result = springfem.solve(springfem.Disc(size="A125"), deflection="75%", window=window)
    check = checks(result)["window_1_max_force_N"]
    assert check.verdict == "fail" and check.value == pytest.approx(85_900, rel=0.005)


def test_a_window_up_to_flat_goes_by_the_force_of_the_plates():
    disc = springfem.Disc(**DISC)
    result = springfem.solve(disc, deflection="100%", level=0, window={"max_force": 1e9})
    assert checks(result)["window_1_max_force_N"].value == result.fem.force[-1]
    assert result.fem.force[-1] > 1.1 * result.fem.figures["force_N"]


@BOTH
def test_a_clutch_is_judged_new_or_worn_whichever_is_worse(answer):
    case = springfem.read_case(EXAMPLES / "clutch.toml")
    result = answer(case.replace({"clutch.torque": "110 ft lbf"}), level=0, points=4)
    found, judged = figures(result), checks(result)
    new, worn = (2 * 0.27 * 0.084 * found[key] for key in ("installed_force_N", "worn_force_N"))
    assert (found["torque_capacity_Nm"], found["worn_torque_capacity_Nm"]) == pytest.approx(
        (new, worn)
    )
    torque = judged["torque_capacity_Nm"]
    assert (torque.value, torque.limit) == pytest.approx((min(new, worn), 1.2 * 149.14), rel=1e-4)
    assert judged["plate_lift_mm"].value == min(found["plate_lift_mm"], found["worn_plate_lift_mm"])
    assert judged["peak_release_force_N"].value == found["worn_peak_release_force_N"]


STEEP = {"spring.thickness": 0.6, "spring.free_height": 2.2, "load.support": "lines"}
HOT = {"load.deflection": 0.05, "load.temperature": 150}
TORQUE = {"torque": 100, "friction_radius": 80, "lining_friction": 0.3}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"window": {"deflection": 1.2, "min_force": 1}}, "outside the stroke"),
        ({"window": {"height": 3.5, "min_force": 1}}, "outside the stroke"),
        ({"window": {"deflection": 1, "min_force": 1}, "load.force": 500}, "outside the stroke"),
        ({"window": {"max_force": 1, "stroke": "back"}}, "window.stroke"),
        ({"window": 3}, "must be a table"),
        ({"window": {"deflection": 0.5, "min_force": 1}, "housing": {}}, "point of assembly"),
        ({"window": {"max_force": 1}, "housing": {}}, "point of assembly"),
        ({"window": {"deflection": [0.99, 1], "max_force": 1}, "housing": {}}, "point of assembly"),
        ({"housing": {}, "load.deflection": "100%"}, "all but flat"),
        ({"housing": {}, "impact": {"mass": 1, "speed": 1}}, "as rigid"),
        ({"housing": {"settling": 1.1}}, "housing.settling frees"),
        (HOT | {"housing": {"thermal_expansion": 3e-4}}, "frees the spring"),
        ({"housing": {"thermal_expansion": 17}}, "per kelvin"),
        (STEEP | {"load.deflection": 1.6, "housing": {"stiffness": 20}}, "snap through"),
        ({"clutch": TORQUE}, r"\[clutch\] does not apply to a disc"),
        ({"impact": {"mass": 5}}, "impact.speed is missing"),
        ({"impact": {"mass": 5, "speed": "3 kg"}}, "no unit of speed"),
        ({"service.preset": True, "material": "NiTi"}, "not NiTi"),
    ],
)
def test_a_job_that_cannot_be_is_refused_with_its_cause(changes, cause):
    case = springfem.Case.from_dict({"spring": DISC, "load": {"deflection": 1}})
    with pytest.raises(springfem.InputError, match=cause):
        springfem.formula(case.replace(changes))


@pytest.mark.parametrize("name", ["flange", "buffer", "clutch"])
def test_an_example_passes_and_is_stored_whole(name, tmp_path):
    case = springfem.read_case(EXAMPLES / f"{name}.toml")
    case.save(tmp_path / "case.toml")
    assert springfem.read_case(tmp_path / "case.toml") == case
    result = springfem.formula(case)
    (tmp_path / "result.json").write_text(json.dumps(result.to_dict()))
    assert springfem.read_result(tmp_path).to_dict() == result.to_dict()
    assert not result.assessment.verdict.is_failure


@pytest.mark.parametrize("method", ["formula", "fem"])
def test_a_sweep_has_the_figures_of_the_job_and_counts_its_failed_checks(method, tmp_path):
    case = rings(impact={"mass": 100, "speed": 1}, window={"deflection": 20, "max_force": 1e9})
    masses = [100 * 2**k for k in range(9 if method == "formula" else 2)]
    sweep = springfem.sweep(case, tmp_path / "s", grid={"impact.mass": masses}, method=method)
    up, _ = rates(springfem.formula if method == "formula" else springfem.solve, 0)
    assert sweep.column("impact_deflection_mm")[0] == pytest.approx((1e5 / up) ** 0.5, rel=0.005)
    assert list(sweep.column("failed_checks")) == [mass * 1000 > up * 20**2 for mass in masses]


RANK = {"PASS": 0, "CAUTION": 1, "FAIL": 2}


@settings(max_examples=25)
@given(st.sampled_from(["disc", "clover", "slotted", "ring"]), st.floats(0.3, 0.7), st.floats(0, 1))
def test_one_duty_has_one_verdict_and_life_however_it_is_stated(name, top, start):
    case = springfem.read_case(EXAMPLES / f"{name}.toml").replace({"service.cycles": 2e5})
    free, travel = case.family.envelope.height, case.family.envelope.travel
    shares = {"load.": top, "service.preload_": top * (0.1 + 0.8 * start)}
    by_deflection = {f"{key}deflection": x * travel for key, x in shares.items()}
    found = figures(springfem.formula(case.replace(by_deflection)))
    ways = [
        by_deflection,
        {f"{key}deflection": f"{100 * x}%" for key, x in shares.items()},
        {f"{key}height": free - x * travel for key, x in shares.items()},
    ]
    if found["rate_N_per_mm"] > 0:
        ways += [
            {"load.force": found["force_N"], "service.preload_force": found["preload_force_N"]}
        ]
    results = [springfem.formula(case.replace(each)) for each in ways]
    lives = [checks(each)["fatigue_life_cycles"].value or 0 for each in results]
    assert len({each.assessment.verdict for each in results}) == 1
    assert lives == pytest.approx([lives[0]] * len(ways), rel=0.01)


@settings(max_examples=25)
@given(st.floats(10, 3000), st.floats(1, 3), st.floats(0, 8), st.floats(0, 0.15))
def test_a_harder_job_never_gets_a_better_verdict(mass, harder, settling, friction):
    def rank(times):
        struck = rings(**{"load.friction": friction}, impact={"mass": mass * times, "speed": 1})
        held = {"housing": {"settling": settling * min(times, 2), "stiffness": 1e5}}
        held |= {"window": {"deflection": 20, "min_force": 12e3}, "impact": None}
        cases = struck, struck.replace(held)
        return [RANK[springfem.formula(each).assessment.verdict] for each in cases]

    assert all(one <= other for one, other in zip(rank(1), rank(harder), strict=True))


@pytest.mark.parametrize("text", ["18e-6 /K", "18e-6 1/°C", "10e-6 1/°F", "10e-6 /F", "18 ppm/K"])
def test_an_expansion_is_read_with_its_unit(text):
    case = rings(**{"material.thermal_expansion": text}, housing={"thermal_expansion": text})
    assert case.housing.thermal_expansion == case.material.thermal_expansion == pytest.approx(18e-6)


def test_a_design_for_an_impact_stops_the_mass_and_its_case_file_carries_its_windows(tmp_path):
    need = tomllib.loads((EXAMPLES / "need_buffer.toml").read_text()) | {"mesh": {"level": 0}}
    springfem.design(need).save(tmp_path)
    result = springfem.solve(springfem.read_case(tmp_path / "design_1.toml"))
    found, start = figures(result), result.assessment.points[0].deflection
    stroke = found["impact_deflection_mm"] - start
    assert (found["preload_force_N"] + found["impact_force_N"]) / 2 * stroke == pytest.approx(
        1200 / 2 * 1000, rel=0.005
    )
    for name in "window_1_min_force_N", "window_2_max_force_N", "impact_capacity_J":
        assert checks(result)[name].verdict == "pass"


@pytest.mark.parametrize("at", ["plate", "bearing"])
def test_a_search_has_the_same_limits_of_a_clutch_as_the_formula(at):
    case = springfem.read_case(EXAMPLES / "clutch.toml").replace({"load.at": at})
    batch = case.with_arrays({"spring.thickness": np.array([2.3, 2.5])}).family
    limits = batch.handbook.limits(by_formula(batch, np.array([[0.0], [5.5]]), None))
    alone = checks(springfem.formula(case))
    assert len(limits) == 3
    for limit in limits:
        assert limit.value[0] == pytest.approx(alone[limit.name].value, rel=0.003)


@pytest.mark.full
def test_a_clutch_is_sized_by_its_torque_lift_and_release_force():
    limits = {"safety_factor": 1.2, "min_plate_lift": 1.3, "max_release_force": 1500}
    need = {
        "window": {"deflection": [2.2, 3.7], "min_force": 1000},
        "spring": {"type": "diaphragm"},
        "clutch": {"torque": 170, "friction_radius": 84, "lining_friction": 0.27} | limits,
        "load": {"release_travel": 8},
        "service": {"max_outer_diameter": 210},
        "design": {"count": 1},
    }
    found = figures(springfem.solve(springfem.design(need).designs[0].case))
    for state, clamp in ("", "installed_force_N"), ("worn_", "worn_force_N"):
        assert 2 * 0.27 * 0.084 * found[clamp] >= 1.2 * 170
        assert found[f"{state}plate_lift_mm"] >= 1.3
        assert found[f"{state}peak_release_force_N"] <= 1500


@BOTH
def test_a_clutch_must_carry_its_torque_in_the_valley_between_new_and_worn(answer):
    changes = {"load.installed_deflection": 5.4, "load.wear": 2, "load.release_travel": 5}
    result = answer(springfem.read_case(EXAMPLES / "clutch.toml").replace(changes), level=0)
    check, valley = checks(result)["torque_capacity_Nm"], figures(result)["valley_force_N"]
    assert check.value == pytest.approx(2 * 0.27 * 0.084 * valley, rel=0.005)
    assert check.verdict == "fail"


def test_a_hot_housing_does_not_hide_the_stress_of_assembly():
    case = springfem.read_case(EXAMPLES / "flange.toml").replace({"service.max_stress": 1100})
    cold = checks(springfem.formula(case, housing=None, temperature=20))["peak_stress_MPa"]
    housed = springfem.formula(case)
    assert checks(housed)["peak_stress_MPa"].value == pytest.approx(cold.value)
    assert checks(housed)["peak_stress_MPa"].verdict == cold.verdict == "fail"
    assert all(point.peak_stress > 0 for point in housed.assessment.points)


def test_crushing_a_spring_takes_none_of_an_impact():
    struck = {"deflection": "100%", "level": 0, "impact": {"mass": 1, "speed": 1}}
    few, many = (springfem.solve(springfem.Disc(**DISC), points=k, **struck) for k in (5, 40))
    capacity = figures(many)["impact_capacity_J"]
    assert figures(few)["impact_capacity_J"] == pytest.approx(capacity, rel=0.01)
    assert capacity < figures(many)["energy_J"]


def test_a_window_in_a_housing_feels_the_peak_that_it_settles_through():
    steep = {"spring.thickness": 1, "spring.free_height": 3, "load.deflection": 1.8}
    case = springfem.Case.from_dict({"spring": DISC, "load": {"deflection": 1}}).replace(steep)
    peak = springfem.formula(case, points=200).formula.force.max()
    window = {"deflection": 1.8, "max_force": 0.99 * peak}
    check = checks(springfem.formula(case, housing={"settling": 1.2}, window=window))
    assert check["window_1_max_force_N"].value == pytest.approx(peak, rel=0.001)


def test_a_window_in_a_housing_goes_by_the_catalogue_on_a_standard_size():
    held = {"housing": {"stiffness": 1e5}, "window": {"deflection": "75%", "max_force": 6400}}
    result = springfem.solve(springfem.Disc(size="A40"), deflection="75%", **held)
    assert checks(result)["window_1_max_force_N"].value == pytest.approx(6500, rel=0.002)


def test_a_comparison_leaves_the_job_out():
    case = springfem.read_case(EXAMPLES / "flange.toml").replace({"mesh.level": 0})
    assert springfem.compare(case, EXAMPLES / "measured_disc.csv").status == "ok"
