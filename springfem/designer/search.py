"""The search over free dimensions, on the formula as finite elements have corrected it."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import differential_evolution, minimize

from analytic.arrays import Flags, Values
from springfem.core.curves import Floats
from springfem.designer.margins import Margins
from springfem.designer.space import Space
from springfem.springs.formula import handbook_of

_PENALTY = 30.0  # on a broken limit: more than the goal can gain by breaking it
_IMPOSSIBLE = 1e4
_STEP = 1e-6  # for slopes, in the cube
_MOST_MORE_DIGITS = 2
_GENERATIONS, _POPULATION = 120, 24


@dataclass(frozen=True)
class Correction:
    """What finite elements add to the formula's margins: so much at `origin`, on this slope."""

    offset: Values = 0.0  # by temperature and limit
    origin: Floats | None = None
    slope: Floats | None = None  # by limit and free value

    def at(self, places: Floats) -> Floats:
        offset = np.asarray(self.offset)[..., None]
        if self.slope is None or self.origin is None:
            return offset
        return offset + self.slope @ (places - self.origin[:, None])


@dataclass(frozen=True)
class Search:
    """With `easing`, the limits of that key need not be kept: their margin is the goal."""

    space: Space
    margins: Margins
    correction: Correction
    easing: str = ""

    def evaluate(self, places: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            values = self.space.values(places)
            margins, goal = self.margins.by_formula(values)
        # A correction without an origin is that of some other design, which elements decided.
        as_it_is = self.correction.origin is None and self._goes_by_formula(values)
        return margins + np.where(as_it_is, 0, self.correction.at(places)), goal

    def needs_correction(self, place: Floats) -> bool:
        """Whether finite elements decide on this design, and not the formula."""
        return not self._goes_by_formula(self.space.design(place))

    def _goes_by_formula(self, values: Mapping[str, Values]) -> Flags:
        return handbook_of(self.margins.need.base.with_arrays(values).family).governs

    def design(self, place: Floats, tried: Sequence[dict[str, float]] = ()) -> dict[str, float]:
        """With more digits if it would be rounded to one that was `tried`, or cannot be made."""
        designs = [self.space.design(place, more) for more in range(_MOST_MORE_DIGITS + 1)]
        fresh = (each for each in designs if each not in tried and self.margins.can_be_made(each))
        return next(fresh, designs[0])

    def _shortfalls(self, places: Floats) -> tuple[Floats, Floats]:
        """A row for each limit and temperature, positive where it is broken; and the goal."""
        margins, goal = self.evaluate(places)
        short = self.margins.reserve[:, None] - margins
        if self.easing:
            eased = np.array(self.margins.keys) == self.easing
            goal, short = short[:, eased].max(axis=(0, 1)), short[:, ~eased]
        return short.reshape(-1, places.shape[1]), goal

    def shortfall(self, place: Floats) -> float:
        return float(self._shortfalls(place[:, None])[0].max())

    def merit(self, places: Floats) -> Floats:
        short, goal = self._shortfalls(places)
        worst = np.maximum(short, 0)
        merit = goal + _PENALTY * (worst.max(axis=0, initial=0) + worst.mean(axis=0))
        return np.nan_to_num(merit, nan=_IMPOSSIBLE, posinf=_IMPOSSIBLE)

    def best(self, count: int) -> list[Floats]:
        """The best places, each with other whole numbers, the best first."""
        places = self._explore()
        order = self.merit(places).argsort(kind="stable")
        found = self._polish_distinct(list(places[:, order].T), [], count)
        for _ in range(1 if self.easing else 6):  # walk downhill over the whole numbers
            leader = found[0]
            found = self._polish_distinct(self.space.neighbours(leader), found, 12)
            if found[0] is leader:
                break
        return [place for place in found if self.merit(place[:, None]) < _IMPOSSIBLE][:count]

    def _explore(self) -> Floats:
        """The best place found with each set of whole numbers."""
        if not self.space.free:
            return np.zeros((0, 1))
        tried, merits = [], []

        def merit(places: Floats) -> Floats:
            tried.append(places.copy())
            merits.append(self.merit(places))
            return merits[-1]

        differential_evolution(
            merit,
            [(0, 1)] * len(self.space.free),
            strategy="randtobest1bin",
            maxiter=_GENERATIONS,
            popsize=_POPULATION,
            recombination=0.9,
            tol=0,
            atol=1e-3,
            rng=0,
            polish=False,
            updating="deferred",
            vectorized=True,
        )
        places = np.hstack(tried)[:, np.concatenate(merits).argsort(kind="stable")]
        if not self.space.whole.any():
            return places[:, :1]
        return places[:, np.unique(self.space.counts(places), axis=1, return_index=True)[1]]

    def _polish_distinct(self, starts: list[Floats], done: list[Floats], most: int) -> list[Floats]:
        def counts(place: Floats) -> bytes:
            return self.space.counts(place[:, None]).tobytes()

        known = set(map(counts, done))
        fresh = {counts(start): start for start in starts if counts(start) not in known}
        found = done + [self.polish(start) for start in list(fresh.values())[:most]]
        return sorted(found, key=lambda place: self.merit(place[:, None]).item())

    def polish(self, start: Floats, reach: float = 1.0) -> Floats:
        """The best place within `reach`, with the same whole numbers.

        The last unknown is the worst shortfall, so that the problem always has a solution.
        """
        axes = np.flatnonzero(~self.space.whole)
        if not len(axes) or self.merit(start[:, None]) >= _IMPOSSIBLE:
            return start
        tried = [start]

        @lru_cache(maxsize=4)
        def linear(key: bytes) -> tuple[Floats, Floats]:
            """The goal and the shortfalls, and their slopes."""
            places = np.repeat(start[:, None], len(axes) + 1, axis=1)
            places[axes] = at = np.frombuffer(key)[:, None]
            steps = np.where(at[:, 0] > 0.5, -_STEP, _STEP)
            places[axes, 1:] += np.diag(steps)
            tried.append(places[:, 0])
            short, goal = self._shortfalls(places)
            rows = np.nan_to_num(np.vstack([goal, short]), nan=10.0)
            return rows[:, 0], np.clip((rows[:, 1:] - rows[:, :1]) / steps, -1e3, 1e3)

        # A limit that nothing here moves would only give the others slack.
        live = np.flatnonzero(linear(start[axes].tobytes())[1][1:].any(axis=1)) + 1
        keep = {
            "type": "ineq",
            "fun": lambda x: x[-1] - linear(x[:-1].tobytes())[0][live],
            "jac": lambda x: np.c_[-linear(x[:-1].tobytes())[1][live], np.ones(len(live))],
        }
        box = [(max(at - reach, 0), min(at + reach, 1)) for at in start[axes]]
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            minimize(
                lambda x: linear(x[:-1].tobytes())[0][0] / _PENALTY + x[-1],
                np.append(start[axes], linear(start[axes].tobytes())[0][live].max(initial=0)),
                jac=lambda x: np.append(linear(x[:-1].tobytes())[1][0] / _PENALTY, 1),
                method="SLSQP",
                bounds=[*box, (0, None)],
                constraints=[keep] if len(live) else [],
                options={"maxiter": 40, "ftol": 1e-7},
            )
        places = np.array(tried).T
        return np.asarray(places[:, self.merit(places).argmin()])
