"""Solve random valid designs at default settings, and test the error estimate on some of them.

    python -m benchmarks.campaign [--designs 200] [--estimates 20] [--families disc wave ...]

Exits 1 unless 99.5 % finish, none raises or hangs, and 95 % of the estimates hold. An estimate that
cannot be tested, because either solve falls short, counts as one that does not hold.
"""

import argparse
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import suppress
from itertools import count
from typing import NamedTuple

import numpy as np

import springfem
from benchmarks.random_designs import FAMILIES, design
from springfem.case import Case
from springfem.core.curves import FemCurve
from springfem.simulation.model import layers_at, make_setup

_HANGS = 600  # seconds of CPU for a default solve
_GIVES_UP = 900  # and for one on the finer mesh
_SLOW = 15
_FINER = 3  # levels: cells 3.4 times smaller
_MOST_NUMBERS = 50_000  # in the finer mesh; a larger one is only two levels up
# But a sheet's is at least of the first level with three layers.
_THREE_LAYERS = next(level for level in count() if layers_at(level) > 2)


class Outcome(NamedTuple):
    family: str
    number: int
    status: str
    seconds: float
    detail: str
    estimate: float = np.nan
    error: float = np.nan  # against the much finer mesh

    @property
    def estimate_holds(self) -> bool:
        return self.error <= 2 * self.estimate or self.error < 0.001


def solve_within(case: Case, seconds: float) -> springfem.Result:
    end = time.process_time() + seconds

    def watch(_: str) -> None:
        if time.process_time() > end:
            raise TimeoutError

    return springfem.solve(case, progress=watch)


def _true_error(case: Case, curve: FemCurve) -> tuple[float, int]:
    """The largest change on a much finer mesh, as a share of the peak force, and that level."""
    level = curve.level + _FINER
    level -= make_setup(case.family, level).mesh.points.size > _MOST_NUMBERS
    level = max(level, _THREE_LAYERS * bool(case.family.model_setup(0).sectors))
    with suppress(TimeoutError, springfem.InputError):
        result = solve_within(case.replace({"mesh.level": level}), _GIVES_UP)
        if result.fem and result.status == "ok":
            finer = result.fem.force
            return np.abs(finer - curve.force).max() / np.abs(finer).max(), level
    return np.nan, level


def attempt(family: str, number: int, refine: bool, level: int | None = None) -> Outcome:
    case, start = design(family, number).replace({"mesh.level": level}), time.process_time()
    try:
        result = solve_within(case, _HANGS)
        seconds, curve = time.process_time() - start, result.fem
        assert curve and np.isfinite(curve.force).all()
        if result.status != "ok":
            return Outcome(family, number, result.status, seconds, result.warnings[0])
        detail, error = f"level {curve.level}, {curve.unknowns} unknowns", np.nan
        if level is not None:
            return Outcome(family, number, "ok", seconds, detail)
        assert curve.force_error and curve.force_error <= case.mesh.tolerance
        if refine:
            error, level = _true_error(case, curve)
            detail += f", against level {level}"
        return Outcome(family, number, "ok", seconds, detail, curve.force_error, error)
    except Exception:
        return Outcome(family, number, "raised", 0.0, traceback.format_exc(limit=-2))


def _print(each: Outcome) -> None:
    line = f"{each.family} {each.number}: {each.status} in {each.seconds:.1f} s; {each.detail}"
    if each.estimate > 0:
        line += f"; estimate {each.estimate:.3%}"
    if each.error >= 0:
        line += f", error {each.error:.3%}" + ": a miss" * (not each.estimate_holds)
    print(line, flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=200, help="of each family")
    parser.add_argument("--estimates", type=int, default=20, help="of each family")
    parser.add_argument("--first", type=int, default=0, help="the first design's number")
    parser.add_argument("--families", nargs="+", default=list(FAMILIES), choices=list(FAMILIES))
    parser.add_argument("--workers", type=int)
    parser.add_argument("--level", type=int, help="a fixed mesh, which has no estimate to test")
    options = parser.parse_args()
    estimates = options.estimates if options.level is None else 0
    outcomes, tested = [], []
    with ProcessPoolExecutor(options.workers) as pool:
        jobs = {
            pool.submit(
                attempt, family, options.first + index, index < estimates, options.level
            ): index
            for index in range(options.designs)
            for family in options.families
        }
        for job in as_completed(jobs):
            outcomes.append(each := job.result())
            if is_tested := jobs[job] < estimates:
                tested.append(each)
            if is_tested or each.status != "ok" or each.seconds > _SLOW:
                _print(each)
    for family in options.families:
        mine = [each for each in outcomes if each.family == family]
        median, most = np.percentile([each.seconds for each in mine], [50, 100])
        counts = dict(Counter(each.status for each in mine))
        print(f"{family}: {counts}; median {median:.2f} s, longest {most:.1f} s")
    finished = sum(each.status == "ok" for each in outcomes)
    held = sum(each.estimate_holds for each in tested)
    print(f"{finished} of {len(outcomes)} finish; the estimate holds in {held} of {len(tested)}")
    raised = any(each.status == "raised" for each in outcomes)
    return int(raised or finished < 0.995 * len(outcomes) or held < 0.95 * len(tested))


if __name__ == "__main__":
    sys.exit(main())
