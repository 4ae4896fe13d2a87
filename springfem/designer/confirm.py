"""Finite elements on a design, and its correction until they find that it meets the need."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from springfem.analysis import solve
from springfem.analysis.result import Result
from springfem.checks.assessment import Verdict
from springfem.core.curves import Floats
from springfem.core.errors import InputError, reason
from springfem.designer.margins import Margins
from springfem.designer.search import Correction, Search

_COARSE_ROUNDS = 8
_FINE_REACHES = (0.08, 0.08, 0.04, 0.04, 0.02)  # in the cube, a round each
_SHORT_REACHES = (0.0, 0.01, 0.01)  # from a design that the coarsest mesh has passed
_FAR_OFF = 0.1  # a formula that misses a margin by more has its error's slope measured
_SLOPE_STEP = 0.05  # in the cube
_SETTLED = 0.003  # a correction that foretells the margins this well has done its work
_MISLED = 0.05  # and one that misses them by this has been trusted too far
_HOPELESS = 0.01  # a corrected formula that still misses by this is not worth a fine solve
_CRUSHED = ("pressed_solid", "nearly_solid")  # codes of findings


class Candidate(NamedTuple):
    search: Search  # as corrected near the place
    place: Floats

    @property
    def merit(self) -> float:
        return float(self.search.merit(self.place[:, None]).item())


class Trial(NamedTuple):
    results: list[Result]  # at each temperature that was solved
    margins: Floats  # by those temperatures and the limits
    error: Floats  # what they add to the formula's


@dataclass
class Prover:
    margins: Margins
    progress: Callable[[str], None]
    solves: int = 0
    failures: list[str] = field(default_factory=list)
    crushed: bool = False  # whether a trial that its plates all but crush was over a window

    def trial(self, values: Mapping[str, float | str], coarse: bool = False) -> Trial | None:
        """At every temperature on the need's mesh; or at one, on the coarsest. None if it fails."""
        need, results = self.margins.need, []
        windows = [each.stated.to_dict() for each in need.windows]
        for temperature in need.temperatures[: 1 if coarse else None]:
            self.solves += 1
            self.progress(f"Finite elements on {need.base.spring.type} trial {self.solves}")
            changes = {"load.temperature": temperature} | ({"mesh.level": 0} if coarse else {})
            try:
                case = need.case({**values, **changes})
                case = case if coarse else case.replace({"window": windows})
            except InputError:  # past solid, say: the margins tell of that
                return None
            try:
                results.append(solve(case))
            except InputError as error:
                self.failures.append(reason(error))
                return None
            if why := results[-1].assessment.shortfall:
                self.failures.append(why)
                return None
        measured = np.array([self.margins.by_solve(result) for result in results])
        self.crushed |= self._is_crushed(results[0], measured[0])
        numbers = {key: np.array([value]) for key, value in values.items() if key != "spring.size"}
        formula = self.margins.by_formula(numbers)[0][: len(results), :, 0]
        return Trial(results, measured, measured - formula)

    def _is_crushed(self, result: Result, margins: Floats) -> bool:
        pairs = zip(self.margins.limits.values(), margins, strict=True)
        is_over = any(x.name == "force_N" and not x.least and room < 0 for x, room in pairs)
        return is_over and any(each.code in _CRUSHED for each in result.assessment.findings)

    def passes(self, trial: Trial, margins: Floats | None = None) -> bool:
        met = self.margins.met((trial.margins if margins is None else margins)[..., None])
        return bool(met) and all(
            each.assessment.verdict is not Verdict.FAIL for each in trial.results
        )

    def correct(self, search: Search, place: Floats) -> Trial | None:
        """The confirmed design near this place, if there is one."""
        last, proven = self.settle(search, place, _COARSE_ROUNDS)
        found = self._confirm(*last, _FINE_REACHES)
        if found or not proven:
            return found
        return self._confirm(*proven, _SHORT_REACHES)

    def _confirm(self, search: Search, place: Floats, reaches: Sequence[float]) -> Trial | None:
        caution = np.zeros(len(self.margins.limits))
        tried: list[dict[str, float]] = []
        for reach in reaches:
            place = search.polish(place, reach)
            if not self.margins.met(search.evaluate(place[:, None])[0] + _HOPELESS):
                break
            tried.append(search.design(place, tried))
            trial = self.trial(tried[-1])
            if trial is None:
                break
            if self.passes(trial):
                return trial
            # A search that slides along a limit can miss it by a hair every time: back off from it.
            broken = trial.margins.min(axis=0) < self.margins.least
            caution += broken * (self.margins.least < 0) * self.margins.reserve
            # From the place before rounding, or the search would round to the same design again.
            unrounded = self.margins.by_formula(search.space.values(place[:, None]))[0][..., 0]
            error = trial.margins - unrounded
            correction = Correction(error - caution, place, search.correction.slope)
            search = replace(search, correction=correction)
        return None

    def settle(
        self, search: Search, place: Floats, rounds: int
    ) -> tuple[Candidate, Candidate | None]:
        """Alternate coarse solves with searches near them, until the two agree.

        Gives where that ends, and the best on the way that a solve found to keep every limit.
        """
        reach, last, proven = 0.3, None, []
        for _ in range(rounds if search.needs_correction(place) else 0):
            trial = self.trial(search.design(place), coarse=True)
            if trial is None and last is None:
                break
            if trial is None:
                place, reach = search.polish(last, reach / 3), reach / 3  # type: ignore[arg-type]
                continue
            surprise = trial.error[0] - search.correction.at(place[:, None]).reshape(-1)
            near = trial.margins[0] + np.abs(surprise) < 0.1  # only these can bind
            if last is None:
                slope = self._slope(search, place, trial)
            else:
                slope = _broyden(search.correction, place, surprise)
            search = replace(search, correction=Correction(trial.error[0], place, slope))
            if self.margins.met(trial.margins[..., None]):
                proven.append(Candidate(search, place))
            miss = np.inf if last is None else np.abs(surprise[near]).max(initial=0)
            reach *= 0.6 if _MISLED < miss < np.inf else 1
            last, place = place, search.polish(place, reach)
            if np.abs(place - last).max(initial=0) < 0.9 * reach:
                reach *= 0.6
                if miss < _SETTLED or not len(place):
                    break
        return Candidate(search, place), min(proven, key=lambda each: each.merit, default=None)

    def _slope(self, search: Search, place: Floats, trial: Trial) -> Floats:
        slope = np.zeros((len(self.margins.limits), len(place)))
        error = np.abs(trial.error[0, trial.margins[0] < 0.5]).max(initial=0)
        if error < _FAR_OFF or search.easing:
            return slope
        for axis in np.flatnonzero(~search.space.whole):
            step = np.eye(len(place))[axis] * (_SLOPE_STEP if place[axis] < 0.5 else -_SLOPE_STEP)
            # A step one way may be past solid.
            for each in step, -step:
                other = self.trial(search.space.design(np.clip(place + each, 0, 1)), coarse=True)
                if other is not None:
                    moved = np.clip(place + each, 0, 1)[axis] - place[axis]
                    slope[:, axis] = (other.error[0] - trial.error[0]) / (moved or np.inf)
                    break
        return slope


def _broyden(before: Correction, place: Floats, surprise: Floats) -> Floats:
    """The least change to the slope that explains the surprise. A tiny step explains nothing."""
    assert before.origin is not None and before.slope is not None
    step = place - before.origin
    return before.slope + np.outer(surprise, step) / (step @ step + 0.01**2)
