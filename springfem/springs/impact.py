"""A mass that strikes the spring at its preload, and is thrown back. Gravity is left out."""

from collections.abc import Callable

import numpy as np

from springfem.core.curves import Curve, FemCurve, Floats
from springfem.springs.delivered import branch_force
from springfem.springs.duty import STRUCK, preload_deflection
from springfem.springs.family import Family, uncrushed_travel

CAPACITY, REBOUND = "impact_capacity_J", "rebound_speed_m_per_s"
_SAMPLES = 801

# The same answer's curve up to a deflection and back; None if it fell short.
UpAndBack = Callable[[float], Curve | None]


def impact_figures(family: Family, curve: Curve, again: UpAndBack) -> dict[str, float]:
    """Only the capacity, if the mass is not stopped before the load, or crushes the spring."""
    impact, top = family.inputs.impact, float(curve.deflection.max())
    assert impact is not None
    start = preload_deflection(family, curve if isinstance(curve, FemCurve) else None, top) or 0.0
    at = np.linspace(start, max(min(top, uncrushed_travel(family)), start), _SAMPLES)
    force = branch_force(family, curve, at)
    work = _work(at, force)
    figures = {CAPACITY: float(work.max())}
    if work.max() < impact.energy:
        return figures
    end = int((work >= impact.energy).argmax())
    stop = float(np.interp(impact.energy, work[end - 1 : end + 1], at[end - 1 : end + 1]))
    at = np.linspace(start, stop, _SAMPLES)
    figures |= zip(STRUCK, (stop, float(branch_force(family, curve, at).max())), strict=True)
    # Sliding friction is the same from any reversal. What a material gives back is not.
    if not (back := again(stop) if family.inputs.remembers_load else curve):
        return figures
    turning = family.varied({"load.deflection": float(back.deflection.max())})
    returned = _work(at, np.maximum(branch_force(turning, back, at, unloading=True), 0))[-1]
    return figures | {REBOUND: impact.speed * float(np.sqrt(min(returned / impact.energy, 1)))}


def _work(at: Floats, force: Floats) -> Floats:
    """In J, from the first deflection to each."""
    return np.r_[0.0, np.cumsum(np.diff(at) * (force[1:] + force[:-1]) / 2)] / 1000
