"""The loop between the two working points."""

from typing import Any

from springfem.springs.family import Family
from springfem.springs.formula import formula_force, formula_work

RETURN_FORCE, LOST, DAMPING = "preload_return_force_N", "cycle_energy_lost_J", "cycle_damping"


def loop_figures(return_force: float, work_in: float, work_out: float) -> dict[str, float]:
    """From the force at the preload on the way back, and the work (N mm) of the two strokes."""
    lost = work_in - work_out
    figures = {RETURN_FORCE: return_force, LOST: lost / 1000}
    figures |= {DAMPING: lost / work_in} if work_in > 0 else {}
    return {key: float(value) for key, value in figures.items()}


def formula_loop(family: Family[Any], preload: float, top: float) -> dict[str, float]:
    """The force jumps between the formula's two branches. Nothing, if they are one."""
    work_in, work_out = (
        formula_work(family, top, unloading) - formula_work(family, preload, unloading)
        for unloading in (False, True)
    )
    back = formula_force(family, preload, True)
    if work_in == work_out or formula_force(family, top, True) <= 0:  # or the taper locks
        return {}
    return loop_figures(back, work_in, work_out)
