"""The scatter and its force limits, against real solves of springs that deviate."""

import json
from dataclasses import replace

import numpy as np
import pytest

import springfem
from springfem import Case, Disc, InputError
from springfem.analysis.result import Result
from springfem.case.tolerance_bands import bands, nominal
from springfem.checks.samples import draw
from springfem.report import curves, summary
from springfem.report.chart import BAND, LIMIT_COLOUR
from tests.found import unchecked, warned

CLOVER = Case.from_dict(
    {
        "spring": {"type": "clover", "outer_diameter": 28, "inner_diameter": 10.5}
        | {"thickness": 0.5, "cone_height": 2.117},
        "material": {"name": "17-7PH"},
        "load": {"height": 1.131},
        "tolerances": {"cone_height": 0.1, "min_force": 170, "max_force": 192, "min_share": "99%"},
    }
)
CLUTCH = Case.from_dict(
    {
        "spring": {"type": "diaphragm", "release": "push", "thickness": 2.8, "cone_angle": 11.5}
        | {"outer_diameter": 228, "inner_diameter": 182}
        | {"outer_support_diameter": 224, "inner_support_diameter": 186}
        | {"fingers": 18, "tip_diameter": 38, "bearing_diameter": 46}
        | {"slot_width": 3.4, "window_width": 10, "window_length": 18},
        "material": {"name": "51CrV4", "tensile_strength": 1550},
        "load": {"deflection": 7, "installed_deflection": 4.2, "wear": 1.6}
        | {"release_travel": 8, "bearing_contact": "point"},
        "service": {"cycles": 1e6},
        "tolerances": {"thickness": 0.03, "cone_angle": 0.2, "min_force": 7500, "min_share": "99%"},
    }
)
VALVE = Case.from_dict(
    {
        "spring": {"type": "disc", "size": "B40"},
        "material": {"name": "51CrV4"},
        "stack": {"series": 6},
        "load": {"deflection": 4.2},
        "service": {"preload_deflection": 1.5, "cycles": 200_000},
        "tolerances": {"min_force": 3000, "max_force": 4000},
    }
)
COARSE = {"mesh.level": 0}
B40 = Disc(outer_diameter=40, inner_diameter=20.4, thickness=1.5, free_height=2.65)


def forces(case, changes, by=springfem.solve):
    """Of one real spring, by working point."""
    points = by(case.replace(changes | {"tolerances": None})).assessment.points
    return {point.name: point.force for point in points if np.isfinite(point.force)}


def propagated(case, sigmas, by=springfem.solve):
    """The standard deviation at each working point, from springs one to either side."""
    halves = []
    for key, sigma in sigmas.items():
        value = nominal(case.inputs, key)
        low, high = (forces(case, {key: value + step}, by) for step in (-sigma, sigma))
        halves.append([(high[name] - low[name]) / 2 for name in low])
    return dict(zip(low, np.linalg.norm(halves, axis=0), strict=True))


def spreads(result):
    return {point.name: point.standard_deviation for point in result.scatter.points}


def failed(result):
    return {check.name: check for check in result.checks if check.verdict == "fail"}


@pytest.fixture(scope="module")
def clover():
    return springfem.solve(CLOVER)


@pytest.fixture(scope="module")
def clutch():
    return springfem.solve(CLUTCH.replace(COARSE))


@pytest.mark.parametrize("by", [springfem.formula, springfem.solve])
@pytest.mark.parametrize(
    ("limits", "broken"),
    [
        ({"min_force": 3000, "max_force": 4000}, 3000),
        ({"max_force": 2000}, 2000),
        ({"max_force": 2140, "min_share": "1%"}, 2140),  # which enough of the parts keep
    ],
)
def test_a_nominal_spring_outside_its_force_limits_fails(by, limits, broken):
    result = by(VALVE.replace({"tolerances": limits}))
    assert result.assessment.verdict == "FAIL"
    assert failed(result)["nominal_force_N"].limit == broken
    assert "share_in_force_window" not in unchecked(result)


def test_a_nominal_spring_within_its_force_limits_passes():
    result = springfem.solve(VALVE.replace({"tolerances.min_force": 2100}))
    assert result.assessment.verdict == "PASS"


def test_a_clutchs_force_limits_are_of_its_new_clamp_load(clutch):
    assert clutch.assessment.verdict == "FAIL"
    assert clutch.scatter.mean == pytest.approx(6602, rel=0.01)
    assert clutch.scatter.share_in_window == 0


def test_a_clutch_has_the_scatter_of_real_solves_at_each_working_point(clutch):
    real = propagated(clutch.case, {"spring.thickness": 0.01, "spring.cone_angle": 0.2 / 3})
    assert len(real) == 5
    assert spreads(clutch) == pytest.approx(real, rel=0.02)


@pytest.mark.parametrize("load", [{}, {"load.at": "bearing", "load.deflection": 25}])
def test_the_formula_scatters_a_clutch_at_each_working_point_wherever_it_is_pushed(load):
    result = springfem.formula(CLUTCH.replace(load))
    sigmas = {"spring.thickness": 0.01, "spring.cone_angle": 0.2 / 3}
    real = propagated(result.case, sigmas, springfem.formula)
    assert spreads(result) == pytest.approx(real, rel=0.01)
    clamp_load = result.formula.figures["installed_force_N"]
    assert result.scatter.mean == pytest.approx(clamp_load, rel=1e-3)


