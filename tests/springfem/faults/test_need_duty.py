"""Needs as engineers state them. Each design is solved again, and held against its job."""

import numpy as np
import pytest

import springfem
from springfem import InputError
from springfem.designer.basis import doubts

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


@pytest.mark.full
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


CLUTCH = {
    "window": {"deflection": [2.5, 4.1], "min_force": 5800, "max_force": 7200},
    "spring": {"type": "diaphragm", "release": "push"},
    "material": {"name": "51CrV4", "tensile_strength": 1550},
    "load": {"release_travel": 8, "bearing_contact": "point"},
    "service": {"max_outer_diameter": 230, "min_inner_diameter": 36, "cycles": 500_000},
    "design": ONE | {"minimize": "mass"},
}


def assert_clutch_holds(case, span, forces, cycles):
    for engaged in span:
        result = springfem.solve(
            case.replace({"load.installed_deflection": engaged, "load.wear": None})
        )
        assert forces[0] <= result.fem.figures["installed_force_N"] <= forces[1]
        assert checks(result)["fatigue_life_cycles"].value >= cycles


@pytest.mark.full
def test_a_clutch_lasts_both_new_and_worn():
    assert_clutch_holds(best(CLUTCH).case, (2.5, 4.1), (5800, 7200), 500_000)


@pytest.mark.full
def test_a_truck_clutch_is_found_where_the_usual_fingers_would_crack():
    """One of 344 x 272 x 4.47 mm, with 24 fingers and a bearing of 76 mm, meets this need."""
    need = CLUTCH | {
        "window": {"deflection": [3.5, 6], "min_force": 17e3, "max_force": 21e3},
        "spring": {"type": "diaphragm", "release": "pull"},
        "service": {"max_outer_diameter": 345, "min_inner_diameter": 70, "cycles": 1e6},
    }
    need["load"] = CLUTCH["load"] | {"release_travel": 11, "wear": 2.5, "installed_deflection": 6}
    assert_clutch_holds(best(need).case, (3.5, 6), (17e3, 21e3), 1e6)


@pytest.mark.parametrize(
    ("span", "load"),
    [
        ({"deflection": [3, 6]}, {}),
        ({"deflection": ["50%", "100%"]}, {}),
        ({"deflection": ["50%", "100%"]}, {"installed_deflection": "100%"}),
        ({"deflection": ["50%", "100%"]}, {"installed_deflection": 6.2}),
        ({"height": [11, 8]}, {}),
    ],
)
def test_a_clutchs_window_runs_from_worn_to_new(span, load):
    ring = {"outer_diameter": 395, "inner_diameter": 313, "thickness": 5.21, "cone_angle": 12.5}
    ring |= {"outer_support_diameter": 392, "inner_support_diameter": 336, "fingers": 0}
    need = {"window": span | {"min_force": 1000}, "spring": ring | {"type": "diaphragm"}}
    need |= {
        "load": load | {"release_travel": 8},
        "service": {"max_stress": 3000},
        "mesh": {"level": 0},
    }
    result = best(need).results[0]
    points = {point.name: point.deflection for point in result.assessment.points}
    flat, rise = 28 * np.tan(np.radians(12.5)), 41 * np.tan(np.radians(12.5))
    free = rise + 5.21 * np.cos(np.radians(12.5))
    expected = {
        3: [3, 6],
        "50%": [flat / 2, flat],
        11: [(free - height) * flat / rise for height in (11, 8)],
    }[next(iter(span.values()))[0]]
    assert [points["engaged, worn"], points["engaged, new"]] == pytest.approx(expected, rel=0.02)


def test_a_clutch_by_percentages_is_asked_for_the_release_that_its_life_needs():
    need = CLUTCH | {"window": {"deflection": ["60%", "100%"], "min_force": 5800}}
    with pytest.raises(InputError, match=r"load\.release_travel"):
        springfem.design(need | {"load": {"wear": 1}}, progress=pytest.fail)


def test_a_window_higher_than_every_allowed_spring_is_the_limit_that_binds():
    need = {"window": {"height": 5, "min_force": 100}, "spring": {"size": "A40"}}
    answer = springfem.design(need | SINGLE)
    assert answer.status == "no_fit"
    assert "window.height" in [each.key for each in answer.binding]


def test_a_result_that_fails_a_check_confirms_no_design():
    case = springfem.Disc(size="A40")
    result = springfem.formula(case, deflection=0.6, service={"max_height": 3})
    assert doubts([result]) and not doubts([springfem.formula(case, deflection=0.6)])


BEARING = {
    "window": {"height": [2.2, 2.6], "min_force": 150, "max_force": 260},
    "spring": {"type": "wave", "turns": 1},
    "material": "17-7PH",
    "service": {"guide_diameter": 80, "max_outer_diameter": 80, "min_inner_diameter": 66},
    "design": ONE,
}


@pytest.mark.full
def test_a_wave_spring_clears_its_bore_under_load_and_is_guided_by_it():
    case = best(BEARING).case
    assert 76 < case.spring.outer_diameter < 80
    assert checks(springfem.solve(case))["outer_diameter_under_load_mm"].value <= 80


