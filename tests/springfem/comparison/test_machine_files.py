"""Exports in the layouts of test machines give their curve, or a message that names the cause.

All numbers are made up. Each curve has 13 points, from 0 to 0.6 mm and from 0 to 5,616 N; a
second specimen is 1 % stiffer, and a third 1 % softer.
"""

import doctest
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import xlsxwriter

import springfem
from springfem import InputError, read_measured
from springfem.comparison import measured, result, run
from springfem.inputs.tables import read_table

FILES = Path(__file__).parents[1] / "faults/files"
DEFLECTION = np.linspace(0, 0.6, 13)
FORCE = 10_500 * DEFLECTION - 1900 * DEFLECTION**2
STIFFNESS = {1: 1.0, 2: 1.01, 3: 0.99}


def assert_is_specimen(curve, specimen=1, points=13):
    assert curve.deflection == pytest.approx(DEFLECTION[:points], abs=1e-9)
    assert curve.force == pytest.approx(STIFFNESS[specimen] * FORCE[:points], abs=0.06)  # rounding
    assert not curve.unloading.any()


def rows(pattern, specimen=1, part=slice(None)):
    points = list(enumerate(zip(DEFLECTION, STIFFNESS[specimen] * FORCE, strict=True)))[part]
    lines = (
        pattern.format(n=n + 1, t=n / 2, s=f"{s:.4f}", F=f"{F:.2f}", kN=f"{F / 1e3:.5f}")
        for n, (s, F) in points
    )
    return "\n".join(lines) + "\n"


def beside(*tables):
    return "".join(
        ",".join(parts) + "\n" for parts in zip(*map(str.splitlines, tables), strict=True)
    )


@pytest.fixture
def save(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "test.csv").write_bytes(text.encode(encoding))
        return tmp_path / "test.csv"

    return write


@pytest.mark.parametrize(
    ("name", "deflection", "force", "lines"),
    [
        ("mts_two_blocks.dat", "Ch 1 Displacement [mm]", "Ch 1 Force [kN]", [[6, 14], [19, 22]]),
        (
            "mts_minmax_between.dat",
            "Ch 1 Displacement [mm]",
            "Ch 1 Force [kN]",
            [[6, 14], [25, 28]],
        ),
        ("mts_numbered_gauge.dat", "Ch 1 Displacement [mm]", "Ch 1 Force [kN]", [[3, 15]]),
        ("bluehill_one.csv", "Displacement [mm]", "Force [N]", [[3, 15]]),
        ("imada_fast.csv", "", "", [[14, 26]]),
        ("imada_unit_columns.csv", "Displacement", "Force", [[7, 19]]),
        ("mark10.log", "Travel", "Load", [[7, 19]]),
        ("grams.csv", "Travel (mm)", "Scale (grams)", [[2, 14]]),
        ("polish_cp1250.csv", "Przemieszczenie [mm]", "Obciążenie [N]", [[3, 15]]),
    ],
)
def test_an_export_gives_its_curve_and_says_where_it_stood(name, deflection, force, lines):
    curve = read_measured(FILES / name)
    assert_is_specimen(curve)
    origin = curve.origin
    assert (origin.deflection.heading, origin.force.heading) == (deflection, force)
    assert (origin.lines, origin.rows) == (lines, 13)
    assert len(curve.warnings) == (name == "mts_numbered_gauge.dat")


def test_a_block_of_extremes_is_left_out_with_a_note():
    notes = read_measured(FILES / "mts_minmax_between.dat").notes
    assert "Left out lines 19 to 20: another table." in notes


def test_a_gauge_known_by_its_number_is_offered_and_can_be_chosen():
    assert "900123" in read_measured(FILES / "mts_numbered_gauge.dat").warnings[0]
    curve = read_measured(FILES / "mts_numbered_gauge.dat", deflection_column="900123")
    assert curve.deflection == pytest.approx(0.98 * DEFLECTION)


