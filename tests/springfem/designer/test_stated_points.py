"""Needs whose windows are heights or percentages, or only a greatest force."""

import pytest

import springfem

STANDARD = {"design": {"sizes": "standard", "count": 1}, "mesh": {"level": 0}}
FREE = {"design": {"sizes": "free", "count": 1}, "mesh": {"level": 0}}


def best(need):
    return springfem.design(need).designs[0].case


def force(case, **point):
    """A standard size is sold with its catalogue's force, which is the formula's."""
    result = springfem.solve(case, service=None, **point)
    return (result.formula if getattr(case.spring, "size", None) else result.fem).figures["force_N"]


@pytest.mark.parametrize("sizes", [STANDARD, pytest.param(FREE, marks=pytest.mark.full)])
def test_windows_by_height_hold_at_those_heights(sizes):
    windows = [{"height": 12, "min_force": 1000}, {"height": 11, "force": 4000, "tolerance": "10%"}]
    case = best(sizes | {"window": windows, "service": {"cycles": 1e5}})
    assert (case.load.height, case.service.preload_height) == (11, 12)
    assert force(case, height=12) >= 1000
    assert force(case, height=11) == pytest.approx(4000, rel=0.1)


def test_a_force_at_75_percent_with_a_least_travel():
    window = {"deflection": "75%", "force": 6000, "tolerance": "10%"}
    case = best(STANDARD | {"window": window, "service": {"min_travel": 3}})
    travel = case.stack.series * (case.spring.free_height - case.spring.thickness)
    assert travel >= 3
    assert force(case, deflection=0.75 * travel) == pytest.approx(6000, rel=0.1)


@pytest.mark.parametrize(
    "spring",
    [STANDARD, pytest.param(FREE | {"spring": {"type": "ring"}}, marks=pytest.mark.full)],
)
def test_a_buffer_needs_only_its_energy_and_its_greatest_force(spring):
    case = best(spring | {"window": {"max_force": 20e3}, "service": {"min_energy": 30}})
    fem = springfem.solve(case).fem
    assert fem.force.max() <= 20e3 and fem.figures["energy_J"] >= 30


@pytest.mark.full
def test_a_wave_spring_is_found_for_its_work_height():
    window = {"height": 3, "force": 200, "tolerance": "10%"}
    case = best(FREE | {"window": window, "spring": {"type": "wave", "turns": 1}})
    assert force(case, height=3) == pytest.approx(200, rel=0.1)


@pytest.mark.parametrize(
    ("windows", "words"),
    [
        ([{"height": 3, "min_force": 9}, {"deflection": 1, "min_force": 9}], "in one way"),
        ([{"deflection": ["50%", 1], "min_force": 9}], "in one way"),
        ([{"height": 3, "deflection": 1, "min_force": 9}], "both given"),
        ([{"min_force": 9}], "window.deflection is missing"),
    ],
)
def test_unclear_windows_are_refused(windows, words):
    with pytest.raises(springfem.InputError, match=words):
        springfem.design({"window": windows})
