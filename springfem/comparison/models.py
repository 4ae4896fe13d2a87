"""The force of each model at the measured points, which fall between those that are solved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from meshes.session import MeshError
from springfem.analysis import solve
from springfem.case import Case
from springfem.comparison.measured import MeasuredCurve
from springfem.core.curves import Floats, FormulaCurve
from springfem.core.errors import InputError
from springfem.core.progress import Progress
from springfem.inputs.bundle import JOB_TABLES
from springfem.simulation.solution import edge_loaded
from springfem.simulation.stages import Stages
from springfem.springs.formula import formula_force, stroke_deflections

OFFSET, FORCE_OFFSET = "offset", "force_offset"  # what the instruments read at first touch
_LEAST_POINTS = 32
_JOINED_POINTS = 400  # for unlike sets, whose joined curve has corners and whose points are free
# Friction sticks just after the load reversal, and the force falls steeply: fractions of the way.
_AFTER_TURN = np.geomspace(1e-3, 0.2, 19)


class Solved(NamedTuple):
    force: Floats  # as far as it got
    unknowns: int
    failure: str | None


@dataclass(frozen=True, eq=False)
class Setup:
    """A case taken through a measured test, with `values` for some of its keys and the offsets."""

    given: Case
    measured: MeasuredCurve
    values: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def deflection(self) -> Floats:
        return self.measured.deflection - self.values.get(OFFSET, 0.0)

    @cached_property
    def force(self) -> Floats:
        return self.measured.force - self.values.get(FORCE_OFFSET, 0.0)

    @cached_property
    def _unloaded(self) -> Case:
        """With a load that any spring can take, as the case's own may not suit the new values."""
        bare = {"load.force": 1.0, "service": None, "tolerances": None}
        return self.given.replace({**self._changes, **bare, **dict.fromkeys(JOB_TABLES)})

    @property
    def _changes(self) -> dict[str, float]:
        return {key: value for key, value in self.values.items() if "." in key}

    def own_case(self) -> Case:
        """The given case with the values; with the test's load if its own no longer suits."""
        try:
            return self.given.replace(self._changes)
        except InputError:
            return self.case

    @cached_property
    def limit(self) -> float:
        """The largest deflection that can be solved."""
        family = self._unloaded.family
        return float(family.longest_deflection() * family.series)

    @cached_property
    def case(self) -> Case:
        least = _JOINED_POINTS if self.given.stack.sets else _LEAST_POINTS
        return self._unloaded.replace(
            {
                "load.deflection": min(float(self.deflection.max()), self.limit),
                "load.unload": bool(self.measured.unloading.any()),
                "load.points": max(self.given.load.points, least),
            }
        )

    @cached_property
    def path(self) -> Floats:
        load = self.case.load
        if not self._steps_closer:
            return stroke_deflections(load, load.deflection or 0.0)
        fractions = np.linspace(0, 1, load.points + 1)
        later = fractions[fractions > _AFTER_TURN[-1] + fractions[1] / 2]
        return np.concatenate([fractions, 1 - _AFTER_TURN, 1 - later]) * (load.deflection or 0.0)

    @property
    def has_own_path(self) -> bool:
        """Whether `solved` has other forces than the curve of `solve`."""
        return self._steps_closer or self._ends_solid

    @property
    def _ends_solid(self) -> bool:
        return bool(self.case.family.is_solid(self.case.load.deflection or 0.0))

    @property
    def _steps_closer(self) -> bool:
        """Whether `path` has more points than those of `solve`."""
        return self.case.load.unload and not self.case.stack.sets

    def solved(self, level: int, progress: Progress) -> Solved:
        """The finite elements along `path`, on one mesh. To solid, the spring's own force."""
        if self.case.stack.sets:
            result = solve(self.case, level=level, progress=progress)
            assert result.fem is not None
            failure = result.assessment.shortfall or None
            return Solved(result.fem.spring_force, result.fem.unknowns, failure)
        family = self.case.family.varied({"mesh.level": level})
        if self._ends_solid:
            family = edge_loaded(family, float(self.path.max()))
        try:
            path = Stages(family, progress).path(family, level).follow(self.path)
        except MeshError as error:
            raise InputError(str(error)) from None
        return Solved(path.force, path.unknowns, path.failure)

    def at_points(self, forces: Floats, along: Floats | None = None) -> Floats:
        """Forces `along` a stroke, or `path`, at the measured points; NaN beyond their end."""
        along = self.path if along is None else along
        path, turn = along[: len(forces)], int(along.argmax())
        found = np.full(len(self._reached), np.nan)
        for way_back, part in (False, slice(turn + 1)), (True, slice(None, turn - 1, -1)):
            if len(path[part]) > 1:
                curve = PchipInterpolator(path[part], forces[part], extrapolate=False)
                chosen = self.measured.unloading == way_back
                found[chosen] = curve(self._reached[chosen])
        return found

    def formula(self, curve: FormulaCurve | None) -> Floats:
        """`curve` is that of a solve, which alone knows what presetting leaves of a formed part."""
        if curve and self.case.inputs.value("preset.dimensions") == "formed":
            return self.at_points(curve.force, curve.deflection)
        family, at = self.case.family, self._reached
        return np.where(
            self.measured.unloading, formula_force(family, at, True), formula_force(family, at)
        )

    @cached_property
    def _reached(self) -> Floats:
        """Before first touch the spring is at rest; past its limit it stays at the limit."""
        return np.clip(self.deflection, 0, self.path.max())
