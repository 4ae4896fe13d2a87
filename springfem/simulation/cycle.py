"""The cycle stage: from the load down to the preload, and up again."""

from copy import copy

import numpy as np

from springfem.core.curves import Curve, FemCurve
from springfem.simulation.load_path import LoadPath
from springfem.springs.duty import loop_figures

_APPROACH = np.linspace(0, 1, 6)  # of the load
# Of the working stroke, from each reversal. Friction first sticks, and the force turns steeply.
_STROKE = np.array([0.01, 0.03, 0.06, 0.12, 0.25, 0.4, 0.6, 0.8, 1.0])


def working_cycle(path: LoadPath, first: FemCurve, preload: float) -> Curve | None:
    """On the mesh of `path`. None if it only retraces the `first` stroke, or does not close."""
    rubs, top = path.family.load.friction > 0, float(path.deflections.max())
    if not (rubs or first.yields) or preload >= top:
        return None
    down = np.maximum(top - _STROKE * (top - preload), preload)
    up = np.minimum(preload + _STROKE * (top - preload), top)
    cycled = copy(path).follow(np.r_[_APPROACH * top, down, up])
    if cycled.failure or cycled.stuck:
        return None
    start, low = len(_APPROACH) - 1, len(_STROKE)
    deflection, force, _, work, _ = np.array(cycled.points[start:]).T
    readings = [cycled.reading(index) for index in range(start, len(cycled.points))]
    stress = {
        name: np.array([each.stress[name] for each in readings]) for name in readings[0].stress
    }
    figures = loop_figures(force[low], work[-1] - work[low], work[0] - work[low])
    return Curve(deflection, force, stress, {}, figures)
