"""Riks's arc-length continuation, through snap-through and snap-back."""

from collections.abc import Iterator

import numpy as np

from fem.arrays import Floats
from fem.errors import NoEquilibrium
from fem.model import Model
from fem.newton import TOLERANCE
from fem.state import State, snapshot
from fem.system import System

_MOST_ITERATIONS = 12
_SHARPEST_TURN = np.cos(np.radians(12))  # between steps: a sharper one may be a jump of branch
_SMALLEST = 1e-5  # of the longest step
_AHEAD = 0.01  # of a step
_PERTURBATION = 1e-7  # of the first load, for the derivative by the load parameter


def arc_length(model: Model, first_load: float) -> Iterator[State]:
    """Follow a load path through snap-through and snap-back, by Riks's arc-length method.

    Parameters
    ----------
    model : Model
        It may have no contacts.
    first_load : float
        A value of the load parameter, about a tenth of its first peak. No step moves the nodes
        further than this load would in a linear model. Its sign is the direction to start in.

    Yields
    ------
    State
        Equilibria without end, wherever the load parameter has to go.

    Raises
    ------
    NoEquilibrium
        Where the path ends.

    Examples
    --------
    >>> import numpy as np, fem
    >>> points = np.array([[1, 0], [3, 0], [3, 1], [1, 1], [2, 0], [3, 0.5], [2, 1], [1, 0.5]])
    >>> bottom, top = [0, 1, 4], [2, 3, 6]
    >>> ring = fem.Body(np.arange(8)[None], fem.Elastic(200_000, 0))
    >>> model = fem.Model(points, [ring], [fem.Hold(bottom, (0, 1))], loads=[fem.Pressure(top, 1)])
    >>> round(next(fem.arc_length(model, first_load=10)).load)
    10
    """
    if model.contacts:
        raise ValueError("Arc-length continuation takes no contacts. Use Solver, or holds.")
    if not 0 < abs(first_load) < np.inf:
        raise ValueError(f"first_load {first_load} makes no step. Try a tenth of the peak load.")
    return _follow(System(model), float(first_load))


def _follow(system: System, first_load: float) -> Iterator[State]:
    x, load, work, force = np.zeros(system.numbering.size), 0.0, 0.0, 0.0
    direction = _slope(system, x, load, first_load) * first_load  # of the unknowns
    increment = first_load  # of the load parameter
    size = longest = float(np.linalg.norm(direction))
    if not longest:
        raise ValueError("The load parameter moves nothing. Add a load, or a hold with a rate.")
    while True:
        scale = size / np.linalg.norm(direction)
        predicted = x + scale * direction, load + scale * increment
        found = _correct(system, *predicted, direction, first_load)
        if found is None or _cosine(found[0] - x, direction) < _SHARPEST_TURN:
            size /= 2
            if size < _SMALLEST * longest:
                raise NoEquilibrium("the path cannot be followed further")
            # After a sharp turn the last step no longer shows the direction: take the tangent.
            # It is taken just ahead, since a point that has yielded is elastic until it moves on.
            ahead = _AHEAD * scale * system.inelastic
            slope = _slope(system, x + ahead * direction, load + ahead * increment, first_load)
            increment = float(np.sign(slope @ direction))
            direction = increment * slope
            continue
        direction, increment, (x, load) = found[0] - x, found[1] - load, found
        u = system.numbering.expand(x, load)
        before, force = force, float(np.vdot(system.forces(u, load), system.numbering.rate))
        work += (before + force) / 2 * increment
        system.commit(u)
        rate = (force - before) / increment
        yield snapshot(system, load, force, rate, u, work, system.tangent.definite)
        size = min(1.4 * size, longest)


def _cosine(one: Floats, other: Floats) -> float:
    return float(one @ other / np.linalg.norm(one) / np.linalg.norm(other))


def _slope(system: System, x: Floats, load: float, scale: float) -> Floats:
    try:
        return _linearise(system, x, load, scale)[1]
    except np.linalg.LinAlgError:
        raise NoEquilibrium("the stiffness matrix is singular") from None


def _linearise(system: System, x: Floats, load: float, scale: float) -> tuple[Floats, Floats]:
    """The Newton step at this load, and the unknowns' change per unit of the load parameter."""
    numbering, delta = system.numbering, _PERTURBATION * scale
    perturbed, residual = (
        numbering.reduce(system.forces(numbering.expand(x, at), at)) for at in (load + delta, load)
    )
    system.assemble()
    return system.tangent.solve(-residual), system.tangent.solve((residual - perturbed) / delta)


@np.errstate(all="ignore")  # a step that is too long may overflow, and is halved
def _correct(
    system: System, x: Floats, load: float, direction: Floats, scale: float
) -> tuple[Floats, float] | None:
    """Newton's method on the plane square to `direction`."""
    for _ in range(_MOST_ITERATIONS):
        try:
            step, slope = _linearise(system, x, load, scale)
        except np.linalg.LinAlgError:
            return None
        increment = -(direction @ step) / (direction @ slope)
        step = step + increment * slope
        x, load = x + step, load + increment
        if not np.isfinite(load):
            return None
        if np.abs(step).max() <= TOLERANCE * np.abs(x).max():
            return None if system.is_inverted() else (x, float(load))
    return None
