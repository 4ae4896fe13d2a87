"""Solve random plastic and preset designs, and hold each to its energy balance and its height.

    python -m benchmarks.plastic_campaign [--designs 40] [--families disc ...] [--level N]

Exits 1 unless 99 % finish and none raises. A finished height that no forming gives is refused with
the most that is possible; that counts as finished only if the design then solves at that height.
"""

import argparse
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import count
from typing import Any

import numpy as np

import springfem
from benchmarks.campaign import solve_within
from benchmarks.random_designs import FAMILIES, Dice, design
from springfem.case import Case
from springfem.core.curves import FemCurve
from springfem.simulation.plasticity import ENERGIES
from springfem.simulation.stages import CannotBeFormed

_STRENGTHS = (600, 1850)  # MPa: from a soft stainless strip to the hardest steel


def _has(result: springfem.Result, code: str) -> bool:
    return any(each.code == code for each in result.assessment.findings)


def _locks(case: Case) -> bool:
    """Such a spring cannot be preset, and is refused."""
    return _has(springfem.formula(case), "taper_locks")


def _stress(case: Case, is_preset: bool) -> float:
    """The formula's highest on the first stroke. A clover has none, and gets the hardest steel."""
    deflection = max(case.load.deflection, 0.98 * case.family.solid_deflection() * is_preset)
    stresses = springfem.formula(case, deflection=float(deflection)).formula.stress.values()
    return max((np.nanmax(np.abs(each)) for each in stresses), default=2 * _STRENGTHS[1])


def plastic_design(family: str, number: int) -> Case:
    """A design of the elastic campaign, whose formula stress is one to two times its yield."""
    dice = Dice(99, list(FAMILIES).index(family), number)
    is_preset, overload = dice.chance(0.65), dice.between(1.0, 2.0)
    for attempt in count(1000 * number):
        case = design(family, attempt).replace({"load.points": 10})
        if not (case.outer_material or _locks(case)):
            stress = _stress(case, is_preset)
            if _STRENGTHS[0] <= stress <= 2 * _STRENGTHS[1]:
                break
    strength = np.clip(stress / overload, *_STRENGTHS)
    material = {"yield_strength": float(strength), "hardening_modulus": dice.spread(2000, 30_000)}
    material |= {"hardening_rule": "isotropic"} if dice.chance(0.25) else {}
    if not is_preset:
        return case.replace({"material": material | {"model": "plastic"}, "load.unload": True})
    travel = case.family.varied(case.family.forming.load).solid_deflection()
    share = case.load.deflection / case.family.solid_deflection()
    preset: dict[str, Any] = {"to": "flat"}
    if share > 1 or dice.chance(0.3):
        preset = {"deflection": float(travel * (share if share > 1 else dice.between(share, 1)))}
    changes = {"material": material, "preset": preset}
    if dice.chance(0.4):  # its travel shrinks by a set that is not yet known
        preset["dimensions"] = "formed"
        changes["load.deflection"] = min(
            case.load.deflection, 0.25 * case.family.solid_deflection()
        )
    return case.replace(changes)


def _solve(case: Case, seconds: float) -> tuple[springfem.Result, str]:
    try:
        return solve_within(case, seconds), "ok"
    except CannotBeFormed as error:
        if error.possible is None:
            raise
        possible = {error.key: float(f"{error.possible:.4g}")}  # as its message offers
    share = case.load.deflection / case.family.solid_deflection()
    lower = case.replace(possible | {"load.force": 1e-9})
    deflection = float(share * lower.family.solid_deflection())
    return solve_within(lower.replace({"load.deflection": deflection}), seconds), "ok when lowered"


def _imbalance(curve: FemCurve) -> float:
    return abs(sum(curve.figures[key] for key in ENERGIES) / curve.figures["energy_J"] - 1)


def attempt(family: str, number: int, level: int | None, seconds: float) -> tuple[str, float]:
    """The status and the energy's imbalance."""
    start, imbalance, detail = time.process_time(), 0.0, ""
    try:
        result, status = _solve(
            plastic_design(family, number).replace({"mesh.level": level}), seconds
        )
        assert result.fem is not None
        if result.status == "ok":
            imbalance = _imbalance(result.fem)
            detail = f"level {result.fem.level}, energy off by {imbalance:.2%}"
            detail += ", height missed" if _has(result, "height_missed") else ""
        else:
            status, detail = result.status, result.assessment.shortfall
    except springfem.InputError as error:
        status, detail = "refused", str(error)
    except TimeoutError:
        status = "given up"
    except Exception:
        status, detail = "raised", traceback.format_exc(limit=-2)
    print(
        f"{family} {number}: {status} in {time.process_time() - start:.1f} s; {detail}", flush=True
    )
    return status, imbalance


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", type=int, default=40, help="of each family")
    parser.add_argument("--first", type=int, default=0, help="the first design's number")
    parser.add_argument("--families", nargs="+", default=list(FAMILIES), choices=list(FAMILIES))
    parser.add_argument("--level", type=int, help="a fixed mesh.level, in place of refinement")
    parser.add_argument("--seconds", type=float, default=600, help="of CPU, for one solve")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    with ProcessPoolExecutor(options.workers) as pool:
        jobs = [
            pool.submit(attempt, family, options.first + index, options.level, options.seconds)
            for index in range(options.designs)
            for family in options.families
        ]
    outcomes = [job.result() for job in jobs]
    counts = Counter(status for status, _ in outcomes)
    print(f"{dict(counts)}; the energy is off by at most {max(off for _, off in outcomes):.2%}")
    finished = counts["ok"] + counts["ok when lowered"]
    return int(bool(counts["raised"]) or finished < 0.99 * len(outcomes))


if __name__ == "__main__":
    sys.exit(main())
