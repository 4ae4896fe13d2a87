"""Von Mises plasticity, against closed forms, differentiation and the balance of energy."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.spatial.transform import Rotation

import fem
from fem.arrays import FIRST, SECOND, SQUARE

E, NU, YIELD, H = 200e3, 0.3, 1000.0, 10e3
TABLE = [(0.002, 1200.0), (0.006, 1300.0), (0.02, 1350.0)]
VIRGIN = np.zeros((1, len(fem.VonMises.variables)))
materials = st.builds(
    lambda modulus, kinematic, table: fem.VonMises(E, NU, YIELD, modulus, kinematic, table),
    st.sampled_from([0, H]),
    st.sampled_from([0, 0.4, 1]),
    st.sampled_from([(), TABLE]),
)


def kirchhoff(solver, strain):
    """A unit bar's force times its stretch, at a logarithmic strain."""
    return solver.advance(np.expm1(strain)).force * np.exp(strain)


@given(materials, st.integers(0, 1000), st.sampled_from([1e-4, 0.005, 0.05]))
def test_the_tangent_equals_finite_differences(material, seed, size):
    first, second = size * np.random.default_rng(seed).normal(size=(2, 1, 6))
    state = material.respond(first, VIRGIN).state
    ahead, behind = (
        material.respond(second + step * np.eye(6), state.repeat(6, axis=0)).stress
        for step in (1e-8, -1e-8)
    )
    tangent = material.respond(second, state).tangent()[0]
    assert tangent == pytest.approx((ahead - behind).T / 2e-8, abs=1e-6 * E)


@given(materials, st.integers(0, 1000))
def test_turning_the_axes_turns_the_stress(material, seed):
    turn = Rotation.random(rng=seed).as_matrix()
    doubled, state, turned_state = np.array([1, 1, 1, 2, 2, 2]), VIRGIN, VIRGIN

    def turned(tensor):
        return (turn @ tensor[:, SQUARE] @ turn.T)[:, FIRST, SECOND]

    for strain in 0.02 * np.random.default_rng(seed).normal(size=(3, 1, 6)):
        stress, _, state = material.respond(strain * doubled, state)
        found, _, turned_state = material.respond(turned(strain) * doubled, turned_state)
        assert found == pytest.approx(turned(stress), abs=1e-6)


@pytest.mark.parametrize("kinematic", [0, 0.5, 1])
def test_a_bar_yields_in_reverse_where_its_hardening_says(bar, kinematic):
    solver = fem.Solver(bar(fem.VonMises(E, NU, YIELD, H, kinematic)), 0.016)
    assert kirchhoff(solver, 1100 / E + 0.01) == pytest.approx(1100, rel=1e-3)
    reverse = -1100 + 200 * kinematic
    assert kirchhoff(solver, reverse / E + 0.01) == pytest.approx(reverse, rel=1e-3)
    assert kirchhoff(solver, (reverse - 50) / E + 0.005) == pytest.approx(reverse - 50, rel=1e-3)
    state = solver.advance(np.expm1((reverse - 50) / E + 0.005))
    assert state.variables["plastic_strain"] == pytest.approx(0.015, rel=1e-3)
    assert state.stored_energy == pytest.approx((reverse - 50) ** 2 / 2 / E, rel=1e-3)
    assert state.plastic_work == pytest.approx(1050 * 0.01 + (25 - reverse) * 0.005, rel=1e-3)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_bar_follows_its_stress_strain_table_and_then_flows(bar, sign):
    rows = [(0, 0), (0.0025, 500), (0.005, YIELD), *((p + s / E, s) for p, s in TABLE)]
    solver = fem.Solver(bar(fem.VonMises.from_table(E, NU, rows)), 0.03)
    strains = np.linspace(0.002, 0.03, 8)
    found = [sign * kirchhoff(solver, sign * strain) for strain in strains]
    assert found == pytest.approx(np.interp(strains, *np.transpose(rows)), rel=1.5e-3)


def test_a_table_that_starts_at_the_proof_stress_yields_there():
    steel = fem.VonMises.from_table(E, NU, [(0.007, 1000), (0.026, 1200)])
    assert steel.yield_strength == 1000
    assert steel.hardening_table[0] == pytest.approx((0.02, 1200))


def test_one_long_step_crosses_the_rows_of_a_table():
    strain = np.expm1(0.015 * np.array([[2.0, -1, -1, 0, 0, 0]])) / 2
    material, state = fem.VonMises(E, NU, YIELD, 0, 0.5, TABLE), VIRGIN
    for fraction in np.linspace(0, 1, 50):
        state = material.respond(fraction * strain, state).state
    assert material.respond(strain, VIRGIN).state == pytest.approx(state)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_true_stress_is_within_about_one_percent_at_the_limit_of_strain(bar, sign):
    limit = fem.VonMises.strain_limit
    solver = fem.Solver(bar(fem.VonMises(E, NU, YIELD)), limit)
    state = solver.advance(np.expm1(sign * limit))
    assert sign * state.stress[:, 2] == pytest.approx(YIELD, rel=0.0125)