@pytest.mark.parametrize(
    ("name", "count", "listed"),
    [
        ("bluehill_three.csv", 3, r'3 specimens: 1 .*lines 10 to 22.* 3 \("Specimen 3"'),
        ("mecmesin_two_samples.csv", 2, r'2 specimens: 1 \("Sample 1".*"Sample 2", from column 5'),
    ],
)
def test_specimens_are_listed_and_each_can_be_chosen(name, count, listed):
    with pytest.raises(InputError, match=listed + ".*--specimen"):
        read_measured(FILES / name)
    for specimen in range(1, count + 1):
        curve = read_measured(FILES / name, specimen=specimen)
        assert_is_specimen(curve, specimen)
        assert curve.warnings == ()
    for wrong in 0, -1, count + 1, 1.5, True, "one":
        with pytest.raises(InputError, match="--specimen is"):
            read_measured(FILES / name, specimen=wrong)


def test_columns_chosen_by_number_need_no_specimen():
    curve = read_measured(FILES / "mecmesin_two_samples.csv", deflection_column=6, force_column=5)
    assert_is_specimen(curve, 2)


def test_digits_that_a_spreadsheet_regrouped_are_refused(save):
    with pytest.raises(InputError, match=r'line 15, column 2.*"6,000,123".*grouped'):
        read_measured(FILES / "regrouped_digits.csv")
    with pytest.raises(InputError, match=r'line 3, column 2.*"1.031.000".*grouped'):
        read_measured(save("s [mm];F [kN]\n0;0\n0.1;1.031.000\n0.2;2.024.000\n"))
    whole = read_measured(save("s [mm];F [N]\n0;0\n0,1;1.031.000\n0,2;2.024.000\n"))
    assert whole.force.tolist() == [0, 1_031_000, 2_024_000]


def test_crosshead_positions_get_a_warning_that_names_zero(save):
    (warning,) = read_measured(FILES / "crosshead_absolute.tra").warnings
    assert "412.3 mm" in warning and "--zero" in warning
    curve = read_measured(FILES / "crosshead_absolute.tra", zero=412.3)
    assert_is_specimen(curve)
    from_preload = read_measured(save("s [mm],F [N]\n" + rows("{s},{F}", part=slice(9, None))))
    assert curve.warnings == from_preload.warnings == ()


