"""The search over free dimensions: the formula proposes, and finite elements decide."""

from dataclasses import replace

import numpy as np

from springfem.core.curves import Floats
from springfem.designer.confirm import Prover, Trial
from springfem.designer.search import Correction, Search
from springfem.designer.space import Space

_SPARE = 2  # further starts, for those that finite elements turn down
_RESTARTS = 2  # of the whole search, with the correction that its best design needed
_AGREED = 0.03  # a correction that moves less than this needs no restart
_NEAR = 0.03  # a limit with more room than this, in the least bad design, is not what binds
_FAR = 0.15  # an eased design that still misses another limit by this is not worth a solve


def free_designs(space: Space, prover: Prover, last_hope: bool) -> tuple[list[Trial], list[Floats]]:
    """Those that are confirmed; if there is none, the margins of those that came nearest."""
    found, search, starts = _within(space, prover)
    wide = Space(prover.margins.need, wide=True)
    if not found and wide.free != space.free:
        prover.progress("Searching other proportions")
        found, search, starts = _within(wide, prover)
    if found or not starts or not last_hope:
        return found, []
    prover.progress("Looking for the limit that binds")
    nearest = [(search, starts[0]), *_eased(search, starts[0], prover)]
    margins = [each.evaluate(place[:, None])[0] for each, place in nearest]
    for (each, place), room in zip(nearest[1:], margins[1:], strict=True):
        # With one limit's room as its goal, a search may come on a design that keeps them all.
        if prover.margins.met(room) and (trial := prover.correct(each, place)):
            return [trial], []
    return [], margins


def _within(space: Space, prover: Prover) -> tuple[list[Trial], Search, list[Floats]]:
    """The best start is tried by finite elements whatever the formula says of it."""
    count = prover.margins.need.goal.count
    search, starts = _starts(Search(space, prover.margins, Correction()), prover, count + _SPARE)
    found: list[Trial] = []
    for index, start in enumerate(starts):
        hopeless = not prover.margins.met(search.evaluate(start[:, None])[0] + 2 * _AGREED)
        if len(found) == count or (hopeless and index):
            break
        found += filter(None, [prover.correct(search, start)])
    return found, search, starts


def _starts(search: Search, prover: Prover, count: int) -> tuple[Search, list[Floats]]:
    """The best places, and the search with the correction that was found at the first of them."""
    for restart in range(_RESTARTS + 1):
        prover.progress("Searching by the formula")
        starts = search.best(count)
        if not starts or restart == _RESTARTS or _is_far(search, starts[0]):
            break
        if not search.needs_correction(starts[0]):
            break
        trial = prover.trial(search.design(starts[0]), coarse=True)
        if trial is None:
            break
        moved = np.abs(trial.error[0] - search.correction.offset)[trial.margins[0] < 0.5]
        search = replace(search, correction=Correction(trial.error[0]))
        if moved.max(initial=0) < _AGREED:
            break
    return search, starts


def _is_far(search: Search, place: Floats) -> bool:
    return bool(search.easing) and search.shortfall(place) > _FAR


def _eased(search: Search, least_bad: Floats, prover: Prover) -> list[tuple[Search, Floats]]:
    """The best design with each limit eased that is tight in the least bad, or bounds the space."""
    margins, found = search.margins, []
    room = search.evaluate(least_bad[:, None])[0].min(axis=(0, 2))
    pairs = zip(margins.keys, room, strict=True)
    for key in dict.fromkeys(key for key, at in pairs if at < _NEAR or key.endswith("er_diameter")):
        eased = replace(search, space=Space(margins.need, key, search.space.wide), easing=key)
        eased, starts = _starts(eased, prover, 1)
        for place in starts:
            if not _is_far(eased, place):
                eased, place = prover.settle(eased, place, rounds=2)[0]
            found.append((replace(eased, easing=""), place))
    return found
