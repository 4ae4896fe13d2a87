"""How much room a design leaves to each limit of a need, by formula or by finite elements."""

from collections.abc import Mapping
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from analytic.arrays import Flags
from springfem.analysis.result import Result
from springfem.case import Case
from springfem.checks.stated import cost, guide, stated_limits
from springfem.core.curves import Floats
from springfem.core.errors import InputError, SomeInvalid, bad_input, reason
from springfem.core.messages import joined
from springfem.designer.need import Need
from springfem.designer.scale import OwnDeflections, Scale
from springfem.springs.delivered import delivered_force, window_force
from springfem.springs.duty import check_service
from springfem.springs.family import Family
from springfem.springs.formula import formula_force, handbook_of
from springfem.springs.limits import MOST_MARTENSITE, ROUND_OFF, STATIC, TRAVEL, Life, Limit
from springfem.springs.response import Response, by_elements, by_formula, sample_points
from springfem.springs.strength import strength

TO_SOLID = "travel_to_"  # starts the name of the limit that keeps a design off solid
_FORCE_RESERVE = 0.006  # aimed for inside a window: the mesh tolerance, and a little for rounding
_RESERVE = {True: 0.005, False: 0.001}  # for a limit that elements decide, and for the others
_BY_ELEMENTS = ("_MPa", "_cycles", "_Hz", "_J", "martensite", "_Nm", "lift_mm", "release_force_N")
_TENSION, _MARTENSITE = "static_tension_MPa", "martensite"
_PAST_EXHAUSTED = 0.15  # assumed: the fraction stops at 1, and no longer tells how far to go back
_LEAST_CLEARANCE = 0.005  # assumed: of the guided diameter, where no standard gives one
_UNKNOWN = -1.0  # the margin of a limit that cannot be checked
_TIE_BREAK = 0.02  # the weight of the volume, or of the height, among designs that are level


class _WindowBound(NamedTuple):
    window: int
    least: bool
    unloading: bool
    point: int


def _window_force(response: Response, least: bool, unloading: bool) -> Floats:
    at = response.deflection
    if response.fem:
        return window_force(response, at, unloading, least)
    if not unloading:
        return response.force
    loading = formula_force(response.family, at)  # which a design space may have improved on
    return delivered_force(response, at, True) * response.force / np.where(loading, loading, 1)


def _impossible(need: Need, probe: Mapping[str, Floats]) -> InputError:
    widest = probe["spring.outer_diameter"].argmax()
    values = {key: each[widest].item() for key, each in probe.items()}
    texts = ["No spring within the ranges and the space of this need can be made."]
    try:
        need.base.with_arrays(values).spring.check_rules()
    except InputError as error:
        texts += ["Of the widest that was tried:", reason(error)]
    return InputError(joined(texts))


def _tension(response: Response) -> list[Limit]:
    """Against the last of the materials: of a ring spring, the outer rings carry the tension."""
    *_, material = response.family.materials.values()
    limit = strength(material, "yield_strength", "tensile_strength")[0]
    return (
        []
        if material.model == "superelastic"
        else [Limit(_TENSION, response.tensile_stress, limit)]
    )


def _guided(family: Family, diameter: float) -> list[Limit]:
    """Each clearance is added to the guided diameter, so that a margin is a fraction of that."""
    (room, least, most, size), key = guide(family, diameter), "service.guide_diameter"
    least = np.where(np.isnan(least), _LEAST_CLEARANCE * size, least)
    return [
        Limit("guide_fit", size + room - least, size, key, least=True),
        Limit("guide_play", size + room, size + most, key),
    ]


def _transformation(response: Response, others: list[Limit]) -> list[Limit]:
    """No point may become all martensite. The value is 1 plus the highest fraction of it."""
    soft = [each for each in response.family.materials.values() if each.model == "superelastic"]
    if not soft:
        return []
    if response.fem:
        fraction = response.fem.curves["martensite"].max()
        fraction += _PAST_EXHAUSTED * (fraction >= 1)
    elif mean := [limit for limit in others if limit.name == "superelastic_strain"]:
        fraction = mean[0].value / mean[0].limit
    else:
        fraction = (
            response.peak_stress / soft[0].youngs_modulus / (soft[0].transformation_strain or 1)
        )
    # As an array, the limit is named without its figure if it binds: 1.99 would tell nothing.
    return [Limit(_MARTENSITE, 1 + fraction, np.array([1 + MOST_MARTENSITE]))]


