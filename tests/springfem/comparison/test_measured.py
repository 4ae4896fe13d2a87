"""A made-up loop reads the same in every form it is saved in; what is unclear is refused."""

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings, strategies as st

from springfem.comparison.measured import read_measured
from springfem.core.errors import InputError

DEFLECTION = np.array([0, 0.5, 1, 1.5, 2, 1.5, 1, 0.5, 0])
FORCE = np.array([0, 30200, 60544, 90950, 121590, 31470, 20941, 10430, 0.0])
UNLOADING = [False] * 5 + [True] * 4
INCH, POUND = 25.4, 4.4482216152605  # exact by definition


def text(top, *columns, separator=",", comma=False):
    rows = (separator.join(f"{value:.12g}" for value in row) for row in zip(*columns, strict=True))
    return top + "\n" + "\n".join(rows).replace(".", "," if comma else ".") + "\n"


TIME = np.arange(9.0)
FORMS = {
    "clean": (text("deflection_mm,force_N", DEFLECTION, FORCE), {}),
    "force first, in kN": (
        text("Load [kN]\tTravel [mm]", FORCE / 1e3, DEFLECTION, separator="\t"),
        {},
    ),
    "inches and pounds": (text("Extension (in),Load (lbs)", DEFLECTION / INCH, FORCE / POUND), {}),
    "micrometres and kg": (text("s / µm,F / kg", DEFLECTION * 1e3, FORCE / 9.80665), {}),
    "negative": (text("Position (mm),Force (N)", -DEFLECTION, -FORCE), {}),
    "negative force": (text("POSITION (MM),FORCE (KN)", DEFLECTION, -FORCE / 1e3), {}),
    "German machine": (
        text(
            "Prüfer;Müller\nVorkraft;5;N\n\nPrüfzeit;Standardweg;Standardkraft\ns;mm;kN",
            *(TIME, DEFLECTION, FORCE / 1e3),
            separator=";",
            comma=True,
        ),
        {},
    ),
    "more columns": (
        text(
            "Time,Width,Extension,Load,Load,Stress\n(s),(mm),(mm),(N),(lbf),(MPa)",
            *(TIME, TIME * 0 + 20, DEFLECTION, FORCE, FORCE / POUND, FORCE / 80),
        ),
        {},
    ),
    "a column for unloading": (
        "s [mm],unloading [N],loading [N]\n0,,0\n.5,,30200\n1,,60544\n1.5,,90950\n2,,121590\n"
        "1.5,31470,\n1,20941,\n.5,10430,\n0,0,\n",
        {},
    ),
    "heights": (text("Height [in],Load [N]", 1 - DEFLECTION / INCH, FORCE), {"zero": "1 in"}),
    "crosshead": (text("Position [mm],Load [N]", 150 + DEFLECTION, FORCE), {"zero": 150}),
    "no header": (
        text("", TIME, FORCE / 1e3, DEFLECTION),
        {
            "deflection_column": "3",
            "force_column": 2,
            "deflection_unit": "mm",
            "force_unit": "kN",
        },
    ),
    "two gauges": (
        text("Crosshead [mm],LVDT [mm],Load [N]", 1.1 * DEFLECTION, DEFLECTION, FORCE),
        {"deflection_column": "lvdt"},
    ),
}


@pytest.fixture
def read(tmp_path):
    def reader(content, encoding="utf-8", **options):
        (tmp_path / "test.csv").write_bytes(content.encode(encoding))
        return read_measured(tmp_path / "test.csv", **options)

    return reader


def assert_is_the_curve(curve):
    assert curve.deflection == pytest.approx(DEFLECTION, abs=1e-9)
    assert curve.force == pytest.approx(FORCE, rel=1e-9)
    assert curve.unloading.tolist() == UNLOADING
    assert curve.warnings == ()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_curve(read, form, encoding):
    content, options = FORMS[form]
    assert_is_the_curve(read(content, encoding, **options))


