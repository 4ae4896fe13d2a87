"""The workbook: its stored values, and what LibreOffice makes of its formulas."""

import re
import subprocess
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import springfem
from springfem.exports.workbook.batch import INPUTS, OUTPUTS
from springfem.exports.workbook.sheet import Book, Sheet, number_style
from springfem.exports.workbook.terms import Term

EXAMPLES = Path(__file__).parents[3] / "examples"
QUICK = {"mesh.level": 0, "load.points": 4}
POUND, LBF = 0.45359237, 0.45359237 * 9.80665
# One of ours in inch units, from their definitions.
INCH = {"_N_per_mm": 25.4 / LBF, "_mm": 1 / 25.4, "_N": 1 / LBF, "_MPa": 25.4**2 / LBF / 1000}
INCH |= {"_J": 1000 / 25.4 / LBF, "_kg": 1 / POUND}
LENGTHS = r"diameter|thickness|height|deflection|radius|width"


def example(name, changes=None):
    return springfem.read_case(EXAMPLES / f"{name}.toml").replace(QUICK | (changes or {}))


def cell(book, name):
    ((sheet, at),) = book.defined_names[name].destinations
    return book[sheet][at.replace("$", "")]


def factor(key, units):
    found = (value for suffix, value in INCH.items() if key.endswith(suffix))
    return next(found, 1) if units == "inch" else 1


def typed(key, value, units):
    if units == "mm" or isinstance(value, str):
        return value
    if key == "temperature":
        return value * 9 / 5 + 32
    unit = "_MPa" if re.search("modulus|stress|strength", key) else "_kg" * ("mass" in key)
    return value * factor("_mm" if re.search(LENGTHS, key) else unit, units)


def inputs_of(tables):
    keys = {key: value for table in tables.values() for key, value in table.items()}
    keys = {"temperature": 20, "parallel": 1, "series": 1, "support": "plates"} | keys
    keys |= {"material": keys.pop("name"), "friction": "yes" if keys.get("friction") else "no"}
    return {key: value for key, value in keys.items() if key not in ("type", "unload")}


def python_values(case):
    """By the workbook's keys: the figures and the checks' values, and the checks' verdicts."""
    result = springfem.formula(case.replace({"load.unload": True, "load.points": 1000}))
    curve = result.formula
    values = {f"stress_{name}_MPa": each[1000] for name, each in curve.stress.items()}
    down = case.family.handbook.formula(case.load.deflection / case.stack.series, True).force
    values |= curve.figures | {"unloading_force_N": down * case.stack.parallel}
    values |= {check.name: check.value for check in result.checks}
    return values, {check.name: check.verdict for check in result.checks}


def assert_agrees(book, case, units):
    values, verdicts = python_values(case)
    names = [key for key in values if f"out_{key}" in book.defined_names]
    assert len(names) >= 13
    for key in names:
        wanted = None if values[key] is None else values[key] * factor(key, units)
        assert (cell(book, f"out_{key}").value or 0) == pytest.approx(wanted or 0, rel=1e-9), key
        if key in verdicts and f"verdict_{key}" in book.defined_names:
            assert cell(book, f"verdict_{key}").value == verdicts[key], key
    ratios = [name for name in book.defined_names if re.match("verdict_.*_over_", name)]
    assert max(cell(book, name).value for name in ratios) == verdicts["formula_range"]
    assert not errors(book)


def errors(book):
    cells = (each for sheet in book for row in sheet.iter_rows() for each in row)
    return [each for each in cells if each.data_type == "e" or each.value != each.value]


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    path = tmp_path_factory.mktemp("workbook") / "disc.xlsx"
    springfem.export(example("disc_checks", {"tolerances": None}), path)
    return path


def test_the_stored_values_are_python_s(exported):
    book = openpyxl.load_workbook(exported, data_only=True)
    assert {"Input", "Calculations", "Results", "Charts", "Database"} < set(book.sheetnames)
    assert_agrees(book, case := example("disc_checks", {"tolerances": None}), "mm")
    assert cell(book, "fem_force_N").value == pytest.approx(springfem.solve(case).fem.force[-1])
    assert cell(book, "inputs_unchanged").value is True


