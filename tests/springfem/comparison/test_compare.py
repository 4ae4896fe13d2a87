"""`compare` against CalculiX's curves, and `--fit` against made-up ones with known values."""

import json
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import binom, linregress, t

import springfem
from springfem.comparison.intervals import spread
from springfem.comparison.measured import MeasuredCurve, read_measured
from springfem.comparison.models import Setup
from springfem.comparison.run import case_of_test, compare
from springfem.core.errors import InputError
from springfem.simulation.load_path import LoadPath

ROOT = Path(__file__).parents[3]
CASES = ROOT / "validation/data/cases"
DISC = springfem.read_case(CASES / "disc_a40.toml")
COARSE = DISC.replace({"mesh.level": 0})
TRUE = {"spring.thickness": 2.21, "load.friction": 0.08}


@cache
def exact(level=0, loop=True, top=0.66, **changes):
    """A curve solved at each of its own points, which are not those that `compare` solves."""
    case = DISC.replace(changes or TRUE)
    up = np.linspace(0, top, 42)
    path = np.concatenate([up, up[-2::-1]]) if loop else up
    force = LoadPath(case.family, level, lambda _: None).follow(path).force
    return MeasuredCurve(path, force, np.arange(len(path)) >= len(up))


def noisy(curve, seed=0, noise=20.0, offset=0.0, force_offset=0.0):
    force = curve.force + np.random.default_rng(seed).normal(force_offset, noise, len(curve.force))
    return MeasuredCurve(curve.deflection + offset, force, curve.unloading)


def covers(comparison, key, value):
    found = comparison.fit.values[key]
    return found.low <= value <= found.high


def warned(comparison, words):
    return any(words in warning for warning in comparison.warnings)


def run(*arguments):
    command = [sys.executable, "-m", "springfem", "compare", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT, check=False)


def test_the_errors_against_calculix_are_small_for_elements_and_as_known_for_the_formula():
    comparison = compare(DISC, CASES / "disc_a40.csv")
    assert abs(comparison.fem_errors.largest) < 0.005
    # EN 16983 lists 6500 N for this disc, where CalculiX gives 6245.3 N.
    assert comparison.formula_errors.largest == pytest.approx(6500 / 6245.3 - 1, abs=2e-4)
    assert comparison.formula_errors.largest_at == 0.675
    assert comparison.fit is None


def test_a_test_that_reads_a_tenth_high_gives_that_error():
    curve = exact(loop=False)
    high = MeasuredCurve(curve.deflection, 1.1 * curve.force, curve.unloading)
    errors, shares = compare(COARSE.replace(TRUE), high).fem_errors, curve.force / curve.force[-1]
    assert errors.largest == pytest.approx(-1 / 11, abs=1e-4)
    assert errors.mean == pytest.approx(-shares.mean() / 11, abs=1e-4)
    assert errors.rms == pytest.approx(np.sqrt(np.mean(shares**2)) / 11, abs=1e-4)


def test_the_steep_fall_after_the_turn_is_followed_between_the_solved_points():
    case = COARSE.replace({"load.friction": 0.3})
    path = np.concatenate([np.linspace(0, 0.66, 12), 0.66 - np.geomspace(1e-4, 0.6, 50)])
    force = LoadPath(case.family, 0, lambda _: None).follow(path).force
    comparison = compare(case, MeasuredCurve(path, force, np.arange(len(path)) >= 12))
    assert abs(comparison.fem_errors.largest) < 0.005


def test_a_fit_recovers_thickness_and_friction_within_its_intervals():
    comparison = compare(DISC, noisy(exact(level=4)), fit=["thickness", "friction"])
    assert comparison.status == "ok"
    for key, value in TRUE.items():
        assert covers(comparison, key, value)
    thickness = comparison.fit.values["spring.thickness"]
    assert 0 < thickness.mesh_error < thickness.high - thickness.value < 0.005
    assert comparison.result.fem.force_error < 0.005
    assert comparison.case.spring.thickness == thickness.value
    assert comparison.case.load.deflection == DISC.load.deflection
    assert not warned(comparison, "told apart")


