"""The stress along a sheet's edges, against a closed form and against many layers."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import fem
import springfem
from meshes.plan import Span, grid_plan
from meshes.solids import layer_depths, thicken
from springfem.simulation.free_edges import FreeEdges
from springfem.simulation.load_path import LoadPath


def test_a_stretched_strip_has_the_true_stress_of_a_bar_on_its_long_edges():
    plan = grid_plan([Span(0, 6, 3)], [Span(0, 2, 2)])
    mesh = thicken(plan, layer_depths(2), lambda at, depth: np.column_stack([at, depth]))
    model = fem.Model(mesh.points, [fem.Body(mesh.cells[0].data, fem.Elastic(200e3, 0.3))])
    green = (1.02**2 - 1) / 2
    across = np.sqrt(1 - 2 * 0.3 * green)
    moved = mesh.points * [0.02, across - 1, across - 1]
    bar = np.array([200e3 * green * 1.02 / across**2, 0, 0, 0, 0, 0])
    state = SimpleNamespace(displacement=moved, stress=np.tile(1.03 * bar, (len(moved), 1)))
    FreeEdges(SimpleNamespace(mesh=mesh), model).correct(state)
    x, y, z = mesh.points.T
    is_on_edge = np.isclose(abs(y - 1), 1) & np.isclose(abs(z), 0.5) & (abs(x - 3) < 2.9)
    assert state.stress[is_on_edge] == pytest.approx(np.tile(bar, (20, 1)), abs=1e-6)


def test_the_coarsest_mesh_gives_the_root_stress_of_a_fine_one_s_gauss_points(case):
    def solved(level, layers):
        path = LoadPath(case("diaphragm_clamp").family, level, lambda _: None, layers)
        return path.follow(np.array([0.0, 9.3]), stride=3)

    many = solved(2, 6)
    extrapolated = many.setup.probes["window_root_upper"].read(many.deepest)
    ours = solved(0, 2).reading(1).stress["window_root_upper"]
    assert ours == pytest.approx(extrapolated, rel=0.01)


def test_an_hourglass_under_the_bearing_is_not_taken_for_the_peak():
    """The finger bears on its corner, and the edge beneath zigzags by a strain of 1 %."""
    clutch = springfem.read_case(Path(__file__).parents[1] / "faults/clutch.toml")
    path = LoadPath(clutch.replace({"load.at": "bearing"}).family, 1, lambda _: None)
    reading = path.follow(np.array([0.0, 22.0]), stride=3).reading(1)
    assert "window's root" in reading.where
    assert reading.stress["peak_tensile"] == pytest.approx(reading.stress["III"], rel=0.05)
