"""Loops: ring springs, nested discs, and friction on the plates."""

import shutil

import numpy as np
import pytest
from scipy.optimize import brentq

import fem
import springfem
from springfem.exports.calculix_run import run_deck
from springfem.simulation.model import make_model, make_setup
from tests.found import noted, warned

NITI = {"model": "superelastic", "youngs_modulus": 60e3, "transformation_strain": 0.07}
NITI |= {"loading_start": 520, "loading_end": 600, "unloading_start": 300, "unloading_end": 200}
LOOP = {"load.friction": 0.1, "load.unload": True}


@pytest.mark.parametrize("angle", [10, 17, 25])
@pytest.mark.parametrize("friction", [0, 0.08, 0.16])
def test_a_slender_ring_has_the_stiffness_of_equations_5_and_6(angle, friction):
    plan = {"outer_diameter": 206, "inner_diameter": 194, "contact_diameter": 200}
    ring = springfem.Ring(**plan, ring_width=10, taper_angle=angle, travel=1)
    force = springfem.solve(
        ring, deflection=0.8, points=4, friction=friction, unload=True
    ).fem.force
    alpha, phi = np.radians(angle), np.arctan(friction)
    area = 10 * (3 + np.tan(alpha) / 2)
    for found, rub in (force[2] / 0.4, phi), (force[6] / 0.4, -phi):
        expected = 2 * np.pi * np.tan(alpha) * np.tan(alpha + rub) * area * 206000 / 400
        print(f"{found / expected:.4f}")
        assert found == pytest.approx(expected, rel=0.02)


@pytest.fixture(scope="module")
def nitinol(case):
    return springfem.solve(case("ring_nitinol"))


def test_a_niti_ring_comes_back_to_no_force_and_no_martensite(nitinol):
    curve = nitinol.fem
    assert nitinol.status == "ok"
    assert curve.curves["martensite"].max() > 0.4
    assert curve.curves["martensite"][-1] == 0
    assert abs(curve.force[-1]) < 1e-5 * curve.force.max()
    formula, area = nitinol.formula.figures, 20 * (3 + 1.6 * np.tan(np.radians(20)))
    up, down = (np.tan(np.radians(20) + sign * np.arctan(0.1)) for sign in (1, -1))
    assert formula["plateau_force_N"] == pytest.approx(560 * np.pi * area * up)
    assert formula["plateau_damping"] == pytest.approx(1 - 250 / 560 * down / up)


def test_the_formula_s_energy_is_the_area_under_its_curve_with_the_plateau_s_corner(case):
    curve = springfem.formula(case("ring_nitinol"), points=2000).formula
    areas = np.diff(curve.deflection) * (curve.force[1:] + curve.force[:-1]) / 2000
    assert curve.figures["energy_J"] == pytest.approx(areas[:2000].sum(), rel=1e-6)
    areas[2000] = areas[2001]  # the force drops at once where the stroke turns
    assert curve.figures["energy_lost_J"] == pytest.approx(areas.sum(), rel=1e-6)


def test_a_force_below_the_plateau_comes_back_without_a_superelastic_loop(case):
    plateau = springfem.formula(case("ring_nitinol")).formula.figures["plateau_force_N"]
    curve = springfem.formula(case("ring_nitinol"), force=0.9 * plateau).formula
    angle, friction = np.radians(20), np.arctan(0.1)
    back = np.tan(angle - friction) / np.tan(angle + friction)
    assert curve.force[11:] == pytest.approx(back * curve.force[9::-1])


def test_beside_a_solve_for_a_force_the_formula_has_the_loop_of_that_deflection(case):
    result = springfem.solve(case("ring_nitinol"), force=52e3, level=0)
    expected = springfem.formula(case("ring_nitinol"), deflection=result.fem.deflection.max())
    assert result.fem.curves["martensite"].max() > 0.1
    assert result.formula.force == pytest.approx(expected.formula.force)


def test_a_thin_ring_at_finite_strain_explains_the_gap_to_equation_9(nitinol):
    """The plateau is not yet at its middle, the section has shrunk, and pressure and axial load
    add to the equivalent stress."""
    slope, wedge = np.tan(np.radians(20)), np.tan(np.radians(20) + np.arctan(0.1))
    wall = 3 + 1.6 * slope
    area, outer, inner = 20 * wall, 50 - wall, 34 + wall + 2

    def excess(force):
        hoop_force = force / (np.pi * wedge)
        strain = np.log1p((2 * 3.0 * slope - inner * hoop_force / (area + 40) / 206e3) / outer)
        hoop = hoop_force / (area * np.exp(-strain))
        radial = -hoop * wall / outer  # half the pressure
        axial = -force / (np.pi * outer * wall) / 2  # from none at the thin end to all at the thick
        mises = fem.von_mises(np.array([hoop, radial, axial, 0, 0, 0]))
        return mises - 520 - 80 * (strain - mises / 60e3) / 0.07

    thin_ring, found, equation_9 = (
        brentq(excess, 1e4, 1e5),
        nitinol.fem.force[10],
        nitinol.formula.force[10],
    )
    print(f"thin ring {thin_ring:.0f}, finite elements {found:.0f}, equation 9 {equation_9:.0f}")
    assert equation_9 > 1.1 * found
    assert thin_ring == pytest.approx(found, rel=0.02)


