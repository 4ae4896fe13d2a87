"""Where the force of a spring that has yielded is gone, on its way back."""

from dataclasses import replace

import scipy

import fem
from springfem.springs.model_setup import ModelSetup

NO_FORCE = 1e-4  # of the largest force: less than this is the iterations' noise
_NEAR = 2  # steps at the stiffest rate so far: within these, lines may start to pull
_EVEN = 0.5  # of the largest force: below it, the rate foretells where a plate lifts off
_LOCKED = 0.05  # of the largest force between the bodies: with more left, friction holds them


class Release:
    """Is shown each state of a load path, and finds the first without force after the reversal."""

    def __init__(self, solver: fem.Solver, setup: ModelSetup) -> None:
        self._solver, self._setup = solver, setup
        self._peak = self._stiffest = 0.0
        self._last: fem.State | None = None

    def follow(self, state: fem.State) -> None:
        self._last, self._peak = state, max(self._peak, state.force)
        if state.load > 0:
            self._stiffest = max(self._stiffest, state.rate, state.force / state.load)

    def on_the_way_to(self, load: float) -> fem.State | None:
        """That state, if it comes before this load. Otherwise the solver can go on to the load."""
        solver, last, least = self._solver, self._last, NO_FORCE * self._peak
        assert last is not None
        step = last.load - load
        if self._setup.planes:
            return self._parted(load, last.load, least)
        if last.force < 0:  # lines hold it past a snap
            return None
        if self._setup.lines:  # they must not pull before the set is known
            is_near = last.force <= _NEAR * self._stiffest * step
            is_gone = not load or (is_near and solver.peek(load).force <= least)
        else:  # a step far past lift-off converges badly, but a plate can be brought back
            is_near = last.force < min(last.rate * step, _EVEN * self._peak)
            is_gone = not load or is_near or solver.advance(load).force <= least
        return replace(solver.release(), force=0.0) if is_gone else None

    def _parted(self, load: float, start: float, least: float) -> fem.State | None:
        """Bodies that have parted carry nothing at any load, so the first such load is sought."""
        solver = self._solver

        def surplus(at: float) -> float:
            return solver.peek(at).force - least

        if surplus(load) > 0:
            return None if load else replace(solver.advance(load), force=0.0)
        if surplus(start) > 0:
            start = scipy.optimize.brentq(surplus, load, start, xtol=NO_FORCE * (start - load))
        return replace(solver.advance(start), force=0.0)


def is_locked(deepest: fem.State, released: fem.State, setup: ModelSetup) -> bool:
    """Whether friction, and not a set, keeps rings from coming back."""
    return setup.planes and released.contacts[0].force > _LOCKED * deepest.contacts[0].force