def test_it_has_charts_and_validation_within_excel_s_limits_and_no_macros(exported):
    with zipfile.ZipFile(exported) as parts:
        names = parts.namelist()
        named = rb'definedname name="(.*?)"( localsheetid="\d+")?'
        defined = re.findall(named, parts.read("xl/workbook.xml").lower())
    assert len(defined) == len(set(defined)) > 100  # Excel takes a repeated name for damage
    assert sum("charts/chart" in name for name in names) == 2
    assert not any("vba" in name.lower() for name in names)
    book = openpyxl.load_workbook(exported)
    checked = " ".join(str(each.sqref) for each in book["Input"].data_validations.dataValidation)
    inputs = [name for name in book.defined_names if name.startswith("in_")]
    assert {cell(book, name).coordinate for name in inputs} <= set(checked.split())
    formulas = [c.value for sheet in book for row in sheet.rows for c in row if c.data_type == "f"]
    for formula in formulas:
        assert len(formula) < 8192 and max(map(len, formula.split('"')[1::2]), default=0) < 256
        assert np.cumsum([(c == "(") - (c == ")") for c in formula]).max() < 64
    assert not any(re.fullmatch(r"[A-Za-z]{1,3}\d+|[RrCc]", name) for name in book.defined_names)


@pytest.mark.parametrize("name", ["=1+1", "{=1+1}", "<script>", "<r><t>x</t></r>"])
def test_a_name_stays_text(name, tmp_path):
    kind = "disc" if name.startswith("=") else "ring"
    springfem.export(example(kind, {"name": name, "load.unload": False}), tmp_path / "x.xlsx")
    named = cell(openpyxl.load_workbook(tmp_path / "x.xlsx"), "case_name")
    assert (named.data_type, named.value.strip()) == ("s", name)


@pytest.mark.parametrize(
    "changes",
    [
        {"material": {"youngs_modulus": 110_000, "poisson_ratio": 0.34}, "load.temperature": 90},
        {"material.yield_strength": 900, "load.friction": 0.1, "spring.reduced_thickness": 2.1},
    ],
)
def test_a_material_of_one_s_own_goes_into_the_database(changes, tmp_path):
    springfem.export(case := example("disc", changes), tmp_path / "x.xlsx", units="inch")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx", data_only=True)
    assert cell(book, "in_material").value == "as in the case"
    assert cell(book, "in_outer_diameter").value == pytest.approx(40 / 25.4)
    assert_agrees(book, case, "inch")


@pytest.mark.parametrize("name", ["wave", "ring", "progressive_stack"])
def test_other_springs_get_their_inputs_results_and_charts(name, tmp_path):
    springfem.export(case := example(name), tmp_path / "x.xlsx", units="inch")
    book, fem = openpyxl.load_workbook(tmp_path / "x.xlsx"), springfem.solve(case).fem
    given, results = ({row[0]: row[1:] for row in book[n].values} for n in ("Input", "Results"))
    assert given["outer diameter"] == (pytest.approx(case.spring.outer_diameter / 25.4), "in")
    assert given["Young's modulus"][1] == "ksi"
    assert results["force (lbf)"][0] == pytest.approx(fem.figures["force_N"] / LBF)
    assert [row[1] for row in book["Curves"].values][3:] == pytest.approx(fem.force / LBF)
    assert len(book["Charts"]._charts) >= 2


def test_a_term_keeps_its_meaning_in_a_spreadsheet():
    a, b = Term("a", 2.0), Term("b", 3.0)
    terms = [-(a**2), (-a) ** 2, a - (b - 1), a / (b * 2), (a**b) ** 2, a * -1e-9]
    texts = ["-(a^2)", "(-a)^2", "a-(b-1)", "a/(b*2)", "(a^b)^2", "a*(-1E-09)"]
    assert [each.text for each in terms] == texts
    assert [each.value for each in terms] == [-4, 4, 0, 1 / 3, 64, -2e-9]


