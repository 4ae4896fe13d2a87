"""The search over standard discs and their stacks."""

import numpy as np

from springfem.core.curves import Floats
from springfem.designer.confirm import Prover, Trial
from springfem.designer.need import Need
from springfem.designer.scale import Scale
from springfem.springs.design_space import StandardSize

_MOST_TRIALS = 60
_UNTRIED = 0.15  # the formula may be off by this much, in force or stress
_TRIED = 0.02  # and by this, once corrected on the same set of discs


def _fits(size: StandardSize, need: Need) -> bool:
    """Whether it is within the ranges and the stock sizes that the need gives for [spring]."""
    return all(
        need.allows(key, size.dimensions.get(key.removeprefix("spring."), 0.0))
        for key in need.ranges
        if key.startswith("spring.")
    )


def allowed_sizes(need: Need) -> list[StandardSize]:
    return [size for size in need.standard if _fits(size, need)]


def stacks(need: Need, sizes: list[StandardSize]) -> dict[str, Floats]:
    """Every size in every stack, as a batch."""
    series = need.ranges.get("stack.series", (1, need.largest_stack[0]))
    parallel = need.ranges.get("stack.parallel", (1, need.largest_stack[1]))
    counts = [
        np.array(need.stock.get(key) or np.arange(low, high + 1))
        for key, (low, high) in (("stack.series", series), ("stack.parallel", parallel))
    ]
    index, *counts = (each.ravel() for each in np.meshgrid(np.arange(len(sizes)), *counts))
    assert need.design_space.catalogue is not None
    rows = [need.design_space.catalogue.batch_row(size) for size in sizes]
    batch = {f"spring.{key}": np.array([row[key] for row in rows])[index] for key in rows[0]}
    return batch | {"stack.series": counts[0], "stack.parallel": counts[1], "index": index}


def standard_designs(need: Need, prover: Prover) -> tuple[list[Trial], list[Floats]]:
    """The best that are confirmed, and the margins of all, corrected where elements have run."""
    sizes, margins = allowed_sizes(need), prover.margins
    batch = stacks(need, sizes)
    index, parallel = batch.pop("index"), batch["stack.parallel"]
    parts = [
        margins.by_formula({key: values[chunk] for key, values in batch.items()})
        for chunk in np.array_split(np.arange(len(index)), len(index) // 5000 + 1)
    ]
    formula, goal = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    material = need.base.material
    if exempt := material.is_standard_steel and not material.has_own("yield_strength"):
        formula = margins.without_static(formula)
    unsure = margins.by_elements & ~(margins.is_window & (exempt and _within_catalogue(need)))
    best, doubt = formula.copy(), unsure[:, None] * np.full(len(index), _UNTRIED)
    found: list[Trial] = []
    hopeful, trials = np.flatnonzero(margins.met(best + doubt)), 0
    for at in hopeful[goal[hopeful].argsort(kind="stable")]:
        if len(found) == need.goal.count or trials == _MOST_TRIALS:
            break
        if not _may_meet(prover, best[..., at], doubt[:, at]):
            continue
        size, trials = sizes[index[at]], trials + 1
        values = {f"spring.{key}": value for key, value in size.dimensions.items()}
        values |= {key: batch[key][at].item() for key in ("stack.series", "stack.parallel")}
        trial = prover.trial(values | {"spring.size": size.name})
        if trial is None:
            continue
        alike = (index == index[at]) & (parallel == parallel[at])
        best[..., alike] = formula[..., alike] + trial.error[..., None]
        doubt[:, alike] = unsure[:, None] * _TRIED
        if prover.passes(trial, margins.without_static(trial.margins) if exempt else None):
            found.append(trial)
    return found, [best]


def _within_catalogue(need: Need) -> bool:
    """Whether every disc is loaded as in its catalogue, whose force is the formula's."""
    handbook = need.family_class.handbook_class
    rated = handbook.rated_travel if handbook else None
    furthest = need.top / 100 if need.scale is Scale.PERCENTAGE else need.most_travel
    return bool(rated and furthest <= rated.fraction and not need.base.load.needs_lines)


def _may_meet(prover: Prover, margins: Floats, doubt: Floats) -> bool:
    """An error in the force moves both ends of a window alike: what one gains the other loses."""
    limits = list(prover.margins.limits.values())
    way = np.array([(limit.name == "force_N") * (1 if limit.least else -1) for limit in limits])
    in_force = doubt[way != 0].max()
    shifts = np.linspace(-1, 0.3, 27) * in_force  # elements mostly give less than the formula
    loose = np.where(way == 0, doubt, min(in_force, _TRIED))[:, None]
    return bool(np.any(prover.margins.met(margins[..., None] + way[:, None] * shifts + loose)))
