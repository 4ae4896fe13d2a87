"""In a series stack only the two ends rub on plates."""

from pathlib import Path

import pytest

import springfem
from springfem import Disc
from tests.found import noted, warned

DRAWBAR = Path(__file__).parents[1] / "faults" / "drawbar.toml"
LOOP = {"friction": 0.1, "unload": True, "level": 0, "points": 4}
A40 = Disc(size="A40")


def lost(spring, deflection, **options):
    """In J, by finite elements and by the formula."""
    result = springfem.solve(spring, deflection=deflection, **LOOP, **options)
    return [curve.figures["energy_lost_J"] for curve in (result.fem, result.formula)]


def test_the_drawbar_s_damping_falls_to_that_of_its_nested_faces():
    drawbar = springfem.read_case(DRAWBAR).replace({"mesh.level": 0, "load.points": 4})
    long = springfem.solve(drawbar)
    short = springfem.solve(drawbar, series=1, deflection=22 / 40, service=None)
    assert long.fem.figures["damping"] < 0.7 * short.fem.figures["damping"]
    loss = 0.0175 + 0.04 / 40  # wM (n - 1) + wR of series A, on one set in 40
    assert long.formula.figures["damping"] == pytest.approx(2 * loss / (1 + loss), rel=0.01)
    for result in long, springfem.formula(drawbar):
        assert "guide_friction" in noted(result)


@pytest.mark.parametrize("series", [2, 40])
def test_a_column_of_discs_loses_the_energy_of_one_between_plates(series):
    assert lost(A40, 0.6 * series, series=series) == pytest.approx(lost(A40, 0.6), rel=0.05)


@pytest.mark.parametrize(("name", "deflection"), [("wave_plates", 1.5), ("clover_0896", 0.8)])
def test_so_do_waves_and_clovers(case, name, deflection):
    one = lost(case(name), deflection)[0]
    assert lost(case(name), 10 * deflection, series=10)[0] == pytest.approx(one, rel=0.1)


def test_a_set_within_a_progressive_stack_does_not_rub():
    sets = [{}, {"size": "B40", "series": 5}, {}]
    result = springfem.solve(A40, deflection=3.5, sets=sets, **LOOP)
    for which, curve in enumerate((result.fem, result.formula)):
        ends = lost(A40, curve.figures["set_1_deflection_mm"])[which]
        assert curve.figures["energy_lost_J"] == pytest.approx(ends, rel=0.1)


def test_a_given_edge_factor_is_the_standard_s_for_the_whole_stack():
    plain = springfem.formula(A40, deflection=3, series=5).formula.force
    given = springfem.formula(A40, deflection=3, series=5, edge_factor=0.03)
    assert given.formula.force == pytest.approx(plain / 0.97)
    assert "edge_factor_on_every_set" in warned(given)
