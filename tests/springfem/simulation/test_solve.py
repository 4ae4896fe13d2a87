"""Whole solves, against CalculiX and against what must hold for any spring."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import fem
import springfem
from benchmarks.random_designs import design
from springfem.simulation import refinement
from springfem.simulation.estimate import (
    MeshErrors,
    changes,
    layer_errors,
    mesh_errors,
    remaining_error,
)
from springfem.simulation.load_path import LoadPath
from springfem.simulation.stages import Stages
from tests.found import fell_short, noted, warned

A40 = {"outer_diameter": 40, "inner_diameter": 20.4, "thickness": 2.25, "free_height": 3.15}


@pytest.mark.parametrize(
    "name", ["disc_a40", "disc_c40", "disc_snap", "wave_lines", "wave_plates", "ring_steel"]
)
def test_default_settings_are_within_one_percent_of_calculix(case, calculix_curve, name):
    result, expected = springfem.solve(case(name)), calculix_curve(name)
    assert result.status == "ok"
    assert np.abs(result.fem.force - expected).max() < 0.01 * expected.max()
    assert (result.fem.force.min() < -10) == (name == "disc_snap")


@pytest.mark.parametrize(
    "name",
    [
        "disc_a40",
        "disc_c40",
        "disc_snap",
        "wave_lines",
        pytest.param("wave_plates", marks=pytest.mark.full),
    ],
)
def test_the_estimate_is_at_least_half_of_what_two_more_levels_change(case, name):
    coarse = springfem.solve(case(name)).fem
    fine = springfem.solve(case(name), level=coarse.level + 2).fem
    assert fine.force_error is None
    assert (
        0.005
        >= coarse.force_error
        >= np.abs(fine.force - coarse.force).max() / fine.force.max() / 2
    )


@pytest.mark.parametrize("name", ["wave_lines", "diaphragm_clamp"])
def test_the_estimate_covers_what_a_sheet_s_two_layers_leave(case, name):
    coarse = LoadPath(case(name).family, 0, print).follow(np.linspace(0, 2, 3))
    fine = LoadPath(case(name).family, 0, print, layers=6).follow(coarse.deflections)
    estimate, true = layer_errors(coarse, Stages(coarse.family, print)), changes(coarse, fine)
    assert true.force <= estimate.force <= 3 * true.force
    if name == "diaphragm_clamp":  # the wave has no notch, and its stress hardly changes
        assert 0.001 < true.stress <= estimate.stress


def test_the_estimate_covers_what_two_layers_leave_at_a_slot_narrower_than_the_sheet_is_thick(case):
    family = case("slotted_disc").replace({"spring.slot_width": 0.3}).family
    coarse = LoadPath(family, 0, print).follow(np.linspace(0, 0.5, 2))
    fine = LoadPath(family, 0, print, layers=6).follow(coarse.deflections)
    estimate = layer_errors(coarse, Stages(family, print))
    assert 0.005 < changes(coarse, fine).stress <= estimate.stress


def test_a_wave_near_solid_keeps_the_force_on_its_plates(case, calculix_curve):
    """The reference stroke goes to 95 %. Loaded at its crests alone, it would have less at 98 %."""
    result = springfem.solve(case("wave_plates"), deflection="98%", level=0, points=2)
    assert result.fem.figures["force_N"] == result.fem.force[-1] > calculix_curve("wave_plates")[-1]


@pytest.mark.parametrize(
    "sizes", [(25.44, 23.51, 0.0409, 0.0764, 2, 3.02), (930.9, 862.2, 1.684, 4.365, 4, 14.97)]
)
def test_round_off_does_not_keep_a_very_slender_split_ring_from_its_plates(sizes):
    """Its force goes with the square of its size, as that of any elastic shape does."""
    keys = "outer_diameter", "inner_diameter", "thickness", "free_height", "waves", "gap"
    small = dict(zip(keys, sizes, strict=True))
    large = {key: value * (1 if key == "waves" else 10) for key, value in small.items()}
    one, other = (
        springfem.solve(springfem.Wave(**each, ends="gap"), deflection="30%", level=0, points=2)
        for each in (small, large)
    )
    assert one.status == other.status == "ok"
    assert other.fem.force[-1] == pytest.approx(100 * one.fem.force[-1], rel=1e-4)


def test_layers_that_no_level_changed_add_to_the_error(case):
    family, deflections = case("wave_lines").family, np.linspace(0, 1, 2)
    paths = [LoadPath(family, level, print).follow(deflections) for level in range(5)]
    assert mesh_errors(paths[:4], MeshErrors(0.3, 0.4))[:2] == pytest.approx((0.3, 0.4), rel=0.01)
    assert mesh_errors(paths, MeshErrors(0.3, 0.4)).force < 0.01


def test_one_small_change_after_large_ones_does_not_prove_a_small_error():
    assert remaining_error(np.c_[[1.015, 1.006, 1]]) > 0.006 + 0.005
    assert remaining_error(np.c_[[1.03, 1.000001, 1]]) > 0.005


def test_changes_that_ripple_count_for_less_than_changes_that_creep():
    ripple, creep = np.c_[[1, 1.0022, 1]], np.c_[[1.0044, 1.0022, 1]]
    assert 0.0022 < remaining_error(ripple) < 0.005 < remaining_error(creep)


def test_a_thick_wave_on_lines_settles():
    plan = {"outer_diameter": 110, "inner_diameter": 90, "waves": 16}
    thick = springfem.Wave(**plan, thickness=1.5, free_height=2.5)
    assert springfem.solve(thick, deflection=0.5, support="lines", points=2).status == "ok"


@pytest.mark.parametrize(
    ("name", "within"), [("wave_lines", 1e-5), ("wave_plates", 1e-5), ("disc_c40", 2e-3)]
)
def test_a_sector_equals_the_whole_ring(case, name, within):
    """The disc's whole ring is bricks, and its sector a section: another mesh of the same part."""
    options = {"level": 0, "points": 3, "deflection": 0.9}
    sector, whole = (springfem.solve(case(name), symmetry=s, **options).fem for s in (True, False))
    assert whole.unknowns > 8 * sector.unknowns
    assert whole.force == pytest.approx(sector.force, rel=within)