def designs():
    """Twenty: standard sizes of all three groups and free ones, in every kind of use."""
    rng = np.random.default_rng(16984)
    sizes = ["A8", "C20", "B40", "A71", "A125", "B200", "C250", "A250"]
    materials = ["51CrV4", "stainless 301", "spring steel", "65Mn", "Ti-6Al-4V", "carbon steel"]
    for k in range(20):
        outer = rng.uniform(15, 240)
        t = outer / rng.uniform(15, 45)
        spring = {"outer_diameter": outer, "inner_diameter": outer / rng.uniform(1.6, 2.7)}
        spring |= {"thickness": t, "free_height": t * rng.uniform(1.3, 2.6)}
        spring |= {"reduced_thickness": 0.94 * t} if k % 3 == 0 else {}
        spring |= {"edge_radius": 0.1 * t} if k % 4 == 0 else {}
        spring = {"type": "disc"} | ({"size": sizes[k]} if k < len(sizes) else spring)
        disc, series = springfem.Disc(**spring), int(rng.integers(1, 9))
        top = (disc.free_height - disc.thickness) * series * rng.uniform(0.3, 0.95)
        load = {"deflection": top, "temperature": rng.uniform(-40, 200) if k % 5 else 20}
        load |= {"friction": 0.1} if k % 2 else {}
        load |= {"support": "lines", "deflection": 2 * top} if k in (10, 16) else {}
        stack = {"series": series, "parallel": int(rng.integers(1, 5))}
        stack |= {"face_factor": 0.02, "edge_factor": 0.05} if k % 7 == 1 else {}
        material = {"name": materials[k % 6]}
        material |= {"youngs_modulus": 2.01e5, "yield_strength": 900} if k in (11, 14) else {}
        service = {"max_tensile_stress": 1100, "max_stress": 2000, "moving_mass": 3}
        service |= {"min_frequency": 80, "price_per_kg": 9, "price_per_piece": 1, "max_height": 50}
        service |= {"preload_deflection": rng.uniform(0.1, 0.6) * top} if k % 4 else {}
        service |= {"cycles": 2e5} if k % 3 else {}
        yield {
            **{"spring": spring, "material": material, "stack": stack},
            **{"load": load, "service": service},
        }


def recalculated(source, folder, edits):
    """A copy for each dict of named cells. openpyxl drops every stored value on saving."""
    for k, edit in enumerate(edits):
        book = openpyxl.load_workbook(source)
        for name, value in edit.items():
            if name == "batch":
                for row, values in zip(cell(book, name), value, strict=False):
                    for each, entry in zip(row[1:], values, strict=False):
                        each.value = entry
            else:
                cell(book, name).value = value
        book.save(folder / f"{k}.xlsx")
    files = [f"{k}.xlsx" for k in range(len(edits))]
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", *files]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=600)
    return [openpyxl.load_workbook(folder / "out" / file, data_only=True) for file in files]


@pytest.mark.full
@pytest.mark.parametrize("units", ["mm", "inch"])
def test_libreoffice_agrees_with_python_for_twenty_designs(units, exported, tmp_path):
    names = openpyxl.load_workbook(exported).defined_names
    blank = {name: None for name in names if name.startswith("in_")}
    blank |= {"input_units": units, "result_units": units}
    cases = [springfem.Case.from_dict(each) for each in designs()]
    edits = [
        blank | {f"in_{key}": typed(key, value, units) for key, value in inputs_of(each).items()}
        for each in designs()
    ]
    plain = [case.replace({"material": case.material.name, "service": None}) for case in cases]
    rows = [
        inputs_of(case.to_dict() | {"material": {"name": case.material.name}}) for case in plain
    ]
    edits[0]["batch"] = [[typed(k, row.get(k, ""), units) or None for k in INPUTS] for row in rows]
    books = recalculated(exported, tmp_path, edits)
    for book, case in zip(books, cases, strict=True):
        assert_agrees(book, case, units)
        assert cell(book, "inputs_unchanged").value is False
    for row, case in zip(cell(books[0], "batch"), plain, strict=False):
        status, *figures = (each.value for each in row[len(INPUTS) + 1 :])
        if case.load.deflection > case.family.solid_deflection() * case.stack.series:
            assert status.startswith("deflection: past flat") and not any(figures)
            continue
        values = python_values(case)[0]
        for key, figure in zip(OUTPUTS, figures, strict=True):
            if key in values:
                assert figure == pytest.approx(values[key] * factor(key, units), rel=1e-9), key


