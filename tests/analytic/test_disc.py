import csv
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st

from analytic.disc import AlmenLaszlo, friction_share
from springfem.springs.disc.sizes import sizes

with (Path(__file__).parent / "disc_maker_points.csv").open() as file:
    MAKER_POINTS = list(csv.DictReader(line for line in file if not line.startswith("#")))


def steel(outer_diameter, inner_diameter, thickness, free_height, reduced_thickness=None):
    plan = outer_diameter, inner_diameter
    return AlmenLaszlo(*plan, thickness, free_height, 206000, 0.3, reduced_thickness)


def test_all_87_standard_forces_are_met_to_a_newton_or_a_ten_thousandth():
    assert len(sizes()) == 87
    for name, size in sizes().items():
        disc = steel(**size.dimensions)
        force = disc.force(0.75 * (disc.free_height - disc.thickness))
        assert force == pytest.approx(size.force, abs=1, rel=1e-4), name


@pytest.mark.parametrize("row", MAKER_POINTS, ids=lambda row: f"{row['item']} at {row['s_mm']}")
def test_the_makers_points_are_met_to_their_rounding(row):
    disc = steel(
        *(float(row[f"{key}_mm"] or 0) or None for key in ("De", "Di", "t", "l0", "t_reduced"))
    )
    deflection = float(row["s_mm"])
    found = {f"sigma_{point}_MPa": value for point, value in disc.stresses(deflection).items()}
    for key, value in (found | {"F_N": disc.force(deflection)}).items():
        if row.get(key):
            assert value == pytest.approx(float(row[key]), abs=0.5), key


@given(st.floats(1.3, 4), st.floats(0.2, 3), st.floats(0.05, 2), st.sampled_from([None, 0.94]))
def test_rate_and_energy_are_the_slope_and_the_area_of_the_force(ratio, cone, travel, reduced):
    disc, s = steel(50 * ratio, 50, 1, 1 + cone, reduced), travel * cone
    slope = (disc.force(s + 1e-5) - disc.force(s - 1e-5)) / 2e-5
    assert disc.rate(s) == pytest.approx(slope, abs=1e-6 * disc.rate(0))
    assert disc.energy(s) == pytest.approx(s / 6 * (4 * disc.force(s / 2) + disc.force(s)))


def test_arrays_of_designs_and_deflections_broadcast():
    forces = steel(40, 20.4, np.array([[2.25], [1]]), np.array([[3.15], [2.3]])).force(
        [0.675, 0.975]
    )
    assert np.diag(forces) == pytest.approx([6500, 1017], abs=0.5)


def test_friction_adds_force_while_loading_and_takes_it_while_unloading():
    assert friction_share(3, 0.02, 0.04, False) == pytest.approx(1 / 0.92)
    assert friction_share(3, 0.02, 0.04, True) == pytest.approx(1 / 1.08)
