"""Plasticity and presetting, against CalculiX, closed forms and the balance of energy."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

import springfem
from springfem.simulation.forming import FormingSearch, OutOfReach
from springfem.simulation.plasticity import ENERGIES
from tests.found import noted, warned

EXAMPLES = Path(__file__).parents[3] / "examples"
A40 = springfem.Disc(size="A40")
FLAT, FORMED = {"to": "flat"}, {"to": "flat", "dimensions": "formed"}
STEEL = {"yield_strength": 1400, "hardening_modulus": 10_000}


@pytest.fixture(scope="module")
def sold():
    return springfem.solve(A40, deflection=0.675, material=STEEL, preset=FLAT, unload=True)


@pytest.mark.parametrize(
    "name", ["plastic_disc", pytest.param("plastic_wave", marks=pytest.mark.full)]
)
def test_a_first_stroke_is_calculix_s_down_and_back(name, case, calculix_curve):
    result, theirs = springfem.solve(case(name)), calculix_curve(name)
    assert result.status == "ok"
    assert np.abs(result.fem.force - theirs).max() < 0.01 * theirs.max()
    back = slice(None, result.fem.reversal, -1)
    crossing = np.interp(0, theirs[back], result.fem.deflection[back])
    assert result.fem.figures["set_mm"] == pytest.approx(
        crossing, abs=0.005 * result.fem.deflection.max()
    )
    assert "yields" in warned(result)


def test_plates_lift_off_a_spring_that_has_set_and_give_no_force(case):
    fem = springfem.solve(case("plastic_disc", {"load.support": "plates"}), level=0).fem
    gone = fem.deflection[fem.reversal :] < fem.figures["set_mm"]
    assert gone.sum() >= 2
    assert (fem.force[fem.reversal :][gone] == 0).all()
    assert (fem.force[fem.reversal :][~gone] > 0).all()


def test_a_wave_that_yields_has_four_layers_and_a_plastic_strain_field(case):
    fields = springfem.solve(case("plastic_wave"), level=0, points=2).fem.fields
    assert len(np.unique(fields.mesh.point_data["depth"])) == 2 * 4 + 1
    assert fields.data["plastic_strain"].max() > 0 == fields.data["plastic_strain"].min()


def test_the_forming_height_given_back_as_formed_leaves_the_finished_height(sold):
    height = sold.fem.figures["formed_height_mm"]
    formed = springfem.Disc(size="A40", free_height=height)
    again = springfem.solve(formed, deflection=0.675, material=STEEL, preset=FORMED)
    assert height - again.fem.figures["set_mm"] == pytest.approx(3.15, abs=0.001 * 0.9)
    assert again.formula.force[-1] == pytest.approx(6500, rel=0.002)  # the catalogue's A40


def test_a_preset_disc_keeps_tension_at_point_one_and_stays_elastic(sold):
    fem = sold.fem
    assert fem.figures["residual_stress_I_MPa"] == pytest.approx(fem.stress["I"][0], abs=5)
    assert fem.stress["I"][0] > 500
    elastic = springfem.solve(A40, deflection=0.675).fem
    assert np.ptp(fem.stress["I"]) == pytest.approx(np.ptp(elastic.stress["I"]), rel=0.03)
    assert "stays_elastic" in noted(sold)
    assert sold.warnings == ()


def test_the_set_s_error_covers_a_much_finer_mesh(sold):
    formed = springfem.Disc(size="A40", free_height=sold.fem.figures["formed_height_mm"])
    fine = springfem.solve(formed, deflection=0.1, points=1, material=STEEL, preset=FORMED, level=5)
    assert abs(fine.fem.figures["set_mm"] - sold.fem.figures["set_mm"]) < sold.fem.set_error < 0.005


@pytest.mark.parametrize("support", ["plates", "lines"])
def test_loaded_again_as_far_it_takes_under_two_percent_of_its_set(support):
    given = {"material": STEEL, "preset": {"deflection": 0.85, "dimensions": "formed"}}
    given |= {"support": support, "level": 1, "points": 4}
    first = springfem.solve(A40, deflection=0.1, **given).fem.figures["set_mm"]
    again = springfem.solve(A40, deflection=0.85 - first, unload=True, **given).fem.figures
    assert abs(again["set_mm"] - first) < 0.02 * first


def test_a_spring_that_yields_in_reverse_says_so():
    soft = {"yield_strength": 500, "hardening_modulus": 40_000}
    steep = springfem.Disc(size="A40", free_height=4.5)
    result = springfem.solve(steep, deflection=0.1, points=1, material=soft, preset=FORMED, level=0)
    assert "reverse_yield" in warned(result)


def test_work_is_stored_or_lost_to_yield_and_friction(case):
    changes = {"load.support": "plates", "load.friction": 0.1, "mesh.level": 0, "load.points": 40}
    fem = springfem.solve(case("plastic_disc", changes)).fem
    up = slice(fem.reversal + 1)
    parts = [fem.figures[key] for key in ENERGIES]
    assert min(parts) > 0.02 * sum(parts)
    assert 1000 * sum(parts) == pytest.approx(
        np.trapezoid(fem.force[up], fem.deflection[up]), rel=0.01
    )


def test_the_first_stroke_is_stored_and_read_back(sold, tmp_path):
    (tmp_path / "result.json").write_text(json.dumps(sold.to_dict()))
    read = springfem.read_result(tmp_path)
    assert read.to_dict() == sold.to_dict()
    stroke = read.fem.first_stroke
    assert stroke.deflection.max() == pytest.approx(sold.fem.figures["formed_height_mm"] - 2.25)
    assert (stroke.deflection[-1], stroke.force[-1]) == (pytest.approx(0.065, abs=0.005), 0)


def test_a_table_of_one_slope_is_that_hardening_modulus(case):
    table = [[0, 0], [0.003, 618], [1400 / 206e3, 1400], [0.1 + 2400 / 206e3, 2400]]
    by_slope = case("plastic_disc", {"mesh.level": 0})
    by_table = by_slope.replace({"material": {"model": "plastic", "stress_strain": table}})
    assert by_table.material.yield_strength == pytest.approx(1420)  # at 0.2 % of plastic strain
    forces = [springfem.solve(each).fem.force for each in (by_slope, by_table)]
    np.testing.assert_allclose(*forces, atol=1e-4 * forces[0].max())


def test_isotropic_hardening_resists_a_reversed_load_more_than_kinematic(case):
    far = case("plastic_disc", {"mesh.level": 0, "material.yield_strength": 500})
    kinematic, isotropic = (
        springfem.solve(far.replace({"material.hardening_rule": rule})).fem.force
        for rule in ("kinematic", "isotropic")
    )
    assert isotropic[10] == pytest.approx(kinematic[10], rel=0.01)
    assert isotropic[-1] < 1.05 * kinematic[-1] < 0


def test_rings_without_hardening_spring_back_by_their_elastic_strain(case):
    """By hand: each ring keeps its hoop force, the weaker's yield force, up to the release."""
    material = {"model": "plastic", "yield_strength": 400, "hardening_modulus": 0}
    ring = case("ring_steel", {"material": material, "load.friction": 0, "mesh.level": 0})
    figures, elastic = springfem.solve(ring).fem.figures, springfem.formula(ring).formula
    stress = max(np.abs(values).max() for values in elastic.stress.values())
    top = figures["deflection_mm"]
    assert top - figures["set_mm"] == pytest.approx(top * 400 / stress, rel=0.06)


