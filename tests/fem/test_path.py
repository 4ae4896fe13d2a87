"""Stepping along a load path, and the iteration within a step."""

import numpy as np
import pytest

import fem
from fem.anderson import accelerate

E = 200e3
STEEL = fem.Elastic(E, 0.3)
NITI = fem.Superelastic(60e3, 0.3, 0.07, 520, 600, 300, 200)


@pytest.mark.parametrize(("material", "friction"), [(STEEL, 0.2), (NITI, 0.0), (NITI, 0.2)])
def test_peeking_gives_the_state_ahead_and_leaves_no_trace(cone, material, friction):
    plain, curious = (fem.Solver(cone(material, friction), 0.45) for _ in range(2))
    for load in 0.2, 0.4, 0.3, 0.1:
        expected = plain.advance(load)
        curious.peek(0.45), curious.peek(0.05)
        with pytest.raises(ValueError):
            curious.peek(np.nan)
        for state in curious.peek(load), curious.advance(load):
            for name in "force", "work", "internal_work", "friction_work":
                assert getattr(state, name) == pytest.approx(getattr(expected, name), rel=1e-3)
            assert state.stress == pytest.approx(expected.stress, abs=1e-3 * expected.stress.max())


def test_a_peek_far_ahead_does_not_loosen_the_tolerance(cone):
    plain, curious = (fem.Solver(cone(STEEL), 0.45) for _ in range(2))
    curious.peek(0.45)
    assert curious.advance(1e-5).force == pytest.approx(plain.advance(1e-5).force, rel=1e-3)


def stretched(load):
    """Force and rate of a unit bar."""
    return E * (1 + load) * ((1 + load) ** 2 - 1) / 2, E * (3 * (1 + load) ** 2 - 1) / 2


@pytest.mark.parametrize("nudge", [1e-11, -1e-11, 1e-8, -1e-8, 1e-5, -1e-5])
def test_two_loads_that_almost_coincide_have_the_right_force_and_rate(bar, nudge):
    solver = fem.Solver(bar(STEEL), 0.2)
    for load in 0.1, 0.1 + nudge, 0.11:
        state = solver.advance(load)
        assert (state.force, state.rate) == pytest.approx(stretched(load), rel=1e-3)


def test_the_rate_is_right_on_the_way_back_through_the_same_loads(bar):
    solver = fem.Solver(bar(STEEL), 0.3)
    for load in 0.26, 0.28 + 1e-15, 0.3, 0.28, 0.26:
        assert solver.advance(load).rate == pytest.approx(stretched(load)[1], rel=2e-3)


def test_anderson_mixing_solves_n_linear_equations_in_n_steps_with_a_wrong_tangent():
    """As GMRES does (Walker and Ni, 2011). Unmixed, these steps would diverge."""
    chance, size = np.random.default_rng(6), 5
    root, loads = chance.normal(size=(size, size)), chance.normal(size=size)
    matrix, tangent = root @ root.T + np.eye(size), np.arange(1.0, size + 1) / 2
    assert np.abs(np.linalg.eigvals(np.eye(size) - matrix / tangent[:, None])).max() > 1
    history, x = np.empty((12, 3 * size)), np.zeros(size)
    for count in range(1, 12):  # and stays there, when further steps add nothing new
        residual = loads - matrix @ x
        x = accelerate(history[:count], x + residual / tangent, residual / tangent, residual)
        if count > size:
            assert x == pytest.approx(np.linalg.solve(matrix, loads), rel=1e-6)