def test_only_the_whole_ring_is_checked_for_buckling_at_every_point(case, monkeypatch):
    """The check itself is held against Euler's column in tests/fem."""
    monkeypatch.setattr(fem.Solver, "_is_stable", lambda solver, u, load: load < 1)
    options = {"level": 0, "points": 4}
    sector, whole = (
        springfem.solve(case("wave_lines"), symmetry=s, **options) for s in (True, False)
    )
    assert "unstable" not in warned(sector)
    assert warned(whole)["unstable"]["deflection_mm"] == pytest.approx(1.12)
    assert "mesh.symmetry = false" in " ".join(sector.notes)


@pytest.mark.parametrize("name", ["disc_snap", "wave_plates"])
def test_the_work_done_equals_the_stored_energy(case, name):
    curve = springfem.solve(case(name), level=0, points=200).fem
    work = np.trapezoid(curve.force, curve.deflection) / 1000
    assert work == pytest.approx(curve.figures["energy_J"], rel=1e-3)


@pytest.mark.parametrize("name", ["disc_snap", "disc_a40", "wave_plates"])
def test_five_points_lie_on_the_curve_of_fifty(case, name):
    few, many = (springfem.solve(case(name), level=0, points=n).fem.force for n in (5, 50))
    assert few == pytest.approx(many[::10], abs=2e-5 * many.max())


def test_a_thin_narrow_disc_tends_to_the_closed_form():
    """Without Poisson's effect, whose 1 - nu^2 in the formula a narrow ring does not have."""
    errors = []
    for size in (1, 4):
        plan = {
            "outer_diameter": 100 * size**2 + 20 * size,
            "inner_diameter": 100 * size**2 - 20 * size,
        }
        material = springfem.Material(youngs_modulus=206000, poisson_ratio=0)
        disc = springfem.Disc(**plan, thickness=1, free_height=2)
        result = springfem.solve(disc, deflection=0.6, material=material)
        gaps = [result.fem.stress[at] - values for at, values in result.formula.stress.items()]
        errors.append(np.abs(gaps).max() / np.abs(result.formula.stress["I"]).max())
    assert errors[1] < min(0.002, errors[0] / 4)


def test_the_peak_stress_has_a_place_and_an_error(case):
    peak = springfem.solve(case("disc_a40")).fem.peak_stress
    assert peak.where.startswith("point I,")
    assert peak.value == pytest.approx(2086, rel=0.02)  # Almen-Laszlo
    assert (peak.diameter, peak.height) == pytest.approx((20.83, 3.15), abs=0.01)
    assert 0 < peak.error < 0.02


def test_a_force_is_found_on_the_first_rising_branch(case, calculix_curve):
    result = springfem.solve(case("disc_snap"), force=calculix_curve("disc_snap")[1])
    assert result.fem.deflection[-1] == pytest.approx(0.9, rel=2e-3)
    assert result.fem.force[-1] == pytest.approx(2690.7, rel=1e-4)
    assert springfem.formula(case("disc_a40"), force=6500).formula.deflection[-1] == pytest.approx(
        0.675, rel=1e-4
    )


def test_a_force_over_the_peak_is_refused_with_the_peak(case):
    peak = springfem.solve(case("disc_snap"), deflection=3, points=100).fem.force.max()
    with pytest.raises(springfem.InputError, match=rf"load.force 4000 N .* peak force: {peak:.0f}"):
        springfem.solve(case("disc_snap"), force=4000)
    assert springfem.solve(case("disc_snap"), force=0.999 * peak).status == "ok"


