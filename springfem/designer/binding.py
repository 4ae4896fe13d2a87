"""Why nothing fits: the limits that would have to give."""

from dataclasses import dataclass, replace

import numpy as np

from springfem.core.amounts import System, figure
from springfem.core.curves import Floats
from springfem.core.units import display
from springfem.designer.margins import TO_SOLID, Margins
from springfem.report.summary import percent
from springfem.springs.limits import DECADES, Life, Limit


@dataclass(frozen=True)
class Binding:
    """`key` is that of the need, or the name of a handbook rule. `name` ends in its unit.

    `alone` says that easing this one would do. `best` is then about the nearest that a design
    comes to the limit while it keeps all the others.
    """

    key: str
    name: str
    limit: float | None
    best: float | None
    alone: bool

    def words(self, system: System) -> str:
        words, unit, factor = display(self.name, system)
        title = self.key if self.key != self.name else f"the handbook's rule on {words}"
        if self.limit is None or self.best is None:
            return title
        limit, best = (f"{figure(x * factor)} {unit}".strip() for x in (self.limit, self.best))
        if self.name == "force_N":
            gap = percent(abs(self.best / self.limit - 1))
            return f"{title}, whose bound of {limit} the best design misses by about {gap}"
        return f"{title}, which is {limit}; the rest of the need takes about {best}"


def binding_limits(margins: Margins, pools: list[Floats]) -> list[Binding]:
    """From the margins of many designs. The limit that has to give least comes first."""
    if not pools:
        return []
    pool = np.concatenate(pools, axis=-1)
    worst = pool.min(axis=0)[:, np.isfinite(pool).all(axis=(0, 1))]
    broken, keys = worst < margins.least[:, None], np.array(margins.keys)
    worst, broken = (each[:, broken.any(axis=0)] for each in (worst, broken))
    if not worst.size:
        return []
    found = []
    for key in dict.fromkeys(margins.keys):
        if (alone := ~broken[keys != key].any(axis=0)).any():
            design = worst[:, alone][:, worst[keys == key][:, alone].min(axis=0).argmax()]
            found.append(_binding(margins, key, design, alone=True))
    if not found:
        least_bad = worst.min(axis=0).argmax()
        together = dict.fromkeys(keys[broken[:, least_bad]].tolist())
        found = [_binding(margins, key, worst[:, least_bad], alone=False) for key in together]
        found = [(margin, replace(each, best=None)) for margin, each in found]
        found = [each for each in found if not each[1].key.startswith(TO_SOLID)] or found
    return [binding for _, binding in sorted(found, key=lambda each: -each[0])]


def _binding(margins: Margins, key: str, design: Floats, alone: bool) -> tuple[float, Binding]:
    row = np.where(np.array(margins.keys) == key, design, np.inf).argmin()
    limit: Limit = list(margins.limits.values())[row]
    margin = float(design[row])
    if np.ndim(limit.limit):  # it differs from design to design
        return margin, Binding(key, limit.name, None, None, alone)
    bound = float(limit.limit)
    best: float | None = bound * float(np.exp(margin if limit.least else -margin))
    if isinstance(limit, Life):
        life = min(bound, limit.cycles[1]) * 10 ** (DECADES * margin)
        best = life if life >= limit.cycles[0] and limit.room is None else None
    return margin, Binding(key, limit.name, bound, best, alone)
