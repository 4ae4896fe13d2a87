"""One mesh taken along the load path."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy  # which loads its slow `optimize` only when that is used

import fem
from springfem.core.curves import Floats, Progress
from springfem.simulation.model import layers_at, loaded_at_edges, make_model, make_setup
from springfem.simulation.readings import Readings, StateReader, Step
from springfem.springs.family import Family
from springfem.springs.formula import Unreachable

_KEPT_CELLS = 100_000  # states times cells that may wait unread, in case this mesh is not the last
_SEARCH_STEPS = 24
_ALMOST = 0.995  # a stop just short of the end makes the rate there a tangent, not a chord
_NO_FORCE = 1e-4  # of the largest force: a pull below this is the iterations' noise


class Point(NamedTuple):
    """Of the whole spring or stack; work in N mm."""

    deflection: float
    force: float
    rate: float
    work: float
    stable: bool


class LoadPath:
    def __init__(
        self, family: Family[Any], level: int, progress: Progress, layers: int | None = None
    ) -> None:
        self.family, self.level, self._progress = family, level, progress
        self.layers = layers or layers_at(level)
        self.setup = make_setup(family, level, self.layers)
        self.model = make_model(family, self.setup)
        if family.seating.edge_loaded:
            with suppress(fem.NoEquilibrium):  # `follow` then stops there too, and says why
                self.model = loaded_at_edges(self.model, family.solid_deflection())
        self.force_scale = max(self.setup.sectors, 1) * family.parallel / self.setup.springs
        self.unknowns = 0
        self.deflections = np.zeros(1)
        self.points: list[Point] = []
        self.failure: str | None = None
        self.deepest: fem.State | None = None
        self.stuck: fem.State | None = None  # where friction held it while the load went away
        self._reader = StateReader(self.setup, self.model)
        self._readings: list[Step | Readings] = []

    @property
    def force(self) -> Floats:
        return np.array([point.force for point in self.points])

    @property
    def rolls(self) -> bool:
        """Whether a plate has come to press on nodes that it did not touch at first."""
        assert self.deepest is not None
        heights = self.model.points[:, -1]
        return any(
            np.abs(heights[touch.nodes[touch.normal > 0]] - plate.height).max(initial=0.0)
            > 1e-6 * np.ptp(heights)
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

    def follow(self, deflections: Floats) -> "LoadPath":
        """Solve at each deflection of the whole, until one fails."""
        series, whole_ring = self.family.series, not self.family.inputs.mesh.symmetry
        solver = fem.Solver(self.model, deflections.max() / series)
        self.unknowns, self.points, self._readings, self.deepest = solver.unknowns, [], [], None
        self.deflections, self.failure, self.stuck = deflections, None, None
        self._reader.restart()
        keep = len(deflections) * len(self.setup.mesh.cells[0].data) <= _KEPT_CELLS
        for index, deflection in enumerate(deflections):
            self._progress(
                f"Mesh level {self.level}, {self.unknowns:,} unknowns: "
                f"point {index} of {len(deflections) - 1}"
            )
            try:
                if index == deflections.argmax():
                    solver.advance(max(deflections[index - 1], _ALMOST * deflection) / series)
                state = self.stuck or solver.advance(deflection / series, whole_ring)
            except fem.NoEquilibrium as error:
                self.failure = str(error)
                break
            if self.setup.planes and self.deepest and state.force < -_NO_FORCE * self.deepest.force:
                state = self.stuck = self._where_it_sticks(index)
            work = self._work(state, solver.dissipative)
            force, rate, work = self.force_scale * np.array([state.force, state.rate, work])
            self.points.append(Point(deflection, force, rate / series, work * series, state.stable))
            step = self._reader.advance(state)
            self._readings.append(step if keep else self._reader.read(step))
            if self.deepest is None or state.load > self.deepest.load:
                self.deepest = state
        return self

    def _work(self, state: fem.State, dissipative: bool) -> float:
        """A long stack's loop is so thin that the error of summing the force would swamp it."""
        if self.family.load.friction and not self.setup.lines and self.family.rubbing_fraction < 1:
            return state.internal_work + state.friction_work
        return state.work if dissipative else state.internal_work

    def _where_it_sticks(self, index: int) -> fem.State:
        """The state in which the force is gone, on the way to a point that it would take a pull."""
        loads = self.deflections / self.family.series
        solver = fem.Solver(self.model, loads.max())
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
        self._progress(f"Mesh level {self.level}: looking for {force:g} N")
        family, goal = self.family, force / self.force_scale
        limit = family.longest_deflection()
        span = min(limit, 1.2 * near / family.series) if near else limit
        solver = fem.Solver(self.model, span)
        step = min(span, 2 * family.solid_deflection()) / _SEARCH_STEPS
        load, reached, rate = 0.0, 0.0, np.inf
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
        raise Unreachable(
            family, reached * self.force_scale, load * family.series, "finite elements"
        )
