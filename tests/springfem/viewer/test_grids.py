"""`to_pyvista` and `to_skfem`, against volumes, travels and energies that are known otherwise."""

import pickle
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import skfem
from hypothesis import given, settings, strategies as st
from skfem.helpers import ddot, grad, trace, transpose

import springfem
from springfem.simulation import readings

ROOT = Path(__file__).parents[3]
BACK = {"load.unload": True}
COIL = {"spring.free_height": 14, "spring.turns": 4, "load.deflection": 3}
NESTED = {"stack.parallel": 2, "stack.series": 3, "load.friction": 0.05}
# A case, its changes, and how many times `family.volume()` its grid holds.
BETWEEN_PLATES = {
    "disc": ("disc_a40", {}, 1),
    "nested discs in series": ("disc_a40", NESTED | BACK, 2),
    "whole disc": ("disc_a40", {"mesh.symmetry": False, "load.points": 2}, 1),
    "warm disc under a force": ("disc_a40", {"load.temperature": 200, "load.force": 4000}, 1),
    "preset disc": ("disc_a40", {"preset": {"to": "flat"}}, 1),
    "slotted": ("slotted_disc", {"load.points": 2}, 1),
    "drawn": ("slotted_holes", {"load.points": 2}, 1),
    "clover": ("clover_0896", {}, 1),
    "wave": ("wave_plates", {"load.deflection": 2}, 1),
    "nested waves": ("wave_plates", {"load.deflection": 2, "stack.parallel": 3}, 3),
    "coil of half waves": ("wave_plates", COIL | {"spring.waves": 3.5}, 4),
    "gap": ("gap_wave", {}, 1),
    "rings": ("ring_steel", {"spring.elements": 3}, 3),
    "NiTi": ("ring_nitinol", {}, 1),
}


@cache
def _solve(name, changes):
    case = springfem.read_case(ROOT / f"validation/data/cases/{name}.toml")
    return springfem.solve(
        case.replace({"mesh.level": 0, "load.points": 4} | pickle.loads(changes))
    )


def solve(name, changes=None):
    return _solve(name, pickle.dumps(changes or {}))


def lost_height(grid):
    return np.ptp(grid.points[:, 2]) - np.ptp((grid.points + grid["displacement_mm"])[:, 2])


def volumes(grid):
    return grid.compute_cell_sizes(length=False, area=False)["Volume"]


def at_radius(grid, diameter):
    """The mean rise of the points nearest to that circle."""
    off = np.abs(np.hypot(*grid.points[:, :2].T) - diameter / 2)
    return grid["displacement_mm"][off < off.min() + 1e-6, 2].mean()


@pytest.mark.parametrize("kind", BETWEEN_PLATES)
def test_the_grid_has_the_spring_s_volume_and_each_point_s_deflection(kind):
    name, changes, copies = BETWEEN_PLATES[kind]
    result = solve(name, changes)
    sizes, deflection = volumes(result.to_pyvista()), result.fem.deflection
    assert sizes.min() > 0
    assert sizes.sum() == pytest.approx(copies * result.case.family.volume(), rel=0.01)
    travels = [lost_height(result.to_pyvista(point)) for point in range(len(deflection))]
    assert travels == pytest.approx(deflection / result.case.stack.series, abs=2e-3 * max(travels))


@pytest.mark.parametrize(
    ("name", "held", "pushed"),
    [
        ("diaphragm_clamp", "outer_support", "inner_support"),
        ("diaphragm_release", "outer_support", "bearing"),
    ],
)
def test_a_diaphragm_s_grid_has_its_volume_and_its_support_s_travel(name, held, pushed):
    result = solve(name)
    grid, mesh = result.to_pyvista(2), result.fem.fields.mesh
    assert volumes(grid).sum() == pytest.approx(result.case.family.volume(), rel=0.01)
    for line, travel in (held, 0), (pushed, result.fem.deflection[2]):
        x, y, _ = mesh.points[mesh.point_sets[line][0]]
        assert at_radius(grid, 2 * np.hypot(x, y)) == pytest.approx(-travel, abs=1e-9)


