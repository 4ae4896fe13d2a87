"""Solve random valid designs at default settings, and test the error estimates on some of them.

    python -m benchmarks.campaign [--seed 0] [--designs 200] [--estimates 20]
                                  [--families disc wave ...] [--parts finish estimates] [--level N]

Exits 1 if a design raises or hangs, or unless 99.8 % finish, 97 % of the force's estimates hold and
95 % of the peak stress's. An estimate that cannot be tested, because either solve falls short,
counts as one that does not hold.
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
from springfem.core.curves import SPRING_FORCE, FemCurve
from springfem.simulation.model import layers_at, make_setup

_HANGS = 600  # seconds of CPU for a default solve
_GIVES_UP = 900  # and for one on the finer mesh
_SLOW = 15
_FINER = 3  # levels: cells 3.4 times smaller
_MOST_NUMBERS = 50_000  # in the finer mesh; a larger one is only two levels up
# But a sheet's is at least of the first level with three layers.
_THREE_LAYERS = next(level for level in count() if layers_at(level) > 2)
_PER_SEED = 1_000_000  # designs are numbered on from the seed times this
_FINISH = 0.998


class Test(NamedTuple):
    """Of an estimate, against a much finer mesh."""

    estimate: float = np.nan
    error: float = np.nan


class Rule(NamedTuple):
    """An estimate holds if the error is within twice it, or is `negligible`."""

    negligible: float
    needed: float  # the fraction of estimates that must hold

    def holds(self, test: Test) -> bool:
        return test.error <= 2 * test.estimate or test.error < self.negligible


RULES = {"force": Rule(0.001, 0.97), "peak stress": Rule(0.005, 0.95)}


class Outcome(NamedTuple):
    family: str
    number: int
    status: str
    seconds: float
    detail: str
    tests: tuple[Test, ...] = (Test(), Test())  # in the order of RULES


def solve_within(case: Case, seconds: float) -> springfem.Result:
    end = time.process_time() + seconds

    def watch(_: str) -> None:
        if time.process_time() > end:
            raise TimeoutError

    return springfem.solve(case, progress=watch)


def _finer(case: Case, curve: FemCurve) -> FemCurve | None:
    level = curve.level + _FINER
    level -= make_setup(case.family, level).mesh.points.size > _MOST_NUMBERS
    level = max(level, _THREE_LAYERS * bool(case.family.model_setup(0).sectors))
    with suppress(TimeoutError, springfem.InputError):
        result = solve_within(case.replace({"mesh.level": level}), _GIVES_UP)
        return result.fem if result.status == "ok" else None
    return None


def _true_errors(curve: FemCurve, finer: FemCurve) -> tuple[float, float]:
    """Pressed solid, it is the spring's own force that has an estimate."""
    force, true = (each.curves.get(SPRING_FORCE, each.force) for each in (curve, finer))
    stress = abs(curve.peak_stress.value / finer.peak_stress.value - 1)
    return np.abs(true - force).max() / np.abs(true).max(), stress


def attempt(family: str, number: int, refine: bool, level: int | None = None) -> Outcome:
    case, start = design(family, number).replace({"mesh.level": level}), time.process_time()
    try:
        result = solve_within(case, _HANGS)
        seconds, curve = time.process_time() - start, result.fem
        assert curve and np.isfinite(curve.force).all()
        if result.status != "ok":
            return Outcome(family, number, result.status, seconds, result.assessment.shortfall)
        detail, errors = f"level {curve.level}, {curve.unknowns} unknowns", (np.nan, np.nan)
        if level is not None:
            return Outcome(family, number, "ok", seconds, detail)
        assert curve.force_error and curve.force_error <= case.mesh.tolerance
        if refine and (finer := _finer(case, curve)):
            errors, detail = _true_errors(curve, finer), f"{detail}, against level {finer.level}"
        estimates = curve.force_error, curve.peak_stress.error or np.nan
        return Outcome(family, number, "ok", seconds, detail, tuple(map(Test, estimates, errors)))
    except Exception:
        return Outcome(family, number, "raised", 0.0, traceback.format_exc(limit=-2))


def _print(each: Outcome) -> None:
    line = f"{each.family} {each.number}: {each.status} in {each.seconds:.1f} s; {each.detail}"
    for (name, rule), test in zip(RULES.items(), each.tests, strict=True):
        if test.estimate > 0 or test.error >= 0:
            line += f"; {name} {test.estimate:.2%}"
        if test.error >= 0:
            line += f", true {test.error:.2%}" + " (a miss)" * (not rule.holds(test))
    print(line, flush=True)


def _passes(outcomes: list[Outcome], tested: list[Outcome]) -> bool:
    """Prints the totals."""
    for family in dict.fromkeys(each.family for each in outcomes):
        mine = [each for each in outcomes if each.family == family]
        median, most = np.percentile([each.seconds for each in mine], [50, 100])
        counts = dict(Counter(each.status for each in mine))
        close = sum(each.tests[1].estimate <= 0.02 for each in mine)
        print(f"{family}: {counts}; median {median:.2f} s, longest {most:.1f} s; ", end="")
        print(f"the peak stress's estimate is within 2 % in {close}")
    finished = sum(each.status == "ok" for each in outcomes)
    print(f"{finished} of {len(outcomes)} finish")
    passes = finished >= _FINISH * len(outcomes) and all(x.status != "raised" for x in outcomes)
    for index, (name, rule) in enumerate(RULES.items() if tested else ()):
        held = sum(rule.holds(each.tests[index]) for each in tested)
        print(f"The estimate of the {name} holds in {held} of {len(tested)}")
        passes &= held >= rule.needed * len(tested)
    return passes


def main() -> int:
    parts = ["finish", "estimates"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="each gives other designs")
    parser.add_argument("--designs", "--count", type=int, default=200, help="of each family")
    parser.add_argument("--estimates", type=int, default=20, help="of those, tested")
    parser.add_argument("--first", type=int, default=0, help="the first design's number")
    parser.add_argument("--families", nargs="+", default=list(FAMILIES), choices=list(FAMILIES))
    parser.add_argument("--parts", nargs="+", default=parts, choices=parts)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--level", type=int, help="a fixed mesh, which has no estimate to test")
    options = parser.parse_args()
    tests = "estimates" in options.parts and options.level is None
    to_test = min(options.estimates, options.designs) if tests else 0
    first = options.seed * _PER_SEED + options.first
    outcomes, tested = [], []
    with ProcessPoolExecutor(options.workers) as pool:
        jobs = {
            pool.submit(attempt, family, first + index, index < to_test, options.level): index
            for index in range(options.designs if "finish" in options.parts else to_test)
            for family in options.families
        }
        for job in as_completed(jobs):
            outcomes.append(each := job.result())
            if is_tested := jobs[job] < to_test:
                tested.append(each)
            if is_tested or each.status != "ok" or each.seconds > _SLOW:
                _print(each)
    return int(not _passes(outcomes, tested))


if __name__ == "__main__":
    sys.exit(main())
