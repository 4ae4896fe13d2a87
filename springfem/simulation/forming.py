"""The search for the formed travel which, less its set, leaves the finished one."""

from collections.abc import Callable
from dataclasses import dataclass

from scipy.optimize import minimize_scalar

from springfem.springs.presetting import MOST_FORMED

# What is left of a formed travel after presetting; None if that cannot be solved.
Finished = Callable[[float], float | None]

_TOLERANCE = 5e-4  # of the finished travel
_NARROW = 0.1  # of the finished travel: the formed one that leaves the most is sought no closer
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

    def run(self, finished_for: Finished) -> float:
        """The formed travel that comes nearest, or one that cannot be solved and bars the way."""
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
        self.formed = min(best + (self.wanted - tried[best]) / self.slope, self.most)
        return best

    def _is_reached(self, tried: dict[float, float]) -> bool:
        return max(tried.values(), default=0.0) >= self.wanted * (1 - _TOLERANCE)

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
            past_peak = at > low and finished < tried.get(low, finished) - _TOLERANCE * self.wanted
            tried[at] = finished
            if abs(miss) <= _TOLERANCE * self.wanted or (past_peak and not self._is_reached(tried)):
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

        least = max(min(tried.values()), self.wanted / MOST_FORMED**2)
        bounds = least, min(max(*tried, 1.5 * least), self.most)
        options = {"xatol": _NARROW * max(*tried.values(), least), "maxiter": _MOST_TRIALS}
        minimize_scalar(lack, bounds=bounds, method="bounded", options=options)
        within = [pair for pair in tried.items() if pair[0] <= MOST_FORMED * pair[1]]
        return max(within, key=lambda pair: pair[1], default=(self.most, 0.0))
