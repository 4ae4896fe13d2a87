"""The CloverDome by its maker's method (CloverSpring, CloverDome Technical Brochure).

The coefficient of compliance is not free of units: it counts the thickness in thousandths of an
inch, the diameter in inches and the rate in lbf/in. Here it keeps that value; all else is mm and N.
"""

import numpy as np

from analytic.arrays import Floats, Values

_INCH = 25.4
_POUND = 4.4482216152605
_COMPLIANCE_UNIT = 1e9 * _POUND / _INCH**2  # turns t^3 / (K OD^2) in mm^2/N into the maker's number

MEAN_COMPLIANCE = 12.26  # of the four parts in its Table 1
COMPLIANCE_RANGE = (10.0, 14.0)  # of the same four
HYSTERESIS = 0.03  # of the greatest force, to either side
RATED_TRAVEL = 0.75  # of the cone height: the rate is a secant to here, and the part recovers
ADVISED_THICKNESS = 0.050 * _INCH
AVAILABLE_THICKNESS = 0.060 * _INCH


def cone_angle(outer_diameter: Values, inner_diameter: Values, thickness: Values) -> Floats:
    """14 degrees for OD/ID from 2.5 and t under 0.030 in; 13 for OD/ID near 2 and thicker sheet.

    The maker names no angle where only one of the two holds. Either is said to lower the cone,
    so those take 13 degrees.
    """
    wide = np.divide(outer_diameter, inner_diameter) >= 2.5 - 1e-9
    return np.where(wide & np.less(thickness, 0.030 * _INCH - 1e-9), 14.0, 13.0)


def cone_height(outer_diameter: Values, inner_diameter: Values, angle: Values) -> Floats:
    """The whole travel, equation 1."""
    return np.sin(np.radians(angle)) * np.subtract(outer_diameter, inner_diameter) / 2


def compliance(thickness: Values, rate: Values, outer_diameter: Values) -> Floats:
    """CC = t^3 / (K OD^2), of any spring washer."""
    return _COMPLIANCE_UNIT * np.power(thickness, 3.0) / rate / np.square(outer_diameter)


def rate(
    thickness: Values, outer_diameter: Values, coefficient: Values = MEAN_COMPLIANCE
) -> Floats:
    """K = t^3 / (CC OD^2)."""
    return compliance(thickness, coefficient, outer_diameter)


def hysteresis_band(force: Values, greatest: Values) -> tuple[Floats, Floats]:
    """The force when loading and when unloading, in a cycle up to the `greatest` force."""
    half = np.minimum(HYSTERESIS * greatest, force)
    return force + half, force - half
