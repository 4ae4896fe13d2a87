from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, strategies as st

import fem

VM251 = fem.Superelastic(60e3, 0.3, 0.07, 520, 600, 300, 200)
ABAQUS = Path(__file__).parents[3] / "shared/third_party/nitinol_abaqus_one_element.csv"


@pytest.fixture
def pull(bar):
    """The states of a unit cube at each logarithmic strain in turn."""

    def states(material, strains):
        solver = fem.Solver(bar(material), max(abs(strains)))
        return [solver.advance(np.expm1(strain)) for strain in strains]

    return states


@pytest.mark.parametrize("sign", [1, -1])
def test_a_bar_follows_the_closed_form_of_ansys_vm251(pull, sign):
    stress = np.array([260, 520, 540, 580, 600, 700, 450, 300, 275, 225, 200, 100, 0])
    fraction = np.array([0, 0, 0.25, 0.75, 1, 1, 1, 1, 0.75, 0.25, 0, 0, 0])
    states = pull(VM251, sign * (stress / 60e3 + 0.07 * fraction))
    assert [sign * state.stress[0, 2] for state in states] == pytest.approx(
        stress, rel=0.005, abs=0.1
    )
    assert [state.variables["martensite"][0] for state in states] == pytest.approx(
        fraction, abs=1e-3
    )
    assert states[-1].internal_work == pytest.approx(0.07 * (560 - 250), rel=0.01)  # the loop


def test_an_inner_loop_turns_at_the_start_stresses_and_aims_for_the_ends(pull):
    stress, fraction = np.array([560, 300, 250, 520, 560]), np.array([0.5, 0.5, 0.25, 0.25, 0.625])
    states = pull(VM251, stress / 60e3 + 0.07 * fraction)
    assert [state.stress[0, 2] for state in states] == pytest.approx(stress, rel=0.005)


def test_martensite_has_its_own_modulus(pull):
    material = fem.Superelastic(60e3, 0.3, 0.07, 520, 600, 300, 200, martensite_modulus=25e3)
    strains = np.array([560 / 42.5e3 + 0.035, 800 / 25e3 + 0.07])
    cauchy = [stress * np.exp(-stress * (1 - 2 * 0.3) / 60e3) for stress in (560, 800)]
    assert [state.stress[0, 2] for state in pull(material, strains)] == pytest.approx(
        cauchy, rel=1e-3
    )


@pytest.mark.skipif(not ABAQUS.exists(), reason="other people's data, which we may not ship")
def test_one_element_is_within_three_percent_of_abaqus(pull):
    """From the FDA and Confluent Medical, github.com/kenaycock/Generic-IVC-Filter."""
    strain, stress = np.loadtxt(ABAQUS, delimiter=",", skiprows=1).T
    material = fem.Superelastic(59e3, 0.33, 0.042, 395, 435, 165, 145, martensite_modulus=24750)
    ours = np.array([state.stress[0, 2] for state in pull(material, strain / 100)])
    print(f"largest difference over peak: {np.abs(ours - stress).max() / stress.max():.4f}")
    assert np.abs(ours - stress).max() < 0.03 * stress.max()


@given(st.floats(12e3, 120e3), st.floats(0.005, 0.1), st.floats(0, 0.2), st.floats(0, 0.2))
@example(20e3, 0.04, 0.1, 0.001)
@example(120e3, 0.01, 0.0, 0.2)
def test_one_long_step_ends_where_many_short_ones_do(modulus, transformation, first, second):
    material = fem.Superelastic(60e3, 0.3, transformation, 520, 600, 300, 200, modulus)

    def after(strains, state):
        for strain in strains:
            green = np.expm1(strain * np.array([[2.0, -1, -1, 0, 0, 0]])) / 2
            state = material.respond(green, state).state
        return state

    start = after(np.linspace(0, first, 40), np.zeros((1, 2)))
    expected = after(np.linspace(first, second, 40), start)
    assert after([second], start) == pytest.approx(expected, rel=1e-6, abs=1e-6)
    assert expected[0, 1] >= -1e-9