@pytest.mark.parametrize("offset", [-0.03, 0.05, 150.0])
def test_a_fit_recovers_the_modulus_and_the_offset(offset):
    curve = noisy(exact(loop=False, **{"material.youngs_modulus": 197e3}), noise=5, offset=offset)
    comparison = compare(COARSE, curve, fit=["modulus", "zero offset"])
    assert covers(comparison, "material.youngs_modulus", 197e3)
    assert covers(comparison, "offset", offset)
    assert [found.unit for found in comparison.fit.values.values()] == ["MPa", "mm"]


def test_the_force_offset_is_the_mean_error():
    curve = exact(loop=False)
    shifted = noisy(curve, force_offset=-80)
    found = compare(COARSE.replace(TRUE), shifted, fit="force_offset").fit.values["force_offset"]
    assert found.value == pytest.approx((shifted.force - curve.force).mean(), abs=0.2)


def test_a_fit_takes_in_points_that_the_nominal_spring_could_not_reach():
    curve = noisy(exact(loop=False, top=0.97, **{"spring.thickness": 2.15}))
    assert warned(compare(COARSE, curve), "Left out 3 of 42 points")
    comparison = compare(COARSE, curve, fit=["thickness"])
    assert len(comparison.deflection) == 42
    assert covers(comparison, "spring.thickness", 2.15)


@pytest.mark.full
def test_friction_that_is_not_there_is_fitted_as_none():
    curve = noisy(exact(**{"load.friction": 0.0}), seed=1)
    comparison = compare(COARSE, curve, fit=["friction"])
    found = comparison.fit.values["load.friction"]
    assert (comparison.status, found.low) == ("ok", 0)
    assert found.high < 0.01


@pytest.mark.parametrize("other", ["youngs_modulus", "friction"])
def test_two_keys_that_both_scale_the_curve_cannot_be_told_apart(other):
    comparison = compare(COARSE, noisy(exact(loop=False)), fit=["thickness", other])
    assert warned(comparison, f"{other} cannot be told apart")


def test_fitting_the_wrong_key_is_not_passed_off_as_a_good_fit():
    curve = noisy(exact(loop=False, **{"spring.free_height": 3.7}), noise=5)
    comparison = compare(COARSE, curve, fit=["modulus"])
    assert warned(comparison, "follow a pattern")
    assert warned(comparison, "material.youngs_modulus moved by +")


def test_a_fit_that_runs_into_a_limit_of_the_case_is_incomplete():
    curve = exact(loop=False, **{"material.youngs_modulus": 300e3})
    comparison = compare(COARSE, curve, fit=["poisson_ratio"])
    assert comparison.status == "incomplete"
    assert "did not settle" in comparison.warnings[0]
    assert "at most 0.49" in comparison.warnings[0]


def test_slack_is_pointed_out_and_does_not_flatter_the_errors():
    curve, slack = exact(loop=False), np.linspace(-0.1, -0.001, 100)
    deflection, force = np.append(slack, curve.deflection), np.append(0 * slack, curve.force)
    loading = np.zeros(len(force), dtype=bool)
    assert warned(compare(COARSE, MeasuredCurve(deflection + 0.1, force, loading)), "--fit offset")
    with_slack = compare(COARSE, MeasuredCurve(deflection, force, loading))
    assert with_slack.fem_errors == compare(COARSE, curve).fem_errors
    assert not warned(with_slack, "--fit offset")


def test_up_to_leaves_out_points_but_unloads_from_the_real_turn():
    comparison = compare(COARSE.replace(TRUE), exact(), up_to="0.02 in")
    assert 0.49 < comparison.deflection.max() <= 0.508
    assert abs(comparison.fem_errors.largest) < 1e-3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fit": ["thicknes"]}, "Did you mean thickness"),
        ({"fit": ["load.deflection"]}, "nothing that can be fitted"),
        ({"fit": ["type"]}, "cannot vary"),
        ({"fit": ["edge_radius"]}, "--set spring.edge_radius="),
        ({"fit": ["density"]}, "material.density has no effect"),
        ({"fit": ["thickness"], "up_to": 0.02}, r"more points under load \(1\) than keys \(1\)"),
        ({"up_to": 0.001}, "leaves no point"),
    ],
)
def test_what_cannot_be_fitted_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        compare(COARSE, exact(loop=False), **options)


