"""Newton-Raphson to one equilibrium, with each factorisation kept for as long as it serves.

An iteration linearises the bodies, settles the contact modes on that linear problem, and mixes
the step with the ones before it (Anderson acceleration), which makes up for an aged tangent.
"""

from typing import NamedTuple

import numpy as np

from fem.anderson import Mixer
from fem.arrays import Floats
from fem.factors import Singular
from fem.settling import Unsettled, settle
from fem.system import System

TOLERANCE = 5e-5  # of the displacement in the energy norm; the force comes out closer
_ROUND_OFF = 1e-10  # of the displacement: a body that moves unstrained has no energy to go by
_MOST_ITERATIONS = 90
_MOST_TANGENTS = 10
_PATIENCE = {2: 6, 3: 14}  # by dimensions: the iterations that cost as much as a new tangent
_MOST_PATIENCE = 36
_SOON = 0.6  # an equilibrium that took this share of the patience leaves the tangent stale
_OVERSHOOT = 0.8  # the line search acts where the slope has reversed and is this share as steep


class NoEquilibrium(RuntimeError):
    """The load path cannot be followed further."""


class Equilibrium(NamedTuple):
    unknowns: Floats
    forces: Floats  # nodal: reactions, and what is left unbalanced
    tangents: int  # how many it took


class Newton:
    def __init__(self, system: System) -> None:
        self.system = system
        self.stale = True  # whether the next equilibrium should start with a new tangent
        self._mixer = Mixer(_MOST_PATIENCE, system.numbering.size)
        # The largest so far, so that a return to no load has something to be small against.
        self._work = self._reach = self._force = 0.0

    @property
    def _patience(self) -> int:
        """A new factor must also solve anew for the unit loads of the contact's update."""
        system = self.system
        return min(_PATIENCE[system.points.shape[1]] + system.tangent.updated // 4, _MOST_PATIENCE)

    def save(self) -> tuple[float, float, float]:
        return self._work, self._reach, self._force

    def restore(self, saved: tuple[float, float, float]) -> None:
        self._work, self._reach, self._force = saved

    def solve(self, x: Floats, load: float) -> Equilibrium:
        """Iterate from the unknowns `x`. Nothing is committed."""
        renew, self.stale = self.stale, True
        try:
            with np.errstate(all="ignore"):
                return self._iterate(x, load, renew)
        except (Singular, np.linalg.LinAlgError):
            raise NoEquilibrium("the stiffness matrix is singular") from None
        except Unsettled:
            raise NoEquilibrium("the contact does not settle") from None

    def _iterate(self, x: Floats, load: float, renew: bool) -> Equilibrium:
        system, numbering = self.system, self.system.numbering
        mixer, tangents, least = self._mixer, 0, np.inf
        mixer.clear()
        u = numbering.expand(x, load)
        forces = system.forces(u, load)
        for _ in range(_MOST_ITERATIONS):
            if renew:
                tangents += 1
                if tangents > _MOST_TANGENTS:
                    break
                system.assemble()
                mixer.clear()
            if system.contacts:
                step, total = settle(system, u, load, forces, self._force)
            else:
                step, total = system.tangent.solve(-numbering.reduce(forces)), forces
            push = -numbering.reduce(total)
            energy, move = float(abs(step @ push)), np.abs(step).max()
            if not np.isfinite(energy):
                break
            work, reach = max(self._work, system.strain_work()), max(self._reach, np.abs(u).max())
            balanced = energy <= TOLERANCE**2 * work or move <= _ROUND_OFF * reach
            if balanced and move <= 10 * TOLERANCE * reach:
                if system.is_inverted():
                    raise NoEquilibrium("a cell turns inside out")
                self._check_touch()
                self._work, self._reach = work, reach
                self.stale = len(mixer) > self._patience * _SOON
                return Equilibrium(x + step, total, tangents)
            if energy > least and not renew and len(mixer) > 1:
                renew, least = True, np.inf  # the old tangent misleads: try again from here
                continue
            least = energy if renew else min(least, energy)
            start, x = x, mixer.mix(x, step, push)
            u = numbering.expand(x, load)
            before, forces = forces, system.forces(u, load)
            # A transformation makes Newton cycle. An elastic overshoot is only the chord of a
            # rotation, which the next step mends and a shorter one would not.
            if renew and tangents > 2 and system.inelastic:
                slope = step @ numbering.reduce(forces - before + total)
                if slope > _OVERSHOOT * energy:
                    x = start + step * max(0.1, energy / (energy + slope))
                    u = numbering.expand(x, load)
                    forces = system.forces(u, load)
            renew = len(mixer) >= self._patience
        raise NoEquilibrium("the iterations do not converge")

    def _check_touch(self) -> None:
        forces = [contact.normal_force() for contact in self.system.contacts]
        carried = max([self._force, *forces])
        if min(forces, default=0.0) < -10 * TOLERANCE * carried:
            raise NoEquilibrium("the body lifts off its support")
        self._force = carried
