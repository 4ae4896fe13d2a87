"""Anderson acceleration: the blend of one tangent's steps that leaves the least energy."""

import numpy as np

from fem.arrays import Floats
from fem.jit import compiled

_INDEPENDENT = 1e-8  # a difference with less of its energy left by the others adds only noise


@compiled
def accelerate(history: Floats, target: Floats, step: Floats, force: Floats) -> Floats:
    """The next iterate. `step` leads to `target`; `force` is it times a metric, as the tangent.

    The target may hold more than the step's unknowns. `history` has a row for each call with this
    tangent, this one included: a step, a force and a target, end to end. All but the last two hold
    differences between iterates, orthogonal in the energy product. The one before the last holds
    the previous iterate, and becomes such a difference here.
    """
    last, size, now = len(history) - 1, len(step), history[-1]
    for i in range(size):
        now[i], now[size + i] = step[i], force[i]
    for i in range(len(target)):
        now[2 * size + i] = target[i]
    blend = target.copy()
    if last:
        new = history[last - 1]
        _add(new, -1.0, now)
        whole = abs(np.dot(new[:size], new[size : 2 * size]))
        for k in range(last - 1):
            _add(new, -_projection(history[k], new[:size]), history[k])
        if abs(np.dot(new[:size], new[size : 2 * size])) < _INDEPENDENT * whole:
            new[:] = 0.0
    for k in range(last):
        _add(blend, -_projection(history[k], step), history[k, 2 * size :])
    return blend


@compiled
def _projection(difference: Floats, step: Floats) -> float:
    """How much of a step lies along a difference."""
    force = difference[len(step) : 2 * len(step)]
    energy = np.dot(difference[: len(step)], force)
    return np.dot(step, force) / energy if energy else 0.0


@compiled
def _add(total: Floats, factor: float, part: Floats) -> None:
    for i in range(len(total)):
        total[i] += factor * part[i]
