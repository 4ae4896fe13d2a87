import json

import numpy as np
import pytest
from hypothesis import given, strategies as st

import fem
import springfem
from analytic.series import InSeries
from springfem import Case, Disc, InputError
from tests.found import warned

B40, A40 = Disc(size="B40"), Disc(size="A40")
SETS = [{"series": 2}, {"size": "A40", "series": 3}]


def way(disc, force, by=springfem.formula, **options):
    result = by(disc, force=force, **options)
    return (result.fem or result.formula).deflection.max()


@given(st.lists(st.tuples(st.floats(1, 1e4), st.floats(0.1, 10)), min_size=1, max_size=5))
def test_straight_springs_add_their_deflections_until_each_stops(springs):
    curves = [(np.array([0, stop]), np.array([0, rate * stop])) for rate, stop in springs]
    stack = InSeries(curves, [stop for _, stop in springs])
    force = 0.7 * max(rate * stop for rate, stop in springs)
    shares = [min(force / rate, stop) for rate, stop in springs]
    assert stack.deflection(force) == pytest.approx(sum(shares))
    work = sum(rate * share**2 / 2 for (rate, _), share in zip(springs, shares, strict=True))
    assert stack.work(stack.deflection(force)) == pytest.approx(work)


def test_one_force_goes_through_every_set():
    expected = 2 * way(B40, 2000) + 3 * way(A40, 2000)
    assert way(B40, 2000, sets=SETS) == pytest.approx(expected, rel=1e-6)


def test_a_set_stops_at_flat_and_the_curve_stiffens():
    result = springfem.formula(B40, force=6500, sets=SETS)  # the standard's force of A40 at 0.675
    figures = result.formula.figures
    assert figures["set_1_deflection_mm"] == pytest.approx(2 * 1.15)
    assert figures["deflection_mm"] == pytest.approx(2 * 1.15 + 3 * 0.675, abs=1e-3)
    assert figures["rate_N_per_mm"] == pytest.approx(8784 / 3, rel=1e-3)
    assert figures["free_length_mm"] == pytest.approx(2 * 2.65 + 3 * 3.15)


def test_like_sets_give_the_plain_stack_with_friction_too():
    options = {"deflection": 2.5, "friction": 0.1, "unload": True}
    plain = springfem.formula(B40, series=4, parallel=2, **options).formula
    sets = [{"parallel": 2, "series": count} for count in (1, 3)]
    split = springfem.formula(B40, sets=sets, **options).formula
    assert split.force == pytest.approx(plain.force, rel=1e-6)
    for key in "energy_J", "energy_lost_J", "mass_kg", "free_length_mm":
        assert split.figures[key] == pytest.approx(plain.figures[key], rel=1e-6)


@pytest.mark.parametrize("force", [2000, 5000])
def test_finite_elements_add_up_those_of_each_set(force):
    expected = 2 * way(B40, force, springfem.solve) + 3 * way(A40, force, springfem.solve)
    assert way(B40, force, springfem.solve, sets=SETS) == pytest.approx(expected, rel=2e-3)


def test_finite_elements_unload_a_stack_with_friction_as_the_plain_one():
    options = {"deflection": 1.5, "friction": 0.1, "unload": True, "level": 0, "points": 6}
    plain = springfem.solve(B40, series=2, **options).fem
    split = springfem.solve(B40, sets=[{}, {}], **options).fem
    assert split.force == pytest.approx(plain.force, abs=0.003 * plain.force.max())


def test_the_checks_name_the_worst_set():
    result = springfem.formula(B40, force=2500, sets=SETS[::-1], service={"preload_force": 500})
    found = {check.name: check for check in result.checks}
    alone = springfem.formula(B40, force=2500, service={"preload_force": 500}).checks
    life = next(check for check in alone if check.name == "fatigue_life_cycles")
    assert found[life.name].value == pytest.approx(life.value, rel=1e-4)
    assert found[life.name].note.startswith("Set 2.")


def test_a_set_that_snaps_through_is_warned_of():
    result = springfem.formula(B40, deflection=3, sets=[{"thickness": 0.8}, {}])
    assert warned(result)["set_snaps"]["number"] == 1


def test_the_case_reads_back_and_needs_no_spring_of_its_own():
    sets = [{"size": "B40", "parallel": 2}, {"size": "a 40", "free_height": "0.125 in"}]
    tables = {"spring": {"type": "disc"}, "stack": {"sets": sets}, "load": {"deflection": 1}}
    result = springfem.formula(Case.from_dict(tables))
    again = Case.from_dict(json.loads(json.dumps(result.to_dict()))["case"])
    assert again == result.case
    assert springfem.formula(again).formula.force == pytest.approx(result.formula.force)