def test_a_disc_on_lines_is_followed_past_its_snap():
    result = solve("disc_snap", {"load.points": 5})
    mesh = result.fem.fields.mesh
    bore = 2 * mesh.points[mesh.point_sets["inner_edge"][0], 0]
    found = [at_radius(result.to_pyvista(point), bore) for point in range(-6, 0)]
    assert found == pytest.approx(-result.fem.deflection)


def test_a_spring_that_has_yielded_comes_back_to_its_set():
    result = solve("plastic_disc", {"load.support": "plates", "load.deflection": 0.85})
    grid = result.to_pyvista()
    assert result.fem.figures["set_mm"] > 0.01
    assert lost_height(grid) == pytest.approx(result.fem.figures["set_mm"], rel=1e-3)
    assert grid["plastic_strain"].max() > 0 == result.to_pyvista(0)["plastic_strain"].max()


def test_a_preset_spring_starts_from_its_finished_height_with_its_residual_stress():
    grid = solve(*BETWEEN_PLATES["preset disc"][:2]).to_pyvista(0)
    assert np.ptp(grid.points[:, 2]) == pytest.approx(3.15, abs=2e-3)
    assert np.abs(grid["displacement_mm"]).max() < 1e-4
    assert grid["von_mises_MPa"].max() > 100


def test_rings_that_stick_stay_pressed():
    result = solve("ring_steel", {"load.friction": 0.3})
    assert result.fem.deflection[-1] == 0
    assert lost_height(result.to_pyvista()) > 0.9 * result.fem.deflection.max()


def test_a_progressive_stack_gives_its_worst_set_at_that_set_s_share():
    case = springfem.read_case(ROOT / "examples/progressive_stack.toml")
    result = springfem.solve(case, level=0, points=6)
    grids = [result.to_pyvista(point) for point in range(7)]
    travels = np.array([lost_height(grid) for grid in grids]) * case.family.parts[0].series
    share = result.fem.curves["set_1_deflection_mm"]
    assert travels == pytest.approx(share, abs=0.011 * share.max())  # it is solved to 99 %


