"""Where a case's force windows lie on its stroke."""

from springfem.core.errors import InputError, require
from springfem.inputs.points import percentage
from springfem.inputs.window import ForceWindow
from springfem.springs.family import Family
from springfem.springs.working_points import deflection_at_height

_SLACK = 1e-6  # of the stroke
_NEAR = 0.025  # of a deflection: more than any spring grows with heat


def window_span(family: Family, number: int, window: ForceWindow, top: float) -> list[float]:
    """Its least and greatest deflection. It must lie on the stroke up to `top`."""
    span = sorted(_deflection(family, number, window, end) for end in window.ends) or [0.0, top]
    require(
        span[0] >= -_SLACK * top and span[-1] <= top * (1 + _SLACK),
        "Window {k} is outside the stroke: it reaches a deflection of {end_mm:.4g}, and [load] "
        "goes from 0 to {top_mm:.4g}. Move the window, or take [load] as far.",
        k=number,
        end_mm=span[0] if span[0] < 0 else span[-1],
        top_mm=top,
    )
    return [min(max(end, 0.0), top) for end in span]


def require_at_assembly(family: Family, number: int, window: ForceWindow, at: float) -> None:
    """`at` is the deflection there."""
    points = {_deflection(family, number, window, end) for end in window.ends}
    require(
        len(points) == 1 and abs(points.pop() / at - 1) < _NEAR and window.stroke == "loading",
        "With [housing], window {k} must be the one point of assembly, a deflection of "
        "{at_mm:.4g}, with no window.stroke: it then holds as assembled, in service and while the "
        "housing settles. Move it there.",
        k=number,
        at_mm=at,
    )


def _deflection(family: Family, number: int, window: ForceWindow, end: float | str) -> float:
    percent = percentage(end)
    if window.key == "deflection" and percent is None:
        return float(end)
    if not family.envelope.travel:
        raise InputError(
            f"Window {number} has no height or percentage to go by: this load does not press the "
            f"spring towards {family.supports.solid_name}. Give window.deflection in mm."
        )
    if percent is None:
        return float(deflection_at_height(family, float(end)))
    return percent / 100 * float(family.envelope.travel)


def check_windows(family: Family) -> None:
    """Before the solve, where the end of the stroke is known."""
    inputs, top = family.inputs, family.load.deflection
    if inputs.window and top is not None and inputs.value("preset.dimensions") != "formed":
        check = require_at_assembly if inputs.housing else window_span
        for number, window in enumerate(inputs.window, 1):
            check(family, number, window, top)
