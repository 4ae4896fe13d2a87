"""Newton-Raphson to one equilibrium, with each factorisation kept for as long as it serves.

An iteration linearises the bodies, finds the contact status on that linear problem, and blends
the step with the ones before it (Anderson acceleration), which makes up for an aged tangent.
"""

from math import isfinite
from typing import NamedTuple

import numpy as np

from fem.active_set import solve_with_contact
from fem.anderson import accelerate
from fem.arrays import Floats
from fem.errors import NoEquilibrium
from fem.system import System

TOLERANCE = 5e-5  # of the displacement in the energy norm; the force comes out closer
_ROUND_OFF = 1e-10  # of the displacement: a body that moves unstrained has no energy to go by
_MOST_ITERATIONS = 90
_MOST_TANGENTS = 10
_REUSE = {2: 6, 3: 10}  # by dimensions: the iterations that cost as much as a new tangent
_UNIT_LOADS = {2: 4, 3: 12}  # that cost as much as an iteration
_MOST_REUSE = 36
_SOON = 0.6  # an equilibrium that took this fraction of the reuse limit leaves the tangent stale
_SETBACK = 10  # points that start or stop yielding may raise the energy so far with a good tangent
_MIXED_SETBACK = 3  # and a mixed iteration the length of its step
_OVERSHOOT = 0.8  # the line search acts where the slope has reversed and is this fraction as steep


class Equilibrium(NamedTuple):
    unknowns: Floats  # and after them the assumed stress, in a mixed iteration
    forces: Floats  # nodal: reactions, and what is left unbalanced
    tangents: int  # how many it took


class Newton:
    def __init__(self, system: System) -> None:
        self.system = system
        self.stale = True  # whether the next equilibrium should start with a new tangent
        self.at_rest = np.concatenate([np.zeros(system.numbering.size), system.assumed.true()])
        self._history = np.empty((_MOST_REUSE + 1, 2 * system.numbering.size + len(self.at_rest)))
        # The largest so far, so that a return to no load has something to be small against.
        self._work = self._largest = self._force = 0.0

    @property
    def _reuse(self) -> int:
        """Iterations worth a new factor, which must also solve the low-rank update's unit loads."""
        system = self.system
        dimensions = system.points.shape[1]
        return min(_REUSE[dimensions] + system.tangent.rank // _UNIT_LOADS[dimensions], _MOST_REUSE)

    def resume(self, energy: float, largest: float) -> None:
        """Take the scales from an earlier stage's stored energy and largest displacement."""
        self._work, self._largest = 2 * energy, largest
        self._force = self._work / largest if largest else 0.0

    def save(self) -> tuple[float, float, float]:
        return self._work, self._largest, self._force

    def restore(self, saved: tuple[float, float, float]) -> None:
        self._work, self._largest, self._force = saved

    def solve(self, x: Floats, load: float) -> Equilibrium:
        """Iterate from the unknowns `x`. Nothing is committed."""
        renew, self.stale = self.stale, True
        try:
            with np.errstate(all="ignore"):
                return self._iterate(x, load, renew)
        except NoEquilibrium:
            self.system.tangent.use_double_precision()
            raise
        except np.linalg.LinAlgError:
            raise NoEquilibrium("the stiffness matrix is singular") from None

    def _iterate(self, x: Floats, load: float, renew: bool) -> Equilibrium:
        system, numbering, assumed = self.system, self.system.numbering, self.system.assumed
        setback = _SETBACK if system.inelastic else _MIXED_SETBACK if assumed.size else 1
        tangents, age, least = 0, 0, np.inf  # the age counts iterations with this tangent
        u = system.displacement(x, load)
        forces = system.forces(u, load)
        for _ in range(_MOST_ITERATIONS):
            if renew:
                tangents, age = tangents + 1, 0
                if tangents > _MOST_TANGENTS:
                    break
                system.assemble(x[numbering.size :])
            step, total, unbalanced, lag = self._step(x, u, load, forces)
            target = np.concatenate([x[: len(step)] + step, assumed.after(numbering.expand(step))])
            energy, move = float(abs(step.dot(unbalanced))), np.abs(step).max()
            if not isfinite(energy):
                break
            largest = max(self._largest, np.abs(u).max())
            close = move <= 10 * TOLERANCE * largest
            work = max(self._work, system.strain_work()) if close else 0.0
            if close and (max(energy, lag) <= TOLERANCE**2 * work or move <= _ROUND_OFF * largest):
                if system.is_inverted():
                    raise NoEquilibrium("a cell turns inside out")
                self._check_support()
                self._work, self._largest = work, largest
                self.stale = age > self._reuse * _SOON
                return Equilibrium(target, total, tangents)
            # In a mixed iteration the energy is mostly of the stretch that the next step removes.
            merit = move if assumed.size else energy
            if merit > least * setback and not renew and age > 1:
                renew, least = True, np.inf  # the old tangent misleads: try again from here
                continue
            least = merit if renew else min(least, merit)
            age, weighed = age + 1, step if assumed.size else unbalanced
            start, x = x, accelerate(self._history[:age], target, step, weighed)
            u = system.displacement(x, load)
            before, forces = forces, system.forces(u, load)
            # Yield or a transformation makes Newton cycle. An elastic overshoot is only the chord
            # of a rotation, which the next step mends and a shorter one would not.
            if renew and tangents > 2 and system.inelastic:
                slope = step @ numbering.reduce(forces - before + total)
                if slope > _OVERSHOOT * energy:
                    x = start + step * max(0.1, energy / (energy + slope))
                    u = system.displacement(x, load)
                    forces = system.forces(u, load)
            renew = age >= self._reuse
        raise NoEquilibrium("the iterations do not converge")

    def _step(
        self, x: Floats, u: Floats, load: float, forces: Floats
    ) -> tuple[Floats, Floats, Floats, float]:
        """The step, all nodal forces, what the step balances, and the energy of the stress's lag.

        That is infinite while directions of slip still turn.
        """
        system, numbering = self.system, self.system.numbering
        lagging = np.zeros(forces.shape)
        lag = system.assumed.add_lag(x[numbering.size :], lagging)
        if not system.contacts:
            unbalanced = -numbering.reduce(forces + lagging)
            return system.tangent.solve(unbalanced), forces, unbalanced, lag
        step, total, holds = solve_with_contact(system, u, load, forces + lagging, self._force)
        return step, total - lagging, -numbering.reduce(total), lag if holds else np.inf

    def _check_support(self) -> None:
        forces = [contact.normal_force() for contact in self.system.contacts]
        carried = max([self._force, *forces])
        if min(forces, default=0.0) < -10 * TOLERANCE * carried:
            raise NoEquilibrium("the body lifts off its support")
        self._force = carried