@pytest.mark.full
def test_switches_and_mistakes_are_plain_to_see(exported, tmp_path):
    mistakes = [
        {"in_inner_diameter": 50},
        {"in_thickness": "1.5 mm"},
        {"in_outer_diameter": None},
        {"in_reduced_thickness": "x"},
        {"in_deflection": 99},
        {"in_series": 2.5},
        {"in_material": "cheese"},
        {"in_size": "Z9"},
        {"in_poisson_ratio": 0.5},
        {"in_preload_deflection": 5},
    ]
    edits = [{}, {"result_units": "inch"}, {"input_units": "inch"}, {"in_series": 7}]
    edits += [{"in_size": None} | each for each in mistakes]  # a size replaces the dimensions
    same, shown, reread, changed, *wrong = recalculated(exported, tmp_path, edits)
    for stored, fresh in zip(openpyxl.load_workbook(exported, data_only=True), same, strict=True):
        for one, other in zip(stored.values, fresh.values, strict=False):
            assert [x or 0 for x in one] == pytest.approx([x or 0 for x in other[: len(one)]])
    force = cell(same, "out_force_N").value
    assert cell(shown, "out_force_N").value == pytest.approx(force / LBF, rel=1e-12)
    assert not same["Results"]["A2"].value and not shown["Results"]["A2"].value
    assert "NOT converted" in reread["Results"]["A2"].value
    assert "OLD inputs" in changed["Results"]["A2"].value
    for book, (name,) in zip(wrong, mistakes, strict=True):
        assert "no results" in book["Results"]["A2"].value
        assert not cell(book, "out_force_N").value and not errors(book)
        assert cell(book, name).offset(0, 6).value not in ("ok", "See the others"), name


def rows_of(case, tmp_path, sheet):
    springfem.export(case, tmp_path / "a.xlsx", units="inch")
    rows = openpyxl.load_workbook(tmp_path / "a.xlsx")[sheet].iter_rows(values_only=True)
    return {row[0]: row[1:3] for row in rows}


def test_a_length_typed_as_text_stays_text_in_a_record_in_inches(tmp_path):
    case = example("wave", {"tolerances": {"thickness": "3%", "free_height": 0.254}})
    rows = rows_of(case, tmp_path, "Input")
    assert (rows["thickness"], rows["free height"]) == (("3%", None), (0.01, "in"))


def test_the_scatter_of_the_force_is_in_the_workbook(tmp_path):
    """The force goes with the modulus, whose tolerance is three standard deviations."""
    case = example("disc", {"tolerances": {"youngs_modulus": "3%"}})
    rows = rows_of(case, tmp_path, "Finite elements")
    force = springfem.solve(case).fem.force[-1]  # this sheet is always in mm
    assert rows["mean"][0] == pytest.approx(force, rel=1e-3)
    assert rows["standard deviation"][0] == pytest.approx(force / 100, rel=0.01)


@pytest.mark.parametrize(("changes", "name"), [({}, "B40"), ({"spring.thickness": 1.6}, None)])
def test_a_standard_size_keeps_its_name_unless_a_dimension_is_its_own(changes, name, tmp_path):
    case = springfem.Case.from_dict(
        {"spring": {"type": "disc", "size": "B40"}, "load": {"deflection": 0.5}}
    )
    springfem.export(case.replace(changes | {"mesh.level": 0}), tmp_path / "disc.xlsx")
    assert cell(openpyxl.load_workbook(tmp_path / "disc.xlsx"), "in_size").value == name


@pytest.mark.full
def test_libreoffice_follows_the_hot_modulus_and_strength(exported, tmp_path):
    names = openpyxl.load_workbook(exported).defined_names
    blank = {name: None for name in names if name.startswith("in_")}
    cases = [
        {
            "spring": {"type": "disc", "size": "B40"},
            "material": {"name": name},
            "stack": {"series": 1, "parallel": 1},
            "load": {"deflection": 0.6, "temperature": temperature},
            "service": {},
        }
        for name, temperature in (("Inconel 718", 550), ("Inconel 718", -180), ("Nimonic 90", 450))
    ]
    edits = [blank | {f"in_{k}": value for k, value in inputs_of(each).items()} for each in cases]
    for book, each in zip(recalculated(exported, tmp_path, edits), cases, strict=True):
        assert_agrees(book, springfem.Case.from_dict(each), "mm")


@pytest.mark.full
def test_libreoffice_shows_every_number_with_its_sign(tmp_path):
    values = [-1234.5, -41.3, -0.5, 0.5, 41.3, 1234.5]
    with Book(tmp_path / "signs.xlsx") as book:
        sheet = Sheet(book, "signs")
        for key in "force_N", "stress_MPa", "energy_J":
            sheet.line(values, number_style(key))
    as_shown = "csv:Text - txt - csv (StarCalc):59,34,76,1,,0,false,true,true"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    words = ["soffice", profile, "--headless", "--convert-to", as_shown, "signs.xlsx"]
    subprocess.run(words, cwd=tmp_path, check=True, capture_output=True)
    rows = (tmp_path / "signs.csv").read_text().replace(",", "").split()
    assert [[float(text) for text in row.split(";")] for row in rows] == [values] * 3