class Margins:
    """Arrays of margins run over temperatures, `limits`, and designs. See `Limit.margin`."""

    def __init__(self, need: Need, probe: Mapping[str, Floats]) -> None:
        """`probe` is a batch wide enough to meet every limit that may apply."""
        self.need = need
        spans = [window.span for window in need.windows]
        self._at = sample_points(need.top, need.preload, *spans)
        valid = self._valid(probe)
        if not valid.any():
            raise _impossible(need, probe)
        case = need.base.with_arrays({key: values[valid] for key, values in probe.items()})
        self._refuse_unusable(case)
        self.limits = self._limits(self._by_formula(case))
        self.keys = [limit.key or limit.name for limit in self.limits.values()]
        self.reserve = np.array([self._reserve(*each) for each in self.limits.items()])
        self.is_window = np.array([limit.name == "force_N" for limit in self.limits.values()])
        self.least = np.where(self.is_window, self.reserve / 2, -ROUND_OFF)  # what is accepted
        self.by_elements = self.is_window | (self.reserve == _RESERVE[True])

    def by_formula(self, values: Mapping[str, Floats]) -> tuple[Floats, Floats]:
        """The margins of a batch, and the logarithm of its goal. Both nan if it cannot be made."""
        valid, temperatures = self._valid(values), self.need.temperatures
        margins = np.full((len(temperatures), len(self.limits), len(valid)), np.nan)
        goal = np.full(len(valid), np.nan)
        batch = {key: each[valid] for key, each in values.items()}
        for index, temperature in enumerate(temperatures if valid.any() else ()):
            case = self.need.base.with_arrays(batch | {"load.temperature": temperature})
            margins[index][:, valid] = self._rows(self._by_formula(case), int(valid.sum()))
        if valid.any():
            goal[valid] = self._goal(case.family)
        return margins, goal

    def by_solve(self, result: Result) -> Floats:
        """Of one design at one temperature."""
        return self._rows(self.response(result), 1)[:, 0]

    def response(self, result: Result) -> Response:
        """By the answer that governs this spring."""
        assert result.fem is not None
        family = result.case.family
        at, preload = self._deflections(family, self._at)
        if result.assessment.by_formula:
            return by_formula(family, at, preload)
        return by_elements(family, result.fem, at, preload)

    def _deflections(self, family: Family, positions: Floats) -> tuple[Floats, Any]:
        """At these positions, and at the preload."""
        need = self.need
        preload = need.preload and need.scale.deflections(family, need.preload, need.first)
        return np.asarray(need.scale.deflections(family, positions, need.first)), preload

    def can_be_made(self, design: Mapping[str, float]) -> bool:
        return bool(self._valid({key: np.array([value]) for key, value in design.items()})[0])

    def _valid(self, values: Mapping[str, Floats]) -> NDArray[np.bool_]:
        valid = np.ones(len(next(iter(values.values()))), dtype=bool)
        while valid.any():
            batch = self.need.base.with_arrays({key: each[valid] for key, each in values.items()})
            try:
                with np.errstate(all="ignore"):
                    batch.spring.check_rules()
                break
            except SomeInvalid as error:
                valid[valid] = error.valid
        return valid

    def _refuse_unusable(self, case: Case) -> None:
        check_service(case.family)
        if self.need.goal.minimize == "mass" and case.family.mass() is None:
            raise InputError('design.minimize = "mass" needs material.density. Add it.')
        if self.need.service.cycles:
            response = self._by_formula(case)
            life = handbook_of(response.family).life(response)
            if np.all(np.isnan(life.value)):
                raise bad_input(
                    "service.cycles cannot be checked. {text} Or remove it.", text=life.note
                )

    def _by_formula(self, case: Case) -> Response:
        if changes := self.need.duty_changes(case):
            case = case.with_arrays(changes)
        response = by_formula(case.family, *self._deflections(case.family, self._at[:, None]))
        if self.need.scale is not Scale.DEFLECTION:
            start = self.need.preload or 0.0
            response = OwnDeflections(**vars(response), positions=self._at, start=start)
        return self.need.design_space.guess(response)

    def _goal(self, family: Family) -> Floats:
        height, minimize = family.envelope.height, self.need.goal.minimize
        volume = family.volume() * family.series * family.parallel
        goal = {"height": height, "mass": family.mass(), "cost": cost(family)}[minimize]
        other = volume if minimize == "height" else height
        assert goal is not None
        return np.asarray(np.log(goal) + _TIE_BREAK * np.log(other))

    def _rows(self, response: Response, count: int) -> Floats:
        found, rows = self._limits(response), np.ones((len(self.limits), count))
        for row, label in zip(rows, self.limits, strict=True):
            if label in found:
                row[:] = found[label].margin
        return np.nan_to_num(rows, nan=_UNKNOWN)

    def _limits(self, response: Response) -> dict[object, Limit]:
        handbook, service = handbook_of(response.family), response.service
        limits = [limit for limit in handbook.limits(response) if not limit.is_advisory]
        limits += self._travel(response) + [x for x in stated_limits(response) if x.key]
        statics = [static := handbook.static(response)]
        if service.max_tensile_stress:  # it takes the place of a rule on tension
            statics = [] if static.of_tension else statics
        elif not static.of_tension:
            statics += _tension(response)
        limits += _transformation(response, limits)
        if not service.max_stress:
            limits += [limit for limit in statics if np.all(np.isfinite(limit.limit))]
        if service.cycles:
            limits.append(handbook.life(response))
        if service.guide_diameter:
            limits += _guided(response.family, service.guide_diameter)
        return self._windows(response) | {limit.name: limit for limit in limits}

    def _travel(self, response: Response) -> list[Limit]:
        need, family = self.need, response.family
        name, envelope = f"{TO_SOLID}{family.supports.solid_name}_mm", family.envelope
        solid = family.longest_deflection() * family.series
        if need.scale is Scale.PERCENTAGE:  # it is the same for every design, and needs no reserve
            return [Limit(name, solid * (1 + 2 * _RESERVE[False]), response.top, least=True)]
        share = response.top / envelope.rated_travel_base
        limits = [
            Limit(TRAVEL, share, need.most_travel, "design.max_travel"),
            Limit(name, solid, response.top, least=True),
        ]
        if need.scale is Scale.HEIGHT:
            free, highest = envelope.height * family.inputs.growth, need.scale.stated(need.first)
            limits.append(
                Limit("free_height_mm", free, float(highest["height"]), "window.height", True)
            )
        return limits

    def _windows(self, response: Response) -> dict[object, Limit]:
        force = cache(partial(_window_force, response))
        return {
            _WindowBound(index, least, unloading, point): Limit(
                "force_N", force(least, unloading)[point], bound, f"window {index + 1}", least
            )
            for index, window in enumerate(self.need.windows)
            for least, bound in ((True, window.min_force), (False, window.max_force))
            if bound
            for unloading in window.unloading
            for point in self._inside(*window.span)
        }

    def window_forces(self, result: Result) -> tuple[tuple[float, float], ...]:
        """For each window, the least and the greatest force on its strokes."""
        force, found = partial(_window_force, self.response(result)), []
        for window in self.need.windows:
            points = self._inside(*window.span)
            least = min(force(True, each)[points].min() for each in window.unloading)
            most = max(force(False, each)[points].max() for each in window.unloading)
            found.append((float(least), float(most)))
        return tuple(found)

    def _inside(self, low: float, high: float) -> list[int]:
        """The points of a response in this span."""
        return np.flatnonzero((self._at >= low) & (self._at <= high)).tolist()

    def _reserve(self, label: object, limit: Limit) -> float:
        if isinstance(label, _WindowBound):
            _, least, most, _ = self.need.windows[label.window]
            return min(_FORCE_RESERVE, np.log(most / least) / 5 if least and most else 1)
        if limit.name.endswith("diameter_mm"):  # the space ends there, and rounds inwards
            return 0.0
        return _RESERVE[limit.name.endswith(_BY_ELEMENTS) or isinstance(limit, Life)]

    def met(self, margins: Floats) -> Flags:
        """For each design, if it keeps every limit at every temperature."""
        return (margins >= self.least[:, None]).all(axis=(0, 1))

    def without_static(self, margins: Floats) -> Floats:
        """A standard steel disc has passed its maker's test of being pressed flat."""
        margins = margins.copy()
        margins[:, [label in (STATIC, _TENSION) for label in self.limits]] = 1.0
        return margins
