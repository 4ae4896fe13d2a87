import json
from pathlib import Path

import pytest

import springfem
from springfem import Case, Disc, InputError, Material
from springfem.inputs.library import ENTRIES, data_rows, find
from tests.found import noted, warned


def answer(material, **options):
    return springfem.formula(Disc(size="B40"), deflection=0.3, material=material, **options)


@pytest.mark.parametrize("name", ENTRIES)
def test_every_material_reads_back_and_names_its_source(name):
    result = answer(name)
    assert Case.from_dict(result.to_dict()["case"]) == result.case
    assert name == "spring steel" or any(ENTRIES[name].source in note for note in result.notes)


@pytest.mark.parametrize(
    ("written", "modulus"),
    [
        ("50CrV4", 206e3),
        ("51 crv 4", 206e3),
        ("65mn", 197e3),
        ("17-7 PH", 203.4e3),
        ("AISI 301", 193e3),
        ("Phosphor Bronze", 110e3),
        ("c17200", 128e3),
        ("Ti6Al4V", 110e3),
        ("Nitinol", 60e3),
    ],
)
def test_a_material_is_found_by_its_usual_names(written, modulus):
    assert Material(name=written).youngs_modulus == modulus


def test_a_misspelt_material_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 51CrV4"):
        Material(name="51CrV5")


def test_steel_softens_and_grows_with_heat():
    hot = springfem.formula(Disc(size="B40"), deflection=0.3 * 1.00115, temperature=120)
    cold = answer("spring steel")
    assert hot.formula.force[-1] / cold.formula.force[-1] == pytest.approx(0.966 * 1.00115**2)


def test_a_material_without_coefficients_says_that_it_does_not_follow_the_temperature():
    hot = answer("phosphor bronze", temperature=80)
    assert hot.formula.force[-1] == answer("phosphor bronze").formula.force[-1]
    assert "modulus_not_warm" in warned(hot)


@pytest.mark.parametrize(
    ("name", "temperature", "is_warned"),
    [("51CrV4", 120, False), ("51CrV4", 230, True), ("steel", 400, True), ("steel", -196, True)],
)
def test_a_temperature_out_of_range_is_warned_of(name, temperature, is_warned):
    codes = warned(answer(name, temperature=temperature)).keys()
    assert bool(codes & {"too_hot", "too_cold", "modulus_extrapolated"}) == is_warned


def test_poissons_ratio_of_an_unknown_metal_is_not_said_to_be_steels():
    assumed = noted(answer(Material(youngs_modulus=70e3)))["figures_assumed"]
    assert assumed == {"key": "material.poisson_ratio", "ratio": 0.3}


def test_a_strength_of_ones_own_displaces_those_of_the_library_that_contradict_it():
    assert Material(name="65Mn", yield_strength=1300).tensile_strength is None
    assert Material(yield_strength=400).fatigue_limit is None
    with pytest.raises(InputError, match=r"yield_strength 900 MPa is over material\.tensile"):
        Material(yield_strength=900, tensile_strength=800)


def test_niti_can_be_taken_as_elastic():
    assert Material(name="NiTi", model="elastic").loading_start is None


@pytest.mark.parametrize("name", ["phosphor bronze", "carbon steel", "17-7PH"])
def test_a_new_name_over_a_saved_material_s_values_is_pointed_out(name):
    saved = answer("spring steel").case.to_dict()["material"]
    assert warned(answer(saved | {"name": name}))["name_overridden"]["name"] == name
    own = {"name": name, "youngs_modulus": 206_000, "poisson_ratio": 0.3}
    for material in own, answer(name).case.to_dict()["material"]:
        assert "name_overridden" not in warned(answer(material))


def test_without_a_yield_strength_a_stress_past_the_tensile_strength_warns():
    result = springfem.formula(Disc(size="A40"), deflection=0.675, material="17-7PH")
    assert {"key": "material.tensile_strength", "strength_MPa": 1620}.items() <= warned(result)[
        "past_yield"
    ].items()


RELEASED = json.loads((Path(__file__).parent / "released_materials.json").read_text())


@pytest.mark.parametrize("released", RELEASED, ids=lambda each: each["names"][0])
def test_a_released_name_keeps_its_values(released):
    """As the release 6d65c8a gave them."""
    for name in released["names"]:
        assert Material(name=name).model_dump(exclude_none=True) == released["values"]


def test_no_spelling_names_two_materials():
    for name, entry in ENTRIES.items():
        assert {find(each) for each in (name, *entry.aliases)} == {name}


def test_every_alloy_of_the_makers_table_is_found_by_its_name_and_number():
    for row in data_rows("modulus_temperature.csv"):
        name = find(row["material"].split(" (")[0])
        assert name is not None
        assert not row["number"] or find(row["number"]) == name


@pytest.mark.parametrize(
    ("name", "temperature", "modulus"),
    [
        ("UNS N07718", 600, 167e3),
        ("Inconel X750", 500, 170e3),
        ("nimonic 90", 300, 202e3),
        ("SUS302", 200, 180e3),
        ("316 stainless", 200, 171e3),
        ("Ck75", 100, 202e3),
        ("SAE 6150", 20, 206e3),
    ],
)
def test_an_alloy_has_the_makers_hot_modulus(name, temperature, modulus):
    material = answer(name, temperature=temperature).case.family.material
    assert material.youngs_modulus == pytest.approx(modulus)


def test_carbon_strip_is_warned_of_in_the_cold():
    assert warned(answer("C75S", temperature=-40))["too_cold"]["limit_C"] == -20