def tensors(grid):
    return grid["stress_MPa"][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


@pytest.mark.parametrize("kind", ["disc", "clover", "coil of half waves", "rings"])
def test_stresses_turn_with_their_sector(kind):
    """The hoop stress is a scalar, so every copy has its original's."""
    grid = solve(*BETWEEN_PLATES[kind][:2]).to_pyvista(2)
    around = np.cross([0, 0, 1], grid.points)
    hoop = np.einsum("ni,nij,nj->n", around, tensors(grid), around) / np.vecdot(around, around)
    assert hoop == pytest.approx(grid["hoop_stress_MPa"], abs=1e-6)


@pytest.mark.parametrize("kind", ["disc", "coil of half waves", "rings"])
def test_every_component_of_the_stress_follows_from_the_grid_s_own_displacement(kind):
    """By Hooke's law, from VTK's gradient. A wrong sign or axis would give a correlation of 0."""
    grid = solve(*BETWEEN_PLATES[kind][:2]).to_pyvista(1)
    cells = grid.compute_derivative("displacement_mm").point_data_to_cell_data()
    slope = np.eye(3) + cells["gradient"].reshape(-1, 3, 3)
    strain = (slope.swapaxes(1, 2) @ slope - np.eye(3)) / 2
    stress = tensors(cells)
    for i, j in (0, 1), (1, 2), (0, 2):
        assert np.corrcoef(strain[:, i, j], stress[:, i, j])[0, 1] > 0.5


def test_the_reversal_has_the_fields_of_the_vtu_file():
    result = solve("wave_plates", BACK | {"load.deflection": 2})
    grid, stored = result.to_pyvista(result.fem.reversal), result.fem.fields.for_paraview()
    assert set(grid.point_data) == set(stored.point_data)
    for name, values in stored.point_data.items():
        assert np.array_equal(grid[name][: len(values)], values)


def strain_energy(result, point):
    """In J, by St Venant and Kirchhoff."""
    basis, displacement = result.to_skfem(point)
    material, sectors = result.case.family.material, result.fem.fields.sectors
    shear = material.youngs_modulus / 2 / (1 + material.poisson_ratio)
    lame = 2 * shear * material.poisson_ratio / (1 - 2 * material.poisson_ratio)

    @skfem.Functional
    def density(w):
        slope = grad(w.u)
        strain = (slope + transpose(slope) + np.einsum("ki...,kj...->ij...", slope, slope)) / 2
        hoop = 0 if sectors else ((1 + w.u[0] / w.x[0]) ** 2 - 1) / 2
        stored = lame / 2 * (trace(strain) + hoop) ** 2 + shear * (ddot(strain, strain) + hoop**2)
        return stored * (sectors or 2 * np.pi * w.x[0])

    return density.assemble(basis, u=displacement) / 1000


@pytest.mark.parametrize("kind", ["wave", "disc", "clover", "preset disc"])
def test_scikit_fem_s_strain_energy_is_the_work_done(kind):
    result = solve(*BETWEEN_PLATES[kind][:2])
    assert strain_energy(result, -1) == pytest.approx(result.fem.figures["energy_J"], rel=0.02)
    halfway = np.trapezoid(result.fem.force[:3], result.fem.deflection[:3]) / 1000
    assert strain_energy(result, 2) == pytest.approx(halfway, rel=0.02)


@settings(max_examples=8)
@given(st.floats(10, 200), st.floats(1.6, 2.8), st.floats(0.02, 0.05), st.integers(-4, 3))
def test_any_disc_has_the_volume_of_its_ring_and_the_travel_of_its_point(outer, ratio, thin, point):
    t = thin * outer
    disc = springfem.Disc(
        outer_diameter=outer, inner_diameter=outer / ratio, thickness=t, free_height=1.4 * t
    )
    grid = springfem.solve(disc, deflection=0.3 * t, points=3, level=0).to_pyvista(point)
    flat = np.pi / 4 * outer**2 * (1 - ratio**-2) * t
    assert volumes(grid).sum() == pytest.approx(flat, rel=0.03)  # its tilt takes a little width
    assert lost_height(grid) == pytest.approx(0.1 * t * (point % 4), abs=1e-3 * t)


@pytest.mark.parametrize("changes", [{"load.friction": 0.1}, {"preset": {"to": "flat"}}])
def test_points_that_had_no_room_are_solved_again_even_after_pickling(changes, monkeypatch):
    kept = solve("disc_a40", changes | BACK)
    monkeypatch.setattr(readings, "_SNAPSHOT_NODES", 1)
    monkeypatch.setattr(readings, "_FEWEST_SNAPSHOTS", 3)
    thinned = pickle.loads(pickle.dumps(springfem.solve(kept.case)))
    assert thinned.fem.fields.history.at_hand == [0, 4, 8]
    for point in range(9):
        assert thinned.to_skfem(point)[1] == pytest.approx(kept.to_skfem(point)[1])


def test_an_incomplete_curve_has_the_points_that_converged(case, monkeypatch):
    import fem

    advance = fem.Solver.advance

    def failing(solver, load, *options):
        if load > 0.4:
            raise fem.NoEquilibrium("it snaps")
        return advance(solver, load, *options)

    monkeypatch.setattr(fem.Solver, "advance", failing)
    result = springfem.solve(case("disc_a40"), deflection=0.6, points=4, level=0)
    assert lost_height(result.to_pyvista()) == pytest.approx(0.3, rel=2e-3)
    with pytest.raises(springfem.InputError, match="0 to 2"):
        result.to_pyvista(3)


@pytest.mark.parametrize("method", ["to_pyvista", "to_skfem"])
def test_what_has_no_field_is_refused_with_the_way_out(method, tmp_path):
    result = solve("disc_a40")
    for point in 5, -6, 1.0, "2", None, True:
        with pytest.raises(springfem.InputError, match="0 to 4"):
            getattr(result, method)(point)
    result.save(tmp_path)
    for other in springfem.formula(result.case), springfem.read_result(tmp_path):
        with pytest.raises(springfem.InputError, match=r"no fields.*springfem\.solve"):
            getattr(other, method)()


def test_a_grid_too_large_for_memory_is_refused():
    with pytest.raises(springfem.InputError, match=r"spring\.elements"):
        solve("ring_steel", {"spring.elements": 1000, "mesh.level": 2}).to_pyvista()