def test_a_clover_scatters_by_the_slope_of_finite_elements(clover):
    assert clover.scatter.standard_deviation == pytest.approx(5.7, rel=0.02)
    assert set(failed(clover)) == {"share_in_force_window"}


def test_an_input_that_the_formula_ignores_has_its_slope_from_finite_elements():
    case = CLOVER.replace(COARSE | {"tolerances": {"ribbon_width": 0.15}})
    result = springfem.solve(case)
    real = propagated(case, {"spring.ribbon_width": 0.05})
    assert spreads(result) == pytest.approx(real, rel=0.03)
    assert "scatter_incomplete" not in warned(result)


@pytest.mark.parametrize("by", [springfem.formula, springfem.solve])
def test_the_preload_scatters_on_loading_and_on_the_way_back(by):
    options = {"height": 1.9, "friction": 0.1, "service": {"preload_height": 2.3}, "level": 0}
    result = by(B40, tolerances={"free_height": 0.06, "friction": 0.06}, **options)
    real = propagated(result.case, {"spring.free_height": 0.02, "load.friction": 0.02}, by)
    assert len(real) == 3
    assert spreads(result) == pytest.approx(real, rel=0.02)


def test_a_formed_spring_at_a_fixed_height_scatters_by_what_its_set_leaves():
    disc, preset = Disc(size="A40", free_height=3.5), {"dimensions": "formed"}
    options = {"height": 2.6, "service": {"preload_height": 3.0}, "level": 2, "points": 4}
    result = springfem.solve(disc, preset=preset, tolerances={"free_height": 0.1}, **options)
    real = propagated(result.case, {"spring.free_height": 0.1 / 3})
    assert spreads(result) == pytest.approx(real, rel=0.05)


def test_samples_that_the_plates_crush_are_warned_of():
    options = {"deflection": "97%", "level": 0, "tolerances": {"free_height": 0.02}}
    assert "scatter_near_solid" in warned(springfem.solve(B40, **options))


def test_a_spring_that_cannot_be_solved_leaves_the_formulas_slope_and_a_warning(monkeypatch):
    simulate = springfem.analysis._simulate

    def only_of_that_thickness(family, progress):
        if family.spring.thickness != B40.thickness:
            raise InputError("It cannot be meshed.")
        return simulate(family, progress)

    monkeypatch.setattr(springfem.analysis, "_simulate", only_of_that_thickness)
    options = {"deflection": 0.7, "tolerances": {"thickness": 0.03, "youngs_modulus": "1%"}}
    solved, formula = (by(B40, **options) for by in (springfem.solve, springfem.formula))
    assert warned(solved)["scatter_by_formula"]["keys_text"] == "spring.thickness"
    one, other = (x.scatter.standard_deviation / x.scatter.mean for x in (solved, formula))
    assert one == pytest.approx(other, rel=1e-3)


def read_back(result, folder):
    return Result.from_dict(json.loads(json.dumps(result.to_dict(), allow_nan=False)), folder)


def test_the_band_of_a_stored_result_has_the_slopes_of_its_scatter(clover, tmp_path):
    stored = read_back(clover, tmp_path)
    assert stored.scatter == clover.scatter
    (band,) = (line for line in curves.force_chart(stored, "mm").lines if line.style == BAND)
    expected = [clover.scatter.percentiles[key] for key in ("1", "99")]
    assert band.y[band.x == band.x.max()] == pytest.approx(expected, rel=0.003)


def test_the_report_has_each_working_point_and_the_limit_where_it_was_checked(clutch):
    def limit_at(result):
        lines = curves.force_chart(result, "mm").lines
        return [np.mean(x.x) for x in lines if x.colour == LIMIT_COLOUR and x.y == [7500, 7500]]

    assert [row[0] for row in summary.scatter_rows(clutch, "mm")[1:]] == list(spreads(clutch))
    assert limit_at(clutch) == pytest.approx([4.2])
    of_earlier_release = replace(clutch, scatter=replace(clutch.scatter, points=(), band=None))
    assert limit_at(of_earlier_release) == pytest.approx([7])


@pytest.mark.full
@pytest.mark.parametrize(
    ("case", "tolerances"),
    [
        (CLOVER, {"cone_height": 0.1}),
        (CLOVER, {"cone_height": 0.1, "thickness": 0.015, "inner_diameter": 0.1}),
        (CLUTCH, {"thickness": 0.03, "cone_angle": 0.2, "inner_diameter": 0.5}),
    ],
    ids=["clover", "clover_in_three", "clutch"],
)
def test_the_scatter_is_within_5_percent_of_that_of_200_real_solves(case, tolerances):
    """Both have the same draws, so that the noise of the sampling cancels."""
    case = case.replace({"tolerances": tolerances | {"samples": 200}})
    result, draws = springfem.solve(case), draw(case, bands(case.family))
    fixed = {"mesh.level": result.fem.level}
    if case.spring.type == "clover":  # a default does not follow the bore
        fixed["spring.ribbon_width"] = nominal(case.inputs, "spring.ribbon_width")
    real = [
        forces(case, fixed | {key: nominal(case.inputs, key) + draws[key][n] for key in draws})
        for n in range(200)
    ]
    for point in result.scatter.points:
        force = np.array([each[point.name] for each in real])
        print(f"{point.name}: {point.standard_deviation:.4g} N, for {force.std():.4g} N")
        assert point.standard_deviation == pytest.approx(force.std(), rel=0.05)
        ends = [point.percentiles["1"], point.percentiles["99"]]
        assert ends == pytest.approx(np.percentile(force, [1, 99]), abs=0.1 * force.std())
