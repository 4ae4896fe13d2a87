import pytest

import springfem
from springfem import Case, Disc, InputError
from springfem.springs.disc.sizes import sizes
from tests.found import noted

AT_POINT_III = {"A25", "A140", "A180", "A225", "A250"}  # and all of series B and C


def test_there_are_29_sizes_in_each_of_three_series():
    assert [sum(name[0] == series for name in sizes()) for series in "ABC"] == [29, 29, 29]


@pytest.mark.parametrize("name", sizes())
def test_a_standard_size_gives_the_force_and_stresses_of_the_standards_table(name):
    size, disc = sizes()[name], Disc(size=name)
    result = springfem.formula(disc, deflection=0.75 * (size.free_height - size.thickness))
    point = "II" if size.series == "A" and name not in AT_POINT_III else "III"
    # The table is rounded to 1 N and 1 MPa; B250's force and B56's stress are misprinted slightly.
    assert result.formula.force[-1] == pytest.approx(size.force, abs=3 if name == "B250" else 0.6)
    stress = result.formula.stress[point][-1]
    assert stress == pytest.approx(size.tensile_stress, abs=2.5 if name == "B56" else 0.5)
    assert not [check for check in result.checks if check.verdict == "fail"]


@pytest.mark.parametrize("name", sizes())
def test_a_standard_size_gives_the_tables_stress_at_om(name):
    size = sizes()[name]
    flat = springfem.formula(Disc(size=name), deflection=size.free_height - size.thickness)
    assert flat.formula.stress["OM"][-1] == pytest.approx(size.om_stress, abs=0.5)


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("A 40", "A40"),
        ("b40", "B40"),
        (" c-40 ", "C40"),
        ("A12.5", "A12.5"),
        ("A12,5", "A12.5"),
        ("A40.0", "A40"),
        ("DIN 2093 - B 31,5", "B31.5"),
    ],
)
def test_a_size_is_found_as_people_write_it(written, name):
    assert Disc(size=written) == Disc(size=name)
    assert Disc(size=written).size == name


@pytest.mark.parametrize(("written", "advice"), [("A41", "A40 and A45"), (40, "A, B or C")])
def test_an_unknown_size_is_refused_with_a_way_out(written, advice):
    with pytest.raises(InputError, match=advice):
        Disc(size=written)


def test_a_dimension_beside_a_size_overrides_it():
    disc = Disc(size="A40", thickness=2)
    assert (disc.thickness, disc.free_height) == (2, 3.15)


def test_the_reduced_thickness_of_a_size_follows_another_thickness():
    assert Disc(size="A125", thickness=7.2).reduced_thickness == pytest.approx(6.75)


def test_another_size_replaces_every_dimension():
    case = Case.from_dict({"spring": {"type": "disc", "size": "A125"}, "load": {"force": 100}})
    assert case.replace({"spring.size": "B40"}).spring == Disc(size="B40")
    assert Case.from_dict(case.to_dict()) == case


def test_a_standard_disc_says_why_its_stress_past_yield_gets_no_warning():
    standard = springfem.formula(Disc(size="A40"), deflection=0.675)
    other = springfem.formula(Disc(size="A40", thickness=2.2), deflection=0.675)
    assert ["sold_preset" in noted(x) for x in (standard, other)] == [True, False]
