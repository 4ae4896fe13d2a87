"""Riks's arc-length continuation, through snap-through and snap-back."""

from collections.abc import Iterator

import numpy as np

from fem.arrays import Floats
from fem.factors import Singular
from fem.model import Model
from fem.newton import TOLERANCE, NoEquilibrium
from fem.state import State, snapshot
from fem.system import System

_MOST_ITERATIONS = 12
_SHARPEST_TURN = np.cos(np.radians(12))  # between steps: a sharper one may be a jump of branch
_SMALLEST = 1e-5  # of the longest step
_NUDGE = 1e-7  # of the first load, for the derivative by the load parameter


def arc_length(model: Model, first_load: float) -> Iterator[State]:
    """Yield equilibria along the path without end, wherever the load parameter has to go.

    No step moves the nodes further than `first_load` would in a linear model; its sign is the way
    to start. The model may have no contacts. Raises NoEquilibrium where the path ends.
    """
    if model.contacts:
        raise ValueError("Arc-length continuation takes no contacts. Use Solver, or holds.")
    if not 0 < abs(first_load) < np.inf:
        raise ValueError(f"first_load {first_load} makes no step. Give a small share of the peak.")
    return _follow(System(model), float(first_load))


def _follow(system: System, first_load: float) -> Iterator[State]:
    x, load, work, force = np.zeros(system.numbering.size), 0.0, 0.0, 0.0
    way = _slope(system, x, load, first_load) * first_load  # of the unknowns
    rise = first_load  # of the load parameter
    size = longest = float(np.linalg.norm(way))
    if not longest:
        raise ValueError("The load parameter moves nothing. Add a load, or a hold with a rate.")
    while True:
        scale = size / np.linalg.norm(way)
        with np.errstate(all="ignore"):  # a step that is too long may overflow, and is halved
            found = _correct(system, x + scale * way, load + scale * rise, way, first_load)
        if found is None or _cosine(found[0] - x, way) < _SHARPEST_TURN:
            size /= 2
            if size < _SMALLEST * longest:
                raise NoEquilibrium("the path cannot be followed further")
            way, rise = _tangent(system, x, load, way, first_load)
            continue
        way, rise, (x, load) = found[0] - x, found[1] - load, found
        u = system.numbering.expand(x, load)
        before, force = force, float(np.vdot(system.forces(u, load), system.numbering.rate))
        work += (before + force) / 2 * rise
        system.commit(u)
        rate = (force - before) / rise
        yield snapshot(system, load, force, rate, u, work, system.tangent.definite)
        size = min(1.4 * size, longest)


def _cosine(one: Floats, other: Floats) -> float:
    return float(one @ other / np.linalg.norm(one) / np.linalg.norm(other))


def _tangent(
    system: System, x: Floats, load: float, way: Floats, scale: float
) -> tuple[Floats, float]:
    """The path's own direction, onwards: after a sharp turn the last step no longer shows it."""
    slope = _slope(system, x, load, scale)
    sign = float(np.sign(slope @ way))
    return sign * slope, sign


def _slope(system: System, x: Floats, load: float, scale: float) -> Floats:
    try:
        return _linearise(system, x, load, scale)[1]
    except Singular:
        raise NoEquilibrium("the stiffness matrix is singular") from None


def _linearise(system: System, x: Floats, load: float, scale: float) -> tuple[Floats, Floats]:
    """The Newton step at this load, and the unknowns' change per unit of the load parameter."""
    numbering, nudge = system.numbering, _NUDGE * scale
    nudged, residual = (
        numbering.reduce(system.forces(numbering.expand(x, at), at)) for at in (load + nudge, load)
    )
    system.assemble()
    return system.tangent.solve(-residual), system.tangent.solve((residual - nudged) / nudge)


def _correct(
    system: System, x: Floats, load: float, way: Floats, scale: float
) -> tuple[Floats, float] | None:
    """Newton's method on the plane square to `way`."""
    for _ in range(_MOST_ITERATIONS):
        try:
            step, slope = _linearise(system, x, load, scale)
        except (Singular, np.linalg.LinAlgError):
            return None
        rise = -(way @ step) / (way @ slope)
        step = step + rise * slope
        x, load = x + step, load + rise
        if not np.isfinite(load):
            return None
        if np.abs(step).max() <= TOLERANCE * np.abs(x).max():
            return None if system.is_inverted() else (x, float(load))
    return None
