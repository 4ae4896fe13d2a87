"""How a family says where its dimensions are sought, unless the need gives a value or a range.

A range may follow from the values before it, so that most of what is tried can be made. All are
assumed proportions, around those of the parts in the standards and papers.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Protocol

import numpy as np

from analytic.arrays import Floats, Values
from springfem.core.data import Keys
from springfem.inputs.bundle import Inputs
from springfem.springs.response import Response

# `d` has the values so far as attributes; also `largest` (outer diameter), `bore` (the least),
# `stroke` (the full travel that one spring of the stack needs), `wide` (see `or_else`), and the
# need's words, such as `winding`.
Known = SimpleNamespace
Bounds = Callable[[Known], tuple[Values, Values]]
# The value that stands for a whole number, from that number, its upper bound and `d`.
Counted = Callable[[Floats, Values, Known], Floats]
SMALLEST_MM = 6.0  # outer diameter, unless the space is smaller still


class StandardSize(Protocol):
    """A part that can be bought by its name, which is the value of `spring.size`."""

    @property
    def name(self) -> str: ...
    @property
    def dimensions(self) -> dict[str, float]: ...


@dataclass(frozen=True)
class Catalogue:
    sizes: Callable[[], Mapping[str, StandardSize]]
    named: Callable[[object], StandardSize]  # raises InputError
    batch_row: Callable[
        [StandardSize], dict[str, float]
    ]  # a size's dimensions, with the same keys for all


@dataclass(frozen=True)
class DesignSpace:
    spring: dict[str, Bounds]
    stack: tuple[int, int] = (1, 1)  # the most in series and in parallel
    counts: dict[str, Counted | None] = field(default_factory=dict)  # keys that take whole numbers
    catalogue: Catalogue | None = None
    by_stroke: bool = False  # whether a bound follows from the travel that the need asks for
    max_travel: float = 1.0  # where the handbook rates no travel
    # By `table.key`, unless the need gives it: a value of [load], or a note on what stands in.
    assumed: dict[str, float | str] = field(default_factory=dict)
    guess: Callable[[Response], Response] = lambda formula: formula  # at what elements will find
    # The changes to a case whose windows run between two deflections, where its duty needs them.
    duty: Callable[[Inputs, Values, Values], Keys] | None = None


def outer_diameters(d: Known) -> tuple[Values, Values]:
    return min(max(min(d.largest / 10, SMALLEST_MM), 1.05 * d.bore), d.largest), d.largest


def inner_diameters(low: float, high: float) -> Bounds:
    return lambda d: (np.maximum(low * d.outer_diameter, d.bore), high * d.outer_diameter)


def or_else(usual: Bounds, wider: Bounds) -> Bounds:
    """An assumed proportion, and what is searched in its place if nothing fits."""
    return lambda d: (wider if d.wide else usual)(d)


def times(key: str, low: float, high: float | None = None) -> Bounds:
    return lambda d: (low * getattr(d, key), (high or low) * getattr(d, key))


def across(low: float, high: float | None = None) -> Bounds:
    """A diameter at this fraction of the way from the inner to the outer."""
    return lambda d: (
        d.inner_diameter + low * (d.outer_diameter - d.inner_diameter),
        d.inner_diameter + (high or low) * (d.outer_diameter - d.inner_diameter),
    )


def of_width(low: float, high: float) -> Bounds:
    """A fraction of the ring's radial width."""
    return lambda d: (
        low * (d.outer_diameter - d.inner_diameter) / 2,
        high * (d.outer_diameter - d.inner_diameter) / 2,
    )
