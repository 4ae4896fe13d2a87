"""The active-set iteration on the contact status, for a linearised problem.

All points change at once for as long as that makes progress, which is the primal-dual active set
method. On a thin part near a plate it can wander, and then Lawson and Hanson's rule takes over: it
releases one point at a time, and without friction it cannot cycle. With friction, a status that
comes round again is left by a seeded random choice among the changes.
"""

import numpy as np

from fem.arrays import Bools, Floats
from fem.contact_kernels import OPEN
from fem.errors import NoEquilibrium
from fem.system import System

_TOLERANCE = 1e-5  # of the contact force: what a change of status may leave unbalanced
_TURNING = 3e-2  # of the contact force: what directions of slip may leave to the next iteration
_NOISE = 1e-7  # of the contact force: what a body that lies loose may seem to press with
_MOST_ROUNDS = 200
_SETBACKS = 3  # rounds without progress before Lawson and Hanson's rule takes over
_FEW = 6  # points that may close in a round, or as many as are closed already


def solve_with_contact(
    system: System, u: Floats, load: float, forces: Floats, scale: float
) -> tuple[Floats, Floats, bool]:
    """The step that balances linearised bodies and the contacts, and all nodal forces with it.

    `forces` are the bodies' at `u`, and `scale` is the largest contact force so far. The last
    value is False if the status holds but directions of slip still turn, which is left to the
    next iteration.
    """
    contacts, numbering = system.contacts, system.numbering
    geometry, bodies = [each.linearise(u, load) for each in contacts], numbering.reduce(forces)
    rule = PivotRule()
    system.free_plates(load)
    for _ in range(_MOST_ROUNDS):
        residual = bodies.copy()
        entries = system.add_contact(geometry, residual)
        step = system.tangent.solve(-residual, entries)
        moved, total = numbering.expand(step).ravel(), forces.flatten()
        before = [each.state for each in contacts]
        left = sum(
            each.update(at, moved, total, _NOISE * scale)
            for each, at in zip(contacts, geometry, strict=True)
        )
        carried = max(scale, abs(contacts[0].normal_force()))
        if not left > _TOLERANCE * carried:
            return step, total.reshape(u.shape), True
        old = np.concatenate([state.status for state in before])
        new = np.concatenate([each.state.status for each in contacts])
        if u.shape[1] == 3 and left < _TURNING * carried and (old == new).all():
            return step, total.reshape(u.shape), False
        pressure = np.concatenate([each.trial[:, 0] * each.area for each in contacts])
        kept, first = rule.held_back(old, new, pressure), 0
        if rule.has_cycled:  # without friction, only round-off can have done that
            system.tangent.use_double_precision()
        for each, (status, law, _) in zip(contacts, before, strict=True):
            mine, first = kept[first : first + len(status)], first + len(status)
            if each.carries and not np.where(mine, status, each.state.status).any():
                continue  # it may not let go of its body, so its points close at once
            each.state.status[mine], each.state.law[mine] = status[mine], law[mine]
    raise NoEquilibrium("the contact status does not converge")


class PivotRule:
    def __init__(self) -> None:
        self._fewest, self._setbacks = np.inf, 0
        self._feasible: Floats | None = None  # pressures, none negative
        self._seen: set[bytes] = set()
        self.has_cycled = False

    def held_back(self, old: Floats, new: Floats, pressure: Floats) -> Bools:
        """Which points keep their old status for another round."""
        changes = old != new
        closes, opens = changes & (old == OPEN), changes & (new == OPEN)
        count = int(changes.sum())
        self._setbacks += count >= self._fewest > 0
        self._fewest = min(self._fewest, count)
        kept = np.zeros(len(old), dtype=bool)
        if self._setbacks > _SETBACKS:
            kept = self._lawson_hanson(old, opens, closes, pressure)
            if count and old.tobytes() in self._seen:  # friction can still cycle: break the order
                self.has_cycled = True
                random = np.random.default_rng(len(self._seen) + self._setbacks)
                kept = changes & (random.random(len(old)) < 0.5)
            self._seen.add(old.tobytes())
        deepest_last = np.flatnonzero(closes)[pressure[closes].argsort()]
        kept[deepest_last[: -max(_FEW, int((old != OPEN).sum()))]] = True
        return kept

    def _lawson_hanson(self, old: Floats, opens: Bools, closes: Bools, pressure: Floats) -> Bools:
        pressure = np.where(old == OPEN, 0.0, pressure)
        if self._feasible is None or not opens.any():
            self._feasible = np.maximum(pressure, 0)
            return closes & opens.any()
        # Go towards the new pressures until the first of them runs out.
        reach = np.full(len(old), np.inf)
        reach[opens] = self._feasible[opens] / (self._feasible - pressure + 1e-300)[opens]
        self._feasible = np.maximum(self._feasible + reach.min() * (pressure - self._feasible), 0)
        return closes | (opens & (reach > reach.min() * (1 + 1e-6)))
