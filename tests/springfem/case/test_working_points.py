"""Working points by height, percentage and force. The deflections follow from the dimensions."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import springfem
from springfem import Case, Disc, InputError

A40 = Disc(size="A40")  # l0 3.15, t 2.25; the catalogue has 6500 N at 0.675 mm
EXAMPLES = Path(__file__).parents[3] / "examples"
TABLES = {"spring": {"type": "disc", "size": "A40"}}


def figures(subject, **options):
    return springfem.formula(subject, **options).formula.figures


@pytest.mark.parametrize(
    "point", [{"deflection": "75%"}, {"deflection": " 75,0 % "}, {"height": "0.2475 cm"}]
)
def test_a_stated_point_gives_the_catalogue_force(point):
    assert figures(A40, **point)["force_N"] == pytest.approx(6500, abs=1)


def test_with_contact_flats_a_percentage_is_of_the_nominal_cone_and_a_height_is_real():
    disc = Disc(size="A200")  # l0 16.2, t 12, t' 11.25
    assert figures(disc, deflection="75%")["deflection_mm"] == pytest.approx(3.15)
    assert figures(disc, height=11.25)["deflection_mm"] == pytest.approx(4.95)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.integers(1, 4), st.integers(1, 30), st.floats(0.01, 1))
def test_a_stack_is_as_high_as_the_standard_says(nested, series, share):
    height = series * (3.15 + (nested - 1) * 2.25 - share * 0.9)
    for point in {"height": height}, {"deflection": f"{100 * share}%"}:
        found = figures(A40, parallel=nested, series=series, **point)
        assert found["deflection_mm"] == pytest.approx(share * 0.9 * series)


def test_a_progressive_stack_adds_up_its_sets():
    sets = [{"series": 2}, {"size": "C40"}]  # C40: l0 2.3, t 1
    assert figures(A40, sets=sets, height=7.6)["deflection_mm"] == pytest.approx(1.0)
    assert figures(A40, sets=sets, deflection="50%")["deflection_mm"] == pytest.approx(1.55)


def test_a_hot_spring_is_taller_at_the_same_height():
    material = {"youngs_modulus": 206e3, "thermal_expansion": 1e-5}
    found = figures(A40, height=2.5, temperature=120, material=material)
    assert found["deflection_mm"] == pytest.approx(3.15 * 1.001 - 2.5)


@pytest.mark.parametrize("name", ["wave", "clover", "ring", "diaphragm"])
def test_every_family_is_halfway_between_free_and_solid_at_50_percent(name):
    case = springfem.read_case(EXAMPLES / f"{name}.toml").replace({"load.deflection": "50%"})
    envelope = case.family.envelope
    by_height = case.replace({"load.height": (envelope.height + envelope.solid_height) / 2})
    assert figures(by_height)["force_N"] == pytest.approx(figures(case)["force_N"])


def test_a_stated_point_is_saved_as_stated_and_follows_a_change(tmp_path):
    case = Case.from_dict(TABLES | {"load": {"deflection": "75%"}})
    case.save(tmp_path / "case.toml")
    thinner = springfem.read_case(tmp_path / "case.toml").replace({"spring.thickness": 2.15})
    assert figures(thinner)["deflection_mm"] == pytest.approx(0.75)
    assert thinner.replace({"load.height": 3}).to_dict()["load"].keys() & {"deflection"} == set()
    assert "75%" in repr(case)


@pytest.mark.parametrize("preload", [{"deflection": "25%"}, {"height": 2.925}])
def test_both_answers_give_the_force_at_both_points(preload):
    service = {f"preload_{key}": value for key, value in preload.items()}
    result = springfem.solve(A40, height=2.475, service=service, level=0)
    lower = springfem.solve(A40, deflection=0.225, level=0, points=1)
    for answer, alone in (result.fem, lower.fem), (result.formula, lower.formula):
        assert answer.figures["preload_force_N"] == pytest.approx(alone.force[-1], rel=1e-3)
        assert answer.figures["working_force_N"] == pytest.approx(answer.force[-1])


def test_a_stated_height_is_held_under_tolerances():
    scatter = {"free_height": 0.05, "samples": 2000}

    def spread(tolerances, **point):
        return springfem.formula(A40, tolerances=tolerances, **point).scatter.standard_deviation

    held = spread(scatter | {"fixed": "height"}, deflection=0.675)
    assert spread(scatter, height=2.475) == pytest.approx(held)
    assert spread(scatter, deflection="75%") == pytest.approx(spread(scatter, deflection=0.675))


@pytest.mark.parametrize(
    ("load", "expected"),
    [
        ({"deflection": "75%"}, lambda t: 0.75 * (3.15 - t)),
        ({"height": 2.6}, lambda t: 0.55 + 0 * t),
    ],
)
def test_a_stated_point_follows_each_design_of_a_sweep(load, expected, tmp_path):
    thickness = np.linspace(2, 2.4, 9)
    case = Case.from_dict(TABLES | {"load": load, "service": {"preload_deflection": "20%"}})
    grid = {"spring.thickness": thickness.tolist()}
    done = springfem.sweep(case, tmp_path, grid=grid, method="formula")
    assert done.column("deflection_mm") == pytest.approx(expected(thickness))
    lower = figures(Disc(size="A40", thickness=2.2), deflection=0.19)["force_N"]
    assert done.column("preload_force_N")[4] == pytest.approx(lower)


def test_percentages_can_be_swept_as_a_range(tmp_path):
    grid = {"load.deflection": {"start": "25%", "stop": "75%", "step": "25%"}}
    case = Case.from_dict(TABLES | {"load": {"force": 1}})
    done = springfem.sweep(case, tmp_path, grid=grid, method="formula")
    assert done.column("deflection_mm") == pytest.approx([0.225, 0.45, 0.675])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"height": 2.2}, r"load.height 2.2 mm is under the solid height \(2.25 mm\)"),
        ({"height": 3.15}, r"not under the free height \(3.15 mm\)"),
        ({"height": 3, "series": 2}, "4.5 mm for the whole stack"),
        ({"height": 3, "force": 9}, "load.height 3 mm and load.force 9 N are both given"),
        ({"deflection": "120%"}, "120% is past the most"),
        ({"deflection": "-5%"}, "out of range"),
        ({"deflection": "half%"}, "not a percentage"),
        ({"height": 3, "service": {"preload_height": 2.9}}, "preload_height 2.9 mm.*Raise it"),
        ({"height": 3, "service": {"preload_height": 3.2}}, "over the free height"),
    ],
)
def test_a_point_that_cannot_be_is_refused_in_its_own_terms(options, words):
    with pytest.raises(InputError, match=words):
        springfem.formula(A40, **options)


def test_a_point_of_a_formed_spring_is_that_of_the_finished_one():
    options = {"preset": {"dimensions": "formed"}, "level": 0, "points": 2}
    found = springfem.solve(A40, height=2.6, **options).fem.figures
    assert found["set_mm"] > 0.01
    assert found["deflection_mm"] == pytest.approx(3.15 - found["set_mm"] - 2.6, abs=1e-3)
    with pytest.raises(InputError, match="not under the free height"):
        springfem.solve(A40, height=3.145, **options)


def test_a_least_travel_is_checked():
    checks = springfem.formula(A40, force=900, series=2, service={"min_travel": 2}).checks
    travel = next(check for check in checks if check.name == "travel_mm")
    assert (travel.value, travel.verdict) == (pytest.approx(1.8), "fail")
