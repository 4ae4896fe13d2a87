import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import xlsxwriter
from scipy.stats import qmc

from springfem import InputError
from springfem.sweeps.identity import design_keys
from springfem.sweeps.study import Study

DISC = {"outer_diameter": 40, "inner_diameter": 20.4, "thickness": 2.25, "free_height": 3.15}
T, H = "spring.thickness", "spring.free_height"


def study(folder=Path(), spring=(), **sweep):
    spring = {"type": "disc"} | DISC | dict(spring)
    return Study({"spring": spring, "load": {"deflection": 0.5}, "sweep": sweep}, folder)


def values(study):
    return {name: each.tolist() for name, each in study.columns(np.arange(study.count)).items()}


def keys(study, method="both"):
    return design_keys(study.designs(np.arange(study.count)), method)


def test_a_grid_is_every_combination_with_the_last_key_fastest():
    found = values(study(grid={T: [2, "0.1 in"], "Load.Support": ["Plates", "lines"]}))
    assert found == {T: [2, 2, 2.54, 2.54], "load.support": ["plates", "lines"] * 2}


@pytest.mark.parametrize(
    ("key", "given", "expected"),
    [
        (T, {"start": 1.1, "stop": 1.4, "step": 0.1}, [1.1, 1.2, 1.3, 1.4]),
        (T, {"start": 1, "stop": 2, "step": 0.4}, [1, 1.4, 1.8]),
        (T, {"start": 2, "stop": 1, "count": 3}, [2, 1.5, 1]),
        (T, {"start": "0.05 in", "stop": "0.07 in", "step": "0.01 in"}, [1.27, 1.524, 1.778]),
        ("load.temperature", {"start": "32 degF", "stop": 20, "step": "18 degF"}, [0, 10, 20]),
        ("load.temperature", {"start": 0, "stop": 20, "step": "1.8e1 degF"}, [0, 10, 20]),
        (T, {"start": 1, "stop": 70, "step": "1 1/4 in"}, [1, 32.75, 64.5]),
        (T, {"start": 2, "stop": 1, "step": "\u22120.5 mm"}, [2, 1.5, 1]),
        ("stack.series", {"start": 1, "stop": 5, "count": 3}, [1, 3, 5]),
        (T, np.array([1.5, 2]), [1.5, 2]),
        (T, 2, [2]),
    ],
)
def test_a_range_has_the_values_that_one_would_type(key, given, expected):
    assert values(study(grid={key: given}))[key] == expected


def test_a_key_may_be_written_without_quotes_or_without_its_table():
    assert values(study(grid={"spring": {"thickness": [2]}, "friction": [0.1]})) == {
        T: [2],
        "load.friction": [0.1],
    }


def test_a_latin_hypercube_has_one_design_in_each_slice_of_each_key():
    sample = {"count": 50, "seed": 3, T: [1, 2], H: [3, 4]}
    found = values(study(sample=sample))
    assert sorted(np.floor((np.array(found[T]) - 1) * 50)) == list(range(50))
    assert sorted(np.floor((np.array(found[H]) - 3) * 50)) == list(range(50))
    assert abs(np.corrcoef(found[T], found[H])[0, 1]) < 0.4
    assert found == values(study(sample=sample)) != values(study(sample=sample | {"seed": 4}))


def test_a_sobol_sample_is_scipys_and_keeps_its_designs_when_it_grows():
    sample = {"method": "sobol", "count": 16, "seed": 5, T: [1, 2], "stack.series": [1, 4]}
    shares = qmc.Sobol(2, rng=np.random.default_rng(5)).random(16)
    found = values(study(sample=sample))
    assert found[T] == pytest.approx(1 + shares[:, 0], abs=1e-10)
    assert sorted(found["stack.series"]) == sorted([1, 2, 3, 4] * 4)
    assert keys(study(sample=sample | {"count": 21}))[:16] == keys(study(sample=sample))


@pytest.mark.parametrize(
    "content",
    [
        b"part,thickness [in],material\nA,0.1,spring steel\nB,,17-7 PH\n",
        "Parts\n\npart;Thickness (in);Material\nA;0,1;spring steel\nB;;17-7 PH\n".encode("utf-16"),
        None,
    ],
)
def test_a_table_gives_the_same_designs_however_it_was_saved(tmp_path, content):
    path = tmp_path / ("designs.csv" if content else "designs.xlsx")
    if content:
        path.write_bytes(content)
    else:
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["part", "spring.thickness (in)", "material"])
            sheet.write_row(1, 0, ["A", 0.1, "spring steel"])
            sheet.write_row(2, 0, ["B", None, "17-7 PH"])
    found = study(tmp_path, table=path.name)
    assert values(found) == {
        "table.part": ["A", "B"],
        T: [2.54, None],
        "material": ["spring steel", "17-7 PH"],
    }
    designs = found.designs(np.arange(2))
    assert designs.case(designs.changes(1)).spring.thickness == 2.25


def test_a_misspelt_heading_is_refused_and_not_carried_along(tmp_path):
    (tmp_path / "designs.csv").write_text("free_height,thicknes\n3,2\n")
    with pytest.raises(InputError, match=r"Did you mean spring\.thickness"):
        study(tmp_path, table="designs.csv")


