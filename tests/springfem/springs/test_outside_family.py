"""A family that another package declares by an entry point works in every command."""

import json
import os
import tomllib
from pathlib import Path

import meshio
import pytest

import fem
import springfem
from springfem import springs

PLUGIN = Path(__file__).with_name("plugin")
EXAMPLES = Path(__file__).parents[3] / "examples"
RATE = 188.05  # N/mm: 2 pi E t³ ln(40 / 32) / (12 b²), with E 206,000, t 0.5 and b 4


@pytest.fixture
def new(monkeypatch, command, tmp_path):
    """Gives the case file that `new` prints."""
    monkeypatch.syspath_prepend(PLUGIN)
    monkeypatch.setenv("PYTHONPATH", str(PLUGIN), prepend=os.pathsep)
    springs._installed.cache_clear()

    def written(kind):
        (file := tmp_path / f"{kind}.toml").write_text(command("new", kind).stdout)
        assert tomllib.loads(file.read_text())["spring"]["type"] == kind
        return file

    yield written
    springs._installed.cache_clear()


@pytest.fixture
def washer(new):
    return new("washer")


def test_a_family_with_no_formula_and_no_diameters_is_solved_and_reported(
    washer, command, tmp_path
):
    done = command("solve", washer, "--json", "--out", tmp_path / "out")
    solved = json.loads(done.stdout)
    assert (done.returncode, solved["status"], "formula" in solved) == (0, "ok", False)
    # A ring that twists as a whole; the cone and the edge loads' shorter lever add a little.
    assert solved["fem"]["figures"]["force_N"] == pytest.approx(RATE * 0.02, rel=0.03)
    stored = springfem.read_result(tmp_path / "out")
    assert stored.formula is None and stored.assessment.verdict == "PASS"
    page = (tmp_path / "out/report.html").read_text("utf-8")
    for text in page, str(stored), stored._repr_html_(), command("solve", washer).stdout:
        assert "PASS" in text and "formula" not in text.partition("</style>")[2 * (text is page)]
    assert "formula" not in (tmp_path / "out/curve.csv").read_text()
    assert "washer" in repr(stored.case) and stored.case._repr_html_() and stored.plot().lines


def test_it_is_checked_by_the_materials_strengths_and_not_by_diameters_that_it_lacks(washer):
    service = {"cycles": 1e5, "max_outer_diameter": 50, "guide_diameter": 30, "max_height": 0.5}
    result = springfem.solve(springfem.read_case(washer), force=2, service=service, level=0)
    verdicts = {check.name: check.verdict for check in result.checks}
    assert verdicts == {
        "static_stress_MPa": "pass",
        "fatigue_life_cycles": "pass",
        "height_mm": "fail",
        "outer_diameter_mm": "warn",
        "guide_clearance_mm": "warn",
    }


def test_half_a_curve_and_no_formula_passes_no_check(washer, monkeypatch, tmp_path):
    advance = fem.Solver.advance

    def stopping(solver, load, *more):
        if load > 0.011:
            raise fem.NoEquilibrium("it is told to stop")
        return advance(solver, load, *more)

    monkeypatch.setattr(fem.Solver, "advance", stopping)
    result = springfem.solve(springfem.read_case(washer), level=0, points=4)
    result.save(tmp_path / "out")
    assert (result.assessment.verdict, result.checks) == ("INCOMPLETE", ())
    assert result.assessment.points[-1].deflection == 0.01 and "INCOMPLETE" in str(result)


def test_what_needs_a_formula_says_that_there_is_none(washer, tmp_path):
    case, grid = springfem.read_case(washer), {"spring.thickness": [0.5, 1.0]}
    need = {"window": [{"deflection": 0.02, "min_force": 1}], "spring": {"type": "washer"}}
    for refused in (
        lambda: springfem.formula(case),
        lambda: springfem.design(need),
        lambda: springfem.compare(case, EXAMPLES / "measured_disc.csv"),
        lambda: case.replace({"tolerances.thickness": 0.01}),
        lambda: springfem.sweep(case, tmp_path / "sweep", grid=grid, method="formula"),
    ):
        with pytest.raises(springfem.InputError, match="A washer spring has no formula"):
            refused()


def test_one_with_a_handbook_has_its_formula(new, command):
    by_formula = json.loads(command("formula", new("shim"), "--json").stdout)
    assert by_formula["formula"]["figures"]["force_N"] == pytest.approx(RATE * 0.02, rel=1e-4)


def test_one_with_a_handbook_can_be_designed(new):
    window = {"deflection": 0.02, "force": 10, "tolerance": "10%"}
    spring = {"type": "shim", "outer_diameter": 40, "inner_diameter": 32}
    found = springfem.design({"window": [window], "spring": spring, "design": {"count": 1}})
    thinnest = 0.5 * (9 / (RATE * 0.02)) ** (1 / 3)
    assert found.designs[0].case.spring.thickness == pytest.approx(thinnest, rel=0.02)


def test_export_works(washer, command, tmp_path):
    for suffix in "vtu", "inp", "stl", "step", "dxf", "xlsx":
        done = command("export", washer, tmp_path / f"washer.{suffix}", "--set", "mesh.level=0")
        assert done.returncode == 0, done.stderr
    assert meshio.read(tmp_path / "washer.vtu").points[:, 0].max() == pytest.approx(20)


def test_sweep_works_in_other_processes(washer, tmp_path):
    grid = {"spring.thickness": [0.5, 1.0], "mesh.level": [0]}
    done = springfem.sweep(washer, tmp_path / "sweep", grid=grid, workers=1)
    assert done.counts == {"ok": 2}
    assert done.column("force_N") == pytest.approx([RATE * 0.02, 8 * RATE * 0.02], rel=0.06)