MTS = "\nCyclic Acquisition\t\tTime:\t4.1\ts\tStored at:\t1\tcycle\nTime\tAxial Load\tAxial Disp\n"
ONE_TEST = {
    "Bluehill, with settings and results": (
        'Specimen properties : Height,"3.15",mm\nSpecimen properties : Specimen label,"A"\n\n'
        "Results Table 1\n,Maximum Load,Extension at Maximum Load\n,(N),(mm)\n"
        + "".join(f'"{n}","5616","0.6"\n' for n in range(1, 21))
        + '"Mean","5616","0.6"\n\nTime,Extension,Load\n(s),(mm),(N)\n'
        + rows('"{t}","{s}","{F}"')
    ),
    "Bluehill, with units in the names": "1,Time (s),Travel (mm),Force (N)\n"
    + rows(",{t},{s},{F}"),
    "MTS, with a clock that starts again at each step": (
        f"{MTS}s\tkN\tmm\n"
        + rows("{t}\t{kN}\t{s}", part=slice(7))
        + f"{MTS}s\tkN\tmm\n"
        + rows("0.0{n:02}\t{kN}\t{s}", part=slice(7, None))
    ),
    "MTS, with more extremes than readings": "".join(
        f"{MTS}s\tkN\tmm\n"
        + rows("{t}\t{kN}\t{s}", part=slice(n, n + 5))
        + "\nAxial Load\tAxial Disp\nkN\tmm\n0\t0\n5.6\t0.6\n" * 3
        for n in (0, 5, 10)
    ),
    "MTS, with two numbered gauges": (
        "Load\tStroke\t900123\t900124\nN\tmm\tV\tV\n" + rows("{F}\t{s}\t{t}\t{n}")
    ),
    "MTS TestSuite": (
        "File Path: C:\\Tests\\1\nTest: Disc\nTest Run: Test Run 1\nDate: 1/2/2030 9:00:00 AM\n\n"
        '"Crosshead ","Load ","Time "\n"mm","kN","sec"\n' + rows('"{s}","{kN}","{t}"')
    ),
    "Zwick": (
        '"Prüfer";"Müller"\n"Vorkraft";5;"N"\n"Probe 1";"Probe 1"\n"Standardweg";"Standardkraft"\n'
        '"mm";"N"\n' + rows("{s};{F}").replace(".", ",")
    ),
    "Shimadzu, with its report": (
        "Key Word,,Product Name,\nSpeed,1mm/min,Shape,Plate\nNo of Batches:,1,Qty/Batch:,1\n\n"
        "Name,Thickness,Width,Height\nSize Unit:,in,in,in\n1 _ 1,0.1,1.5,0.12\n\n"
        "Name,Max_Force,Max_Stroke\nParameters,Calc. at Entire Areas,Calc. at Entire Areas\n"
        "Unit,N,mm\n1 _ 1,5616,0.6\nAverage,5616,0.6\n\n1 _ 1\nTime,Force,Stroke\nsec,N,mm\n"
        + rows("{t},{F},{s}")
    ),
    "Mecmesin, one sample": "Load,Distance,Time\nN,mm,min\nSample 1\n\n" + rows("{F},{s},{t}"),
    "Imada, with semicolons": (
        "PEAKS = 1;2;3\nUNIT = N;mm\nMARK = 0,5;7;9\n" + rows("{F};{s}").replace(".", ",")
    ),
    "Imada, changing its range": (
        "No.,Force,Unit,Displacement,Unit\n"
        + rows("{n},{F},N,{s},mm", part=slice(2))
        + rows("{n},{kN},kN,{s},mm", part=slice(2, None))
    ),
    "Imada, with a comment": "UNIT = N,mm\nCOMMENT = disc, lot 3\n" + rows("{F},{s}"),
    "a gauge's own output": rows("{F},N,{s},mm"),
    "Mark-10, with commas": "Units,kN\nTravel Unit,mm\nReading,Load,Travel\n"
    + rows("{n},{kN},{s}"),
    "units in another order": "Units,N,mm\nReading,Travel,Load\n" + rows("{n},{s},{F}"),
    "units in one line": "Load unit: kN, Travel unit: mm\nTravel,Load\n" + rows("{s},{kN}"),
    "abbreviations with full stops": "Travel,Load\nmm.,N\n" + rows("{s},{F}"),
    "cells padded with zero bytes": "Travel (mm)\0\0,Load (N)\0\n" + rows("{s},{F}"),
    "steps named like columns": "Step,Mode,s (mm),F (N)\n" + rows("Step: load,travel,{s},{F}"),
    "an accelerometer": "Travel (mm),Force (N),Shock (g)\n" + rows("{s},{F},{t}"),
    "numbered readings": "Sample,Travel (mm),Force (N)\n" + rows("{n},{s},{F}"),
}


@pytest.mark.parametrize("layout", ONE_TEST)
def test_other_layouts_of_one_test_need_no_option(save, layout):
    curve = read_measured(save(ONE_TEST[layout]))
    assert_is_specimen(curve)
    assert curve.warnings == ()


def stacked(top, pattern):
    return top.format(1) + rows(pattern) + top.format(2) + rows(pattern, 2, slice(9))


LONG, SHORT = rows("{t},{F},{s}"), rows("{t},{F},{s}", 2, slice(9))
TWO_SPECIMENS = {
    "by the clock": stacked("\nTime,Force,Stroke\nsec,N,mm\n", "{t},{F},{s}"),
    "by the force": stacked("\nForce (N),Stroke (mm)\n", "{F},{s}"),
    "by their settings": stacked("Specimen label,B{}\nWidth,40,mm\ns [mm],F [N]\n", "{s},{F}"),
    "under one header": "s [mm],F [N]\n" + stacked("Sample {}\n", "{s},{F}"),
    "under names of their own": "s [mm],F [N]\n" + stacked("Disc {}\n", "{s},{F}"),
    "after an empty line": "Time,Force,Stroke\nsec,N,mm\n" + stacked("\n", "{t},{F},{s}"),
    "each with its units": stacked("UNIT = N,mm\nCOMMENT = part {}\n", "{F},{s}"),
    "in other units": (
        f"s [mm],F [N]\n{rows('{s},{F}')}Test 2\ns [mm],F [kN]\n{rows('{s},{kN}', 2, slice(9))}"
    ),
    "named in a column": (
        "Specimen,s [mm],F [N]\n" + rows("A,{s},{F}") + rows("B,{s},{F}", 2, slice(9))
    ),
    "Shimadzu": "1 _ 1,,,1 _ 2,,\nTime,Force,Stroke,Time,Force,Stroke\nsec,N,mm,sec,N,mm\n"
    + beside(LONG, SHORT + ",,\n" * 4),
    "padded with zeros": "Time,Load,Travel\ns,N,mm\nPart A,,,Part B,,\n"
    + beside(LONG, SHORT + "0,0,0\n" * 4),
    "Bluehill": "1,Time,Force,Travel,2,Time,Force,Travel\n,(s),(N),(mm),,(s),(N),(mm)\n"
    + beside("\n" * 13, LONG, "\n" * 13, SHORT + ",,\n" * 4),
    "numbered names": "t1 (s),F1 (N),s1 (mm),t2 (s),F2 (N),s2 (mm)\n"
    + beside(LONG, SHORT + "-,-,-\n" * 4),
    "one deflection for both": "s (mm),Sample 1 (N),Sample 2 (N)\n"
    + beside(rows("{s},{F}"), rows("{F}", 2, slice(9)) + "\n" * 4),
}


