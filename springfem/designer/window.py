"""A need's force windows, with their spans as positions that hold for every design."""

from typing import NamedTuple

from springfem.core.errors import InputError
from springfem.designer.scale import Scale
from springfem.inputs.window import ForceWindow, force_windows


class Window(NamedTuple):
    span: tuple[float, float]  # positions on the need's `Scale`; from zero for the whole stroke
    min_force: float | None
    max_force: float | None
    stated: ForceWindow

    @property
    def unloading(self) -> tuple[bool, ...]:
        return self.stated.unloading


def read_windows(given: object, rated: float) -> tuple[Scale, list[Window]]:
    """If no window states a point, the stroke ends at the `rated` fraction of the travel."""
    if not (stated := force_windows(given)):
        raise InputError(
            "A need has at least one [[window]]. Add one with its deflection, and force and "
            'tolerance = "5%", or min_force and max_force.'
        )
    points = [point for each in stated for point in _points(each)]
    scale, top = max(points or [(Scale.PERCENTAGE, 100 * rated)], key=lambda point: point[1])
    for other, _ in points:
        require_scale(scale, other)
    windows = []
    for each in stated:
        positions = [position for _, position in _points(each)] or [0.0, top]
        span = min(positions), max(positions)
        windows.append(Window(span, each.min_force, each.max_force, each))
    return scale, windows


def _points(window: ForceWindow) -> list[tuple[Scale, float]]:
    if window.key == "height":
        return [Scale.position(None, float(end)) for end in window.ends]
    return [Scale.position(end, None) for end in window.ends]


def require_scale(scale: Scale, other: Scale) -> None:
    if other is not scale:
        raise InputError(
            f"One point of the need is {scale.value}, and another {other.value}. State them all "
            "in one way, or their order would differ from design to design."
        )
