"""Unlike springs in series: one force goes through all, and each stops at its own end."""

from collections.abc import Sequence

import numpy as np

from analytic.arrays import Floats


class InSeries:
    """Each curve is (deflections, forces) from zero, straight between its points.

    One that ends before its stop is continued along its last slope. Where one falls, the force is
    held level until it has caught up, as when a weight pushes a spring through.
    """

    def __init__(self, curves: Sequence[tuple[Floats, Floats]], stops: Sequence[float]) -> None:
        rising = [_to_stop(*curve, stop) for curve, stop in zip(curves, stops, strict=True)]
        self._forces = np.unique(np.concatenate([force for _, force in rising]))
        self._shares = np.array([np.interp(self._forces, force, way) for way, force in rising])
        self._travel = self._shares.sum(axis=0)
        areas = np.diff(self._travel) * (self._forces[1:] + self._forces[:-1]) / 2
        self._work = np.concatenate([[0], areas.cumsum()])
        self.stop_forces = [float(force[-1]) for _, force in rising]

    def force(self, deflection: Floats | float) -> Floats:
        return np.asarray(np.interp(deflection, self._travel, self._forces))

    def deflection(self, force: float) -> float:
        return float(np.interp(force, self._forces, self._travel))

    def shares(self, deflection: Floats | float) -> list[Floats]:
        """The deflection of each."""
        return [np.asarray(np.interp(deflection, self._travel, each)) for each in self._shares]

    def rate(self, deflection: float) -> float:
        """Just before this deflection."""
        step = 1e-6 * deflection
        return float(self.force(deflection) - self.force(deflection - step)) / step

    def work(self, deflection: float) -> float:
        last = np.searchsorted(self._travel, deflection, side="right") - 1
        mean = (self._forces[last] + self.force(deflection)) / 2
        return float(self._work[last] + (deflection - self._travel[last]) * mean)


def _to_stop(way: Floats, force: Floats, stop: float) -> tuple[Floats, Floats]:
    if way[-1] < stop * (1 - 1e-12):
        slope = (force[-1] - force[-2]) / (way[-1] - way[-2])
        way, force = np.append(way, stop), np.append(force, force[-1] + slope * (stop - way[-1]))
    level = np.maximum.accumulate(force - force[0])
    return way, level * (1 + 1e-9 * way / stop)  # strictly rising, so that it has an inverse
