"""gmsh draws the sheets and the rings in millimetres, and the solver gets its cells."""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import gmsh
import numpy as np
import pytest

from meshes import diaphragm
from meshes.clover import ribbon_plan
from meshes.clover_shape import Ribbon
from meshes.diaphragm_shape import DiaphragmShape
from meshes.ring import ring_pair
from meshes.wave import half_ring, half_wave

TRUCK = DiaphragmShape(395, 313, 5.21, 12.5, 392, 336, 24, 120, 100, 4, 16, 30)
BARE = DiaphragmShape(395, 313, 5.21, 12.5, 392, 336, 0, 0, 0, 0, 0, 0)
ENDS = {"bore", "rim", "mirror_start"}
# Each in one layer, with the least and the greatest diameter of its plan, and its physical groups.
SHEETS = {
    "wave": (lambda: half_wave(146, 137, 1.2, 4, 5, 0, 1), (137, 146), {*ENDS, "mirror_end"}),
    "gap": (lambda: half_ring(47, 39.4, 0.5, 3.2, 4, 2, 0, 1), (39.4, 47), {*ENDS, "end"}),
    "diaphragm": (lambda: diaphragm.diaphragm_mesh(TRUCK, 0, 1), (100, 395), {"cut_edge"}),
    "bare ring": (lambda: diaphragm.diaphragm_mesh(BARE, 0, 1), (313, 395), set()),
}


class Meshed(NamedTuple):
    corners: np.ndarray
    cells: int
    curves: set[str]
    groups: set[str]


@pytest.fixture
def meshed(monkeypatch):
    """What gmsh holds each time that it has meshed."""
    seen, model, generate = [], gmsh.model, gmsh.model.mesh.generate

    def watched(dimensions):
        generate(dimensions)
        _, (cells,), (nodes,) = model.mesh.getElements(2)
        corners = np.array([model.mesh.getNode(node)[0][:2] for node in np.unique(nodes)])
        curves = {model.getType(*curve) for curve in model.getEntities(1)}
        groups = {model.getPhysicalName(*group) for group in model.getPhysicalGroups()}
        seen.append(Meshed(corners, len(cells), curves, groups))

    monkeypatch.setattr(model.mesh, "generate", watched)
    diaphragm._slotted_plan.cache_clear()
    return seen


def diameters(points):
    radii = np.hypot(*points.T)
    return 2 * radii.min(), 2 * radii.max()


@pytest.mark.parametrize("name", SHEETS)
def test_gmsh_meshes_a_sheet_s_plan_of_arcs_and_lines_in_millimetres(name, meshed):
    build, expected, groups = SHEETS[name]
    mesh = build()
    (plan,) = meshed
    assert diameters(plan.corners) == pytest.approx(expected)
    assert plan.curves >= {"Circle", "Line"}
    assert plan.cells == len(mesh.cells[0])
    assert plan.groups == groups and all(len(mesh.point_sets[group]) for group in groups)


def test_gmsh_meshes_a_clover_s_ribbon_in_millimetres(meshed):
    ours = ribbon_plan(Ribbon(22.8, 8.1, 3, 3.3), 0)
    (plan,) = meshed
    assert diameters(plan.corners) == pytest.approx((8.1, 22.8))
    assert ours.points[np.unique(ours.quads[:, :4])] == pytest.approx(plan.corners)


def test_gmsh_meshes_the_rings_sections_and_names_their_faces(meshed):
    mesh = ring_pair(100, 84, 92, 20, 14.5, 2.2, 0)
    (plan,), points, sets = meshed, mesh.points, mesh.point_sets
    assert points[np.unique(mesh.cells[0].data[:, :4])] == pytest.approx(plan.corners)
    assert (*points.min(axis=0), *points.max(axis=0)) == pytest.approx((42, 0, 50, 12.2))
    assert plan.groups == set(sets)
    assert points[sets["top"], 1] == pytest.approx(12.2)
    assert points[sets["bottom"], 1] == pytest.approx(0)
    for side in "inner", "outer":
        r, z = points[sets[f"{side}_taper"]].T
        assert r == pytest.approx(46 + (z - 6.1) * math.tan(math.radians(14.5)))
        assert np.isin(sets[f"{side}_taper"], sets[f"{side}_ring"]).all()


def test_the_cells_within_a_wave_follow_its_circles():
    mesh = half_wave(146, 137, 1.2, 4, 5, 0, 2)
    radii = np.hypot(*mesh.points[mesh.point_data["depth"] == 0, :2].T)
    assert np.unique(radii.round(6)) == pytest.approx(np.linspace(68.5, 73, 5))


def test_threads_side_by_side_get_the_main_thread_s_meshes():
    builds = [SHEETS["wave"][0], lambda: ring_pair(100, 84, 92, 20, 14.5, 2.2, 0)] * 4
    with ThreadPoolExecutor(4) as threads:
        found = list(threads.map(lambda build: build().points, builds))
    assert all(map(np.array_equal, found, (build().points for build in builds)))
