"""A spring whose force falls after a peak: where it snaps through, and where it then rests."""

import numpy as np

from springfem.core.curves import Curve
from springfem.springs.response import read_at

_SAMPLES = 2001
_FALL = 0.01  # of the highest force: less is no snap


def snap_figures(curve: Curve) -> dict[str, float]:
    """Those that lie within the loading branch. A spring rests where it returns to no force."""
    force = curve.force[: curve.reversal + 1]
    if (np.maximum.accumulate(force) - force).max() <= _FALL * np.abs(force).max():
        return {}
    at = np.linspace(0, curve.deflection.max(), _SAMPLES)
    force = read_at(curve, curve.force, at)
    valley = int((np.maximum.accumulate(force) - force).argmax())
    figures = {"snap_force_N": float(force[:valley].max())}
    if valley < len(at) - 1:
        figures["snap_back_force_N"] = float(force[valley])
    if "peak_force_N" in curve.figures:  # the family has given both as its own
        figures = {}
    if force[valley] < 0 <= force[valley:].max():
        end = valley + int((force[valley:] >= 0).argmax())
        step = slice(end - 1, end + 1)
        figures["second_rest_deflection_mm"] = float(np.interp(0, force[step], at[step]))
    return figures
