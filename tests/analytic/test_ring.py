import numpy as np
import pytest
from hypothesis import given, strategies as st

from analytic.ring import Hoop, Plateaus, Taper, size_ring_spring

TAPER = Taper(14.5, 0.12)


def test_ringfeder_type_10000_has_about_its_listed_force_and_damping():
    """The catalogue lists 125 kN and 66 %; the taper, friction and walls are assumed."""
    rings = Hoop(85.69, 88.28, 206000), Hoop(85.69, 95.72, 206000)
    assert 2 * TAPER.stiffness(*rings, 1) == pytest.approx(121.8e3, abs=50)
    assert TAPER.damping() == pytest.approx(0.656, abs=5e-4)
    assert TAPER.stiffness(*rings, 4) == pytest.approx(TAPER.stiffness(*rings, 1) / 4)


@given(st.floats(8, 30), st.floats(0, 0.14))
def test_restitution_follows_from_the_balance_of_a_wedge(angle, friction):
    sin, cos = np.sin(np.radians(angle)), np.cos(np.radians(angle))
    up, down = ((sin + mu * cos) / (cos - mu * sin) for mu in (friction, -friction))
    assert Taper(angle, friction).restitution(0.4) == pytest.approx(0.4 * down / up)


def test_a_locked_taper_gives_nothing_back():
    assert Taper(10, 0.2).locks
    assert Taper(10, 0.2).damping() == 1


def test_a_sized_steel_spring_carries_the_force_and_loses_the_energy():
    size = size_ring_spring(100e3, 2000, 90, TAPER, 1100)
    wall = size.inner_area / size.ring_width
    rings = Hoop(size.inner_area, 90 - wall, 206000), Hoop(size.outer_area, 90 + wall, 206000)
    assert TAPER.stiffness(*rings, size.tapers) * size.deflection == pytest.approx(100e3)
    assert TAPER.hoop_stress(100e3, size.outer_area) == pytest.approx(1100)
    lost = 100 * size.deflection / 2 * TAPER.damping()
    assert 2000 <= lost < 2000 * size.tapers / (size.tapers - 1)
    assert size.mass == pytest.approx(size.tapers * np.pi * 90 * size.inner_area * 7.85e-6)


def test_niti_needs_fewer_tapers_for_the_same_work():
    steel = size_ring_spring(100e3, 2000, 90, TAPER, 1100)
    niti = size_ring_spring(100e3, 2000, 90, TAPER, 1100, Plateaus(560, 250, 0.04))
    assert TAPER.force(560, niti.outer_area) == pytest.approx(100e3)
    assert 100 * niti.deflection * TAPER.damping(250 / 560) >= 2000
    assert niti.length < steel.length / 3


def test_a_spring_whose_inner_ring_has_no_bore_gets_no_size():
    """1 MN at 1100 MPa needs 740 mm², a wall of 12.2 mm: more than a radius of 12 mm holds."""
    size = size_ring_spring(1e6, 2000, np.array([24.0, 25.0]), TAPER, 1100)
    assert np.isnan(size).tolist() == [[True, False]] * len(size)


def test_steel_without_friction_loses_nothing_and_gets_no_size():
    assert np.isnan(size_ring_spring(100e3, 2000, 90, Taper(14.5, 0.0), 1100)).all()
