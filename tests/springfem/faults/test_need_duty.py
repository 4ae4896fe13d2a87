"""Needs as engineers state them. Each design is solved again, and held against its job."""

import numpy as np
import pytest

import springfem
from springfem import InputError

ONE = {"count": 1}
SINGLE = {"stack": {"series": 1, "parallel": 1}, "mesh": {"level": 0}}


def best(need):
    return springfem.design(need).designs[0]


def checks(result):
    return {check.name: check for check in result.checks}


def returning_force(case, deflection):
    fem = springfem.solve(case, unload=True, points=46).fem
    back = slice(None, fem.deflection.argmax(), -1)
    return np.interp(deflection, fem.deflection[back], fem.force[back])


@pytest.mark.full
def test_a_spring_applied_brake_has_its_force_on_the_return_stroke():
    need = {
        "window": [
            {"deflection": 8, "min_force": 60e3, "stroke": "return"},
            {"deflection": 11.5, "max_force": 100e3},
        ],
        "load": {"friction": 0.1},
        "service": {"cycles": 200_000, "max_outer_diameter": 100},
        "design": ONE | {"sizes": "free"},
    }
    case = best(need).case
    assert case.load.unload
    assert returning_force(case, 8) >= 60e3


def test_a_window_on_both_strokes_holds_the_whole_loop():
    window = {"deflection": 0.4, "min_force": 1700, "max_force": 1900, "stroke": "both"}
    spring = {"outer_diameter": 40, "inner_diameter": 20, "free_height": 2.6}
    need = {"window": [window, {"deflection": 0.6, "max_force": 9e3}], "spring": spring}
    found = best(need | SINGLE | {"load": {"friction": 0.1}, "design": ONE | {"sizes": "free"}})
    down = returning_force(found.case, 0.4)
    up = springfem.solve(found.case, deflection=0.4, service=None).fem.figures["force_N"]
    assert 1700 <= down < up <= 1900
    assert found.window_forces[0][0] == pytest.approx((down, up), rel=0.003)


def test_a_window_on_the_return_stroke_is_refused_without_that_stroke():
    window = {"deflection": 1, "min_force": 100, "stroke": "return"}
    with pytest.raises(InputError, match=r"load\.unload"):
        springfem.design({"window": window, "load": {"unload": False}})


LIMITER = {
    "window": {"deflection": ["70%", "100%"], "force": 3400, "tolerance": "4%"},
    "material": "51CrV4",
    "service": {"max_outer_diameter": 95, "min_inner_diameter": 45},
    "design": ONE | {"sizes": "free"},
}


@pytest.mark.full
def test_a_span_up_to_flat_has_no_design_between_plates_and_is_told_of_lines():
    answer = springfem.design(LIMITER)
    assert answer.status == "no_fit"
    assert any("load.support" in each for each in answer.warnings)


def test_a_span_up_to_flat_has_a_design_on_lines():
    fem = springfem.solve(best(LIMITER | {"load": {"support": "lines"}}).case).fem
    assert fem.force[fem.deflection >= 0.699 * fem.deflection.max()] == pytest.approx(
        3400, rel=0.04
    )


def test_plates_that_crush_a_disc_do_not_give_it_a_least_force():
    """By Almen and Laszlo this disc has 3,200 N when flat."""
    spring = {"outer_diameter": 40, "inner_diameter": 20.4, "thickness": 1.5, "free_height": 2.65}
    need = {"window": {"deflection": "100%", "min_force": 3500}, "spring": spring}
    need |= SINGLE | {"service": {"max_stress": 1e5}, "design": {"sizes": "free"}}
    assert springfem.design(need).status == "no_fit"


@pytest.mark.parametrize(("force", "sizes"), [(77e3, []), (86e3, ["A125"])])
def test_a_standard_disc_goes_by_the_force_that_it_is_sold_with(force, sizes):
    """The catalogue has 85.9 kN for an A125, and no size up to 130 mm nearer to 77 kN."""
    need = {
        "window": {"deflection": "75%", "force": force, "tolerance": "5%"},
        "stack": {"parallel": 1},
        "service": {"max_outer_diameter": 130},
        "design": ONE | {"sizes": "standard"},
    }
    designs = springfem.design(need).designs
    assert [each.case.spring.size for each in designs] == sizes
    for each in designs:
        assert each.window_forces[0][0] == pytest.approx((85.9e3, 85.9e3), rel=0.002)
