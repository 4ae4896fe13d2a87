from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

import springfem
from tests.found import warned
from tests.meshes.bricks import volume
from tests.springfem.calculix_stress import last_stresses

CASES = Path(__file__).parents[4] / "validation/data/cases"
CLAMP = springfem.read_case(CASES / "diaphragm_clamp.toml")
SERVICE = {"load.wear": 1.5, "load.release_travel": 12}
GAUGES = [383, 375, 325]


@cache
def solved(name):
    return springfem.solve(springfem.read_case(CASES / f"{name}.toml"), gauges=GAUGES)


def calculix(name):
    return np.loadtxt(CASES / f"{name}.csv", delimiter=",", skiprows=1).T


def coarse(changes):
    return springfem.solve(CLAMP.replace({"mesh.level": 0} | changes))


def finger_width(r):
    """Of the truck spring, with the window's rounds taken as square."""
    return 2 * np.pi * r / 24 - (16 if r > 128.2 else 4)


@pytest.mark.parametrize("name", ["diaphragm_clamp", "diaphragm_release"])
def test_the_curve_is_within_one_percent_of_calculix(name):
    result, (_, force) = solved(name), calculix(name)
    assert result.status == "ok"
    assert result.fem.force == pytest.approx(force, abs=0.01 * force.max())


def test_peak_flat_and_valley_are_those_of_the_calculix_curve():
    figures, (travel, force) = solved("diaphragm_clamp").fem.figures, calculix("diaphragm_clamp")
    curve = np.polynomial.Polynomial.fit(travel, force, 6)
    peak, valley = (x.real for x in curve.deriv().roots() if not x.imag and 0 < x.real < 9.3)
    for name, at in ("peak", peak), ("flat", 6.207), ("valley", valley):
        assert figures[f"{name}_deflection_mm"] == pytest.approx(at, abs=0.02)
        assert figures[f"{name}_force_N"] == pytest.approx(curve(at), rel=2e-3)


def test_points_that_the_curve_does_not_reach_or_resolve_are_left_out():
    short, sparse = coarse({"load.deflection": 5}), coarse({"load.points": 3})
    assert {"peak_force_N", "flat_force_N", "valley_force_N"} & set(short.fem.figures) == {
        "peak_force_N"
    }
    assert "peak_force_N" not in sparse.fem.figures
    assert "too_few_points" in warned(sparse)


@pytest.mark.parametrize("name", ["diaphragm_clamp", "diaphragm_release"])
def test_the_window_root_stress_has_settled_at_the_last_refinement(name):
    result = solved(name)
    before = springfem.solve(result.case, level=result.fem.level - 1).fem.stress
    for key in "window_root_upper", "window_root_lower":
        last = result.fem.stress[key]
        assert before[key] == pytest.approx(last, abs=0.02 * np.abs(last).max())


@pytest.mark.full
@pytest.mark.parametrize("name", ["diaphragm_clamp", "diaphragm_release"])
def test_root_and_gauge_stresses_are_within_three_percent_of_calculix(name, tmp_path, monkeypatch):
    """CalculiX extrapolates from the Gauss points, which takes four layers to come that close."""
    result = solved(name)
    monkeypatch.setattr("springfem.simulation.load_path.layers_at", lambda *_: 4)
    points, stress = last_stresses(result, tmp_path)
    r, angle = np.hypot(*points[:, :2].T), np.arctan2(points[:, 1], points[:, 0])
    c, s, cone = np.cos(angle), np.sin(angle), np.radians(12.5)
    hoop = stress[:, 0] * s**2 + stress[:, 1] * c**2 - 2 * stress[:, 3] * s * c
    depth = points[:, 2] * np.cos(cone) + r * np.sin(cone)
    places = [("window_root", 313, 0)] + [(f"gauge_{d}", d, np.pi / 24) for d in GAUGES]
    for face, side in ("upper", 1), ("lower", -1):
        for key, diameter, line in places:
            on = (side * depth > (side * depth).max() - 0.01) & (np.abs(angle - line) < 1e-4)
            order = r[on].argsort()
            at = diameter / 2 + side * 2.605 * np.sin(cone)
            theirs, ours = (
                np.interp(at, r[on][order], hoop[on][order]),
                result.fem.stress[f"{key}_{face}"][-1],
            )
            print(f"{name} {key} {face}: {ours:.1f} against {theirs:.1f}")
            assert ours == pytest.approx(theirs, rel=0.03)


