"""Slotted discs from dimensions and from drawings, held against areas found apart from them."""

import ezdxf
import numpy as np
import pytest
import shapely
from hypothesis import assume, given, settings, strategies as st

from meshes.cone import Cone
from meshes.outline import read_outline
from meshes.outline_dxf import OutlineError
from meshes.parts import sheet_stack
from meshes.session import MeshError, session
from meshes.slotted import drawn_mesh, slotted_mesh, unbroken_rings
from meshes.slotted_shape import Slots
from meshes.step import step_document
from tests.meshes.bricks import least_jacobian, volume

CONE = Cone(80, 40, 2.4, 1.5)
SLOPED = 1.5 * np.hypot(1, 2.4 / 20)  # volume over plan area


def plan_area(slots):
    bore, radius = shapely.Point(0, 0).buffer(slots.inner_diameter / 2, 500), slots.width / 2
    slot = shapely.LineString([(0, 0), (slots.root_diameter / 2 - radius, 0)]).buffer(radius, 200)
    ring = np.pi / 4 * (slots.outer_diameter**2 - slots.inner_diameter**2)
    return ring - slots.count * (slot - bore).area


def step_volume(mesh, sectors, folder):
    (folder / "x.step").write_text(step_document(sheet_stack(mesh, sectors, 1, 1), "x"))
    with session() as gmsh:
        (solid,) = gmsh.model.occ.importShapes(str(folder / "x.step"))
        return gmsh.model.occ.getMass(*solid)


def drawn(folder, holes):
    """A ring of 80 by 40 mm with holes (centre, radius), turned and moved on its sheet."""
    document = ezdxf.new(units=ezdxf.units.MM)
    for centre, radius in [(0, 40), (0, 20), *holes]:
        at = centre * np.exp(0.4j) + (130 - 70j)
        document.modelspace().add_circle((at.real, at.imag), radius)
    document.saveas(folder / "part.dxf")
    return read_outline(folder / "part.dxf", 80, 40, with_holes=True)


def circle_of(count, pitch_radius, radius, start=0.0):
    angles = (np.arange(count) + start) * 2 * np.pi / count
    return [(pitch_radius * np.exp(1j * angle), radius) for angle in angles]


@settings(derandomize=True, max_examples=20, deadline=None)
@given(st.integers(2, 80), st.floats(-7, -0.02), st.floats(0.02, 1))
def test_any_slots_give_valid_cells_and_the_exact_volume(count, depth, width):
    slots = Slots(80, 40, 40 + 40 * 10**depth, count, width * 40 * np.sin(np.pi / count))
    assume(not slots.meet())
    mesh = slotted_mesh(slots, CONE, 0)
    assert least_jacobian(mesh) > 0
    assert slots.area() == pytest.approx(plan_area(slots), rel=1e-4)
    assert 2 * count * volume(mesh) == pytest.approx(plan_area(slots) * SLOPED, rel=1e-4)


def test_the_cut_edge_is_the_slot_s_wall():
    mesh = slotted_mesh(Slots(80, 40, 60, 12, 4), CONE, 0)
    middle = np.flatnonzero(mesh.point_data["depth"] == 0)
    x, y, _ = mesh.points[middle].T
    on_wall = np.isclose(np.hypot((x - 28).clip(0), y), 2)
    assert set(middle[on_wall]) == set(middle) & set(mesh.point_sets["cut_edge"])


@pytest.mark.parametrize(
    ("slots", "words"),
    [
        (Slots(80, 40, 60, 12, 10.4), "slots meet"),
        (Slots(80, 40, 80, 12, 3), "cut the rim"),
        (Slots(80, 40, 39, 12, 3), "inside the bore"),
    ],
)
def test_impossible_slots_are_refused_with_the_cause(slots, words):
    with pytest.raises(MeshError, match=words):
        slotted_mesh(slots, CONE, 0)


@pytest.mark.parametrize("root", [40, 40.5, 60])
def test_slots_give_a_solid_of_their_volume_and_a_drawing_of_lines_and_arcs(tmp_path, root):
    mesh = slotted_mesh(slots := Slots(80, 40, root, 6, 4), CONE, 2)
    assert step_volume(mesh, 12, tmp_path) == pytest.approx(plan_area(slots) * SLOPED, rel=1e-4)
    ((sheet, _),) = sheet_stack(mesh, 12, 1, 1)
    assert all(edge.kind != "spline" for loop in sheet.loops for edge in loop)


@pytest.mark.parametrize(
    ("holes", "sectors"),
    [
        (circle_of(6, 30, 4.5), 12),
        (circle_of(36, 35, 1), 72),
        (circle_of(4, 25, 2) + circle_of(4, 35, 2) + circle_of(8, 30, 0.3, 0.5), 8),
        ([(30, 4), (28j, 3)], 1),
    ],
)
def test_drawn_holes_give_their_symmetry_volume_and_solid(tmp_path, holes, sectors):
    outline = drawn(tmp_path, holes)
    mesh = drawn_mesh(outline, CONE, 0)
    exact = np.pi * (40**2 - 20**2 - sum(radius**2 for _, radius in holes)) * SLOPED
    assert outline.sectors == sectors and least_jacobian(mesh) > 0
    assert sectors * volume(mesh) == pytest.approx(exact, rel=5e-4)
    assert step_volume(mesh, sectors, tmp_path) == pytest.approx(exact, rel=5e-4)


def test_a_circle_of_holes_leaves_two_unbroken_rings(tmp_path):
    rings = unbroken_rings(drawn(tmp_path, circle_of(6, 30, 4.5)))
    assert np.ravel(rings) == pytest.approx([51, 40, 80, 69], rel=1e-4)


@pytest.mark.parametrize(
    ("holes", "words"),
    [
        ([(38, 4)], "hole that cuts the rim"),
        ([(22, 4)], "hole that cuts the bore"),
        ([(28, 3), (32, 3)], "holes that meet"),
        ([(30, 4), (30, 2)], "in two pieces"),
        ([(0, 28), (0, 32)], "in two pieces"),
        ([(30, 11), (-30, 11)], "in two pieces"),
        ([(0, 30)], "round the bore"),
    ],
)
def test_impossible_holes_are_refused_with_the_cause(tmp_path, holes, words):
    with pytest.raises(OutlineError, match=words):
        drawn(tmp_path, holes)
