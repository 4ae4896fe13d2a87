import numpy as np
import pytest

from analytic.slotted import LeveredRing, cone_height


def test_a_ring_with_no_levers_has_the_standard_disc_s_force():
    """EN 16983 lists 6,500 N for the A40 at 0.75 of its cone height, to three digits."""
    a40 = LeveredRing(40, 20.4, 2.25, 3.15, 206_000, 0.3, 40, 20.4)
    assert a40.force(0.675) == pytest.approx(6500, rel=0.005)


def test_levers_twice_the_ring_s_width_halve_its_force_at_twice_its_travel():
    levered = LeveredRing(40, 0.8, 2.25, 2.25 + 1.8, 206_000, 0.3, 40, 20.4)
    assert levered.force(1.35) == pytest.approx(3250, rel=0.005)


def test_rate_and_energy_are_the_slope_and_the_integral_of_the_force_for_arrays():
    ring = LeveredRing(52, 31, 0.6, 2.4, 206_000, 0.3, 52, np.array([[36], [42]]))
    travel = np.linspace(0, 1.8, 2001)
    force = ring.force(travel)
    slope = np.gradient(force, travel, axis=1, edge_order=2)
    assert ring.rate(travel) == pytest.approx(slope, abs=1e-3)
    assert ring.energy(1.8)[:, 0] == pytest.approx(np.trapezoid(force, travel), rel=1e-6)


def test_the_cone_height_is_the_free_height_less_the_leaning_thickness():
    angle = np.radians([0, 5, 30])
    rise = 10 * np.tan(angle)
    assert cone_height(60, 40, 4, rise + 4 * np.cos(angle)) == pytest.approx(rise, abs=1e-12)