@pytest.mark.parametrize(("name", "power"), [("wave_plates", 3), ("clover_0896", 3)])
def test_waves_and_clovers_can_be_unlike_too(case, name, power):
    one = case(name, {"load.deflection": 0.2})
    two = one.replace({"stack.sets": [{}, {"thickness": one.spring.thickness * 1.1}]})
    ratio = springfem.formula(two).formula.force[-1] / springfem.formula(one).formula.force[-1]
    assert ratio == pytest.approx(1 / (1 + 1.1**-power))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"sets": SETS, "deflection": 5.1}, r"past flat \(5 mm\)"),
        ({"sets": SETS, "force": 9000}, "over this spring's peak force"),
        ({"sets": SETS, "force": 1, "series": 2}, "stands beside"),
        ({"sets": SETS, "force": 1, "support": "lines"}, "on plates"),
        ({"sets": SETS, "force": 1, "tolerances": {}}, "cannot scatter"),
        ({"sets": [{}, {"thikness": 1}], "force": 1}, "In set 2.*Did you mean thickness"),
        ({"sets": [1, 2], "force": 1}, "not a list of tables"),
        ({"sets": [], "force": 1}, "has 0 sets"),
    ],
)
def test_a_stack_that_cannot_be_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        springfem.formula(B40, **options)


def test_an_export_does_not_pass_one_disc_off_as_the_stack(tmp_path):
    case = springfem.formula(B40, force=100, sets=SETS).case
    for suffix in "inp", "vtu", "msh":
        with pytest.raises(InputError, match=r"stack\.sets"):
            springfem.export(case, tmp_path / f"stack.{suffix}")


def test_a_stack_pressed_flat_is_checked_with_the_energy_and_rate_of_its_discs():
    """At the end only the three A40 still move."""
    soft, stiff = (
        springfem.formula(disc, deflection=flat).formula.figures
        for disc, flat in ((B40, 1.15), (A40, 0.9))
    )
    service = {"min_energy": 1, "moving_mass": 1}
    result = springfem.formula(B40, sets=SETS, deflection=5, service=service)
    found = {check.name: check.value for check in result.checks}
    assert found["energy_J"] == pytest.approx(2 * soft["energy_J"] + 3 * stiff["energy_J"], 1e-5)
    mass = 1 + result.formula.figures["mass_kg"] / 3
    rate = mass * (2 * np.pi * found["natural_frequency_Hz"]) ** 2 / 1000
    assert rate == pytest.approx(stiff["rate_N_per_mm"] / 3, rel=1e-3)


def test_the_least_rate_is_that_just_before_the_soft_set_closes():
    soft = springfem.formula(B40, deflection=1.15).formula.figures
    stiff = springfem.formula(A40, force=soft["force_N"]).formula.figures
    service = {"preload_deflection": 1, "moving_mass": 1}
    result = springfem.formula(B40, sets=SETS, deflection=4.8, service=service)
    found = {check.name: check.value for check in result.checks}
    mass = 1 + result.formula.figures["mass_kg"] / 3
    rate = mass * (2 * np.pi * found["natural_frequency_Hz"]) ** 2 / 1000
    expected = 1 / (2 / soft["rate_N_per_mm"] + 3 / stiff["rate_N_per_mm"])
    assert rate == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("unload", [False, True])
def test_where_a_set_s_solve_stops_the_stack_s_curve_stops_too(monkeypatch, unload):
    options = {"deflection": 2, "sets": SETS, "level": 0, "unload": unload}
    whole, advance = springfem.solve(B40, **options).fem, fem.Solver.advance

    def stopping(solver, load, *others):
        if load < min(0.2, solver._past[-1].load) if unload else load > 0.4:
            raise fem.NoEquilibrium("the iterations do not converge")
        return advance(solver, load, *others)

    monkeypatch.setattr(fem.Solver, "advance", stopping)
    result = springfem.solve(B40, **options)
    part, shares = result.fem.force, result.fem.curves["set_1_deflection_mm"] / 2
    assert result.status == "incomplete"
    assert 5 < len(part) < len(whole.force)
    assert len(part) == 21 if unload else shares[-1] <= 0.4
    assert part == pytest.approx(whole.force[: len(part)], rel=1e-3)
    assert "damping" not in result.fem.figures
