"""Following a load path, in steps that cut back and regrow and land on the loads asked for."""

from math import ceil, copysign, isfinite, prod
from typing import Any, NamedTuple

import numpy as np

from fem.arrays import Floats
from fem.errors import NoEquilibrium
from fem.model import Model
from fem.newton import Equilibrium, Newton
from fem.state import State, resume, snapshot
from fem.system import System

# Steps, as fractions of the span:
_FIRST = 1e-4  # so small that it is linear, and gives the predictor its slope
_LARGEST = 0.126  # just over an eighth: longer ones could stride across a snap
_SMALLEST = 1e-6
_AFTER_REVERSAL = 0.01
_WORK_ERROR = 1e-3  # of peak force times span: what one step's trapezoid may miss, where it counts
_TINY = 1e-3  # of the step before: a shorter one only moves the last point
_RELEASED = 1e-5  # of the peak force: no force
_MOST_STEPS = 400  # towards one load
_PREDICTOR_POINTS = {2: 4, 3: 5}  # by dimensions


class _Point(NamedTuple):
    load: float
    unknowns: Floats
    force: float


class Solver:
    """Takes a model from rest through any sequence of values of its load parameter.

    Parameters
    ----------
    model : Model
        What to solve. One that cannot be used raises ValueError.
    span : float
        About the largest value of the load parameter, in its unit. It sets the size of the steps.
    start : State, optional
        An equilibrium of another model with the same points and bodies, for a further stage. Its
        displacement and material state are handed on. The load parameter starts again at 0, where
        each hold keeps its nodes as they lie, and each plate is at its `height`.

    Examples
    --------
    >>> import numpy as np, fem
    >>> points = np.array([[1, 0], [3, 0], [3, 1], [1, 1], [2, 0], [3, 0.5], [2, 1], [1, 0.5]])
    >>> bottom, top = [0, 1, 4], [2, 3, 6]
    >>> ring = fem.Body(np.arange(8)[None], fem.Elastic(200_000, 0))
    >>> holds = [fem.Hold(bottom, (0, 1)), fem.Hold(top, (0, -1), rate=1)]
    >>> solver = fem.Solver(fem.Model(points, [ring], holds), span=2e-4)
    >>> [round(solver.advance(travel).force) for travel in (1e-4, 2e-4, 1e-4)]
    [503, 1005, 503]
    >>> round(solver.peek(2e-4).force), solver.dissipative
    (1005, False)
    """

    def __init__(self, model: Model, span: float, *, start: State | None = None) -> None:
        self._system = System(model) if start is None else resume(model, start)
        self._newton = Newton(self._system)
        if start is not None:
            energy = np.fmax(start.stored_energy, self._system.strain_work() / 2)
            self._newton.resume(energy, np.abs(start.displacement).max())
        self._parts: list[Any] = [self._newton, *self._system.solids, *self._system.contacts]
        self._span = abs(span)
        self._past = [_Point(0.0, self._newton.at_rest, 0.0)]
        self._size = _LARGEST * self._span
        self._work = self._peak = 0.0
        # Where the latest peek started, its load, and what it found: an advance to there is free.
        self._peeked: tuple[list[_Point], float, Any] | None = None
        self._started = start is None and not any(c.interferes for c in self._system.contacts)

    @property
    def unknowns(self) -> int:
        """The number of degrees of freedom that are not prescribed."""
        return self._system.numbering.size

    @property
    def dissipative(self) -> bool:
        """Whether friction or a material with state makes the answer depend on the path."""
        return self._system.dissipative

    def peek(self, load: float) -> State:
        """Find the equilibrium at a load, and leave the solver where it is.

        Parameters
        ----------
        load : float
            The value of the load parameter.

        Returns
        -------
        State
            The equilibrium.

        Raises
        ------
        NoEquilibrium
            Where the load path cannot be followed.
        """
        saved, start = self._save(), self._past
        try:
            state = self.advance(load)
            self._peeked = start, load, self._save()
            return state
        finally:
            self._restore(saved)

    def _save(self) -> Any:
        """A step replaces arrays and lists, and never edits them, so nothing is copied."""
        path = self._past, self._size, self._work, self._peak, self._started
        return path, [part.save() for part in self._parts]

    def _restore(self, saved: Any) -> None:
        (self._past, self._size, self._work, self._peak, self._started), parts = saved
        for part, each in zip(self._parts, parts, strict=True):
            part.restore(each)

    def advance(self, load: float, check_stability: bool = False) -> State:
        """Go on to a load, up or down.

        Parameters
        ----------
        load : float
            The value of the load parameter.
        check_stability : bool
            Spend a factorisation to be sure of `State.stable`. Without it, an unstable state is
            marked only if the solver happens to notice.

        Returns
        -------
        State
            The equilibrium.

        Raises
        ------
        NoEquilibrium
            Where the load path cannot be followed.
        """
        load = float(load)
        if not isfinite(load + self._span) or (load and not self._span):
            raise ValueError(f"Cannot go to a load of {load} in steps for a span of {self._span}.")
        peeked, self._peeked = self._peeked, None
        if peeked and peeked[0] is self._past and peeked[1] == load:
            self._restore(peeked[2])
        if not self._started:
            self._start()
        for _ in range(_MOST_STEPS):
            if abs(load - self._past[-1].load) <= 1e-12 * self._span:
                break
            self._step_towards(load)
        else:
            raise NoEquilibrium("the steps have become too small")
        now, system = self._past[-1], self._system
        u = system.displacement(now.unknowns, now.load)
        stable = True
        if system.judges_stability and (check_stability or not system.tangent.definite) and u.any():
            stable = self._is_stable(u, now.load)
        return snapshot(system, load, now.force, self._rate(), u, self._work, stable)

    def release(self) -> State:
        """Go back until the holds or plates that the load parameter moves have no force.

        Returns
        -------
        State
            Its `load` is the permanent set: where the plates would first touch again. Its
            `stable` has been checked, since residual stresses can make a free part buckle.

        Raises
        ------
        NoEquilibrium
            Where the load path cannot be followed.
        """
        system = self._system
        if not system.driven:
            return self.advance(0.0)
        state = self.advance(self._past[-1].load)
        step = _AFTER_REVERSAL * self._span  # the rate of loading is not that of unloading
        for _ in range(_MOST_STEPS):
            if system.has_lifted_off():
                return self.advance(system.first_touch(state.displacement), check_stability=True)
            if abs(state.force) <= _RELEASED * self._peak:
                return self.advance(state.load, check_stability=True)
            saved, found = self._save(), self.advance(state.load - copysign(step, state.force))
            if found.force * np.sign(state.force) < -_RELEASED * self._peak:
                self._restore(saved)  # to come back from too far would be another load reversal
                step *= min(0.5, state.force / (state.force - found.force))
                continue
            state, step = found, _LARGEST * self._span
            if state.rate > 0:  # Newton's method
                step = min(step, abs(state.force) / state.rate)
        raise NoEquilibrium("the force does not come back to zero")

    def _start(self) -> None:
        """Find the equilibrium at no load, with any overlap, or the stresses of a stage before."""
        system = self._system
        try:
            found = self._solve_at_rest()
        except NoEquilibrium:
            if not system.inelastic:
                raise
            system.assemble_elastic()  # losing a support is a load reversal, which starts elastic
            self._newton.stale = False
            found = self._solve_at_rest()
        self._past = [_Point(0.0, found.unknowns, self._force(found, 0.0, []))]
        system.commit(system.displacement(found.unknowns, 0.0))
        self._started = True

    def _solve_at_rest(self) -> Equilibrium:
        for contact in self._system.contacts:
            contact.restart(sticking=True)
        return self._newton.solve(self._past[-1].unknowns, 0.0)

    def _rate(self) -> float:
        if self._system.has_lifted_off():
            return 0.0
        past = self._past[-3:]
        weights = _slope_weights([point.load for point in past])
        return sum(weight * point.force for weight, point in zip(weights, past, strict=True))

    def _is_stable(self, u: Floats, load: float) -> bool:
        system = self._system
        system.forces(u, load)
        system.assemble()
        self._newton.stale = False
        geometry, nothing = [c.linearise(u, load) for c in system.contacts], np.zeros(self.unknowns)
        system.tangent.solve(nothing, system.add_contact(geometry, nothing))
        return system.tangent.definite

    def _step_towards(self, goal: float) -> None:
        if self._system.has_lifted_off() and self._move_plates_freely(goal):
            return
        system, now = self._system, self._past[-1]
        direction = copysign(1, goal - now.load)
        last_step = now.load - self._past[-2:][0].load
        is_tiny = abs(goal - now.load) < _TINY * abs(last_step)
        if direction * last_step < 0 and system.dissipative and not is_tiny:
            self._past, self._size = [now], _AFTER_REVERSAL * self._span
            if system.inelastic:
                system.assemble_elastic()
                self._newton.stale = False
        starting = len(self._past) == 1
        size = min(self._size, _FIRST * self._span) if starting else self._size
        steps_left = ceil(abs(goal - now.load) / size - 1e-9)
        load = goal if steps_left <= 1 else now.load + (goal - now.load) / steps_left
        size = abs(load - now.load)
        for contact in system.contacts:
            contact.restart(sticking=starting)
        try:
            found = self._newton.solve(self._predict(load), load)
        except NoEquilibrium:
            if size < _SMALLEST * self._span:
                raise
            self._size, self._past = size / 3, self._past[-2:]
            return
        # Slopes between points that almost coincide are noise, so such points are dropped.
        behind = [each for each in self._past if abs(load - each.load) > size / 2]
        behind = self._past[:-1] if is_tiny else behind
        new = _Point(load, found.unknowns, self._force(found, load, behind))
        error = self._work_error(new)
        if error > 1:
            self._size = size * max(0.2, 0.7 / np.sqrt(error))
            return
        system.commit(system.displacement(new.unknowns, load))
        self._work += (now.force + new.force) / 2 * (load - now.load)
        self._peak = max(self._peak, abs(new.force))
        self._past = [*behind[1 - _PREDICTOR_POINTS[system.points.shape[1]] :], new]
        if found.tangents <= 3 and not starting:
            growth = 4.0 if error < 0.03 else 2.0 if error < 0.2 else 1.0
            self._size = min(max(self._size, growth * size), _LARGEST * self._span)

    def _move_plates_freely(self, goal: float) -> bool:
        """Plates need no solve up to their first touch. Returns whether they have moved."""
        system, now = self._system, self._past[-1]
        touch = system.first_touch(system.displacement(now.unknowns, now.load))
        load = (min if system.closes_with_load else max)(goal, touch)
        self._past = [now._replace(load=load)]
        return abs(load - now.load) > 1e-12 * self._span

    def _predict(self, load: float) -> Floats:
        """Lagrange's polynomial through the last points; a line where friction makes kinks."""
        system = self._system
        past = self._past[-2 if system.rubs else -3 if system.contacts or system.inelastic else 0 :]
        while len(past) > 2 and abs(load - past[-1].load) > 3 * abs(past[-1].load - past[1].load):
            past = past[1:]  # too close together to reach so far
        loads = [point.load for point in past]
        weights = [prod((load - b) / (a - b) for b in loads if b != a) for a in loads]
        return np.dot(weights, [point.unknowns for point in past])

    def _force(self, found: Equilibrium, load: float, behind: list[_Point]) -> float:
        """By virtual work along the path, which cancels what the iterations left unbalanced."""
        system, past = self._system, behind[-2:]
        if system.has_lifted_off(trial=True):
            return 0.0
        weights = _slope_weights([*(point.load for point in past), load])
        slope = np.dot(weights, [*(point.unknowns for point in past), found.unknowns])
        driving = sum(contact.driving_force() for contact in system.contacts)
        return float(np.vdot(found.forces, system.numbering.expand(slope, 1.0))) + driving

    def _work_error(self, new: _Point) -> float:
        """How far the step's work may be off, over what is allowed. Only loops sum it."""
        if not self._system.dissipative or not self._system.driven or len(self._past) < 2:
            return 0.0
        before, now = self._past[-2:]
        step = new.load - now.load
        expected = now.force + step * (now.force - before.force) / (now.load - before.load)
        allowed = _WORK_ERROR * max(self._peak, abs(new.force)) * self._span
        return abs((new.force - expected) * step) / 2 / allowed if allowed else 0.0


def _slope_weights(loads: list[float]) -> list[float]:
    """Weights of values at these loads that give their polynomial's slope at the last."""
    *earlier, last = loads
    weights = [
        prod((last - other) / (load - other) for other in earlier if other != load) / (load - last)
        for load in earlier
    ]
    return [*weights, -sum(weights)]
