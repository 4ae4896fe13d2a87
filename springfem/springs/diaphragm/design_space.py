"""Where `design` looks for the dimensions."""

import numpy as np

from analytic.arrays import Values
from springfem.core.data import Keys
from springfem.inputs.bundle import Inputs
from springfem.springs.design_space import (
    Bounds,
    DesignSpace,
    Known,
    across,
    inner_diameters,
    of_width,
    or_else,
    outer_diameters,
    times,
)

_DECIMALS = 9  # of a difference of two lengths: the rest is round-off


def _bearing(d: Known) -> tuple[Values, Values]:
    bearing = np.maximum(0.3 * d.outer_diameter, 1.205 * d.bore)
    return bearing, bearing


def _any_bearing(d: Known) -> tuple[Values, Values]:
    """Longer fingers turn the ring less for the same release travel."""
    return np.maximum(0.2 * d.outer_diameter, 1.085 * d.bore), _bearing(d)[1]


def _per_finger(low: float, high: float | None = None) -> Bounds:
    """A fraction of the pitch at the ring's inner edge."""

    def bounds(d: Known) -> tuple[Values, Values]:
        pitch = np.pi * d.inner_diameter / np.maximum(d.fingers, 12)
        return low * pitch, (high or low) * pitch

    return bounds


def _worn_to_new(inputs: Inputs, worn: Values, new: Values) -> Keys:
    """A clutch's clamp load is stated from worn to new. What the need gives itself is kept."""
    load = inputs.load
    of_a_clutch = load.installed_deflection, load.wear, load.release_travel, inputs.clutch
    if all(each is None for each in of_a_clutch) or load.at == "bearing":
        return {}
    installed = new if load.installed_deflection is None else load.installed_deflection
    changes: Keys = {"load.installed_deflection": new} if installed is new else {}
    # A batch has one wear for all. Where it differs, finite elements correct for the worn stroke.
    is_one_wear = not (np.ndim(installed) or np.ndim(worn))
    if load.wear is None and is_one_wear and worn < min(new, float(installed)):
        changes["load.wear"] = round(float(installed) - float(worn), _DECIMALS)
    return changes


DESIGN_SPACE = DesignSpace(
    {
        "outer_diameter": outer_diameters,
        "inner_diameter": inner_diameters(0.7, 0.84),
        "thickness": of_width(1 / 20, 1 / 5),
        "cone_angle": lambda d: (7.0, 17.0),
        "outer_support_diameter": across(0.96),
        "inner_support_diameter": or_else(across(0.28), across(0.18, 0.32)),
        "fingers": or_else(lambda d: (18, 18), lambda d: (24, 24)),
        "bearing_diameter": or_else(_bearing, _any_bearing),
        "tip_diameter": or_else(
            times("bearing_diameter", 1 / 1.2), times("bearing_diameter", 1 / 1.08)
        ),
        "slot_width": _per_finger(0.08),
        "window_width": or_else(_per_finger(0.35), _per_finger(0.35, 0.55)),
        "window_length": or_else(times("window_width", 1.8), times("window_width", 1.5)),
    },
    counts={"fingers": None},
    max_travel=2.0,
    duty=_worn_to_new,
    assumed={"spring.window_width": "Supports, fingers and windows not given have assumed sizes."},
)