@pytest.mark.parametrize("kind", ["disc", "slotted", "wave", "diaphragm", "clover", "ring"])
def test_the_search_starts_for_every_family_on_a_guide(kind):
    class Started(Exception):
        pass

    def stop(_):
        raise Started

    need = {"window": {"deflection": 2, "min_force": 500}, "spring": {"type": kind}}
    with pytest.raises(Started):
        springfem.design(need | {"service": {"guide_diameter": 40}}, progress=stop)


def test_a_stack_on_a_rod_has_the_bore_that_the_standard_gives_that_rod():
    need = {
        "window": {"deflection": 12, "force": 9000, "tolerance": "8%"},
        "service": {"guide_diameter": 20, "max_outer_diameter": 80},
        "design": ONE | {"sizes": "standard"},
    }
    assert best(need).case.spring.inner_diameter == 20.4


@pytest.mark.parametrize(
    ("guide", "verdict"), [(40, "pass"), (20, "warn"), (81, "pass"), (95, "warn")]
)
def test_too_much_clearance_on_a_guide_is_no_pass(guide, verdict):
    """A B80 is 80 by 41 mm."""
    disc = springfem.Disc(size="B80")
    result = springfem.formula(disc, deflection=1, service={"guide_diameter": guide})
    assert checks(result)["guide_clearance_mm"].verdict == verdict
    assert result.assessment.verdict == {"pass": "PASS", "warn": "CAUTION"}[verdict]


@pytest.mark.full
def test_a_preloaded_buffer_takes_its_energy_between_the_working_points():
    need = {
        "window": [
            {"deflection": "50%", "min_force": 60e3},
            {"deflection": "90%", "max_force": 130e3},
        ],
        "spring": {"type": "ring"},
        "load": {"friction": 0.12},
        "service": {"min_energy": 1500, "max_outer_diameter": 110, "max_stress": 1200},
        "design": ONE | {"minimize": "mass"},
    }
    fem = springfem.solve(best(need).case, points=18).fem
    assert np.trapezoid(fem.force[10:], fem.deflection[10:]) >= 1500e3


@pytest.mark.parametrize("answer", [springfem.formula, springfem.solve])
def test_the_energy_checks_count_from_the_preload_and_the_figures_from_free(answer, case):
    """A linear spring has a quarter of its work behind it at half of its stroke."""
    service = {"preload_deflection": "40%", "min_energy": 1e-3, "min_energy_lost": 1e-3}
    changes = {"load.deflection": "80%", "load.unload": True, "mesh.level": 0, "service": service}
    result = answer(case("ring_steel", changes))
    figures, found = (result.fem or result.formula).figures, checks(result)
    whole = figures["force_N"] * figures["deflection_mm"] / 2000
    assert figures["energy_J"] == pytest.approx(whole, rel=0.01)
    assert found["energy_J"].value == pytest.approx(0.75 * whole, rel=0.01)
    assert found["energy_lost_J"].value < 0.76 * figures["energy_lost_J"]


IN_STOCK = SINGLE | {"window": {"deflection": 0.4, "force": 600, "tolerance": "5%"}}


@pytest.mark.full
def test_a_free_design_keeps_to_the_thicknesses_in_stock():
    spring = {"thickness": {"one_of": [0.5, "0.03 in", 1.1]}, "inner_diameter": 12}
    found = best(IN_STOCK | {"spring": spring, "design": ONE | {"sizes": "free"}})
    assert found.case.spring.thickness in (0.5, pytest.approx(0.762), 1.1)
    assert springfem.solve(found.case).fem.force[-1] == pytest.approx(600, rel=0.05)


def test_standard_stacks_keep_to_the_sizes_and_counts_in_stock():
    need = {"window": {"deflection": 1, "min_force": 600}, "design": {"sizes": "standard"}}
    need |= {"spring": {"thickness": {"one_of": [0.5, 1.5]}}, "mesh": {"level": 0}}
    designs = springfem.design(
        need | {"stack": {"series": {"one_of": [1, 5]}, "parallel": 1}}
    ).designs
    assert len(designs) == 3
    assert all(
        x.case.spring.thickness in (0.5, 1.5) and x.case.stack.series in (1, 5) for x in designs
    )


@pytest.mark.parametrize(
    ("spring", "words"),
    [
        ({"thickness": {"one_of": []}}, r"spring\.thickness\.one_of is empty"),
        ({"size": {"one_of": []}}, r"spring\.size\.one_of is empty"),
        ({"thickness": {"one_of": 0.5}}, "no list of stock sizes"),
        ({"thickness": {"any_of": [0.5]}}, "no list of stock sizes"),
        ({"thickness": {"one_of": [0.5, -1]}}, r"spring\.thickness"),
        ({"thikness": {"one_of": [0.5]}}, "Did you mean thickness"),
        ({"type": "wave", "ends": {"one_of": ["gap", "closed"]}}, "only numbers"),
    ],
)
def test_a_bad_list_of_stock_sizes_is_refused(spring, words):
    with pytest.raises(InputError, match=words):
        springfem.design(IN_STOCK | {"spring": spring}, progress=pytest.fail)