@pytest.mark.full
def test_sets_add_in_series_and_in_a_progressive_stack():
    given = {"material": STEEL, "preset": FLAT, "level": 0, "points": 4}
    one = springfem.solve(A40, deflection=0.5, **given).fem.figures
    three = springfem.solve(A40, deflection=1.5, series=3, **given).fem.figures
    sets = springfem.solve(A40, deflection=1.5, sets=[{"series": 2}, {}], **given).fem.figures
    for key in "set_mm", "formed_height_mm":
        assert (three[key], sets[key]) == pytest.approx((3 * one[key],) * 2, rel=0.01)
    assert (three["force_N"], sets["force_N"]) == pytest.approx((one["force_N"],) * 2, rel=0.002)


def test_presetting_by_force_stops_at_that_force():
    preset = {"force": 7000, "dimensions": "formed"}
    fem = springfem.solve(A40, deflection=0.1, points=1, preset=preset, level=0).fem
    assert fem.first_stroke.force.max() == pytest.approx(7000, rel=0.002)


@pytest.mark.full
def test_a_height_out_of_reach_is_refused_with_one_that_is_possible():
    given = {"deflection": 0.1, "points": 1, "preset": FLAT, "level": 0}
    with pytest.raises(springfem.InputError, match="most that is possible is") as error:
        springfem.solve(springfem.Disc(size="A40", free_height=4), **given)
    most = float(str(error.value).split("possible is ")[1].split()[0])
    figures = springfem.solve(springfem.Disc(size="A40", free_height=most), **given).fem.figures
    assert figures["formed_height_mm"] - figures["set_mm"] == pytest.approx(most, abs=0.002)


