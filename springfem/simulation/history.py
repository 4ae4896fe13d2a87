"""The fields at every point of a curve: kept from the solve, or found again from it."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from springfem.core.curves import Floats
from springfem.core.fields import Fields, Mounting, Snapshot
from springfem.simulation.load_path import LoadPath
from springfem.simulation.readings import most_snapshots, state_data
from springfem.springs.family import Family


class _Recipe(NamedTuple):
    """All that it takes to follow a load path again. Unlike the path, it is small and pickles."""

    family: Family
    level: int
    layers: int
    deflections: Floats
    preset: "_Recipe | None"

    @classmethod
    def of(cls, path: LoadPath) -> "_Recipe":
        preset = cls.of(path.preset) if path.preset else None
        return cls(path.family, path.level, path.layers, path.deflections, preset)

    def follow(self, kept: range) -> LoadPath:
        preset = self.preset.follow(range(0)) if self.preset else None
        path = LoadPath(self.family, self.level, lambda _: None, self.layers, preset)
        return path.follow(self.deflections, kept=kept)


def _snapshots(path: LoadPath) -> dict[int, Snapshot]:
    return {index: each.snapshot for index, each in enumerate(path.readings()) if each.snapshot}


@dataclass
class Recorded:
    """The history of one load path. A point that was not kept is solved again, with those near."""

    travels: Floats
    kept: dict[int, Snapshot]
    recipe: _Recipe | None  # if not all were kept
    _solved_again: dict[int, Snapshot] = field(default_factory=dict)

    @property
    def at_hand(self) -> list[int]:
        return list(self.kept)

    def at(self, point: int) -> Snapshot:
        if point in self.kept:
            return self.kept[point]
        if point not in self._solved_again:
            assert self.recipe is not None
            count = most_snapshots(len(self.kept[0].displacement))
            first = point - point % count
            with threadpool_limits(1):
                path = self.recipe.follow(range(first, first + count))
            self._solved_again = _snapshots(path)
        return self._solved_again[point]


@dataclass(frozen=True)
class Interpolated:
    """The history of a set in a progressive stack: straight between its points, as its curve is."""

    own: Recorded
    positions: Floats  # of the stack's points among the set's own, as fractional indices

    @property
    def travels(self) -> Floats:
        return np.interp(self.positions, np.arange(len(self.own.travels)), self.own.travels)

    @property
    def at_hand(self) -> range:
        return range(len(self.positions))

    def at(self, point: int) -> Snapshot:
        whole, fraction = divmod(float(self.positions[point]), 1)
        before = self.own.at(int(whole))
        if not fraction:
            return before
        after = self.own.at(int(whole) + 1)

        def between(first: Floats, second: Floats) -> Floats:
            return first + fraction * (second - first)

        return Snapshot(
            before.travel + fraction * (after.travel - before.travel),
            between(before.displacement, after.displacement),
            between(before.stress, after.stress),
            {key: between(each, after.variables[key]) for key, each in before.variables.items()},
            before.peak + fraction * (after.peak - before.peak),
            after.peak_place,
        )


def read_fields(path: LoadPath) -> Fields:
    """Of the path as it was last followed."""
    assert path.deepest is not None
    family, setup, kept = path.family, path.setup, _snapshots(path)
    travels = np.array([point.deflection for point in path.points]) / family.series
    mounting = Mounting(
        setup.lines,
        setup.planes,
        stacked=int(family.series // family.inputs.stack.series),
        nested=1 if setup.planes else int(family.parallel // setup.springs),  # rings stand apart
        unloaded=path.start.displacement if path.start else None,
    )
    history = Recorded(travels, kept, _Recipe.of(path) if len(kept) < len(travels) else None)
    data = state_data(setup.mesh.points, path.deepest)
    return Fields(setup.mesh, setup.sectors, path.deepest.displacement, data, mounting, history)


def fields_in_stack(fields: Fields | None, positions: Floats) -> Fields:
    """A set's fields, with the points of its stack, which lie at these indices among its own."""
    assert fields is not None
    assert isinstance(fields.history, Recorded)
    return replace(fields, history=Interpolated(fields.history, positions))