def test_a_test_far_past_the_travel_names_the_flag_for_positions():
    with pytest.raises(InputError, match=r"travel of 0\.9 mm.*--zero"):
        compare(DISC, noisy(exact(), offset=150))


def test_a_solve_that_stops_short_is_marked_and_compared_as_far_as_it_got(monkeypatch):
    import fem

    advance = fem.Solver.advance

    def failing(self, load, *options):
        if load > 0.4:
            raise fem.NoEquilibrium("made to fail")
        return advance(self, load, *options)

    curve = exact()
    monkeypatch.setattr(fem.Solver, "advance", failing)
    comparison = compare(COARSE, curve, fit=["thickness"])
    assert (comparison.status, comparison.fit) == ("incomplete", None)
    assert comparison.warnings[0].startswith("Nothing was fitted")
    reached = ~curve.unloading & (curve.deflection < 0.39)
    assert np.isfinite(comparison.fem_force).tolist() == reached.tolist()
    assert "INCOMPLETE" in str(comparison)
    json.dumps(comparison.to_dict(), allow_nan=False)


def test_the_interval_of_a_straight_line_is_the_textbook_s():
    x = np.linspace(0, 1, 24)
    y = 2 * x + 0.1 * (-1.0) ** np.arange(24) * np.sin(
        np.pi * x
    )  # least noise where it counts most
    line = linregress(x, y)
    found = spread(np.column_stack([x, x**0]), line.intercept + line.slope * x - y)
    assert found.half_widths[0] == pytest.approx(t.ppf(0.975, 22) * line.stderr)


@pytest.mark.parametrize(
    ("noise", "least"),
    [
        (lambda white, x: white, 0.935),
        (lambda white, x: white * x**2, 0.935),
        (lambda white, x: lfilter([1], [1, -0.8], white), 0.9),  # a filtered load cell
    ],
)
def test_intervals_cover_the_truth_for_each_kind_of_noise(noise, least):
    x, random = np.linspace(0.01, 1, 400), np.random.default_rng(0)
    jacobian, hits = np.column_stack([x, x**2]), []
    for _ in range(1000):
        errors = noise(random.normal(size=len(x)), x)
        miss = np.linalg.lstsq(jacobian, errors)[0]
        hits.append(np.abs(miss) <= spread(jacobian, jacobian @ miss - errors).half_widths)
    print(f"covered: {np.mean(hits):.1%}")
    assert least <= np.mean(hits) <= 0.98


def test_the_command_writes_a_report_and_a_case_that_can_be_solved(tmp_path):
    name = tmp_path / "<b>test.csv"
    name.write_bytes((ROOT / "examples/measured_disc.csv").read_bytes())
    options = "--fit", "thickness", "--set", "load.friction=0.08", "--set", "mesh.level=0"
    done = run("examples/disc.toml", name, *options, "--json", "--out", tmp_path / "out")
    data = json.loads(done.stdout)
    assert done.returncode == 0
    assert data == json.loads((tmp_path / "out/comparison.json").read_text())
    assert data["fit"]["values"]["spring.thickness"]["value"] == pytest.approx(2.21, abs=0.002)
    assert springfem.read_case(tmp_path / "out/fitted.toml").to_dict() == data["case"]
    assert "<b>" not in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    again = read_measured(tmp_path / "out/comparison.csv", force_column="measured_force")
    assert again.force.tolist() == data["measured"]["force_N"]

    def shape(value):
        return {k: shape(v) for k, v in value.items()} if isinstance(value, dict) else None

    stored = json.loads((Path(__file__).parents[1] / "samples/comparison_1.json").read_text())
    assert data["measured"].pop("origin")["rows"] == 89  # the one key that was added since
    assert springfem.Case.from_dict(stored["case"]).spring.outer_diameter == 40
    assert shape(data | {"case": None}) == shape(stored | {"case": None})


def test_the_command_refuses_an_unclear_file_with_its_flag(tmp_path):
    (tmp_path / "bare.csv").write_text("deflection,force\n0,0\n0.5,4500\n")
    done = run("examples/disc.toml", tmp_path / "bare.csv")
    assert (done.returncode, done.stdout) == (2, "")
    assert "--deflection-unit" in done.stderr