def test_a_bent_beam_springs_back_as_the_closed_form_says(block, at):
    """Its end is turned, as a plane, to three times the curvature of first yield."""
    points, cells = block((1, 0.1, 0.1), (1, 2, 12))
    end, weak = at(points, 0, 1), fem.VonMises(E, 0, 10.0)
    holds = [fem.Hold(at(points, 0, 0), (1, 0, 0)), fem.Hold(at(points, 1, 0), (0, 1, 0))]
    holds += [fem.Hold(np.intersect1d(at(points, 0, 0), at(points, 2, 0.05)), (0, 0, 1))]
    holds += [fem.Hold([node], (1, 0, 0), points[node, 2] - 0.05) for node in end]
    first, moment = 10 / E / 0.05, 10 * 0.1**3 / 6
    solver = fem.Solver(fem.Model(points, [fem.Body(cells, weak)], holds), 3 * first)
    ratio = 1.5 * (1 - 1 / 3 / 3**2)
    assert solver.advance(3 * first).force == pytest.approx(ratio * moment, rel=0.01)
    assert solver.release().load == pytest.approx((3 - ratio) * first, rel=0.01)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: fem.VonMises(E, NU, 0), "yield_strength"),
        (lambda: fem.VonMises(E, NU, YIELD, -1), "hardening_modulus"),
        (lambda: fem.VonMises(E, NU, YIELD, H, 1.5), "kinematic_fraction"),
        (lambda: fem.VonMises(E, NU, YIELD, hardening_table=[(0.01, 900)]), "must not fall"),
        (lambda: fem.VonMises.from_table(E, NU, [(0.02, 900), (0.01, 950), (0, 960)]), "must rise"),
        (lambda: fem.VonMises.from_table(E, NU, [(0, 0)]), "stress above 0"),
        (lambda: fem.VonMises.from_table(E, NU, [(0.01, np.nan)]), "two numbers"),
    ],
)
def test_a_material_without_meaning_is_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


@pytest.mark.parametrize("friction", [0, 0.2])
@pytest.mark.parametrize("hardening", [0, H])
def test_a_preset_disc_lifts_off_then_works_elastically_and_balances(cone, friction, hardening):
    solver = fem.Solver(cone(fem.VonMises(E, NU, 700, hardening), friction), 0.45)
    pressed, released = solver.advance(0.45), solver.release()
    heights = cone(None).points[:, 1] + released.displacement[:, 1]
    assert released.load == pytest.approx(0.9 - np.ptp(heights), abs=1e-5)
    assert 0.02 < released.load < 0.4
    lifted = solver.advance(-0.1)
    assert (lifted.force, lifted.rate) == (0, 0)
    assert lifted.displacement == pytest.approx(released.displacement, abs=1e-5)
    assert solver.release().load == pytest.approx(released.load, abs=1e-5)
    assert solver.advance(0.45).force == pytest.approx(pressed.force, rel=0.02)
    for load in 0.35, 0.42, 0.35:
        solver.advance(load)
    end = solver.release()
    assert end.load == pytest.approx(released.load, rel=0.02)
    for state in pressed, end:
        parts = state.stored_energy + state.plastic_work + state.friction_work
        assert parts == pytest.approx(state.work, abs=0.01 * pressed.work)
    assert end.stored_energy > 0  # of the residual stresses


def test_a_further_stage_goes_on_as_the_first_solver_would(cone):
    model = cone(fem.VonMises(E, NU, 700, H))
    solver = fem.Solver(model, 0.45)
    solver.advance(0.4)
    released = solver.release()
    top, bottom = model.contacts
    lowered = replace(model, contacts=[replace(top, height=0.9 - released.load), bottom])
    stage = fem.Solver(lowered, 0.45, start=released)
    for load in released.load, 0.3, 0.45:
        found, expected = stage.advance(load - released.load), solver.advance(load)
        assert found.force == pytest.approx(expected.force, rel=1e-3, abs=0.1)
        assert found.stress == pytest.approx(expected.stress, abs=3)
        assert found.displacement == pytest.approx(expected.displacement, abs=1e-4)


def test_a_stage_with_other_supports_starts_from_the_hardened_shape(bar):
    """Stretched by holds and released, then pulled by a pressure: it yields at 1,100 again."""
    model = bar(fem.VonMises(E, NU, YIELD, H))
    solver = fem.Solver(model, 0.016)
    solver.advance(np.expm1(1100 / E + 0.01))
    pulled = replace(model, holds=model.holds[:3], loads=[fem.Pressure(model.holds[3].nodes, -1)])
    stage = fem.Solver(pulled, 1200, start=solver.release())
    for stress, plastic in (0, 0.01), (1090, 0.01), (1200, 0.0203):  # with 0.24 % more volume
        length = np.exp(stress / E + plastic)
        found = 1 + stage.advance(stress).displacement[:, 2].max()
        assert found == pytest.approx(length, abs=1e-3 * 1200 / H)  # 0.1 % of the stress


def test_a_stage_on_another_mesh_or_kind_of_material_is_refused(bar):
    model = bar(fem.VonMises(E, NU, YIELD))
    state = fem.Solver(model, 0.01).advance(0.01)
    for other in replace(model, points=2 * model.points), bar(fem.Elastic(E, NU)):
        with pytest.raises(ValueError, match="A stage needs"):
            fem.Solver(other, 0.01, start=state)
