import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import meshio
import pytest

import fem
import springfem
from springfem.springs import families
from tests.found import warned

ROOT = Path(__file__).parents[3]
DISC = ROOT / "examples/disc.toml"


def python(code, cwd, **environment):
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    return subprocess.run(
        [sys.executable, "-c", code], cwd=cwd, env=environment, capture_output=True, text=True
    )


@pytest.mark.parametrize("kind", families())
def test_a_new_case_solves_as_it_is(command, tmp_path, kind):
    (path := tmp_path / "new.toml").write_text(command("new", kind).stdout)
    done = command("solve", path, "--json", "--set", "mesh.level=0", "--set", "load.points=2")
    result = json.loads(done.stdout)
    assert (done.returncode, result["format"], result["status"]) == (0, 1, "ok")
    assert result["fem"]["force_N"][0] == 0 < result["fem"]["force_N"][2]
    assert result["fem"]["force_error"] is None
    assert result["formula"]["deflection_mm"] == result["fem"]["deflection_mm"]
    assert springfem.Case.from_dict(result["case"]).spring == springfem.read_case(path).spring


def test_the_table_has_both_answers_their_difference_and_the_mesh_error(command):
    row = next(
        line for line in command("solve", DISC).stdout.split("\n") if line.startswith("force")
    )
    assert row.split()[2:6] == ["6,233", "6,500", "+4.3", "%"]
    assert "1,461" in command("formula", DISC, "--units", "inch").stdout  # 6500 N in lbf


def test_a_difference_of_over_five_percent_is_warned_of(case):
    differ = [
        "answers_differ" in warned(springfem.solve(case(n))) for n in ("disc_a40", "disc_c40")
    ]
    assert differ == [False, True]


def test_a_stress_past_yield_is_warned_of(case):
    disc = case("disc_a40", {"spring.thickness": 2.2})  # a standard size is known to be preset
    for answer in springfem.formula, springfem.solve:
        low, high = (warned(answer(disc, deflection=s)) for s in (0.3, 0.6))
        assert high["past_yield"]["key"] == "material.yield_strength" and "past_yield" not in low


def test_formula_loads_nothing_heavy(tmp_path):
    code = f"""if True:
        import atexit, sys
        heavy = "gmsh numba vtkmodules scipy matplotlib pint meshio distributed".split()
        atexit.register(lambda: print([name for name in heavy if name in sys.modules]))
        sys.argv[1:] = ["formula", {str(DISC)!r}]
        import springfem.__main__"""
    assert python(code, tmp_path).stdout.endswith("\n[]\n")


def test_a_disc_with_its_report_loads_no_plotting_and_no_optimiser(tmp_path):
    code = f"""if True:
        import atexit, sys
        heavy = "matplotlib pint scipy.optimize scipy.spatial distributed".split()
        atexit.register(lambda: print([name for name in heavy if name in sys.modules]))
        sys.argv[1:] = ["solve", {str(DISC)!r}, "--out", "out", "--set", "load.deflection=0.02 in"]
        import springfem.__main__"""
    assert python(code, tmp_path).stdout.endswith("report.html\n[]\n")


def test_a_users_own_fem_file_is_named(tmp_path):
    (tmp_path / "fem.py").touch()
    assert "fem.py hides springfem's own package" in python("import springfem", tmp_path).stderr


def test_an_incomplete_solve_exits_with_1_and_still_writes_its_files(
    command, tmp_path, monkeypatch
):
    advance = fem.Solver.advance

    def fail_at_once(solver, load, *more):
        if load:
            raise fem.NoEquilibrium("the iterations do not converge")
        return advance(solver, load, *more)

    monkeypatch.setattr(fem.Solver, "advance", fail_at_once)
    done = command("solve", DISC, "--out", tmp_path, "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (1, "incomplete")
    assert springfem.read_result(tmp_path).fem.force.tolist() == [0]


@pytest.fixture(scope="module")
def saved(tmp_path_factory, case):
    result = springfem.solve(case("wave_lines", {"name": "<script>alert(1)</script>"}), level=0)
    result.save(folder := tmp_path_factory.mktemp("out"))
    return result, folder


def test_the_folder_holds_the_same_curve_in_every_file(saved):
    result, folder = saved
    assert sorted(path.name for path in folder.iterdir()) == [
        "curve.csv",
        "fields.vtu",
        "report.html",
        "result.json",
    ]
    assert springfem.read_result(folder).to_dict() == result.to_dict()
    with (folder / "curve.csv").open() as file:
        assert [float(row["force_N"]) for row in csv.DictReader(file)] == result.fem.force.tolist()
    moved = meshio.read(folder / "fields.vtu").point_data["displacement_mm"]
    assert moved[:, 2].min() == pytest.approx(-2.24, rel=0.01)


def test_the_report_stands_alone_and_keeps_text_as_text(saved):
    page = (saved[1] / "report.html").read_text()
    assert "<script" not in page and "&lt;script&gt;" in page
    assert page.count("<img") == page.count('src="data:image/png') == 2  # from above and below
    assert page.count("<svg") >= 4 and "http:" not in page and "https:" not in page


@pytest.mark.parametrize("failure", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_failure_while_writing_leaves_the_earlier_results_whole(
    command, saved, monkeypatch, failure
):
    def fail(*_):
        raise failure

    folder = saved[1]
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    monkeypatch.setattr(meshio.Mesh, "write", fail)
    done = command("solve", DISC, "--out", folder)
    assert done.returncode == (2 if isinstance(failure, OSError) else 130)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before


def test_an_out_folder_under_a_file_is_refused_before_solving(command):
    done = command("solve", DISC, "--out", DISC / "results")
    assert (done.returncode, done.stdout) == (2, "")
    assert "is a file" in done.stderr


def test_a_result_of_format_1_opens_whole():
    path = Path(__file__).parents[1] / "samples/result_1.json"
    stored, now = json.loads(path.read_text()), springfem.read_result(path).to_dict()
    assert {key: now[key] for key in stored} == stored


def test_an_error_is_in_the_units_that_were_asked_for(command):
    past_flat = "formula", DISC, "--set", "load.deflection=0.05 in"
    assert "1.27 mm is past flat (0.9 mm)" in command(*past_flat).stderr
    done = command(*past_flat, "--units", "inch")
    assert done.returncode == 2 and "0.05 in is past flat (0.035433 in)" in done.stderr
