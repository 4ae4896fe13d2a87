"""Least squares on the finite-element force, with the mesh level held so that it is smooth."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import OptimizeResult, least_squares

from springfem.comparison.intervals import Spread, spread
from springfem.comparison.keys import FRICTION, Unknown
from springfem.comparison.models import FORCE_OFFSET, Setup
from springfem.core.curves import Floats
from springfem.core.errors import InputError, reason
from springfem.core.messages import Message, joined
from springfem.core.progress import Progress, quiet

# In each key's scale, which for a dimension is a tenth of it:
_STEP = 0.02  # of the differences: far above the solver's round-off, and still nearly linear
_SETTLED = 2e-3  # a step that remains is not worth taking
_LEAST_FRICTION = 0.05  # a search that starts on its bound cannot move
_NO_EFFECT = 1e-7  # of the peak force
_MOST_TRIALS = 40


class Stopped(Exception):
    """The model cannot be solved where the fit needs it."""


class _Trial(NamedTuple):
    residuals: Floats  # as fractions of the peak force
    unknowns: int  # of the mesh


@dataclass(frozen=True, eq=False)
class BestFit:
    """The best values on one mesh level. `spread` is in each key's scale."""

    setup: Setup
    level: int
    used: NDArray[np.bool_]
    spread: Spread
    residuals: Floats
    shortfall: str | None


class FitSearch:
    """One run of least squares from the values in `setup`, over the points that are `used`."""

    def __init__(
        self, setup: Setup, keys: list[Unknown], used: NDArray[np.bool_], level: int, say: Progress
    ) -> None:
        self.setup, self.keys, self.used, self.level, self.say = setup, keys, used, level, say
        self.scales = np.array([key.scale for key in keys])
        self.rubs = np.array([key.key == FRICTION for key in keys])
        start = np.array([setup.values[key.key] for key in keys])
        self.start = np.where(self.rubs, np.maximum(start, _LEAST_FRICTION * self.scales), start)
        self.peak = np.abs(setup.measured.force[used]).max()
        self.obstacle = ""  # why the last trial that failed did so
        self._last: tuple[bytes, _Trial | None] = (b"", None)

    def run(self) -> BestFit:
        origin = np.zeros(len(self.keys))
        if self._trial(origin) is None:
            raise Stopped(self.obstacle)
        lowest = np.where(self.rubs, -self.start / self.scales, -np.inf)
        found = least_squares(
            self._residuals,
            origin,
            self._jacobian,
            (lowest, np.inf),
            ftol=1e-6,
            xtol=1e-2,  # of the way come so far: the step after such a one is far smaller
            gtol=None,
            max_nfev=_MOST_TRIALS,
        )
        uncertainty = spread(found.jac, found.fun)
        shortfall = None
        if not self._is_settled(found, lowest, uncertainty.half_widths):
            way_out = "Fit fewer keys, or start nearer with --set."
            cause = joined(["It was held back:", self.obstacle]) if self.obstacle else way_out
            unsettled = "The fit did not settle, so its values are only the best found."
            shortfall = joined([unsettled, cause])
        return BestFit(self._at(found.x), self.level, self.used, uncertainty, found.fun, shortfall)

    def _is_settled(self, found: OptimizeResult, lowest: Floats, half_widths: Floats) -> bool:
        """Whether Gauss-Newton's next step is possible, and well inside the intervals."""
        free = (found.x - lowest > _STEP) | (found.grad < 0)  # friction may rest at 0
        step = np.zeros(len(free))
        step[free] = -np.linalg.lstsq(found.jac[:, free], found.fun)[0]
        if self.obstacle and not self._trial(np.maximum(found.x + step.clip(-1, 1), lowest)):
            return False
        return bool(np.all(np.abs(step) <= np.maximum(half_widths / 2, _SETTLED)))

    def _at(self, x: Floats) -> Setup:
        values = (self.start + x * self.scales).tolist()
        return replace(
            self.setup, values=dict(zip((k.key for k in self.keys), values, strict=True))
        )

    def _trial(self, x: Floats) -> _Trial | None:
        if self._last[0] != x.tobytes():
            self._last = x.tobytes(), self._solve(self._at(x))
        return self._last[1]

    def _solve(self, setup: Setup) -> _Trial | None:
        values = ", ".join(f"{key} {value:.5g}" for key, value in setup.values.items())
        self.say(f"Fitting on mesh level {self.level}: {values}")
        try:
            solved = setup.solved(self.level, quiet)
        except InputError as error:
            self.obstacle = reason(error)
            return None
        if solved.failure:
            wording = "with {values_text}, the solve stopped: {why_text}."
            self.obstacle = Message(wording, values_text=values, why_text=solved.failure)
            return None
        residuals = (setup.at_points(solved.force) - setup.force)[self.used] / self.peak
        return _Trial(residuals, solved.unknowns)

    def _residuals(self, x: Floats) -> Floats:
        """Infinite for a spring that cannot be built or solved: the search then steps back."""
        trial = self._trial(x)
        return trial.residuals if trial else np.full(self.used.sum(), np.inf)

    def _jacobian(self, x: Floats) -> Floats:
        here = self._trial(x)
        assert here is not None
        return np.column_stack([self._slope(x, here, index) for index in range(len(x))])

    def _slope(self, x: Floats, here: _Trial, index: int) -> Floats:
        """A forward difference; a backward one if the step is refused or changes the cell count."""
        key, slopes = self.keys[index], []
        if key.key == FORCE_OFFSET:
            return np.full(len(here.residuals), key.scale / self.peak)
        for step in _STEP, -_STEP:
            if there := self._solve(self._at(x + step * np.eye(len(x))[index])):
                slopes.append((there.residuals - here.residuals) / step)
                if there.unknowns == here.unknowns:
                    slopes = slopes[-1:]
                    break
        if not slopes:
            raise Stopped(self.obstacle)
        slope = np.mean(slopes, axis=0)
        if np.abs(slope).max() < _NO_EFFECT:
            raise InputError(
                f"--fit {key.key} has no effect on the force at the measured points. Leave it out."
            )
        return slope
