"""The search for the formed travel which, less its set, leaves the finished one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from springfem.springs.presetting import MOST_FORMED

# What is left of a formed travel after presetting; None if that cannot be solved.
Finished = Callable[[float], float | None]

_TOLERANCE, _ROUGH = 5e-4, 4e-3  # of the finished travel
_NARROW = 0.1  # the formed travel that leaves the most is sought no closer than this fraction
_SLOPES = (0.02, 1.2)  # finished over formed travel: a secant outside these is noise
_MOST_TRIALS = 10


class OutOfReach(Exception):
    """No formed travel leaves enough. `formed` leaves the most, which is `finished`."""

    def __init__(self, formed: float, finished: float) -> None:
        self.formed, self.finished = formed, finished


@dataclass
class FormingSearch:
    """A safeguarded secant method. Each mesh starts from the answer and slope of the one before."""

    wanted: float
    most: float  # the largest formed travel that can be made
    formed: float
    slope: float = 0.7  # typical of discs
    _tolerance: float = _TOLERANCE

    def run(self, finished_for: Finished, rough: bool = False) -> float:
        """The formed travel that comes nearest, or one that cannot be solved and bars the way."""
        self._tolerance = _ROUGH if rough else _TOLERANCE
        tried, unsolved = self._secants(finished_for)
        if not self._is_reached(tried):
            if unsolved is not None:
                return unsolved
            self.most, finished = self._peak(finished_for, tried)
            if finished < self.wanted:
                raise OutOfReach(self.most, finished)
            self.formed = self.wanted  # the secants had stepped over the peak
            tried = self._secants(finished_for)[0] | {self.most: finished}
        best = min(tried, key=lambda formed: abs(tried[formed] - self.wanted))
        self.formed = min(best + (not rough) * (self.wanted - tried[best]) / self.slope, self.most)
        return best

    def _is_reached(self, tried: dict[float, float]) -> bool:
        return max(tried.values(), default=0.0) >= self.wanted * (1 - self._tolerance)

    def _secants(self, finished_for: Finished) -> tuple[dict[float, float], float | None]:
        """What each trial left, and the last that could not be solved."""
        tried: dict[float, float] = {}
        low, high, at, unsolved = self.wanted, self.most, max(self.formed, self.wanted), None
        for _ in range(_MOST_TRIALS):
            if (finished := finished_for(at)) is None:
                if not tried or unsolved is not None:
                    return tried, at
                unsolved, at = at, (low + at) / 2
                continue
            miss = self.wanted - finished
            if tried:
                last, left = next(reversed(tried.items()))
                self.slope = min(max((finished - left) / (at - last), _SLOPES[0]), _SLOPES[1])
            past_peak = (
                at > low and finished < tried.get(low, finished) - self._tolerance * self.wanted
            )
            tried[at] = finished
            if abs(miss) <= self._tolerance * self.wanted or (
                past_peak and not self._is_reached(tried)
            ):
                break
            low, high = (low, at) if miss < 0 else (at, high)
            at = min(max(at + miss / self.slope, low), high)
            if at in tried:
                at = (low + high) / 2
            if at in tried:
                break
        return tried, unsolved

    def _peak(self, finished_for: Finished, tried: dict[float, float]) -> tuple[float, float]:
        """The formed travel that leaves the most, among those within `MOST_FORMED` times that."""

        def lack(formed: float) -> float:
            tried[formed] = finished_for(formed) or 0.0
            return -min(tried[formed], tried[formed] * abs(tried[formed]) * MOST_FORMED / formed)

        def within() -> list[tuple[float, float]]:
            return [pair for pair in tried.items() if pair[0] <= MOST_FORMED * pair[1]]

        for _ in range(_MOST_TRIALS):
            if np.any(np.diff([tried[formed] for formed in sorted(tried)]) < 0):
                least = max(min(tried.values()), self.wanted / MOST_FORMED**2)
                options = {"xatol": _NARROW * max(*tried.values(), least), "maxiter": _MOST_TRIALS}
                bounds = least, max(tried)
                scipy.optimize.minimize_scalar(
                    lack, bounds=bounds, method="bounded", options=options
                )
                break
            # While a higher one leaves more, the most is at the bound.
            lowest = min(
                (formed for formed in tried if formed > MOST_FORMED * tried[formed]), default=None
            )
            if lowest is None or tried[lowest] <= 0:
                break
            at = (1 - _NARROW) * MOST_FORMED * tried[lowest]
            if any(formed >= (1 - _NARROW) * at for formed, _ in within()):
                break
            lack(at)
        return max(within(), key=lambda pair: pair[1], default=(self.most, 0.0))
