"""A sweep's life and stresses are those of each design's own result."""

from pathlib import Path

import numpy as np
import pytest

import springfem
from springfem.sweeps import life

EXAMPLES = Path(__file__).parents[3] / "examples"
STUDIES = {
    "disc_checks": ({"tolerances": None}, {"load.deflection": np.linspace(1.6, 6.8, 14)}),
    "disc": ({"service.preload_force": 1500}, {"spring.thickness": np.linspace(1.9, 2.4, 10)}),
    "wave": ({"service.cycles": 1e5}, {"spring.thickness": np.linspace(1, 1.7, 10)}),
    "diaphragm_car": ({"service.cycles": 1e5}, {"spring.thickness": np.linspace(2, 3, 10)}),
}


def life_of(result):
    return next(check.value for check in result.checks if check.name == "fatigue_life_cycles")


@pytest.mark.parametrize("name", STUDIES)
def test_a_batch_has_the_life_and_stresses_of_single_designs(name, tmp_path, monkeypatch):
    changes, grid = STUDIES[name]
    case = springfem.read_case(EXAMPLES / f"{name}.toml").replace(changes)
    alone, one = [], life.life_of_one
    monkeypatch.setattr(life, "life_of_one", lambda *each: alone.append(1) or one(*each))
    monkeypatch.setattr("springfem.sweeps.report.write_report", lambda *_: None)
    grid = {key: values.tolist() for key, values in grid.items()}
    sweep = springfem.sweep(case, tmp_path, grid=grid, method="formula", workers=1)
    assert len(alone) < len(sweep) == sweep.counts["ok"]
    assert len(set(sweep.column("fatigue_life_cycles"))) > 2
    for row in sweep.rows():
        result = springfem.formula(case.replace({key: row[key] for key in grid}))
        assert row["fatigue_life_cycles"] == pytest.approx(life_of(result))
        for point in "II", "III":
            expected = result.formula.stress.get(point, [None])[-1]
            assert row[f"stress_{point}_MPa"] == pytest.approx(expected)


def test_spring_steel_keeps_its_life_in_a_batch_with_other_moduli(tmp_path, monkeypatch):
    monkeypatch.setattr("springfem.sweeps.report.write_report", lambda *_: None)
    changes = {"material": {"youngs_modulus": 206e3}, "service.preload_deflection": 0.45}
    case = springfem.read_case(EXAMPLES / "disc.toml").replace(changes | {"load.deflection": 0.6})
    grid = {"material.youngs_modulus": np.linspace(194e3, 218e3, 9).tolist()}
    rows = springfem.sweep(case, tmp_path, grid=grid, method="formula", workers=1).rows()
    lives = {row["material.youngs_modulus"]: row["fatigue_life_cycles"] for row in rows}
    assert lives[206e3] == pytest.approx(life_of(springfem.formula(case)))


@pytest.mark.parametrize("name", ["slotted", "disc"])
def test_a_formula_sweep_says_where_the_formula_is_rough(name, tmp_path, monkeypatch):
    monkeypatch.setattr("springfem.sweeps.report.write_report", lambda *_: None)
    case, grid = springfem.read_case(EXAMPLES / f"{name}.toml"), {"load.points": [4, 6]}
    warnings = springfem.sweep(case, tmp_path, grid=grid, method="formula", workers=1).warnings
    assert ["0.25 to 1.14" in text for text in warnings] == [True] * (name == "slotted")
