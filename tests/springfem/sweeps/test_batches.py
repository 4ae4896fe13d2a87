"""A batch of arrays must give each design the row and the key that it gets alone."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import springfem
from springfem.core.toml_file import read_toml
from springfem.springs.disc.family import DiscFamily
from springfem.sweeps import rows
from springfem.sweeps.batches import Evaluation
from springfem.sweeps.fields import known_keys
from springfem.sweeps.identity import design_keys
from springfem.sweeps.study import Study

ROOT = Path(__file__).parents[3]
CASES = [read_toml(path) for path in sorted((ROOT / "validation/data/cases").glob("*.toml"))]
CASES = [case for case in CASES if "outline" not in case["spring"]]  # it fixes the diameters
DISC = read_toml(ROOT / "validation/data/cases/disc_a40.toml")
CASES += [
    read_toml(ROOT / "examples/progressive_stack.toml"),
    DISC | {"service": {"preload_deflection": 0.6}},
    DISC | {"tolerances": {"thickness": 1.5}},
    DISC | {"spring": {"type": "disc", "size": "A125"}},
    DISC | {"material": {"youngs_modulus": 206_000}, "load": {"force": 3000, "temperature": 150}},
    DISC | {"load": {"deflection": 0.5, "friction": 0.1, "unload": True}, "stack": {"parallel": 2}},
]
FACTORS = [-1, 0, 0.5, 0.8, 0.9, 1, 1.05, 1.1, 1.5, 2, 3]


def designs_of(tables, grid):
    study = Study(tables | {"sweep": {"grid": grid}}, Path())
    return study.designs(np.arange(study.count))


def by_row(parts):
    found = {}
    for positions, values, reasons, status in parts:
        for i, row in enumerate(positions):
            assert row not in found
            numbers = {name: np.ravel(each)[i] for name, each in (values or {}).items()}
            found[row] = status, reasons[i] if reasons else None, numbers
    return found


def assert_same_rows(designs):
    together = by_row(rows.FORMULA.parts(designs))
    alone = by_row(rows.FORMULA.singly(designs, np.arange(designs.count)))
    assert together.keys() == alone.keys()
    for row, (status, reason, numbers) in alone.items():
        assert together[row] == (status, reason, pytest.approx(numbers, rel=1e-7))
    singles = [design_keys(designs[row : row + 1], "formula")[0] for row in range(designs.count)]
    assert design_keys(designs, "formula") == singles


@st.composite
def grids(draw):
    tables = draw(st.sampled_from(CASES))
    case = springfem.Case.from_dict(tables)
    usual = {
        name: case.inputs.value(name) for name, key in known_keys(tables).items() if key.is_number
    }
    names = [name for name, value in usual.items() if value is not None]
    grid = {}
    for name in draw(st.lists(st.sampled_from(names), min_size=2, max_size=2, unique=True)):
        factors = draw(st.lists(st.sampled_from(FACTORS), min_size=4, max_size=4, unique=True))
        values = [usual[name], *((usual[name] or 0.1) * factor for factor in factors)]
        grid[name] = list(map(round, values)) if type(usual[name]) is int else values
    return tables, grid | draw(st.sampled_from([{}, {"load.unload": [False, True]}]))


@settings(max_examples=50, deadline=None, derandomize=True, database=None)
@given(grids())
def test_any_keys_of_any_family_give_the_same_rows_together_as_alone(drawn):
    assert_same_rows(designs_of(*drawn))


def test_a_modulus_brings_steels_other_values_only_where_it_does_alone():
    tables = DISC | {"material": {"poisson_ratio": 0.3}}
    moduli = [*np.linspace(100e3, 170e3, 9), *np.linspace(190e3, 210e3, 9), 110e3]
    assert_same_rows(designs_of(tables, {"material.youngs_modulus": moduli}))


@pytest.mark.parametrize("tables", CASES[-6:-3])
def test_rules_across_tables_hold_in_a_batch(tables):
    grid = {"load.deflection": [0.65, 0.3, 0.62, 0.2, 0.66], "spring.thickness": [2, 1.4, 1.9]}
    assert_same_rows(designs_of(tables, grid))


def test_a_force_is_found_on_the_first_rising_branch_or_refused_as_it_is_alone():
    snapping = read_toml(ROOT / "validation/data/cases/disc_snap.toml")
    peak = springfem.formula(springfem.Case.from_dict(snapping), points=2000).formula.force[:1000]
    forces = np.array([*np.linspace(0.01, 1.5, 20), 0.99999, 1.00001]) * peak.max()
    assert_same_rows(designs_of(snapping, {"load.force": forces}))


@pytest.mark.parametrize("tables", [*CASES[:-6], *CASES[-2:]])
def test_each_family_takes_a_batch_at_once(tables):
    diameter = springfem.Case.from_dict(tables).spring.outer_diameter
    grid = {"spring.outer_diameter": np.linspace(1, 1.002, 200) * diameter, "series": [1, 2]}
    calls = []

    def one(case):
        calls.append(case)
        return rows.formula_of_one(case)

    parts = Evaluation(one, rows.formula_of_many, True).parts(designs_of(tables, grid))
    assert {status for status, *_ in by_row(parts).values()} == {"ok"}
    assert len(calls) <= 4


@pytest.mark.parametrize("mass", [lambda t: 1.0 if t > 2 else 2.0, lambda t: np.max(t)])
def test_a_formula_that_fails_or_errs_on_arrays_still_gives_the_right_rows(monkeypatch, mass):
    monkeypatch.setattr(DiscFamily, "mass", lambda self: mass(self.spring.thickness))
    assert_same_rows(designs_of(DISC, {"spring.thickness": np.linspace(1.5, 2.4, 20)}))
