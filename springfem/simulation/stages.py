"""The stages of a run on one mesh: preset, release, and then the load."""

from functools import cache

import numpy as np

import fem
from meshes.session import MeshError
from springfem.core.curves import Floats
from springfem.core.errors import InputError, bad_input
from springfem.core.messages import Message
from springfem.core.progress import Progress, within
from springfem.simulation.forming import FormingSearch, OutOfReach
from springfem.simulation.load_path import LoadPath
from springfem.simulation.model import layers_at
from springfem.simulation.release import is_locked
from springfem.springs.family import Family
from springfem.springs.formula import Unreachable
from springfem.springs.presetting import (
    height_setting,
    highest_travel,
    past_solid,
    setting_for_travel,
    setting_text,
    with_setting,
)
from springfem.springs.working_points import check_points

# Steps of the presetting stroke. Where a sheet yields as it lies down on its plates, its set
# depends on their length: by 0.7 % of a wave spring's travel with 16.
_STEPS, _STEPS_LYING_DOWN = 8, 32
_NEARLY = 0.975  # of that stroke: one more point, before plates meet the faces
_PAST_SOLID = 0.002  # of the travel: a deflection so little beyond solid means solid
_SPARE = 0.02  # of the travel, taken off the most that is possible, so that every mesh gives it


class Stages:
    """Makes the load paths of one spring. Each mesh is preset once, however often it is loaded."""

    def __init__(self, family: Family, progress: Progress) -> None:
        self._given, self.progress = family, progress
        self._pressed: dict[tuple[int, int, bool], LoadPath] = {}
        self._search: FormingSearch | None = None

    def path(self, family: Family, level: int, layers: int | None = None) -> LoadPath:
        """`family` is that spring under any load. The path's own is the finished one."""
        preset = self._given.inputs.preset
        if preset is None:
            return LoadPath(family, level, self.progress, layers)
        mesh = level, layers or layers_at(level, plastic=True), family.inputs.mesh.symmetry
        if mesh not in self._pressed:
            self._pressed[mesh] = self._preset(*mesh)
        pressed = self._pressed[mesh]
        if preset.dimensions == "formed" and not pressed.failure:
            family = with_setting(family, setting_for_travel(pressed.family, _left(pressed)))
            check_points(family)  # a stated height is that of the finished spring
        return LoadPath(family, level, self.progress, layers, preset=pressed)

    def _preset(self, level: int, layers: int, symmetry: bool) -> LoadPath:
        given = self._given
        family = given.varied({**given.forming.load, "mesh.symmetry": symmetry}, being_preset=True)
        if given.inputs.value("preset.dimensions") == "formed":
            pressed = self._press(family, level, layers)
            _require_travel(pressed)
            return pressed
        return self._formed_to_suit(family, level, layers)

    def _formed_to_suit(self, finished: Family, level: int, layers: int) -> LoadPath:
        wanted, trials = float(finished.solid_deflection()), {}
        self._search = self._search or FormingSearch(wanted, highest_travel(finished), wanted)

        @cache
        def left_by(travel: float) -> float | None:
            formed = with_setting(finished, setting_for_travel(finished, travel))
            try:
                trials[travel] = path = self._press(formed, level, layers)
            except MeshError:
                if not trials:
                    raise
                return 0.0
            return None if path.failure else _left(path)

        try:
            # The coarsest mesh only starts the refinement, so it need not meet the height closely.
            mesh = finished.inputs.mesh
            rough = level == 0 and mesh.level is None and mesh.symmetry
            return trials[self._search.run(left_by, rough)]
        except OutOfReach as most:
            raise CannotBeFormed(finished, most) from None

    def _press(self, formed: Family, level: int, layers: int) -> LoadPath:
        force = formed.inputs.value("preset.force")
        path = LoadPath(
            formed.varied({"load.deflection": None, "load.force": force}) if force else formed,
            level,
            within(self.progress, "Presetting."),
            layers,
        )
        path.follow(_depth(path) * _there_and_back(path))
        if path.deepest and path.released and is_locked(path.deepest, path.released, path.setup):
            raise InputError(
                f"load.friction {formed.load.friction:g} locks this spring when it is preset: it "
                "does not come back. Lower it, or remove [preset]."
            )
        return path


