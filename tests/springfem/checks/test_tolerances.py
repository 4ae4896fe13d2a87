import json
import math

import numpy as np
import pytest

import springfem
from analytic.disc_standard import deviations
from springfem import Case, Disc, InputError
from springfem.analysis.result import Result
from tests.found import warned

A40 = {"outer_diameter": 40, "inner_diameter": 20.4, "thickness": 2.25, "free_height": 3.15}
SMALL = {"outer_diameter": 0.05, "inner_diameter": 0.05, "thickness": 0.01, "free_height": 0.02}


def run(tolerances, deflection=0.5, disc=None, by=springfem.formula):
    return by(disc or Disc(**A40), deflection=deflection, tolerances=tolerances)


def force(deflection=0.5, **changes):
    return springfem.formula(Disc(**A40 | changes), deflection=deflection).formula.force[-1]


@pytest.mark.parametrize(("distribution", "sigmas"), [("normal", 3), ("uniform", 3**0.5)])
def test_the_spread_agrees_with_linear_propagation_for_small_tolerances(distribution, sigmas):
    parts = {
        f"spring.{key}": (force(**{key: A40[key] + band}) - force(**{key: A40[key] - band})) / 2
        for key, band in SMALL.items()
    } | {"material.youngs_modulus": 0.01 * force()}
    total = math.hypot(*parts.values())
    scatter = run(SMALL | {"youngs_modulus": "1%", "distribution": distribution}).scatter
    # The standard error of a standard deviation from 100,000 samples is 0.22 %.
    assert scatter.standard_deviation == pytest.approx(total / sigmas, rel=0.007)
    assert scatter.mean == pytest.approx(force(), rel=1e-4)
    shares = {key: (part / total) ** 2 for key, part in parts.items()}
    assert scatter.influence == pytest.approx(shares, abs=0.01)
    assert next(iter(scatter.influence)) == max(shares, key=shares.get)


def test_percentiles_and_the_share_in_a_window_are_those_of_the_normal_distribution():
    window = {"min_force": 0.99 * force(), "max_force": 1.01 * force(), "min_share": 0.9}
    result = run({"youngs_modulus": "3 %"} | window)
    assert result.scatter.share_in_window == pytest.approx(0.6827, abs=0.005)
    assert result.scatter.percentiles["95"] == pytest.approx(1.01645 * force(), rel=3e-4)
    assert result.checks[-1].verdict == "fail"


def test_at_a_fixed_height_a_taller_disc_is_pressed_further():
    scatter = run({"free_height": 0.015, "fixed": "height"}).scatter
    expected = (force(0.505, free_height=3.155) - force(0.495, free_height=3.145)) / 2
    assert scatter.standard_deviation == pytest.approx(expected, rel=0.007)


def test_the_same_seed_gives_the_same_answer_and_another_does_not():
    one, again, other = (run({"seed": seed, "samples": 1000}).scatter for seed in (1, 1, 2))
    assert one == again != other


def test_the_standards_tolerances_are_the_default_and_can_be_overridden():
    assert run({}).scatter.deviations == {
        "spring.outer_diameter": [-0.25, 0],
        "spring.inner_diameter": [0, 0.21],
        "spring.thickness": [-0.12, 0.04],
        "spring.free_height": [-0.1, 0.2],
        "material.youngs_modulus": [-6180, 6180],
    }
    mixed = run({"standard": True, "thickness": ["-0.001 in", 0], "youngs_modulus": 0}).scatter
    assert mixed.deviations["spring.thickness"] == [-0.0254, 0]
    assert len(mixed.deviations) == 4


@pytest.mark.parametrize(
    ("thickness", "band"),
    [(0.2, -0.06), (0.6, -0.06), (1.1, -0.09), (1.25, -0.12), (6, -0.15), (14, -0.1), (15, np.nan)],
)
def test_the_standards_table_changes_rows_where_it_says(thickness, band):
    assert deviations(100, 50, thickness)["thickness"][0] == pytest.approx(band, nan_ok=True)


def test_a_disc_with_flats_scatters_in_its_real_thickness():
    def at(change):
        disc = Disc(size="A125", thickness=8 + change, reduced_thickness=7.5 + change)
        return springfem.formula(disc, deflection=1).formula.force[-1]

    scatter = run({"thickness": 0.03}, 1, Disc(size="A125")).scatter
    assert scatter.standard_deviation == pytest.approx((at(0.01) - at(-0.01)) / 2, rel=0.007)


def test_solve_scales_the_scatter_to_finite_elements():
    result = run({"youngs_modulus": "3%"}, by=springfem.solve)
    assert result.scatter.mean == pytest.approx(result.fem.force[-1], rel=1e-4)


def test_samples_that_are_flat_before_the_load_are_not_in_the_window():
    result = run({"free_height": 0.1, "min_force": 1}, deflection=0.9)
    assert result.scatter.share_in_window == pytest.approx(0.5, abs=0.01)
    assert "samples_solid" in warned(result)


@pytest.mark.parametrize(
    ("name", "key", "band", "power"),
    [
        ("wave_lines", "thickness", "0.3%", 3),
        ("clover_0896", "thickness", "0.3%", 3),
        ("diaphragm_clamp", "youngs_modulus", "0.3%", 1),
        ("ring_steel", "youngs_modulus", "0.3%", 1),
    ],
)
def test_every_family_scatters_by_its_formulas_power(case, name, key, band, power):
    scatter = springfem.formula(case(name, {f"tolerances.{key}": band})).scatter
    assert scatter.standard_deviation / scatter.mean == pytest.approx(0.001 * power, rel=0.007)


def test_a_tolerance_that_the_formula_ignores_is_warned_of(case):
    result = springfem.formula(case("clover_0896", {"tolerances.ribbon_width": 0.1}))
    assert warned(result)["scatter_incomplete"]["keys_text"] == "spring.ribbon_width"


def test_a_result_with_scatter_reads_back(tmp_path):
    result = run({"thickness": "0.002 in", "youngs_modulus": "2%", "samples": 500})
    data = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert Case.from_dict(data["case"]) == result.case
    assert Result.from_dict(data, tmp_path).scatter == result.scatter


@pytest.mark.parametrize(
    ("tolerances", "words"),
    [
        ({"thikness": 0.1}, "Did you mean thickness"),
        ({"thickness": [2.2, 2.3]}, "as large as the value"),
        ({"thickness": "1 N"}, "no unit of length"),
        ({"thickness": 0}, "nothing that scatters"),
        ({"youngs_modulus": 0.03}, 'write "3%"'),
        ({"free_height": 1.5}, "cannot be made"),
        ({"min_share": 0.9}, "needs tolerances.min_force"),
        ({"samples": 1e9}, "at most"),
    ],
)
def test_a_tolerance_that_makes_no_sense_is_refused(tolerances, words):
    with pytest.raises(InputError, match=words):
        run(tolerances)


def test_the_standard_is_for_discs_alone(case):
    with pytest.raises(InputError, match="no standard for a wave spring"):
        case("wave_lines", {"tolerances": {}})