def test_the_formula_gives_the_papers_tables_2_and_3():
    figures = springfem.formula(CLAMP.replace(SERVICE)).formula.figures
    printed = {
        **{"peak_deflection_mm": 4.109, "flat_deflection_mm": 6.207, "valley_deflection_mm": 8.306},
        **{"peak_force_N": 34477, "flat_force_N": 30846, "valley_force_N": 27215},
        **{"dynamic_stress_II_MPa": 494.8, "dynamic_stress_III_MPa": 707.7},
    }
    assert {key: figures[key] for key in printed} == pytest.approx(printed, rel=1e-3)


def test_a_dynamic_stress_over_the_limit_is_warned_of():
    def is_warned(changes):
        found = warned(springfem.formula(CLAMP.replace(SERVICE | changes)))
        return found.get("dynamic_stress", {}).get("limit_MPa") == 770

    assert (is_warned({}), is_warned({"spring.thickness": 6})) == (False, True)


def test_a_bare_narrow_ring_follows_the_formula_without_its_plate_factor():
    # A narrow ring is free to contract across its width, so 1 - nu^2 does not apply.
    result = coarse(
        {
            "spring.fingers": 0,
            "spring.outer_support_diameter": 395,  # on the edges, as the formula has them
            "spring.inner_support_diameter": 355,
            "spring.inner_diameter": 355,
            "spring.thickness": 2.6,
            "spring.cone_angle": 10,
            "load.deflection": 4.5,
            "load.gauges": [375],
        }
    )
    fem, formula = result.fem, result.formula
    assert fem.force == pytest.approx(0.91 * formula.force, abs=0.02 * fem.force.max())
    scale = 0.02 * np.abs(fem.stress["I"]).max()
    for key in "I", "II", "III", "IV", "gauge_375_upper", "gauge_375_lower":
        assert fem.stress[key] == pytest.approx(0.91 * formula.stress[key], abs=scale)
    assert 206_000 * fem.curves["gauge_375_lower_strain"] == pytest.approx(
        0.91 * formula.stress["gauge_375_lower"], abs=2 * scale
    )


@pytest.mark.parametrize(("release", "pivot"), [("pull", 392), ("push", 336)])
def test_the_release_load_balances_the_clamp_load_about_the_pivot(release, pivot):
    changes = {"spring.release": release, "load.at": "bearing", "load.bearing_contact": "point"}
    fem = coarse(changes | {"load.deflection": 36}).fem
    clamp = np.interp(fem.curves["plate_travel_mm"], *calculix("diaphragm_clamp"))
    # Not exact: the arms change as the spring turns, and the ring bends in another way.
    assert fem.force == pytest.approx(clamp * 56 / (pivot - 120), abs=0.07 * fem.force.max())


def test_a_finger_is_stressed_as_a_cantilever():
    changes = {"load.at": "bearing", "load.bearing_contact": "point", "load.deflection": 0.1}
    fem = coarse(changes | {"load.points": 1}).fem
    for percent in 25, 50:
        arm = (156.5 - 60) * percent / 100
        beam = -6 * fem.force[1] / 24 * arm / (finger_width(60 + arm) * 5.21**2)
        assert fem.stress[f"finger_{percent}"][1] == pytest.approx(beam, rel=0.05)


def test_the_clutch_in_service_has_the_worn_load_and_loses_lift_to_its_fingers():
    result = coarse(SERVICE | {"load.bearing_contact": "point"})
    figures, (travel, force) = result.fem.figures, calculix("diaphragm_clamp")
    curve = np.polynomial.Polynomial.fit(travel, force, 6)
    assert figures["installed_force_N"] == pytest.approx(curve(6.207), rel=3e-3)
    assert figures["worn_force_N"] == pytest.approx(curve(6.207 - 1.5), rel=3e-3)
    assert result.formula.figures["plate_lift_mm"] == pytest.approx(12 * 56 / 272)
    give = quad(lambda r: 12 * (r - 60) ** 2 / (206_000 * finger_width(r) * 5.21**3), 60, 156.5)[0]
    bent = give * figures["release_force_N"] / 24
    # A clamped beam gives the least: the ring bends too.
    assert bent < 12 - figures["plate_lift_mm"] * 272 / 56 < 2 * bent


@pytest.mark.parametrize("installed", [2.0, 6.2, 8.0])
def test_the_peak_release_force_is_the_highest_from_lift_off_on(installed):
    service = {"load.installed_deflection": installed, "load.release_travel": 20}
    figures = springfem.formula(CLAMP.replace(service)).formula.figures
    lever = 56 / 272  # the supports' distance over the bearing's from the outer one
    plate = installed + np.linspace(0, 20, 41) * lever
    clamp = [springfem.formula(CLAMP, deflection=at).formula.force[-1] for at in plate]
    assert figures["peak_release_force_N"] == pytest.approx(lever * max(clamp), rel=1e-4)


