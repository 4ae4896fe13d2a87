"""One mesh taken along the load path."""

from collections.abc import Container
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np
import scipy  # which loads its slow `optimize` only when that is used

import fem
from fem.arrays import Bools
from springfem.core.curves import Floats
from springfem.core.messages import Message
from springfem.core.progress import Progress
from springfem.simulation.model import (
    height_lost,
    layers_at,
    loaded_at_edges,
    make_model,
    make_setup,
    settled,
    touching,
)
from springfem.simulation.readings import Readings, StateReader, Step, points_to_keep
from springfem.simulation.release import NO_FORCE, Release
from springfem.springs.family import Family
from springfem.springs.formula import Unreachable
from springfem.springs.presetting import height_setting, with_setting

_KEPT_CELLS = 100_000  # states times cells that may wait unread, in case this mesh is not the last
_CRUSHED = 0.99 * (1 + 1e-9)  # of the travel to solid
_ROLLED = 1e-3  # of a sheet's height: nodes nearer to a plate only widen its first line of contact
_SEARCH_STEPS = 24
_LONG_STEPS = 8  # times the usual, to preset a section: nobody reads that work, with its corners
_ALMOST = 0.995  # a stop just short of the end makes the rate there a tangent, not a chord


class Point(NamedTuple):
    """Of the whole spring or stack; work in N mm."""

    deflection: float
    force: float
    rate: float
    work: float
    stable: bool


