"""The fall-backs of the active-set iteration, on small problems whose answers are known."""

import numpy as np
import pytest
from scipy.optimize import nnls

from fem import active_set
from fem.contact_kernels import OPEN, SLIP, STICK


def pressures(flexibility, overlap, rounds=200):
    """Rigid contact without friction: pressures and gaps are never negative, and one is zero."""
    rule, status = active_set.PivotRule(), np.full(len(overlap), OPEN)
    for _ in range(rounds):
        closed, pressure = status != OPEN, np.zeros(len(overlap))
        pressure[closed] = np.linalg.solve(flexibility[np.ix_(closed, closed)], overlap[closed])
        trial = np.where(closed, pressure, overlap - flexibility @ pressure)
        new = np.where(trial > 0, STICK, OPEN)
        if (new == status).all():
            return pressure
        status = np.where(rule.held_back(status, new, trial), status, new)
    return None


def problems(count):
    chance = np.random.default_rng(7)
    for _ in range(count):
        root = chance.normal(size=(6, 6)) * np.logspace(0, -3, 6)[:, None]
        yield root, root.T @ chance.normal(size=6)


def test_the_fall_backs_solve_problems_on_which_the_primal_dual_rule_cycles(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(active_set, "_SETBACKS", np.inf)
        hard = [(a, b) for a, b in problems(400) if pressures(a.T @ a, b, 40) is None]
    assert len(hard) >= 3
    for root, overlap in hard:
        expected = nnls(root, np.linalg.solve(root.T, overlap))[0]
        assert pressures(root.T @ root, overlap) == pytest.approx(expected, rel=1e-5)


def test_lawson_and_hansons_rule_opens_the_point_whose_pressure_runs_out_first(monkeypatch):
    monkeypatch.setattr(active_set, "_SETBACKS", -1)
    rule, closed = active_set.PivotRule(), np.full(3, STICK)
    rule.held_back(np.array([STICK, STICK, SLIP]), closed, np.array([9.0, 1.0, 1.0]))
    held = rule.held_back(closed, np.array([OPEN, OPEN, STICK]), np.array([-3.0, -1.0, 2.0]))
    assert held.tolist() == [True, False, False]  # at three quarters of the way, and at half


def test_the_random_tie_break_ends_a_cycle_of_stick_and_slip_in_the_same_way_each_time():
    def statuses():
        rule, status, tried = active_set.PivotRule(), np.array([STICK, STICK]), []
        while status[0] == status[1] and len(tried) < 50:  # two points that flip together
            new = STICK + SLIP - status
            status = np.where(rule.held_back(status, new, np.ones(2)), status, new)
            tried.append(status.tolist())
        return tried

    assert len(statuses()) < 50
    assert statuses() == statuses()


def test_only_the_six_deepest_points_close_at_first():
    held = active_set.PivotRule().held_back(
        np.full(9, OPEN), np.full(9, STICK), np.arange(9.0, 0, -1)
    )
    assert held.tolist() == [False] * 6 + [True] * 3
