"""A family that another package declares by an entry point works in every command."""

import json
import os
import tomllib
from pathlib import Path

import meshio
import pytest

import springfem
from springfem import springs

PLUGIN = Path(__file__).with_name("plugin")
RATE = 188.05  # N/mm: 2 pi E t³ ln(40 / 32) / (12 b²), with E 206,000, t 0.5 and b 4


@pytest.fixture
def washer(monkeypatch, command, tmp_path):
    """The case file that `new` prints."""
    monkeypatch.syspath_prepend(PLUGIN)
    monkeypatch.setenv("PYTHONPATH", str(PLUGIN), prepend=os.pathsep)
    springs._installed.cache_clear()
    (tmp_path / "washer.toml").write_text(command("new", "washer").stdout)
    yield tmp_path / "washer.toml"
    springs._installed.cache_clear()


def test_new_formula_and_solve_work(washer, command):
    assert tomllib.loads(washer.read_text())["spring"]["type"] == "washer"
    by_formula = json.loads(command("formula", washer, "--json").stdout)
    assert by_formula["formula"]["figures"]["force_N"] == pytest.approx(RATE * 0.02, rel=1e-4)
    solved = json.loads(command("solve", washer, "--json").stdout)
    assert solved["status"] == "ok"
    # A ring that twists as a whole; the cone and the edge loads' shorter lever add a little.
    assert solved["fem"]["figures"]["force_N"] == pytest.approx(RATE * 0.02, rel=0.03)


def test_design_works(washer):
    window = {"deflection": 0.02, "force": 10, "tolerance": "10%"}
    spring = {"type": "washer", "outer_diameter": 40, "inner_diameter": 32}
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