def _there_and_back(path: LoadPath) -> Floats:
    steps = _STEPS_LYING_DOWN if path.setup.sectors and not path.setup.lines else _STEPS
    up = np.r_[np.arange(steps) / steps, _NEARLY]
    return np.r_[up, 1.0, up[::-1]]


def _left(pressed: LoadPath) -> float:
    """One spring's travel to solid after its set."""
    return float(pressed.family.solid_deflection()) - pressed.own_set


def _depth(path: LoadPath) -> float:
    """How far the whole is pressed."""
    family = path.family
    preset, longest = family.inputs.preset, float(family.longest_deflection() * family.series)
    assert preset is not None
    if preset.deflection is not None:
        return min(float(preset.deflection * family.inputs.growth), longest)
    if preset.force is None:
        return min(float(family.solid_deflection() * family.series), longest)
    try:
        return path.deflection_at()
    except Unreachable as short:
        if family.support == "plates":  # the rest of the force passes through solid metal
            return longest
        raise bad_input(
            "preset.force {force_N:g} is over this spring's peak force: {peak_N:.5g} at "
            "{deflection_mm:.4g}. Lower it, or give preset.deflection.",
            force_N=preset.force,
            peak_N=short.peak,
            deflection_mm=short.deflection,
        ) from None
    except fem.NoEquilibrium:  # the stroke then stops there too, and says why
        return longest


def _require_travel(pressed: LoadPath) -> None:
    if not pressed.failure and _left(pressed) <= _PAST_SOLID * pressed.family.solid_deflection():
        raise InputError(
            "Presetting leaves this spring flat or inside out: it does not come back. Preset it "
            "less, or raise material.yield_strength."
        )


def require_room(path: LoadPath) -> None:
    """Refuse deflections that only the presetting has shown to be past solid."""
    if path.preset is None or path.preset.failure:
        return
    formed, family = path.preset.family, path.family
    limit = formed.longest_deflection() * formed.series / formed.inputs.growth
    if (formed.inputs.value("preset.deflection") or 0.0) > limit * (1 + _PAST_SOLID):
        raise InputError(past_solid(formed, limit))
    limit = family.longest_deflection() * family.series
    if path.deflections.max() > limit * (1 + _PAST_SOLID):
        raise bad_input(
            "load.deflection {given_mm:g} is past {solid} of the finished spring ({limit_mm:.4g}): "
            "presetting takes {set_mm:.4g} off its travel. Lower it.",
            given_mm=path.deflections.max(),
            solid=family.supports.solid_name,
            limit_mm=limit,
            set_mm=path.earlier_set * family.series,
        )


class CannotBeFormed(InputError):
    """No forming height leaves the finished one. `possible` is the most of `key` that any does."""

    def __init__(self, finished: Family, most: OutOfReach) -> None:
        self.key, self.possible = f"spring.{finished.forming.key}", None
        wording = "No forming height leaves {key} {wanted} after presetting."
        values = {"wanted": setting_text(finished, height_setting(finished), "g")}
        if most.finished > 0:
            self.possible = setting_for_travel(finished, most.finished * (1 - _SPARE))
            wording += " The most that is possible is {possible}, formed at about {formed}."
            values["possible"] = setting_text(finished, self.possible, ".4g")
            values["formed"] = setting_text(
                finished, setting_for_travel(finished, most.formed), ".3g"
            )
        wording += " Lower it, preset less, or raise material.yield_strength."
        super().__init__(Message(wording, key=self.key, **values))

    def __reduce__(self) -> tuple[object, ...]:
        return InputError, self.args