@pytest.mark.parametrize(
    ("sweep", "message"),
    [
        ({}, "nothing to sweep"),
        ({"grid": {}}, "varies no key"),
        ({"grid": [1]}, "sweep.grid"),
        ({"grid": {"spring.thicknes": [2]}}, "Did you mean spring.thickness"),
        ({"grid": {"spring.waves": [3]}}, "not a key of this case"),
        ({"grid": {T: []}}, "has no values"),
        ({"grid": {T: ["2 kg"]}}, "no unit of length"),
        ({"grid": {T: [float("nan")]}}, "not a finite number"),
        ({"grid": {T: [2], "thickness": [1]}}, "varied twice"),
        ({"grid": {T: {"start": 1, "stop": 2}}}, "one of count and step"),
        ({"grid": {T: {"start": 1, "stop": 2, "step": 0}}}, "never gets"),
        ({"grid": {T: {"start": 1, "stop": 2, "step": -1}}}, "never gets"),
        ({"grid": {T: {"start": 1, "stop": 2, "count": 2.5}}}, "whole number"),
        ({"grid": {T: {"start": 1, "stop": 2, "step": 1e-200}}}, "over the limit of 10,000,000"),
        ({"grid": {"stack.series": {"start": 1, "stop": 2, "count": 3}}}, "takes whole numbers"),
        ({"grid": {T: [2]}, "method": "fast"}, "sweep.method"),
        ({"grid": {T: [2]}, "time_limit": "3 kg"}, "not a time"),
        ({"grid": {T: [2]}, "map": [H]}, "Name two of the varied keys"),
        ({"grid": {T: [2]}, "cluster": {"core": 2}}, "Did you mean cores"),
        ({"sample": {T: [1, 2]}}, "sweep.sample.count is missing"),
        ({"sample": {"count": 4, T: [2, 1]}}, "is no range"),
        ({"sample": {"count": 10**7 + 1, T: [1, 2]}}, "out of range"),
        ({"table": "absent.csv"}, "does not exist"),
        ({"grid": {T: [1, 2]}, "spring": {"outer_diametre": 3}}, "Did you mean outer_diameter"),
    ],
)
def test_a_faulty_study_is_refused_with_its_cause(sweep, message):
    with pytest.raises(InputError, match=message):
        study(**sweep)


def test_ten_million_designs_take_no_memory_and_one_more_row_is_refused():
    grid = {T: {"start": 1, "stop": 2, "count": 10_000}, H: {"start": 3, "stop": 4, "count": 1000}}
    study(grid={T: [2]})
    tracemalloc.start()
    assert study(grid=grid).columns(np.array([10**7 - 1])) == {T: [2], H: [4]}
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2e6
    with pytest.raises(InputError, match="10,000 x 1,001 designs, over the limit"):
        study(grid=grid | {H: {"start": 3, "stop": 4, "count": 1001}})


def test_a_key_follows_the_resolved_inputs_and_not_how_they_were_written():
    plain = keys(study(grid={T: [2.54]}))
    assert keys(study(grid={T: ["0.1 in"], "load.support": ["plates"]})) == plain
    assert keys(study(spring={"thickness": 2.54}, grid={"material": ["spring steel"]})) == plain
    assert keys(study(grid={T: [2.54]}), "fem") == plain
    assert keys(study(grid={T: [2.54]}), "formula") != plain
    assert keys(study(grid={T: [2.54], "material.poisson_ratio": [0.29]})) != plain


def test_a_new_solver_gives_new_keys(monkeypatch):
    before = keys(study(grid={T: [2]}))
    monkeypatch.setattr("springfem.sweeps.identity.solver_version", lambda: "99")
    assert keys(study(grid={T: [2]})) != before


def test_a_finer_range_keeps_the_keys_of_a_coarser_one_and_no_two_designs_share_one():
    coarse = keys(study(grid={T: {"start": 1.1, "stop": 2.3, "count": 5}}))
    assert keys(study(grid={T: {"start": 1.1, "stop": 2.3, "step": 0.1}}))[::3] == coarse
    both = {"start": 1, "stop": 4, "count": 100}  # swapped values, and invalid designs too
    assert len(set(keys(study(grid={T: both, H: both})))) == 10_000


def test_a_tolerance_and_a_set_of_a_stack_are_part_of_the_key():
    sets = [[{"parallel": 1}, {"parallel": count}] for count in (2, 3)]
    band = {"start": 0.02, "stop": 0.04, "count": 2}
    for grid in {"stack.sets": sets}, {"tolerances.thickness": band}:
        found = study(grid=grid)
        designs = found.designs(np.arange(2))
        assert designs.case(designs.changes(0)) != designs.case(designs.changes(1))
        assert len(set(keys(found))) == 2


def test_a_file_named_in_a_set_is_carried_with_the_designs_that_name_it(tmp_path, monkeypatch):
    monkeypatch.setattr(Study, "_valid_design", lambda _: {})  # these are no real drawings
    for name in "ab":
        (tmp_path / f"{name}.dxf").write_text(name)
    sets = [[{"outline": "a.dxf"}], [{"outline": "b.dxf"}]]
    tables = {"spring": {"type": "clover"}, "sweep": {"grid": {"stack.sets": sets}}}
    tables["spring"] |= {"outer_diameter": 22.8, "inner_diameter": 8.1, "thickness": 0.6}
    designs = Study(tables | {"load": {"deflection": 1}}, tmp_path).designs(np.array([1]))
    assert designs.files == {designs.changes(0)["stack.sets"][0]["outline"]: b"b"}


def test_a_failed_look_up_in_a_table_is_pointed_out(tmp_path):
    (tmp_path / "designs.csv").write_text("part,thickness\nA,2\nB,#N/A\nC,\n")
    assert (
        '"#N/A" in line 3: each such cell (1 in all)'
        in study(tmp_path, table="designs.csv").notes[-1]
    )
