import numpy as np
import pytest
from scipy.integrate import quad

from meshes.clover import ribbon_plan
from meshes.clover_shape import Ribbon
from meshes.cone import Cone, on_cone
from tests.meshes.bricks import least_jacobian, volume


def assert_sound(ribbon, cone, level):
    """A band of constant width covers its width times the length of its centre line."""
    n, mean = ribbon.lobes, (ribbon.outer_diameter + ribbon.inner_diameter) / 4
    swing = (ribbon.span - ribbon.width) / 2
    half_lobe, _ = quad(
        lambda a: np.hypot(mean + swing * np.cos(n * a), swing * n * np.sin(n * a)), 0, np.pi / n
    )
    exact = half_lobe * ribbon.width * cone.thickness * np.hypot(1, cone.height / ribbon.span)
    mesh = on_cone(ribbon_plan(ribbon, level), cone, 2 * n)
    assert least_jacobian(mesh) > 0, ribbon
    assert volume(mesh) == pytest.approx(exact, rel=0.005), ribbon
    assert len(mesh.point_sets["mirror_start"]) == len(mesh.point_sets["mirror_end"]) > 0


def test_a_hundred_random_shapes_have_positive_jacobians_and_the_exact_volume():
    random, done = np.random.default_rng(5), 0
    while done < 100:
        outer = random.uniform(8, 150)
        inner = outer / random.uniform(1.2, 3.5)
        span = (outer - inner) / 2
        ribbon = Ribbon(outer, inner, random.integers(2, 9), span * random.uniform(0.1, 1))
        if not ribbon.folds():
            height, thickness = span * random.uniform([0.05, 0.02], [0.4, 0.15])
            assert_sound(ribbon, Cone(outer, inner, height, thickness), level=done % 2)
            done += 1


def test_a_ribbon_on_the_brink_of_folding_meshes_soundly():
    folding, sound = 3.3, 6.0
    for _ in range(14):
        width = (folding + sound) / 2
        folding, sound = (width, sound) if Ribbon(23, 8, 4, width).folds() else (folding, width)
    for level in range(3):
        assert_sound(Ribbon(23, 8, 4, sound), Cone(23, 8, 1.8, 0.6), level)


def test_the_ribbon_spans_both_diameters_and_the_cone_height():
    mesh = on_cone(ribbon_plan(Ribbon(24, 8, 3, 3.6), 0), Cone(24, 8, 2, 0.5), 6)
    x, y, z = mesh.points[mesh.point_data["depth"] == 0].T
    assert [np.hypot(x, y).max(), np.hypot(x, y).min(), np.ptp(z)] == pytest.approx([12, 4, 2])