@pytest.mark.parametrize("layout", TWO_SPECIMENS)
def test_other_layouts_of_specimens_are_never_run_together(save, layout):
    path = save(TWO_SPECIMENS[layout])
    with pytest.raises(InputError, match=r"2 specimens.*--specimen"):
        read_measured(path)
    first, second = (read_measured(path, specimen=n) for n in (1, 2))
    assert_is_specimen(first)
    assert_is_specimen(second, 2, points=9)
    assert first.warnings == second.warnings == ()


@pytest.mark.parametrize("cell", ["inf", "#DIV/0!", "about 0"])
def test_a_mistyped_first_cell_is_not_taken_for_a_title(save, cell):
    with pytest.raises(InputError, match=r"line 2, column 1.*not a number"):
        read_measured(save(f"s [mm],F [N]\n{cell},0\n" + rows("{s},{F}", part=slice(1, None))))


def test_unloading_under_a_header_of_its_own_is_the_same_test(save):
    top = "s [mm],F [N]\n"
    down = rows("{s},{F}", 3, slice(11, None, -1))
    curve = read_measured(save(f"Loading\n{top}{rows('{s},{F}')}Unloading\n{top}{down}"))
    assert curve.unloading.tolist() == [False] * 13 + [True] * 12


def test_the_sheets_of_a_series_are_its_specimens(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Results"
    for row in [[None, "Fmax", "dL at Fmax"], [None, "N", "mm"]]:
        book.active.append(row)
    for n in STIFFNESS:
        book["Results"].append([f"Specimen {n}", 5616 * STIFFNESS[n], 0.6])
        sheet = book.create_sheet(f"Specimen {n}")
        top = [[f"Specimen {n}"] * 2, ["Standard travel", "Standard force"], ["mm", "N"]]
        for row in [*top, *zip(DEFLECTION, STIFFNESS[n] * FORCE, strict=True)]:
            sheet.append(row)
    book.save(path := tmp_path / "series.xlsx")
    with pytest.raises(InputError, match=r'sheets "Specimen 1", .*--specimen 1 to 3'):
        read_measured(path)
    assert_is_specimen(read_measured(path, specimen=3), 3)
    assert read_measured(path, sheet="Specimen 2").origin.sheet == "Specimen 2"


@pytest.mark.parametrize(
    ("top", "message"),
    [
        ("Size unit: in\nUnits: N\nTravel,Load", r'"Travel"\) has no unit'),
        ("Unit of width: in\nUnits: N\nTravel,Load", r'"Travel"\) has no unit'),
        ("Units: N, mm\nTravel unit: in\nTravel,Load", '"mm or in"'),
        ("UNIT = N,", "no heading says"),
        ("Travel (mm),Load (tons)", r'"tons", which is ambiguous.*"tf".*short_ton_force'),
    ],
)
def test_units_in_doubt_are_not_guessed(save, top, message):
    with pytest.raises(InputError, match=message):
        read_measured(save(top + "\n" + rows("{s},{F}")))


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (("Ugięcie", "Siła"), "cp1250"),
        (("Ход", "Сила"), "cp1251"),
        (("ストローク", "試験力"), "cp932"),
        (("位移", "力"), "gbk"),
        (("변위", "하중"), "cp949"),
    ],
)
def test_a_code_page_is_guessed_from_the_headings_and_called_a_guess(save, names, encoding):
    path = save(",".join(names) + "\nmm,N\n" + rows("{s},{F}"), encoding)
    guessed, told = read_measured(path), read_measured(path, encoding=encoding)
    for curve in guessed, told:
        assert curve.origin.force.heading == f"{names[1]} [N]"
    assert any(f"a guess: {encoding}" in note and "--encoding" in note for note in guessed.notes)
    assert not any("guess" in note for note in told.notes)