def test_a_case_file_needs_no_load():
    tables = {"spring": DISC.to_dict()["spring"]}
    assert case_of_test(tables, Path("bare.toml"), exact()).load.force == exact().force.max()


@pytest.mark.full
def test_a_stack_of_unlike_sets_can_be_fitted():
    case = springfem.read_case(ROOT / "examples/progressive_stack.toml").replace({"mesh.level": 0})
    soft = springfem.solve(case.replace({"material.youngs_modulus": 195e3}), points=37).fem
    curve = noisy(MeasuredCurve(soft.deflection, soft.force, soft.force < -1))
    assert covers(compare(case, curve, fit=["modulus"]), "material.youngs_modulus", 195e3)


def test_the_test_sets_the_load_whatever_the_case_says():
    case = Setup(DISC.replace({"load.force": 100}), exact()).case
    assert (case.load.deflection, case.load.force, case.load.unload) == (0.66, None, True)


@pytest.mark.full
@pytest.mark.parametrize(
    "name", ["wave_plates", "disc_snap", "diaphragm_clamp", "clover_0896", "ring_steel"]
)
def test_every_family_fits_its_modulus_to_the_curve_of_calculix(name):
    case = springfem.read_case(CASES / f"{name}.toml")
    modulus = case.material.youngs_modulus
    start = case.replace({"material.youngs_modulus": 0.95 * modulus, "mesh.level": 1})
    comparison = compare(start, CASES / f"{name}.csv", fit=["modulus"])
    assert comparison.status == "ok"
    # Two meshes of two programs: their forces agree to about a per cent.
    assert comparison.result.case.material.youngs_modulus == pytest.approx(modulus, rel=0.015)


@pytest.mark.full
def test_the_intervals_of_thickness_and_friction_cover_the_truth_95_times_in_100():
    seeds, hits, misses = 40, dict.fromkeys(TRUE, 0), {key: [] for key in TRUE}
    for seed in range(seeds):
        comparison = compare(COARSE, noisy(exact(), seed), fit=list(TRUE))
        for key, value in TRUE.items():
            found = comparison.fit.values[key]
            hits[key] += covers(comparison, key, value)
            misses[key].append((found.value - value) / (found.high - found.value))
    print(hits, {key: np.std(values) for key, values in misses.items()})
    for key in TRUE:
        assert hits[key] >= binom.ppf(0.01, seeds, 0.95)
        assert np.std(misses[key]) > 0.35  # 1/1.96 if right: the intervals are not needlessly wide


def test_the_interval_of_a_negative_value_lies_around_it():
    key, hot = "material.modulus_coefficient", COARSE.replace({"load.temperature": 150})
    curve = noisy(exact(loop=False, **{"load.temperature": 150, key: -5e-4}), noise=5.0)
    found = compare(hot, curve, fit=[key]).fit.values[key]
    assert -6e-4 < found.low < -5e-4 < found.high < -4e-4


def test_saving_never_replaces_the_measured_file(tmp_path):
    path, content = tmp_path / "comparison.csv", "s [mm],F [N]\n0,0\n0.3,3000\n"
    path.write_text(content)
    with pytest.raises(InputError, match="would replace"):
        compare(COARSE, path).save(tmp_path)
    assert path.read_text() == content


def line(top, rate):
    way = np.linspace(0, top, 9)
    return MeasuredCurve(way, rate * way, np.zeros(9, dtype=bool))


def test_a_fit_to_a_coil_says_that_it_is_to_an_upper_bound():
    coil = springfem.read_case(ROOT / "examples/wave.toml").replace(
        {"spring.turns": 2, "spring.free_height": 8, "mesh.level": 0}
    )
    assert warned(compare(coil, line(1, 65), fit=["modulus"]), "The fit is to that bound")


def test_the_formula_of_a_formed_disc_is_that_of_the_finished_one():
    formed = COARSE.replace({"spring.free_height": 3.5, "preset.dimensions": "formed"})
    comparison = compare(formed, line(0.5, 1e4))
    left = 3.5 - comparison.result.fem.figures["set_mm"]
    finished = springfem.formula(DISC.replace({"spring.free_height": left}), deflection=0.5)
    assert comparison.formula_force[-1] == pytest.approx(finished.formula.force[-1], rel=1e-3)
