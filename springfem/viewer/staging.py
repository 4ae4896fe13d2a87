"""From a result to its scene: which points, which colours and which words."""

import math
from collections.abc import Sequence

import numpy as np

from springfem.core.curves import FemCurve, Floats
from springfem.core.errors import printable
from springfem.core.fields import Fields, Snapshot
from springfem.core.units import System, display
from springfem.results import ResultData
from springfem.simulation.readings import field_data
from springfem.viewer.points import require_fields
from springfem.viewer.request import FIELDS
from springfem.viewer.scene import ColourScale, Curve2D, Frame, Scene
from springfem.viewer.whole import whole_spring

_MOST_BANDS = 12
_STEPS = (1, 1.5, 2, 2.5, 5, 10)  # from band to band, times a power of ten
_UNSTRESSED = 1e-3  # of the stroke's peak stress: less is the iterations' noise
_LONGEST_TITLE = 70


def stage(
    result: ResultData, points: Sequence[int], first: int, field: str, system: System
) -> Scene:
    """With a frame at each of `points`, of which `first` is one. `field` is a key of `FIELDS`."""
    fem, fields = require_fields(result.fem)
    mounting = fields.mounting
    scales, peak = _scales(fem, fields, system)
    _, length, per_mm = display("deflection_mm", system)
    _, force, per_newton = display("force_N", system)
    title = printable(result.case.heading)
    return Scene(
        title if len(title) <= _LONGEST_TITLE else title[:_LONGEST_TITLE] + "...",
        _notes(result),
        whole_spring(fields),
        len(fields.mesh.cells[0].data),
        not fields.sectors,
        mounting.stacked,
        None if mounting.planes else mounting.lines,
        scales,
        field,
        [_frame(fem, fields, point, peak, system) for point in points],
        points.index(first),
        Curve2D(
            fem.deflection * per_mm,
            fem.spring_force * per_newton,
            f"Force ({force}) against deflection ({length})",
        ),
    )


def _unit(field: str, system: System) -> tuple[str, float]:
    """And the factor to it. A strain or a fraction is shown in percent."""
    _, unit, factor = display(FIELDS[field].key, system)
    return (unit, factor) if unit else ("%", 100.0)


def _values(fields: Fields, snapshot: Snapshot, system: System) -> dict[str, Floats]:
    data = field_data(fields.mesh.points, snapshot.stress, snapshot.variables)
    data["displacement_mm"] = np.linalg.norm(fields.from_unloaded(snapshot), axis=1)
    return {
        name: data[field.key] * _unit(name, system)[1]
        for name, field in FIELDS.items()
        if field.key in data
    }


def _scales(fem: FemCurve, fields: Fields, system: System) -> tuple[dict[str, ColourScale], float]:
    """And the peak stress of the stroke, which keeps a spike under a support from setting them."""
    tops: dict[str, float] = {}
    for snapshot in map(fields.history.at, fields.history.at_hand):
        for name, values in _values(fields, snapshot, system).items():
            tops[name] = max(tops.get(name, 0.0), float(np.abs(values).max()))
    peak = fem.peak_stress.value
    tops["von_mises"] = peak * _unit("von_mises", system)[1]
    tops["hoop_stress"] = min(tops["hoop_stress"], tops["von_mises"])
    if "plastic_strain" in tops and (clear := fem.figures.get("plastic_strain")):
        tops["plastic_strain"] = min(tops["plastic_strain"], 100 * clear)
    return {name: _scale(name, top or 1.0, system) for name, top in tops.items()}, peak


def _scale(name: str, top: float, system: System) -> ColourScale:
    """In bands of a round width, which reach `top`."""
    field = FIELDS[name]
    rough = top / (_MOST_BANDS // 2 if field.signed else _MOST_BANDS)
    decade = 10.0 ** math.floor(math.log10(rough))
    step = next(each * decade for each in _STEPS if each * decade >= rough)
    bands, unit = math.ceil(top / step - 1e-9), _unit(name, system)[0]
    if field.signed:
        return ColourScale(field.words, unit, -bands * step, bands * step, 2 * bands)
    return ColourScale(field.words, unit, 0.0, bands * step, bands)


def _amount(value: float, key: str, largest: float, system: System) -> str:
    """With the decimals that give the `largest` four digits, so that a caption keeps its shape."""
    _, unit, factor = display(key, system)
    decimals = max(0, 3 - math.floor(math.log10(largest * factor or 1.0)))
    return f"{value * factor:z,.{decimals}f} {unit}"


def _frame(fem: FemCurve, fields: Fields, point: int, peak: float, system: System) -> Frame:
    snapshot, force = fields.history.at(point), fem.spring_force
    deflection = _amount(fem.deflection[point], "deflection_mm", fem.deflection.max(), system)
    caption = f"Deflection {deflection}, force "
    caption += _amount(force[point], "force_N", np.abs(force).max(), system)
    if fem.is_solid[point]:
        caption += ", pressed solid"
    if point > fem.reversal:
        caption += ", on the way back"
    points = fields.mesh.points
    place = snapshot.peak_place if fields.sectors else snapshot.peak_place[[0, 2]]
    node = int(np.linalg.norm(points - place, axis=1).argmin())
    label = f"peak stress {_amount(snapshot.peak, 'stress_MPa', peak, system)}"
    if fields.sectors and node in fields.mesh.point_sets["bottom"]:
        label += ", lower face"
    return Frame(
        point,
        caption,
        float(fields.history.travels[point]),
        snapshot.travel,
        fields.from_unloaded(snapshot),
        _values(fields, snapshot, system),
        node if snapshot.peak > _UNSTRESSED * peak else None,
        label,
    )


def _notes(result: ResultData) -> list[str]:
    """The gravest first: they share one line."""
    stack = result.case.stack
    notes = [] if result.status == "ok" else ["The solve is incomplete."]
    if result.assessment.by_formula:
        notes.append("The formula governs, not this force.")
    notes.append("By finite elements, to scale. Outline: unloaded.")
    if stack.sets:
        notes.append("The most stressed set, with the stack's figures.")
    elif stack.series > 1:
        notes.append(f"One of {stack.series} sets in series, with the stack's figures.")
    return notes