def test_a_workbook_gives_the_clean_curve(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Ring 7"], [], ["Time", "Load", "Stroke"], ["s", "kN", "in"]]:
        book.active.append(row)
    for row in zip(TIME, -FORCE / 1e3, -DEFLECTION / INCH, strict=True):
        book.active.append(row)
    book.save(tmp_path / "test.xlsx")
    assert_is_the_curve(read_measured(tmp_path / "test.xlsx"))


@pytest.mark.parametrize(
    ("header", "options", "message"),
    [
        ("deflection,force", {}, r'column 1 \("deflection"\) has no unit.*--deflection-unit'),
        ("s [mm],force", {}, "has no unit.*--force-unit"),
        ("s [mm],force [V]", {}, '"V", which is no unit of force.*--force-unit'),
        ("s [mm],force x1000 [N]", {}, "scale factor.*--force-unit"),
        ("s,force (x1000)\nmm,N", {}, "scale factor.*--force-unit"),
        ("s [mm],force [10^3 N]", {}, "no unit of force.*--force-unit"),
        ("s [mm],F [N]\nmm,kN", {}, '"N or kN".*--force-unit'),
        ("s [mm],F [N]", {"force_unit": "kN"}, "is in N, but --force-unit is kN"),
        ("s [mm],F [N]", {"force_unit": "mm"}, '--force-unit "mm" is no unit of force'),
        ("ch1,ch2", {}, "no heading says which column is the deflection.*--deflection-column"),
        ("Strain [%],Stress [MPa]", {}, "--deflection-column"),
        ("s [mm],Load [N]", {"force_column": "lod"}, "Did you mean load"),
        ("a,b", {"deflection_column": "1", "force_column": "a"}, "has no unit"),
        ("Height [mm],Load [N]", {}, "holds heights.*--zero"),
        ("s [mm],F [N]", {"zero": "soon"}, '--zero "soon" is not a number'),
    ],
)
def test_what_is_unclear_names_the_cause_and_the_flag(read, header, options, message):
    with pytest.raises(InputError, match=message):
        read(text(header, DEFLECTION, FORCE), **options)


def test_two_different_gauges_need_a_choice(read):
    with pytest.raises(InputError, match=r"several.*Crosshead.*LVDT.*--deflection-column"):
        read(FORMS["two gauges"][0])


@pytest.mark.parametrize("free", [2.0, 30.0])
def test_positions_that_fall_under_load_are_not_taken_for_deflections(read, free):
    with pytest.raises(InputError, match=r"largest force at its smallest reading.*--zero"):
        read(text("Position [mm],Load [N]", free - DEFLECTION, FORCE))


def test_a_snap_through_keeps_its_negative_force(read):
    force = np.array([0, 900, 400, -300, -100])
    curve = read(text("s [mm],F [N]", DEFLECTION[:5], -force))
    assert curve.force.tolist() == force.tolist()


def test_rows_that_are_left_out_are_named(read):
    curve = read("s [mm],F [N]\n0,0\n1,\n2,NaN\n3,30\nMean,15\n")
    assert curve.deflection.tolist() == [0, 3]
    assert "line 6" in curve.warnings[0]
    assert "line 3 and 1 more" in curve.warnings[1]


def test_statistics_under_a_column_of_names_are_not_points(read):
    curve = read("Part,s [mm],F [N]\nStandard,1,10\nStandard,2,20\nStd dev,0.7,7\nMax,2,20\n")
    assert curve.force.tolist() == [10, 20]


def test_a_unit_alone_does_not_outweigh_a_name(read):
    with pytest.raises(InputError, match=r"several.*Width.*Extension"):
        read(text("Width [mm],Extension,Load [N]", 20 + DEFLECTION / 10, DEFLECTION, FORCE))


def test_a_second_test_below_the_first_is_not_unloading(read):
    deflection = np.tile([1, 2, 3, 4, 5.0], 2)
    assert not read(text("s [mm],F [N]", deflection, 10 * deflection)).unloading.any()


def test_an_instrument_out_of_range_is_refused(read):
    with pytest.raises(InputError, match="line 3 has a value over the limit"):
        read("s [mm],F [N]\n0,0\n1,9.9e37\n2,20\n")


def test_rows_in_no_order_are_not_taken_for_loops(read):
    deflection = np.array([2, 5, 1, 4, 3, 6.0])
    curve = read(text("s [mm],F [N]", deflection, 10 * deflection))
    assert not curve.unloading.any()
    assert "no order" in curve.warnings[0]


@settings(derandomize=True, deadline=None, max_examples=30)
@given(seed=st.integers(0, 999), cycles=st.integers(1, 3))
def test_noise_is_not_taken_for_unloading(tmp_path_factory, seed, cycles):
    phase = np.linspace(0, 2 * cycles, 400 * cycles) % 2
    true = 1 - np.abs(1 - phase)
    noisy = true + np.random.default_rng(seed).uniform(-0.01, 0.01, true.size)
    path = tmp_path_factory.getbasetemp() / "noisy.csv"
    path.write_text(text("s [mm],F [N]", noisy, np.where(phase > 1, 50, 100) * true))
    curve = read_measured(path)
    away_from_turns = (curve.deflection > 0.05) & (curve.deflection < 0.95)
    assert (curve.unloading == (curve.force < 75 * curve.deflection))[away_from_turns].all()


def test_a_noisy_pause_at_the_top_is_one_point_and_not_unloading(read):
    up = np.linspace(0, 1, 500)
    true = np.concatenate([up, np.ones(200), up[::-1]])
    force = np.concatenate([100 * up, np.full(200, 100), 50 * up[::-1]])
    noise = np.random.default_rng(0).normal(0, 0.002, true.size)
    curve = read(text("s [mm],F [N]", true + noise, force))
    top = curve.deflection.argmax()
    assert (curve.deflection[top], curve.force[top]) == pytest.approx((1, 100), rel=5e-4)
    assert curve.force[curve.unloading].max() <= 50


@pytest.mark.parametrize(("name", "way"), [("Height", -1), ("Position", -1), ("Position", 1)])
def test_an_approach_longer_than_the_stroke_is_slack(read, name, way):
    deflection = np.array([-5, -2, 0, 0.5, 1])
    content = text(f"{name} [mm],F [N]", 3 + way * deflection, [0, 0, 0, 50, 100])
    assert read(content, zero=3).deflection.tolist() == deflection.tolist()


def test_a_free_height_in_inches_without_its_unit_is_refused(read):
    with pytest.raises(InputError, match=r"above --zero \(0.2 mm\).*unit"):
        read("Height [in],F [N]\n0.2,0\n0.15,100\n0.1,200\n", zero=0.2)


def test_unloading_is_not_paired_with_the_deflections_of_loading(read):
    content = "s [mm],Loading [N],s [mm],Unloading [N]\n0,0,2,20\n1,10,1.5,8\n2,20,0,0\n"
    with pytest.raises(InputError, match="a deflection for each branch"):
        read(content, deflection_column=1)
    assert read(content, deflection_column=1, force_column=2).force.tolist() == [0, 10, 20]


def test_a_branch_may_be_named_in_brackets_above_a_row_of_units(read):
    curve = read("s,F (unloading),F (loading)\nmm,N,N\n1,5,10\n2,15,20\n")
    assert curve.force[curve.unloading].tolist() == [5, 15]


def test_arrays_in_place_of_a_file_are_refused_by_name():
    with pytest.raises(InputError, match="not a tuple"):
        read_measured(([0, 1], [0, 100]))
