"""Anderson acceleration: the blend of one tangent's steps that leaves the least energy."""

import numpy as np

from fem.arrays import Floats
from fem.jit import compiled

_INDEPENDENT = 1e-8  # a difference with less of its energy left by the others adds only noise


@compiled
def accelerate(history: Floats, x: Floats, step: Floats, force: Floats) -> Floats:
    """The next iterate. `force` is the tangent times `step`.

    `history` has a row for each call with this tangent, this one included: a target, a step and a
    force. All but the last two hold differences between iterates, orthogonal in the energy product.
    The one before the last holds the previous iterate, and becomes such a difference here.
    """
    last, now = len(history) - 1, history[-1]
    for i in range(len(x)):
        now[0, i], now[1, i], now[2, i] = x[i] + step[i], step[i], force[i]
    target = now[0].copy()
    if last:
        new = history[last - 1]
        _add(new.ravel(), -1.0, now.ravel())
        whole = abs(np.dot(new[1], new[2]))
        for k in range(last - 1):
            _add(new.ravel(), -_projection(history[k], new[1]), history[k].ravel())
        if abs(np.dot(new[1], new[2])) < _INDEPENDENT * whole:
            new[:] = 0.0
    for k in range(last):
        _add(target, -_projection(history[k], step), history[k, 0])
    return target


@compiled
def _projection(difference: Floats, step: Floats) -> float:
    """How much of a step lies along a difference."""
    energy = np.dot(difference[1], difference[2])
    return np.dot(step, difference[2]) / energy if energy else 0.0


@compiled
def _add(total: Floats, factor: float, part: Floats) -> None:
    for i in range(len(total)):
        total[i] += factor * part[i]
