import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from meshes.diaphragm import diaphragm_mesh, sectors
from meshes.diaphragm_shape import DiaphragmShape
from tests.meshes.bricks import least_jacobian, volume

TRUCK = DiaphragmShape(395, 313, 5.21, 12.5, 392, 336, 24, 120, 100, 4, 16, 30)


def exact_volume(shape):
    """The annulus less the slots and windows, times the thickness, on the slope."""

    def strip(radius, half):  # the half disc's area within `half` of its axis
        return half * math.sqrt(radius**2 - half**2) + radius**2 * math.asin(half / radius)

    hole = shape.tip_diameter if shape.fingers else shape.inner_diameter
    area = math.pi / 4 * (shape.outer_diameter**2 - hole**2)
    if shape.fingers:
        width, half = shape.window_width, shape.slot_width / 2
        centre = shape.inner_diameter / 2 - shape.window_length + width / 2
        slot = 2 * half * centre - strip(hole / 2, half) - strip(width / 2, half)
        window = math.pi / 4 * width**2 + width * (shape.window_length - width)
        area -= shape.fingers * (slot + window)
    return area * shape.thickness / math.cos(math.radians(shape.cone_angle))


def random_shape(uniform):
    """A valid shape; `uniform(a, b)` draws a number. The limits themselves come up often."""

    def share():
        return min(max(uniform(-0.15, 1.15), 0), 1)

    outer, fingers = uniform(80, 500), round(3 * 20 ** uniform(0, 1))
    inner = outer * uniform(0.6, 0.88)
    span, tip, sine = outer - inner, inner * uniform(0.15, 0.6), math.sin(math.pi / fingers)
    length = (inner - tip) / 2 * uniform(0.05, 0.9)
    widest = min(length, 0.95 * (inner - 2 * length) * sine / (1 - sine))
    width = widest * (0.1 + 0.9 * share())
    slot = min(width, 0.95 * tip * sine) * (0.05 + 0.95 * share())
    return DiaphragmShape(
        *(outer, inner, min(span * uniform(0.02, 0.1), 0.4 * tip), uniform(0, 25)),
        *(outer - 0.2 * span * share(), inner + 0.5 * span * share(), fingers),
        *(tip + 0.999 * (inner - width - tip) * share() ** 2, tip, slot, width, length),
    )


def assert_sound(shape, level=0):
    mesh = diaphragm_mesh(shape, level)
    assert least_jacobian(mesh) > 0, shape
    assert volume(mesh) * sectors(shape) == pytest.approx(exact_volume(shape), rel=0.005), shape
    for name in "outer_support", "inner_support", "pivot", *(["bearing"] * bool(shape.fingers)):
        assert len(mesh.point_sets[name]) >= 3, (name, shape)


def test_a_hundred_random_shapes_have_positive_jacobians_and_the_exact_volume():
    uniform = np.random.default_rng(3).uniform
    for i in range(100):
        assert_sound(random_shape(uniform), level=i % 2)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.data())
def test_shapes_at_the_limits_mesh_soundly(data):
    assert_sound(random_shape(lambda a, b: data.draw(st.floats(a, b))))


def test_no_fingers_give_the_bare_ring():
    assert_sound(replace(TRUCK, fingers=0))


@pytest.mark.parametrize("bearing", [100, 120, 2 * math.hypot(TRUCK.mouth, 2), 262, 290])
def test_supports_and_bearing_lie_on_their_circles_and_faces(bearing):
    mesh = diaphragm_mesh(replace(TRUCK, bearing_diameter=bearing), 0)
    angle = math.radians(12.5)
    circles = {"outer_support": (392, -1), "inner_support": (336, 1), "pivot": (336, -1)}
    for name, (diameter, side) in (circles | {"bearing": (bearing, 1)}).items():
        x, y, z = mesh.points[mesh.point_sets[name]].T
        assert np.hypot(x, y) == pytest.approx(diameter / 2 + side * 2.605 * math.sin(angle))
        assert np.ptp(z) < 1e-6
        assert np.arctan2(y, x).max() == pytest.approx(math.pi / 24)


@pytest.mark.parametrize("layers", [2, 3, 5])
def test_the_layer_under_the_bearing_stays_half_the_sheet_and_the_ring_s_are_even(layers):
    mesh = diaphragm_mesh(TRUCK, 0, layers)
    assert least_jacobian(mesh) > 0
    for name, share in ("bearing", 1 / 2), ("inner_support", 1 / layers):
        top = mesh.point_sets[name]
        below = top - len(mesh.point_sets["top"])
        depth = np.linalg.norm(mesh.points[top] - mesh.points[below], axis=1)
        assert depth == pytest.approx(share * 5.21)


@pytest.mark.parametrize("level", range(6))
def test_the_cells_beside_the_bearing_stay_an_eighth_of_the_thickness_long(level):
    mesh = diaphragm_mesh(TRUCK, level)
    corners = np.intersect1d(mesh.cells[0].data[:, :8], mesh.point_sets["top"])
    radii = mesh.point_data["radius"][np.intersect1d(corners, mesh.point_sets["cut_edge"])]
    assert np.sort(np.abs(radii - 60))[1:3] == pytest.approx(5.21 / 8, rel=0.01)


def test_each_level_has_about_twice_the_cells():
    counts = np.array([len(diaphragm_mesh(TRUCK, level).cells[0]) for level in range(4)])
    assert counts[1:] / counts[:-1] == pytest.approx(2.25, abs=0.5)