def test_past_the_peak_the_release_force_is_highest_at_lift_off():
    service = {"load.installed_deflection": 5.5, "load.release_travel": 8}
    figures = coarse(service | {"load.bearing_contact": "point"}).fem.figures
    assert figures["peak_release_force_N"] > 1.01 * figures["release_force_N"]
    lift_off = figures["installed_force_N"] * 56 / 272  # by the lever, which turning changes a bit
    assert figures["peak_release_force_N"] == pytest.approx(lift_off, rel=0.05)


def test_a_travel_that_the_fingers_take_up_lifts_nothing():
    result = coarse({"load.release_travel": 0.5, "load.points": 1})
    assert result.fem.figures["plate_lift_mm"] == 0
    assert "no_lift" in warned(result)


def test_the_result_says_what_the_held_bearing_circle_adds():
    result = solved("diaphragm_release")
    point = springfem.solve(result.case, bearing_contact="point", level=result.fem.level, points=1)
    assert result.fem.figures["point_contact_force_N"] == pytest.approx(point.fem.force[1])
    assert ["bearing_held_flat" in warned(each) for each in (result, point)] == [True, False]


def test_a_stack_scales_the_service_figures():
    stack = {"stack.series": 2, "stack.parallel": 3, "load.wear": 3, "load.release_travel": 24}
    one, six = (springfem.formula(CLAMP.replace(x)).formula.figures for x in (SERVICE, stack))
    for key, factor in {
        "worn_force_N": 3,
        "release_force_N": 3,
        "peak_release_force_N": 3,
        "plate_lift_mm": 2,
        "peak_deflection_mm": 2,
        "dynamic_stress_II_MPa": 1,
    }.items():
        assert six[key] == pytest.approx(factor * one[key])


@pytest.mark.parametrize("changes", [{}, {"spring.fingers": 0}, {"spring.window_width": 4}])
def test_the_mass_is_that_of_the_mesh(changes):
    family = CLAMP.replace(changes).family
    setup = family.model_setup(1)
    assert family.volume() == pytest.approx(volume(setup.mesh) * setup.sectors, rel=1e-4)


def test_the_bare_ring_needs_no_finger_dimensions():
    ring = springfem.Diaphragm(
        outer_diameter=395,
        inner_diameter=313,
        thickness=5.21,
        cone_angle=12.5,
        outer_support_diameter=392,
        inner_support_diameter=336,
        fingers=0,
    )
    assert springfem.formula(ring, deflection=4.109).formula.force[-1] == pytest.approx(34477, 1e-3)


@pytest.mark.parametrize(
    ("changes", "other"),
    [
        ({"spring.inner_diameter": 400}, "spring.outer_diameter"),
        ({"spring.outer_support_diameter": 396}, "spring.outer_diameter"),
        ({"spring.inner_support_diameter": 300}, "spring.inner_diameter"),
        ({"spring.inner_support_diameter": 393}, "spring.outer_support_diameter"),
        ({"spring.bearing_diameter": 90}, "spring.tip_diameter"),
        ({"spring.bearing_diameter": 300}, "spring.window_width"),
        ({"spring.bearing_diameter": 320}, "spring.inner_diameter"),
        ({"spring.window_width": 30, "spring.fingers": 36}, "overlap.*spring.fingers"),
        ({"spring.window_width": 3}, "spring.slot_width"),
        ({"spring.window_length": 10}, "spring.window_width"),
        ({"spring.window_length": 110}, "spring.tip_diameter"),
        ({"spring.slot_width": 14}, "spring.tip_diameter"),
        ({"spring.thickness": 30}, "spring.outer_support_diameter"),
        ({"spring.tip_diameter": 320}, "spring.inner_diameter"),
        ({"spring.tip_diameter": None}, "missing"),
        ({"spring.fingers": 2}, "3 or more"),
        ({"load.at": "bearing", "spring.fingers": 0}, "spring.fingers"),
        ({"load.wear": 7}, "6.207"),
        ({"load.installed_deflection": 30}, "6.207"),
        ({"load.release_travel": 100}, "under 60.3"),
        ({"load.gauges": [400]}, "100 to 395"),
        ({"load.gauges": 200, "load.gauge_line": "window"}, "313 to 395"),
        ({"load.support": "plates"}, "lines"),
    ],
)
def test_an_impossible_case_is_refused_with_what_is_in_conflict(changes, other):
    with pytest.raises(springfem.InputError, match=f"^{next(iter(changes))} .*{other}"):
        CLAMP.replace(changes)
