"""Expected values: CloverSpring's CloverDome Technical Brochure, in inches and pounds."""

import numpy as np
import pytest

from analytic import clover

INCH, RATE = 25.4, 4.4482216152605 / 25.4
# Table 1: OD, t in thousandths, K, CC. Four each of CloverDomes, Belleville and wave washers.
TABLE = np.array(
    [
        *[(0.400, 11, 608, 14), (0.560, 15, 925, 12), (0.714, 15, 493, 13), (0.896, 25, 1928, 10)],
        *[(0.394, 10, 1555, 4), (0.551, 14, 2230, 4), (0.709, 16, 1833, 4), (0.886, 24, 4167, 4)],
        *[(0.367, 6, 490, 3), (0.618, 8, 431, 3), (0.734, 9, 419, 3), (0.925, 10, 245, 5)],
    ]
)


def compliance(diameter, thousandths, rate):
    return clover.compliance(thousandths * INCH / 1000, rate * RATE, diameter * INCH)


def test_the_twelve_coefficients_round_to_the_printed_ones():
    assert compliance(*TABLE.T[:3]).round().tolist() == TABLE[:, 3].tolist()


def test_the_mean_coefficient_is_that_of_the_four_cloverdomes():
    assert compliance(*TABLE[:4].T[:3]).mean() == pytest.approx(clover.MEAN_COMPLIANCE, abs=0.05)


def test_the_two_worked_examples_are_reproduced():
    assert compliance(0.709, 16, 1833) == pytest.approx(4.45, abs=0.005)
    assert compliance(0.714, 15, 493.17) == pytest.approx(13.43, abs=0.01)  # printed 13.44


def test_the_largest_part_has_the_listed_travel():
    angle = clover.cone_angle(0.896 * INCH, 0.320 * INCH, 0.025 * INCH)
    height = clover.cone_height(0.896 * INCH, 0.320 * INCH, angle)
    assert (angle, round(height / INCH, 3)) == (14, 0.070)


def test_thick_or_narrow_parts_have_the_lower_cone():
    angles = clover.cone_angle([25, 20, 25, 20], 10, [0.5, 0.5, 1.0, 1.0])
    assert angles.tolist() == [14, 13, 13, 13]


def test_the_rate_inverts_the_worked_example():
    assert clover.rate(0.015 * INCH, 0.714 * INCH, 13.43) == pytest.approx(493.17 * RATE, 1e-3)


def test_hysteresis_is_three_percent_of_the_greatest_force():
    loading, unloading = clover.hysteresis_band(np.array([0, 2, 50, 100]), 100)
    assert (loading.tolist(), unloading.tolist()) == ([0, 4, 53, 103], [0, 0, 47, 97])