def test_a_load_past_the_finished_spring_s_flat_is_refused():
    with pytest.raises(springfem.InputError, match="past flat of the finished spring"):
        springfem.solve(A40, deflection=0.9, points=1, preset=FORMED, level=0)


@given(st.floats(0.5, 3), st.floats(0.3, 1.5))
def test_the_search_meets_any_height_below_the_peak_and_names_the_peak_above(peak, ratio):
    def left(formed):  # its peak is `peak` / 2, at `peak`
        return formed - formed**2 / (2 * peak)

    wanted = ratio * peak / 2
    try:
        formed = FormingSearch(wanted, 3 * wanted, wanted).run(left)
        assert left(formed) == pytest.approx(wanted, rel=1e-3)
    except OutOfReach as most:
        assert ratio > 0.99
        assert most.finished == pytest.approx(peak / 2, rel=0.02)


def test_goodman_has_the_residual_stress_in_its_mean():
    """Presetting leaves compression at II, where the working stress is tension."""
    given = {"deflection": 0.675, "level": 1, "service": {"preload_deflection": 0.2}}
    given["material"] = STEEL | {"fatigue_limit": 450, "tensile_strength": 1600}
    plain, preset = springfem.solve(A40, **given), springfem.solve(A40, preset=FLAT, **given)
    lives = [c for r in (plain, preset) for c in r.checks if c.name == "fatigue_life_cycles"]
    assert preset.fem.stress["II"][-1] < plain.fem.stress["II"][-1] - 300
    assert lives[0].value != lives[1].value
    assert "includes the residual stress" in lives[1].note


def test_a_part_that_yields_is_cycled_on_its_elastic_way_back(case):
    service = {"service.preload_deflection": 0.5, "mesh.level": 0}
    fem = springfem.solve(case("plastic_disc", service)).fem
    back = np.interp(0.5, fem.deflection[:9:-1], fem.force[:9:-1])
    assert fem.figures["preload_return_force_N"] == pytest.approx(back, rel=0.003)
    assert fem.cycle.force[-1] == pytest.approx(fem.cycle.force[0], rel=0.003)


def test_the_loop_of_rings_between_two_points_is_that_of_their_two_slopes(case):
    ring = case("ring_steel", {"mesh.level": 0, "load.points": 4})
    top, spring = ring.load.deflection, ring.spring
    result = springfem.solve(ring.replace({"service.preload_deflection": top / 2}))
    angle, rub = np.radians(spring.taper_angle), np.arctan(ring.load.friction)
    ratio = np.tan(angle - rub) / np.tan(angle + rub)
    for curve, rel in (result.formula, 1e-6), (result.fem, 0.04):  # friction first sticks
        figures, force = curve.figures, curve.figures["force_N"]
        assert figures["preload_return_force_N"] == pytest.approx(ratio * force / 2, rel=rel)
        lost = (1 - ratio) * 0.75 * force * top / 2
        assert 1000 * figures["cycle_energy_lost_J"] == pytest.approx(lost, rel=rel)


@pytest.mark.full
def test_a_progressive_stack_of_equal_sets_has_the_plain_stack_s_loop():
    given = {"deflection": 1.2, "friction": 0.1, "level": 0, "service": {"preload_deflection": 0.4}}
    plain = springfem.solve(A40, series=2, **given).fem.figures
    sets = springfem.solve(A40, sets=[{}, {}], **given).fem.figures
    for key in "preload_return_force_N", "cycle_energy_lost_J":
        assert sets[key] == pytest.approx(plain[key], rel=0.02)


@pytest.mark.full
def test_a_preset_clutch_is_released_from_its_finished_shape():
    clutch = springfem.read_case(EXAMPLES / "diaphragm_car.toml").replace({"mesh.level": 0})
    elastic = springfem.solve(clutch).fem.figures
    preset = springfem.solve(
        clutch, preset={"deflection": 6}, material=STEEL | {"yield_strength": 1000}
    ).fem.figures
    assert preset["formed_cone_angle_deg"] > clutch.spring.cone_angle
    for key in "installed_force_N", "plate_lift_mm", "release_force_N":
        assert preset[key] == pytest.approx(elastic[key], rel=0.04)