def test_either_ring_may_be_superelastic(case):
    """Against thin rings at finite strain. The radial and axial stresses are compressive like the
    inner ring's hoop stress, so that lies well above the plateau of a tensile test."""
    slope, wedge = np.tan(np.radians(20)), np.tan(np.radians(20) + np.arctan(0.1))
    wall, steel_wall = 5 + 1.6 * slope, 3 + 1.6 * slope
    inner, outer = 34 + wall, 50 - steel_wall

    def stresses(force):
        hoop_force = force / (np.pi * wedge)
        widening = outer * hoop_force / (20 * steel_wall) / 206e3
        strain = np.log1p((widening - 2 * 3.0 * slope) / inner)
        hoop = -hoop_force / (20 * wall * np.exp(-strain))
        radial = hoop * wall / inner  # half the pressure
        axial = -force / (np.pi * inner * wall) / 2
        mises = fem.von_mises(np.array([hoop, radial, axial, 0, 0, 0]))
        return hoop, mises - 520 - 80 * (-strain - mises / 60e3) / 0.07

    thin_ring = stresses(brentq(lambda force: stresses(force)[1], 5e4, 2e5))[0]
    steel = {"name": "spring steel"}
    result = springfem.solve(
        case("ring_nitinol", {"material": NITI, "outer_material": steel}), level=0
    )
    assert result.fem.stress["inner_hoop"][10] == pytest.approx(thin_ring, rel=0.02)
    assert result.fem.figures["damping"] > 0.6


def test_an_exhausted_transformation_is_warned_of(case):
    short = case("ring_nitinol", {"outer_material.transformation_strain": 0.02})
    assert "transformation_exhausted" in warned(springfem.solve(short, level=0))


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("ring_steel", {}),
        ("ring_nitinol", {}),
        ("disc_a40", LOOP | {"stack.parallel": 3}),
        ("wave_plates", LOOP),
    ],
)
def test_work_in_less_work_out_is_the_summed_dissipation(case, name, changes):
    family = case(name, changes).family
    solver = fem.Solver(make_model(family, make_setup(family, 0)), family.load.deflection)
    shares = 1 - np.abs(np.linspace(-1, 1, 41))
    end = [solver.advance(share * family.load.deflection) for share in shares][-1]
    print(f"{end.work / (end.friction_work + end.internal_work):.4f}")
    assert end.work == pytest.approx(end.friction_work + end.internal_work, rel=0.01)


@pytest.mark.parametrize(
    ("name", "nested"), [("ring_steel", 1), ("disc_a40", 3), ("wave_plates", 1)]
)
def test_there_is_no_loop_without_friction(case, name, nested):
    curve = springfem.solve(case(name), friction=0, unload=True, parallel=nested, level=0).fem
    assert curve.force == pytest.approx(curve.force[::-1], abs=1e-4 * curve.force.max())
    assert abs(curve.figures["damping"]) < 1e-6


@pytest.mark.parametrize("name", ["disc_c40", "wave_plates", "clover_0896"])
def test_friction_on_the_plates_gives_every_family_a_loop(case, name):
    curve = springfem.solve(case(name, LOOP), level=0, points=6).fem
    assert (curve.force[1:6] > curve.force[:6:-1][1:]).all()
    assert 0 < curve.figures["energy_lost_J"] < 0.2 * curve.figures["energy_J"]


def test_a_superelastic_disc_loses_energy_without_friction(case):
    thick = {"spring.thickness": 3, "spring.free_height": 5.5, "load.deflection": 2.0}
    curve = springfem.solve(case("disc_a40", thick), material=NITI, unload=True, level=0).fem
    assert curve.figures["damping"] > 0.05
    assert curve.curves["martensite"][-1] == 0


def test_parallel_discs_dissipate_more_than_series(case):
    nested = springfem.solve(case("disc_a40", LOOP), parallel=3, level=0)
    series = springfem.solve(case("disc_a40", LOOP), series=3, deflection=3 * 0.675, level=0)
    assert nested.fem.figures["damping"] > 2 * series.fem.figures["damping"]
    assert "stack_added_up" in noted(series)
    assert nested.formula.force[10] == pytest.approx(3 * 6500 / (1 - 2 * 0.0175 - 0.04), rel=1e-4)


def test_a_taper_that_locks_itself_does_not_return(case):
    result = springfem.solve(case("ring_steel"), friction=0.3)
    assert result.status == "ok"
    assert not result.fem.force[11:].any()
    assert result.fem.figures["damping"] == pytest.approx(1, abs=0.01)
    assert "taper_locks" in warned(result)


def test_travel_past_block_is_refused(case):
    with pytest.raises(
        springfem.InputError, match=r"load.deflection 4.5 mm is past block \(4.4 mm\)"
    ):
        case("ring_steel", {"spring.elements": 2, "load.deflection": 4.5})


@pytest.mark.full
@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
def test_three_nested_discs_with_friction_are_within_three_percent_of_calculix(case, tmp_path):
    nested = case("disc_a40", LOOP | {"stack.parallel": 3})
    ours = springfem.solve(nested).fem.force
    springfem.export(nested, tmp_path / "nested.inp")
    theirs = run_deck(tmp_path / "nested.inp")
    print(f"largest difference: {np.abs(ours[1:-1] / theirs[1:-1] - 1).max():.4f}")
    assert ours[1:-1] == pytest.approx(theirs[1:-1], rel=0.03)
