"""Solve random plastic and preset designs, and hold each to its energy balance and its height.

    python -m benchmarks.plastic_campaign [--designs 40] [--families disc ...] [--level N]

Exits 1 unless 99 % finish and none raises. A finished height that no forming gives is refused with
the most that is possible; that counts as finished only if the design then solves at that height.
"""

import argparse
import re
import sys
import time
import traceback
from collections import Counter
from typing import Any

import numpy as np

import springfem
from benchmarks.random_designs import FAMILIES, Dice, design
from springfem.case import Case
from springfem.core.curves import FemCurve
from springfem.simulation.plasticity import ENERGIES

_STRAINS = (0.003, 0.009)  # at first yield: from a soft stainless strip to the hardest steel
_MOST_POSSIBLE = re.compile(r"leaves (spring\.\w+) .* The most that is possible is ([\d.e+]+)")


def _locks(case: Case) -> bool:
    """Such a spring cannot be preset, and is refused."""
    return any("locks itself" in each for each in case.family.warnings(0.0))


def plastic_design(family: str, number: int) -> Case:
    """An elastic design of the campaign, in steel, whose formula stress passes yield."""
    dice = Dice(99, list(FAMILIES).index(family), number)
    drawn = (design(family, 100 * number + attempt) for attempt in range(100))
    case = next(each for each in drawn if not each.outer_material and not _locks(each))
    case = case.replace({"load.points": 10})
    stresses = springfem.formula(case).formula.stress.values()
    stress = max((np.nanmax(np.abs(each)) for each in stresses), default=np.inf)
    strength = np.clip(stress / dice.between(1.0, 2.0), *(206_000 * np.array(_STRAINS)))
    material = {"yield_strength": float(strength), "hardening_modulus": dice.spread(2000, 30_000)}
    material |= {"hardening_rule": "isotropic"} if dice.chance(0.25) else {}
    if dice.chance(0.35):
        return case.replace({"material": material | {"model": "plastic"}, "load.unload": True})
    travel = case.family.varied(case.family.preset_load).solid_deflection()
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


def _solve(case: Case) -> tuple[springfem.Result, str]:
    try:
        return springfem.solve(case), "ok"
    except springfem.InputError as error:
        if not (found := _MOST_POSSIBLE.search(str(error))):
            raise
    share = case.load.deflection / case.family.solid_deflection()
    lower = case.replace({found[1]: float(found[2]), "load.force": 1e-9})
    deflection = float(share * lower.family.solid_deflection())
    return springfem.solve(lower.replace({"load.deflection": deflection})), "ok when lowered"


def _imbalance(curve: FemCurve) -> float:
    return abs(sum(curve.figures[key] for key in ENERGIES) / curve.figures["energy_J"] - 1)


def attempt(family: str, number: int, level: int | None) -> tuple[str, float]:
    """The status and the energy's imbalance."""
    start, imbalance, detail = time.process_time(), 0.0, ""
    try:
        result, status = _solve(plastic_design(family, number).replace({"mesh.level": level}))
        assert result.fem is not None
        if result.status == "ok":
            imbalance = _imbalance(result.fem)
            detail = f"level {result.fem.level}, energy off by {imbalance:.2%}"
            detail += ", height missed" * any("only roughly" in each for each in result.warnings)
        else:
            status, detail = result.status, result.warnings[0]
    except springfem.InputError as error:
        status, detail = "refused", str(error)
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
    options = parser.parse_args()
    outcomes = [
        attempt(family, options.first + index, options.level)
        for family in options.families
        for index in range(options.designs)
    ]
    counts = Counter(status for status, _ in outcomes)
    print(f"{dict(counts)}; the energy is off by at most {max(off for _, off in outcomes):.2%}")
    finished = counts["ok"] + counts["ok when lowered"]
    return int(bool(counts["raised"]) or finished < 0.99 * len(outcomes))


if __name__ == "__main__":
    sys.exit(main())
