"""Inconel 718 by MMPDS-01: 1.005 at 20 °C, 0.899 at 500 °C, 0.859 at 600 °C, 1.128 at -150 °C."""

import numpy as np
import openpyxl
import pytest

import springfem
from springfem import Disc
from springfem.simulation.materials import solver_material
from tests.found import noted, warned

AT_600 = 0.859 / 1.005
WAVE = springfem.Wave(outer_diameter=146, inner_diameter=137, thickness=1.2, free_height=4, waves=5)


def answer(material, temperature, spring=None, deflection=0.3):
    spring = spring or Disc(size="B40")
    return springfem.formula(
        spring, deflection=deflection, material=material, temperature=temperature
    )


def static(result):
    return next(check for check in result.checks if check.name == "static_stress_MPa")


@pytest.mark.parametrize(
    ("temperature", "ratio"), [(20, 1.005), (550, 0.879), (600, 0.859), (-200, 1.128)]
)
def test_the_static_limit_follows_the_yield_strength(temperature, ratio):
    assert static(answer("IN718", temperature)).limit == pytest.approx(1104 * ratio / 1.005)


def test_a_wave_springs_limit_follows_too():
    hot, cold = (static(answer("IN718", each, WAVE)) for each in (600, 20))
    assert hot.limit / cold.limit == pytest.approx(AT_600)
    assert "assumed to follow" in hot.note


def test_the_yield_warning_names_the_hot_strength():
    found = warned(answer("IN718", 600, deflection=0.9))["past_yield"]
    assert found["strength_MPa"] == pytest.approx(1104 * AT_600)


def test_an_array_of_temperatures_has_a_strength_for_each():
    batch = answer("IN718", 20).case.with_arrays({"load.temperature": np.array([20, 600])})
    assert batch.family.material.yield_strength == pytest.approx([1104, 1104 * AT_600])


def test_a_hot_tensile_test_keeps_its_plastic_strains():
    rows = [[1000 / 199e3, 1000], [0.02 + 1200 / 199e3, 1200]]
    material = {"name": "IN718", "model": "plastic", "stress_strain": rows}
    hot = answer(material, 600).case.family.material
    assert solver_material(hot).yield_strength == pytest.approx(1000 * AT_600)
    assert hot.stress_strain[1] == pytest.approx((0.02 + 1200 * AT_600 / 167e3, 1200 * AT_600))


def test_a_saved_hot_case_does_not_call_the_librarys_values_ones_own():
    saved = springfem.Case.from_dict(answer("IN718", 600).to_dict()["case"])
    assert not noted(springfem.formula(saved))["material_source"]["own"]


@pytest.mark.parametrize(("temperature", "is_warned"), [(80, False), (500, True)])
def test_without_data_a_hot_result_says_so(temperature, is_warned):
    hot = answer("X-750", temperature)
    assert static(hot).limit == 1170
    assert "those at 20 °C" in static(hot).note
    assert noted(hot)["warm_strengths"]["text"] in static(hot).note
    assert ("strengths_not_warm" in warned(hot)) == is_warned


@pytest.mark.parametrize(
    ("name", "temperature", "limit", "words"),
    [
        ("IN718", 550, 1104 * 0.879 / 1.005, "follows the yield ratios"),
        ("IN718", -100, 1104 * 1.088 / 1.005, ""),
        ("X-750", 500, 1170, "strengths are those at 20 °C"),
    ],
)
def test_the_workbooks_limit_follows(name, temperature, limit, words, tmp_path):
    case = answer(name, temperature).case.replace({"mesh.level": 0, "load.points": 2})
    springfem.export(case, tmp_path / "x.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "x.xlsx", data_only=True)["Results"].values)
    assert next(row for row in rows if "static stress" in str(row[0]))[2] == pytest.approx(limit)
    assert words in str(rows)
