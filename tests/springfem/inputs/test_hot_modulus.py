"""Moduli in GPa are those of Schnorr's Handbook for Disc Springs (2003), pp. 74-75."""

import numpy as np
import openpyxl
import pytest

import springfem
from springfem import Disc
from tests.found import warned

HOT = [
    ("17-7PH", 200, 180 / 195),
    ("17-7PH", 250, 175.5 / 195),
    ("17-7PH", 60, 192.5 / 195),
    ("stainless 301", 100, 186 / 190),
    ("beryllium copper", 200, 125 / 135),
]
PAST = [("17-7PH", 400, 162 / 195), ("17-7PH", -60, 200 / 195), ("301", 250, 177 / 190)]


def answer(material, temperature=20):
    return springfem.formula(
        Disc(size="B40"), deflection=0.3, material=material, temperature=temperature
    )


def force(result):
    return result.formula.force[-1]


@pytest.mark.parametrize(("name", "temperature", "ratio"), HOT + PAST)
def test_force_follows_the_table_of_moduli_and_says_where_it_ends(name, temperature, ratio):
    hot = answer(name, temperature)
    assert force(hot) / force(answer(name)) == pytest.approx(ratio)
    assert "modulus_not_warm" not in warned(hot)
    assert ("modulus_extrapolated" in warned(hot)) == ((name, temperature, ratio) in PAST)


def test_a_saved_case_keeps_the_table_at_another_temperature(tmp_path):
    answer("17-7PH", 100).case.save(tmp_path / "case.toml")
    saved = springfem.read_case(tmp_path / "case.toml")
    assert saved.material.youngs_modulus == 203_400
    hot = springfem.formula(saved, temperature=300)
    assert force(hot) / force(answer("17-7PH")) == pytest.approx(171 / 195)


@pytest.mark.parametrize(
    ("own", "ratio"),
    [({"youngs_modulus": 200e3}, 180 / 195), ({"modulus_coefficient": -1e-4}, 0.982)],
)
def test_ones_own_modulus_keeps_the_table_and_ones_own_coefficient_replaces_it(own, ratio):
    material = {"name": "17-7PH"} | own
    assert force(answer(material, 200)) / force(answer(material)) == pytest.approx(ratio)


def test_an_array_of_temperatures_follows_the_table():
    batch = answer("17-7PH").case.with_arrays({"load.temperature": np.array([20, 150, 300, 400])})
    wanted = 203_400 * np.array([195, 185, 171, 162]) / 195
    assert batch.family.material.youngs_modulus == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("material", "temperature", "ratio", "caveat"),
    [
        ({"name": "17-7PH", "yield_strength": 1300}, 250, 175.5 / 195, "dimensions do not follow"),
        ("stainless 301", 250, 177 / 190, "modulus is extrapolated"),
    ],
)
def test_the_workbook_follows_the_table(material, temperature, ratio, caveat, tmp_path):
    case = answer(material, temperature).case.replace({"mesh.level": 0, "load.points": 2})
    springfem.export(case, tmp_path / "x.xlsx")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx", data_only=True)
    ((sheet, at),) = book.defined_names["out_force_N"].destinations
    assert book[sheet][at.replace("$", "")].value == pytest.approx(force(answer(material)) * ratio)
    assert any(caveat in str(row) for row in book["Results"].values)