@pytest.mark.parametrize(
    ("saved", "options", "message"),
    [
        ("cp1250", {"encoding": "klingon"}, '--encoding "klingon" is not known'),
        ("cp1250", {"encoding": "hex"}, "is not known"),
        ("cp1250", {"encoding": "utf-8"}, "line 1 is not utf-8 text"),
        ("utf-8-sig", {"encoding": "latin-1"}, "marked as utf-8"),
        ("cp1250", {"force_column": "Nacisk łączny"}, "is not in.*a guess.*--encoding"),
    ],
)
def test_a_wrong_encoding_is_named(save, saved, options, message):
    with pytest.raises(InputError, match=message):
        read_measured(save("s [mm],Nacisk łączny [N]\n" + rows("{s},{F}"), saved), **options)


def workbook(path, header, results):
    """With a formula in each cell of the second column."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, header)
        for row in range(1, 4):
            sheet.write_row(row, 0, [row - 1, None, 10 * (row - 1)])
            sheet.write_formula(row, 1, f"=A{row + 1}*7", None, 7 * (row - 1) * results)
    return path


def test_a_formula_that_was_never_calculated_is_refused_by_its_cell(tmp_path):
    message = "cell B2 holds a formula that was never calculated"
    with pytest.raises(InputError, match=message):
        read_measured(workbook(tmp_path / "a.xlsx", ["s [mm]", "F [N]", "t"], results=False))
    designs = workbook(tmp_path / "b.xlsx", ["waves", "thickness", "t"], results=False)
    with pytest.raises(InputError, match=message):
        read_table(designs, {"waves", "thickness"}.__contains__).columns[1].values()


def test_a_calculated_zero_and_an_unused_formula_are_no_fault(tmp_path):
    curve = read_measured(workbook(tmp_path / "a.xlsx", ["s [mm]", "F [N]", "t"], results=True))
    assert curve.force.tolist() == [0, 7, 14]
    path = workbook(tmp_path / "b.xlsx", ["s [mm]", "Stress [MPa]", "F [N]"], results=False)
    assert read_measured(path).force.tolist() == [0, 10, 20]


def test_the_command_shows_the_columns_units_and_rows_that_it_took(tmp_path):
    words = [FILES / "disc.toml", FILES / "mecmesin_two_samples.csv", "--set", "mesh.level=0"]
    words += ["--specimen", "2", "--encoding", "cp1252", "--out", tmp_path]
    command = [sys.executable, "-m", "springfem", "compare", *words]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    for text in done.stdout, (tmp_path / "report.html").read_text(encoding="utf-8"):
        assert "Force is column 5" in text and ", in N." in text
        assert "Read 13 rows from lines 5 to 17: specimen 2 of 2" in text
    origin = json.loads((tmp_path / "comparison.json").read_text())["measured"]["origin"]
    assert origin["force"] == {"column": 5, "heading": "Force [N]", "unit": "N"}
    assert (origin["lines"], origin["specimen"], origin["encoding"]) == ([[5, 17]], 2, "cp1252")


def test_compare_takes_the_specimen_of_a_file_and_not_of_a_curve():
    tables = {"spring": {"type": "disc", "size": "A40"}, "load": {"deflection": 0.6}}
    case = springfem.Case.from_dict(tables | {"mesh": {"level": 0}})
    comparison = springfem.compare(case, FILES / "bluehill_three.csv", specimen=3)
    assert comparison.measured_force[-1] == 5559.8
    with pytest.raises(InputError, match="read_measured"):
        springfem.compare(case, read_measured(FILES / "grams.csv"), specimen=2)


@pytest.mark.parametrize("module", [measured, result, run])
def test_the_examples_in_the_docstrings_run(module):
    failed, tried = doctest.testmod(module)
    assert tried and not failed
