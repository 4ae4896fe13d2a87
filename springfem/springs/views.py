"""What a family's sketch is made of: plain geometry in mm, with points as x + iy.

A family says what to measure. `report/sketch.py` chooses the scale and places every label.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from springfem.inputs.spring import RoundSpring

Points = NDArray[np.complex128]
_MOST_STACKED = 24  # springs; more would be too small to see


class Span(NamedTuple):
    """The distance between two points. `key` names it, as in [spring]."""

    key: str
    start: complex
    end: complex
    value: float | None = None  # if the distance as drawn is not the dimension


class Callout(NamedTuple):
    """A value at the end of a leader line."""

    key: str
    point: complex
    value: float
    unit: str = "mm"  # or "deg", or "" for a count


@dataclass(frozen=True)
class View:
    """A section or a plan, with the spring's axis at x = 0."""

    title: str
    parts: Sequence[Sequence[Points]]  # each is its outline, then its holes
    widths: Sequence[Span] = ()  # measured along x, under the view
    heights: Sequence[Span] = ()  # along y, beside it: two at most
    callouts: Sequence[Callout] = ()
    guides: Sequence[Points] = ()  # thin dashed lines
    marks: Sequence[tuple[str, complex, complex]] = ()  # a short name, its point, and its side
    nesting_pitch: float | None = None  # from one nested spring to the next, if it can be stacked


def circle(diameter: float, start: float = 0.0, end: float = 2 * np.pi) -> Points:
    return diameter / 2 * np.exp(1j * np.linspace(start, end, 121))


def both_sides(*outlines: ArrayLike) -> list[list[Points]]:
    """The parts of a section, from the outlines to the right of the axis."""
    return [
        [side]
        for outline in outlines
        for side in (np.array(outline), -np.conj(np.asarray(outline)))
    ]


def diameter(key: str, point: complex) -> Span:
    """Through a point to the right of the axis, and its mirror image."""
    return Span(key, -point.conjugate(), point)


def diameters(spring: RoundSpring, *keys: str) -> list[Span]:
    """Of circles in a plan."""
    return [diameter(key, getattr(spring, key) / 2 + 0j) for key in keys]


def plain_ring(spring: RoundSpring) -> list[View]:
    """For a family that declares no sketch: what its diameters tell."""
    middle = (spring.outer_diameter + spring.inner_diameter) / 4 * np.exp(0.25j * np.pi)
    keys = [key for key in ("thickness", "free_height") if getattr(spring, key, None)]
    return [
        View(
            "Envelope in plan",
            [[circle(spring.outer_diameter), circle(spring.inner_diameter)]],
            widths=diameters(spring, "inner_diameter", "outer_diameter"),
            callouts=[
                Callout(key, middle * np.exp(-0.5j * k), getattr(spring, key))
                for k, key in enumerate(keys)
            ],
        )
    ]


def stack_view(sets: Sequence[tuple[View, int, int]]) -> View:
    """From each set's section, number in parallel and number in series. Sets face each other."""
    parts: list[list[Points]] = []
    base, count, flipped = 0.0, 0, False
    for view, parallel, series in sets:
        pitch = view.nesting_pitch or 0.0
        height = max(part[0].imag.max() for part in view.parts) + (parallel - 1) * pitch
        nested = [part[0] + 1j * k * pitch for part in view.parts for k in range(parallel)]
        for _ in range(series):
            if count < _MOST_STACKED:
                turned = [line.conj() + 1j * height for line in nested] if flipped else nested
                parts += [[line + 1j * base] for line in turned]
                base, flipped = base + height, not flipped
            count += parallel
    drawn = len(parts) // len(sets[0][0].parts)
    return View("The stack" if drawn == count else f"The first {drawn} of {count} springs", parts)