class LoadPath:
    """One stage. It starts unstrained, or where `preset` was released; `Stages` sees to that."""

    def __init__(
        self,
        family: Family,
        level: int,
        progress: Progress,
        layers: int | None = None,
        preset: "LoadPath | None" = None,
    ) -> None:
        self.family, self.level, self._progress, self.preset = family, level, progress, preset
        self.is_presetting = family.seating.being_preset
        self.layers = layers or layers_at(level, family.inputs.is_plastic)
        self.formed = with_setting(family, height_setting(preset.family)) if preset else family
        self.setup = make_setup(self.formed, level, self.layers)
        self.model = make_model(self.formed, self.setup)
        self.start = preset.released if preset else None
        self.earlier_set, self._room = 0.0, np.inf  # of one spring
        if self.start:
            self.earlier_set = height_lost(self.model, self.start)
            self.model = touching(self.model, self.start)
            if family.support == "plates":
                self._room = self.formed.solid_deflection() - self.earlier_set
        if family.seating.edge_loaded:
            with suppress(fem.NoEquilibrium):  # `follow` then stops there too, and says why
                travel = family.solid_deflection()
                self.model = loaded_at_edges(self.model, travel, self.start)
        self.force_scale = max(self.setup.sectors, 1) * family.parallel / self.setup.springs
        self.unknowns = 0
        self.deflections = np.zeros(1)
        self.points: list[Point] = []
        self.failure: str | None = None
        self.deepest: fem.State | None = None
        self.stuck: fem.State | None = None  # where friction held it while the load went away
        self.released: fem.State | None = None  # with the plastic model: where the force was gone
        self._at_rest: Step | None = None
        self._reader = StateReader(self.setup, self.model)
        self._readings: list[Step | Readings] = []

    @property
    def force(self) -> Floats:
        return np.array([point.force for point in self.points])

    @property
    def own_set(self) -> float:
        """What this stage took off one spring's height, if it was released."""
        return self.released.load if self.released else 0.0

    @property
    def total_set(self) -> float:
        """Of the whole, since it was formed."""
        return float((self.earlier_set + self.own_set) * self.family.series)

    @property
    def travel(self) -> float:
        """Of the whole: to solid, or as far as it is taken."""
        return float(max(self.family.solid_deflection() * self.family.series, *self.deflections))

    @property
    def is_crushed(self) -> Bools:
        """At which points plates squeeze the metal as its cells allow, which no mesh settles."""
        family = self.family
        is_solid = np.asarray(family.is_solid(self.deflections)) & (not family.seating.edge_loaded)
        is_past = self.deflections > _CRUSHED * family.solid_deflection() * family.series
        return is_solid & (family.inputs.is_plastic | (is_past & bool(self.setup.sectors)))

    @property
    def rolls(self) -> bool:
        """Whether a plate has come to press on nodes that it did not touch at first."""
        assert self.deepest is not None
        heights = self.model.points[:, -1] + (self.start.displacement[:, -1] if self.start else 0)
        return any(
            np.abs(heights[touch.nodes[touch.normal > 0]] - plate.height).max(initial=0.0)
            > (_ROLLED if self.setup.sectors else 1e-6) * np.ptp(heights)
            for plate, touch in zip(self.model.contacts, self.deepest.contacts, strict=True)
            if isinstance(plate, fem.Plate)
        )

    @property
    def rubbing_nodes(self) -> int:
        """Of a solid, pressed with friction: each costs the solver three unit loads a factor."""
        if not (self.deepest and self.family.load.friction and self.setup.sectors):
            return 0
        return sum(int(np.count_nonzero(touch.normal)) for touch in self.deepest.contacts)

    def readings(self) -> list[Readings]:
        return [self.reading(index) for index in range(len(self.points))]

    def reading(self, index: int) -> Readings:
        found = self._readings[index]
        if isinstance(found, Step):
            found = self._readings[index] = self._reader.read(found)
        return found

    def residual_stress(self) -> dict[str, float]:
        """After the last release: this stage's, or the presetting's."""
        return (self._reader.read(self._at_rest) if self._at_rest else self.reading(0)).stress

    def plastic_strain(self) -> float:
        assert self.deepest is not None
        return self._reader.plastic_strain(self.released or self.deepest)

    def _solver(self, span: float) -> fem.Solver:
        return fem.Solver(self.model, span, start=self.start)

    def follow(
        self, deflections: Floats, stride: float = 1, kept: Container[int] | None = None
    ) -> "LoadPath":
        """Solve at each deflection of the whole, until one fails. `stride` lengthens the steps.

        The readings hold the whole field at the points in `kept`, or at as many as have room.
        """
        kept = points_to_keep(deflections, len(self.model.points)) if kept is None else kept
        series, reversal = self.family.series, deflections.argmax()
        loads = np.minimum(deflections / series, self._room)
        stride = _LONG_STEPS if self.is_presetting and not self.setup.sectors else stride
        solver = self._solver(stride * loads.max())
        release = Release(solver, self.setup) if self.family.inputs.is_plastic else None
        self.unknowns, self.points, self._readings, self.deepest = solver.unknowns, [], [], None
        self.deflections, self.failure, self.stuck = deflections, None, None
        self.released = self._at_rest = None
        self._reader.restart()
        if self.preset and self.start:
            self._reader.resume(self.preset._reader, self.start)
        keep = len(deflections) * len(self.setup.mesh.cells[0].data) <= _KEPT_CELLS
        for index, deflection in enumerate(deflections):
            self._progress(
                f"Mesh level {self.level}, {self.unknowns:,} unknowns: "
                f"point {index} of {len(deflections) - 1}"
            )
            try:
                if index and self.preset and self.preset.failure:
                    raise fem.NoEquilibrium(self.preset.failure)
                if index == reversal and not self.is_presetting:
                    solver.advance(max(loads[index - 1], _ALMOST * loads[index]))
                if index > reversal and release:
                    state = self._unload(solver, release, loads[index])
                else:
                    state = self.stuck or self._advance(solver, loads[index])
            except fem.NoEquilibrium as error:
                self.failure = str(error)
                if index or self.start is None:
                    break
                # A curve has at least its first point.
                state = replace(self.start, load=0.0, work=0.0, friction_work=0.0)
            if not index and self.preset:  # a release leaves the iterations' noise
                noise = NO_FORCE * self.preset.force.max() / self.force_scale
                state = replace(state, force=0.0) if abs(state.force) <= noise else state
            if release:
                release.follow(state)
            elif (
                self.setup.planes and self.deepest and state.force < -NO_FORCE * self.deepest.force
            ):
                state = self.stuck = self._where_it_sticks(index)
            if self.is_presetting and self.released:
                deflection = state.load * series
            work = self._work(state, solver.dissipative)
            force, rate, work = self.force_scale * np.array([state.force, state.rate, work])
            self.points.append(Point(deflection, force, rate / series, work * series, state.stable))
            if self.is_presetting:  # most are trials, whose stresses nobody reads
                self._reader.defer(state)
            else:
                step = self._reader.advance(state)
                if index in kept:
                    self._readings.append(step if keep else self._reader.read(step))
                else:
                    self._readings.append(replace(self._reader.read(step), snapshot=None))
            if self.deepest is None or state.load > self.deepest.load:
                self.deepest = state
            if self.failure or (self.is_presetting and self.released):
                break
        if self.is_presetting and not (self.released or self.failure):
            self.failure = "it does not come back to a force of zero"
        return self

    def _advance(self, solver: fem.Solver, load: float) -> fem.State:
        return solver.advance(load, not self.family.inputs.mesh.symmetry)

    def _unload(self, solver: fem.Solver, release: Release, load: float) -> fem.State:
        """A step after the reversal. Only lines pull; a presetting ends where the force is gone."""
        if self.released is None:
            if (free := release.on_the_way_to(load)) is None:
                return self._advance(solver, load)
            self.released = settled(self.setup, self.model, free)
            if self.is_presetting:
                return self.released
            self._at_rest = self._reader.advance(self.released)
        if (self.setup.lines and not self.setup.planes) or load > self.released.load:
            return self._advance(solver, load)
        return replace(self.released, rate=0.0)

    def _work(self, state: fem.State, dissipative: bool) -> float:
        """A long stack's loop is so thin that the error of summing the force would swamp it."""
        rubs_in_part = self.family.seating.rubbing_fraction(self.family.series) < 1
        if self.family.load.friction and not self.setup.lines and rubs_in_part:
            return state.internal_work + state.friction_work
        return state.work if dissipative else state.internal_work

    def _where_it_sticks(self, index: int) -> fem.State:
        """The state in which the force is gone, on the way to a point that it would take a pull."""
        loads = self.deflections / self.family.series
        solver = self._solver(loads.max())
        for load in loads[:index]:
            solver.advance(load)
        root = loads[index - 1]
        if solver.peek(root).force > 0:
            root = scipy.optimize.brentq(
                lambda at: solver.peek(at).force, loads[index], root, xtol=1e-6 * root
            )
        return replace(solver.advance(root), force=0.0, rate=0.0)

    def deflection_at(self, near: float | None = None) -> float:
        """Where the first rising branch reaches `load.force`. Raises Unreachable if nowhere."""
        force = self.family.load.force or 0.0
        self._progress(
            Message(f"Mesh level {self.level}: looking for {{force_N:g}}", force_N=force)
        )
        family, goal = self.family, force / self.force_scale
        limit = min(family.longest_deflection(), self._room)
        span = min(limit, 1.2 * near / family.series) if near else limit
        solver = self._solver(span)
        step = min(span, 2 * family.solid_deflection()) / _SEARCH_STEPS
        load, reached, rate = 0.0, 0.0, np.inf
        if not solver.dissipative and (known := self._known_below(force)):
            state = solver.advance(known / family.series)
            load, reached, rate = state.load, state.force, state.rate
        while load < limit:
            ahead = min(load + step, limit)
            state = solver.peek(ahead)
            if state.force >= goal:
                root = scipy.optimize.brentq(
                    lambda at: solver.peek(at).force - goal, load, ahead, xtol=1e-300, rtol=1e-8
                )
                return float(root * family.series)
            if state.force < reached or (state.rate < 0 < rate):  # over the top
                if step < 1e-3 * ahead:
                    break
                step /= 4
                continue
            solver.advance(ahead)
            load, reached, rate = ahead, state.force, state.rate
        end = load * family.series
        is_crushed = bool(family.is_solid(np.array(end))) and not family.seating.edge_loaded
        raise Unreachable(family, reached * self.force_scale, end, "finite elements", is_crushed)

    def _known_below(self, force: float) -> float:
        """A deflection up to which the solved curve rises and stays under this force."""
        rising = list(takewhile(lambda at: at.force < force and at.rate > 0, self.points[1:]))
        on_the_way = rising[: int(self.deflections.argmax())]
        return on_the_way[-2].deflection if len(on_the_way) > 1 else 0.0
