"""A spring that leaves its model is never a plain pass."""

from pathlib import Path

import numpy as np
import pytest

import fem
import springfem
from springfem.designer.basis import doubts
from tests.found import unchecked

EXAMPLES = Path(__file__).parents[3] / "examples"
QUICK = {"level": 0, "points": 4}
RING = {"outer_diameter": 146, "inner_diameter": 137, "thickness": 1.2, "free_height": 4}


def broken(result):
    return {check.name: check for check in result.checks if check.verdict in ("warn", "fail")}


def test_a_spring_that_buckles_is_cautioned_and_not_confirmed(monkeypatch):
    monkeypatch.setattr(fem.Solver, "_is_stable", lambda solver, u, load: load < 0.3)
    options = {"deflection": 0.4, "support": "lines", "symmetry": False, "level": 0, "points": 2}
    result = springfem.solve(springfem.Wave(**RING, waves=3), **options)
    assert broken(result)["buckling_deflection_mm"].value == 0.4
    assert repr(result).endswith("CAUTION>")
    assert doubts([result]) == ("it buckles before the end of its stroke",)


def example(name, changes=None):
    return springfem.read_case(EXAMPLES / f"{name}.toml").replace(changes or {})


@pytest.mark.parametrize(
    ("name", "changes", "code"),
    [
        ("slotted", {}, "formula_is_rough"),
        ("clover", {}, "default_ribbon"),
        ("wave", {}, "formula_is_rough"),
        ("diaphragm_car", {"load.installed_deflection": 0.1, "load.wear": None}, "clutch_limits"),
        ("disc", {"load.temperature": 150}, "heat"),
        ("disc", {"preset": {"to": "flat"}}, "set_not_solved"),
        ("disc_checks", {}, "share_in_force_window"),
    ],
)
def test_what_was_not_checked_stands_beside_the_verdict(name, changes, code):
    result = springfem.formula(example(name, changes))
    (found,) = (
        each for each in result.assessment.findings if each.values is unchecked(result)[code]
    )
    assert found.text in " ".join(str(result).split()).partition("Not checked:")[2]


def test_a_disc_that_works_further_than_it_was_preset_is_no_pass():
    """At 0.67 mm the standard's formula has over 2,000 MPa at point I."""
    options = {"deflection": 0.67, "preset": {"deflection": 0.3}} | QUICK
    result = springfem.solve(springfem.Disc(size="A40"), **options)
    assert list(broken(result)) == ["plastic_work_fraction"]


def test_a_ring_pressed_under_the_height_of_its_overlap_is_no_pass():
    ring = springfem.Wave(**RING, waves=3, ends="overlap")
    assert not broken(springfem.formula(ring, height=2.5))
    check = broken(springfem.formula(ring, height=2.3))["height_at_overlap_mm"]
    assert (check.value, check.limit) == pytest.approx((2.3, 2 * 1.2))


def test_a_clutch_whose_supports_would_pull_is_no_pass():
    """A cone over 2.83 thicknesses high has a negative force in its valley."""
    changes = {"spring.thickness": 1, "load.installed_deflection": "155%"}
    assert broken(springfem.formula(example("diaphragm_car", changes)))["least_force_N"].value < 0


def test_a_clutch_that_does_not_release_is_no_pass():
    case = example("diaphragm_car", {"load.release_travel": 0.05})
    assert "plate_lift_mm" in broken(springfem.solve(case, **QUICK))


def test_no_life_is_taken_from_a_peak_that_residual_stress_moves_about():
    metal = {"youngs_modulus": 206e3, "yield_strength": 1400, "fatigue_limit": 500}
    options = {"material": metal, "preset": {"dimensions": "formed"}, "deflection": "40%"}
    service = {"preload_deflection": "20%", "cycles": 1e5}
    result = springfem.solve(example("clover"), service=service, **options, **QUICK)
    life = broken(result)["fatigue_life_cycles"]
    assert (life.value, life.verdict) == (None, "warn")


def test_scatter_and_preload_of_a_formed_disc_are_those_of_the_finished_one():
    options = {"preset": {"dimensions": "formed"}, "tolerances": {"thickness": 0.001}} | QUICK
    disc = springfem.Disc(size="A40", free_height=3.5)
    result = springfem.solve(disc, deflection=0.5, service={"preload_height": 3.1}, **options)
    assert result.scatter.mean == pytest.approx(result.fem.figures["force_N"], rel=1e-3)
    preload = result.assessment.points[0].deflection
    assert 3.5 - result.fem.figures["set_mm"] - preload == pytest.approx(3.1)


@pytest.mark.parametrize(
    ("name", "guide", "within"),
    [("ring", 100.2, 0.1), ("ring", 83.8, 0.1), ("ring_nitinol", 0, 0.1), ("wave", 146.2, 0.15)],
)
def test_a_spring_that_fits_its_guide_only_unloaded_fails(name, guide, within):
    """The formula's change of the diameter is held against the displacements of a solve."""
    guide = guide or example(name).spring.outer_diameter + 0.2
    result = springfem.solve(example(name), service={"guide_diameter": guide}, **QUICK)
    (check,) = (each for each in result.checks if each.verdict == "fail")
    points, moved = result.fem.fields.mesh.points, result.fem.fields.displacement
    edge = np.max if check.name.startswith("outer") else np.min
    free, loaded = (2 * edge(np.linalg.norm(at[:, :-1], axis=1)) for at in (points, points + moved))
    assert check.value - free == pytest.approx(loaded - free, rel=within)


def test_the_makers_diagrams_give_no_life_to_a_soft_steel():
    """They would pass it at over 750 MPa, which breaks it."""
    soft = {"youngs_modulus": 206e3, "yield_strength": 600, "tensile_strength": 750}
    options = {"deflection": 0.7, "service": {"preload_deflection": 0.4, "cycles": 1e5}}
    hardened = springfem.formula(springfem.Disc(size="B45"), **options)
    assert not broken(hardened) and hardened.formula.stress["III"][-1] > 750
    assert "fatigue_life_cycles" in broken(springfem.formula(hardened.case, material=soft))


def test_a_wave_is_checked_at_a_peak_of_stress_within_its_stroke():
    """Once it lies down on its plates, the stress under the crest falls again."""
    ring = springfem.Wave(**RING | {"inner_diameter": 116, "free_height": 8}, waves=4)
    result = springfem.solve(ring, deflection="90%", level=0, points=13)
    bending = result.fem.stress["bending"]
    assert bending.argmax() < 13
    assert result.checks[0].value >= bending.max()
