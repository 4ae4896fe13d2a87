"""The error estimate on sequences whose behaviour is known."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

import springfem
from springfem.simulation import estimate, refinement
from springfem.simulation.estimate import remaining_error
from tests.found import fell_short, warned


@pytest.mark.parametrize(
    "levels",
    [
        [1.0031, 1.003, 1],
        [0.9969, 0.997, 1],
        [1.0011, 1.001, 1],
        [1.003, 1.0031, 1],
        [1.003, 1.003, 1],
        [1.003, 1.002, 1],
    ],
)
def test_changes_that_grow_bound_no_error(levels):
    assert remaining_error(np.c_[levels]) == np.inf


def test_a_ripple_at_one_point_does_not_hide_growth_at_another():
    assert remaining_error(np.c_[[1, 1.002, 1], [0.5031, 0.503, 0.5]]) == np.inf


def test_changes_at_different_points_count_at_least_as_a_ripple():
    assert remaining_error(np.c_[[1.004, 1, 1], [0.5023, 0.5022, 0.5]]) == pytest.approx(0.006)


def test_growth_within_the_scatter_still_counts_as_the_slowest_convergence():
    assert remaining_error(np.c_[[1.00021, 1.0002, 1]]) == pytest.approx(2.5 * 0.0002)


def test_one_lucky_level_does_not_make_a_converging_sequence_diverge():
    assert 0.001 < remaining_error(np.c_[[1.02, 1.0011, 1.001, 1]]) < 0.005


@given(st.floats(1, 4), st.floats(1e-3, 0.05), st.sampled_from([1, -1]), st.integers(2, 5))
def test_the_estimate_covers_the_error_of_any_order_from_the_first(order, first, sign, levels):
    values = 1 + first * (sign * 1.5**-order) ** np.arange(levels)
    assert abs(values[-1] - 1) <= remaining_error(np.c_[values]) < np.inf


@pytest.fixture
def levels_giving(monkeypatch):
    """Let the estimate see these values, level by level, for the force or the peak stress."""

    def patch(reader, values):
        monkeypatch.setattr(estimate, reader, lambda ts: np.c_[[values[t.level] for t in ts]])
        monkeypatch.setattr(refinement, "_FINEST_LEVEL", len(values) - 1)

    return patch


def test_levels_that_are_not_converging_get_another(case, levels_giving):
    levels_giving("_forces", [1.0051, 1.0031, 1.0, 0.9995, 0.9994])
    result = springfem.solve(case("disc_a40"), points=2)
    assert (result.status, result.fem.level) == ("ok", 3)


def test_a_force_that_never_converges_has_no_estimate(case, levels_giving):
    levels_giving("_forces", [1.0051, 1.0031, 1.0])
    result = springfem.solve(case("disc_a40"), points=2)
    assert (result.status, result.fem.force_error) == ("incomplete", None)
    assert "force_not_converging" in fell_short(result)
    assert "Mesh level 2" in str(result) and "It was fixed" not in str(result)


def test_a_stress_that_never_converges_has_no_estimate(case, levels_giving):
    levels_giving("_peaks", [1.08, 1.05, 1.0])
    result = springfem.solve(case("disc_a40"), points=2)
    assert (result.status, result.fem.peak_stress.error) == ("ok", None)
    assert "stress_not_converging" in warned(result)