@pytest.mark.parametrize(
    ("winding", "height", "travel", "force"), [("crest_to_crest", 12, 3, 1), ("nested", 6.4, 1, 3)]
)
def test_several_turns_are_one_turn_scaled_and_say_so(
    case, calculix_curve, winding, height, travel, force
):
    changes = {"spring.turns": 3, "spring.winding": winding, "spring.free_height": height}
    result = springfem.solve(case("wave_lines", changes | {"load.deflection": 2.24 * travel}))
    assert result.fem.force == pytest.approx(force * calculix_curve("wave_lines"), rel=0.005)
    assert result.formula.force[-1] == pytest.approx(force * 200 * 2.24 / 1.611, rel=1e-3)
    assert "turns_scaled" in noted(result)


def test_a_solve_that_falls_short_returns_the_converged_part(case, calculix_curve, monkeypatch):
    advance = fem.Solver.advance

    def fail_late(solver, load, *more):
        if load > 0.4:
            raise fem.NoEquilibrium("the iterations do not converge")
        return advance(solver, load, *more)

    monkeypatch.setattr(fem.Solver, "advance", fail_late)
    result = springfem.solve(case("disc_a40"))
    assert result.status == "incomplete"
    assert result.fem.force == pytest.approx(calculix_curve("disc_a40")[:6], rel=0.005)
    assert fell_short(result)["stopped"]["deflection_mm"] == pytest.approx(0.3375)
    assert result.warnings[0] == result.assessment.shortfall
    assert "INCOMPLETE" in str(result)


def test_a_tolerance_that_is_not_met_is_not_called_ok(case, monkeypatch):
    monkeypatch.setattr(refinement, "_MOST_REFINED", 2000)
    result = springfem.solve(case("wave_lines"), tolerance=2e-4)
    assert result.status == "incomplete"
    assert "over_tolerance" in fell_short(result)


def test_a_disc_pressed_flat_is_said_to_be_solid():
    result = springfem.solve(springfem.Disc(**A40), deflection=0.9)
    assert "pressed_solid" in warned(result)


def test_contact_flats_make_up_for_a_reduced_thickness():
    """EN 16983 gives group 3 the force of the plain disc at 0.75 h0, within 5 %."""
    plain = {"outer_diameter": 200, "inner_diameter": 102, "thickness": 12, "free_height": 16.2}
    discs = [
        plain,
        plain | {"reduced_thickness": 11.25},
        plain | {"reduced_thickness": 11.25, "flat_width": 0},
    ]
    full, flats, thin = (
        springfem.solve(springfem.Disc(**d), deflection=3.15).fem.force[-1] for d in discs
    )
    assert abs(flats / full - 1) < 0.05 < 1 - thin / full


@settings(max_examples=4)
@given(
    st.sampled_from(["disc_c40", "wave_plates", "ring_steel"]),
    st.floats(0.2, 8),
    st.floats(0.4, 1.5),
)
def test_force_goes_with_the_modulus_and_the_square_of_the_size(case, name, size, stiffer):
    one = case(name, {"mesh.level": 0, "load.points": 4})
    lengths = one.spring.lengths_times(size).model_dump(exclude_none=True)
    other = one.replace(
        {
            "spring": lengths,
            "load.deflection": one.load.deflection * size,
            "material.youngs_modulus": one.material.youngs_modulus * stiffer,
        }
    )
    expected = springfem.solve(one).fem.force * size**2 * stiffer
    assert springfem.solve(other).fem.force == pytest.approx(expected, abs=1e-5 * expected.max())


@pytest.mark.parametrize("points", [1, 20])
def test_the_rate_is_the_curves_slope_however_few_the_points(case, points):
    near = [springfem.solve(case("disc_snap"), level=0, deflection=s).fem for s in (7.99, 8.01)]
    rate = springfem.solve(case("disc_snap"), level=0, deflection=8, points=points).fem.figures
    assert rate["rate_N_per_mm"] == pytest.approx(
        (near[1].force[-1] - near[0].force[-1]) / 0.02, rel=0.003
    )


def test_a_coil_with_half_waves_is_not_told_to_solve_a_whole_ring(case):
    coil = {"spring.waves": 4.5, "spring.turns": 3, "spring.free_height": 12}
    notes = " ".join(springfem.solve(case("wave_lines", coil), level=0, points=2).notes)
    assert "One of 9 mirror sectors" in notes and "mesh.symmetry" not in notes


@pytest.mark.full
def test_a_layer_that_was_added_does_not_count_against_the_next_level():
    """Level 4 adds a layer and has 42,000 unknowns. Level 5 adds none, and is within the limit."""
    result = springfem.solve(design("clover", 11_000_150))
    assert (result.status, result.fem.level) == ("ok", 5)
