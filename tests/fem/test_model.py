"""A model means what it says, or is refused."""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pytest

import fem

E, NU = 200e3, 0.3
STEEL = fem.Elastic(E, NU)


@pytest.mark.parametrize(
    "holds",
    [
        [((0, 0, 1), 0.0), ((0, 0, 1), 1.0)],
        [((0, 0, 1), 1.0), ((0, 0, -1), 1.0)],
        [((1, 0, 0), 0.0), ((1, 0, 0), 1.0)],
        [((1, 0, 0), 0.0), ((0, 1, 0), 0.0), ((1, 1, 0), 1.0)],
    ],
)
def test_holds_that_contradict_each_other_are_refused_with_the_place(bar, holds):
    corner = np.flatnonzero(np.isclose(bar(STEEL).points, 1).all(axis=1))
    with pytest.raises(ValueError, match=r"\[1.0, 1.0, 1.0\], contradict"):
        fem.Solver(bar(STEEL, *(fem.Hold(corner, *hold) for hold in holds)), 1)


def test_holds_that_repeat_each_other_are_met(bar):
    corner = np.flatnonzero(np.isclose(bar(STEEL).points, 1).all(axis=1))
    holds = [((1, 0, 0), 1), ((0, 1, 0), 1), ((1, 1, 0), 2**0.5), ((0, 0, -1), -1)]
    state = fem.Solver(bar(STEEL, *(fem.Hold(corner, *hold) for hold in holds)), 1e-4).advance(1e-4)
    assert state.displacement[corner[0]] == pytest.approx([1e-4] * 3)


@pytest.mark.parametrize("form", [tuple, list, "mask"])
def test_nodes_may_be_any_sequence_or_a_mask(block, at, form):
    points, cells = block((2, 1), (1, 1))
    top, bottom = (
        np.isclose(points[:, 1], z) if form == "mask" else form(at(points, 1, z)) for z in (1, 0)
    )
    plate, hold = fem.Plate(top, 1.0, "above", -1), fem.Hold(bottom, (0, 1))
    state = fem.Solver(fem.Model(points, [fem.Body(cells, STEEL)], [hold], [plate]), 1).advance(
        1e-4
    )
    assert state.force == pytest.approx(E * 1e-4 * 8 * np.pi, rel=5e-3)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: {"contacts": [fem.Plate([0], 2.0, "top")]}, "side"),
        (lambda: {"contacts": [fem.Plate([0], 2.0, "above", friction=-0.1)]}, "friction"),
        (lambda: {"holds": [fem.Hold([0], (0, 0, 0))]}, "not all 0"),
        (lambda: fem.Elastic(-E, NU), "youngs_modulus"),
        (lambda: fem.Elastic(E, 0.6), "poisson_ratio"),
        (lambda: fem.Superelastic(60e3, 0.3, 0.07, 600, 520, 300, 200), "loading_start"),
        (lambda: fem.Superelastic(60e3, 0.3, -0.07, 520, 600, 300, 200), "transformation_strain"),
        (lambda: fem.Superelastic(60e3, 0, 0.07, 520, 600, 300, 200, 200e3), "martensite_modulus"),
    ],
)
def test_data_without_meaning_are_refused(bar, make, cause):
    with pytest.raises(ValueError, match=cause):
        fem.Solver(replace(bar(STEEL), **make()), 1)


def test_a_cell_is_not_pushed_through_itself(bar):
    """Saint Venant and Kirchhoff's material has no stress when it is mirrored."""
    model = bar(fem.Elastic(E, 0))
    with pytest.raises(fem.NoEquilibrium, match="inside out"):
        fem.Solver(model, 2).advance(-2)
    with pytest.raises(fem.NoEquilibrium):
        list(islice(fem.arc_length(model, -0.15), 200))


@dataclass(frozen=True)
class Remembering(fem.Elastic):
    """Keeps the least axial strain so far, by writing into the state that it is given."""

    variables = ("least_strain",)

    def respond(self, strain, state):
        state[:, 0] = np.minimum(state[:, 0], strain[:, 2])
        return super().respond(strain, state)


def test_a_negative_state_variable_is_reported(bar):
    state = fem.Solver(bar(Remembering(E, NU)), 0.01).advance(-0.01)
    assert state.variables["least_strain"] == pytest.approx((0.99**2 - 1) / 2)


def test_a_material_that_writes_into_its_state_remembers_only_equilibria(bar):
    solver = fem.Solver(bar(Remembering(E, NU)), 0.01)
    solver.peek(-0.01)
    assert solver.advance(-0.001).variables["least_strain"] == pytest.approx((0.999**2 - 1) / 2)
