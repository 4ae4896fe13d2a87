"""Where each family's dimensions are sought, unless the need gives a value or a range.

A range may follow from the values before it, so that most of what is tried can be made. All are
assumed proportions, around those of the parts in the standards and papers.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from springfem.checks.response import Response
from springfem.springs.base import Family

# `d` has the values so far as attributes; also `largest` (outer diameter), `bore` (the least),
# and `stroke` (the full travel that one spring of the stack needs).
Bounds = Callable[[Any], tuple[Any, Any]]
SMALLEST_MM = 6.0  # outer diameter, unless the space is smaller still
WHOLE = ("series", "parallel", "waves", "turns", "fingers", "lobes", "elements")


@dataclass(frozen=True)
class Profile:
    spring: dict[str, Bounds]
    series: int = 1  # at most
    parallel: int = 1
    max_travel: float | None = None  # where the family's rules have no limit
    load: dict[str, Any] = field(default_factory=dict)  # defaults
    assumed: dict[str, str] = field(default_factory=dict)  # a note, unless its key is given
    guess: Callable[[Response], Response] = lambda formula: formula  # at what elements will find
    # Which designs of a batch, by `table.key`, go by the formula: `Family.formula_governs` of each.
    by_formula: Callable[[Mapping[str, Any]], Any] = lambda values: False
    nested_friction: bool = False  # whether `load.friction` acts between nested springs
    left_out: Callable[[Family[Any]], list[str]] = lambda family: []  # of the model, as phrases


def _outer(d: Any) -> tuple[Any, Any]:
    return min(max(min(d.largest / 10, SMALLEST_MM), 1.05 * d.bore), d.largest), d.largest


def _inner(low: float, high: float) -> Bounds:
    return lambda d: (np.maximum(low * d.outer_diameter, d.bore), high * d.outer_diameter)


def _times(key: str, low: float, high: float | None = None) -> Bounds:
    return lambda d: (low * getattr(d, key), (high or low) * getattr(d, key))


def _across(low: float, high: float | None = None) -> Bounds:
    """A diameter at this share of the way from the inner to the outer."""
    return lambda d: (
        d.inner_diameter + low * (d.outer_diameter - d.inner_diameter),
        d.inner_diameter + (high or low) * (d.outer_diameter - d.inner_diameter),
    )


def _width(low: float, high: float) -> Bounds:
    """A share of the ring's radial width."""
    return lambda d: (
        low * (d.outer_diameter - d.inner_diameter) / 2,
        high * (d.outer_diameter - d.inner_diameter) / 2,
    )


def _bearing(d: Any) -> tuple[Any, Any]:
    bearing = np.maximum(0.3 * d.outer_diameter, 1.205 * d.bore)
    return bearing, bearing


def _per_finger(share: float) -> Bounds:
    """A share of the pitch at the ring's inner edge."""
    return lambda d: (share * np.pi * d.inner_diameter / np.maximum(d.fingers, 12),) * 2


def _as_beam(formula: Response) -> Response:
    """Finite elements on one turn come nearer to the straight beam than to the makers' formula."""
    unit = formula.family.formula(1.0, False)
    ratio = np.where(formula.family.spring.turns > 1, 1, unit.curves["beam_force_N"] / unit.force)
    stress = {name: values * ratio for name, values in formula.stress.items()}
    return replace(formula, force=formula.force * ratio, stress=stress)


def _open_ends(family: Family[Any]) -> list[str]:
    closed = "a gap or an overlap, which takes 11 to 26 % off this closed ring's force"
    return [] if family.formula_governs else [closed]


def _dry_tapers(family: Family[Any]) -> list[str]:
    rubs = family.load.friction > 0
    return [] if rubs else ["friction on the tapers, by which a ring spring works"]


def _with_bending(formula: Response) -> Response:
    """The brochure has no stress. That of a bent sheet goes with force / t²: about 5 times."""
    family = formula.family
    stress = 5 * formula.force / family.parallel / family.spring.thickness**2
    return replace(formula, stress={"estimate": stress})


PROFILES = {
    "disc": Profile(
        {
            "outer_diameter": _outer,
            "inner_diameter": _inner(1 / 3, 1 / 1.5),
            "thickness": _width(1 / 30, 1 / 3),
            "free_height": _times("thickness", 1.25, 3.5),
        },
        series=60,
        parallel=3,
        nested_friction=True,
    ),
    "wave": Profile(
        {
            "outer_diameter": _outer,
            "inner_diameter": _inner(0.78, 0.95),
            "thickness": _width(1 / 20, 1 / 2),
            "turns": lambda d: (1, 30),
            "waves": lambda d: (3, 12),
            "free_height": lambda d: (
                d.turns * d.thickness + 0.99 * d.stroke,
                d.turns * d.thickness + 4 * d.stroke,
            ),
        },
        guess=_as_beam,
        by_formula=lambda values: values["spring.turns"] > 1,
        left_out=_open_ends,
    ),
    "clover": Profile(
        {
            "outer_diameter": _outer,
            "inner_diameter": _inner(1 / 3, 1 / 1.9),
            "thickness": _times("outer_diameter", 1 / 100, 1 / 15),
        },
        guess=_with_bending,
        series=30,
        parallel=3,
        assumed={
            "outline": "The CloverDome is a ribbon of the width shown. The maker's own cutouts "
            "are not published, and its parts will differ in force and stress."
        },
    ),
    "diaphragm": Profile(
        {
            "outer_diameter": _outer,
            "inner_diameter": _inner(0.7, 0.84),
            "thickness": _width(1 / 20, 1 / 5),
            "cone_angle": lambda d: (7.0, 17.0),
            "outer_support_diameter": _across(0.96),
            "inner_support_diameter": _across(0.28),
            "fingers": lambda d: (18, 18),
            "bearing_diameter": _bearing,
            "tip_diameter": _times("bearing_diameter", 1 / 1.2),
            "slot_width": _per_finger(0.08),
            "window_width": _per_finger(0.35),
            "window_length": _times("window_width", 1.8),
        },
        max_travel=2.0,
        assumed={"window_width": "Supports, fingers and windows not given have assumed sizes."},
    ),
    "ring": Profile(
        {
            "outer_diameter": _outer,
            "inner_diameter": _inner(0.65, 0.9),
            "contact_diameter": _across(0.3, 0.65),
            "ring_width": _width(1.6, 4),
            "taper_angle": lambda d: (12.0, 20.0),
            "elements": lambda d: (1, 100),
            "travel": lambda d: (0.99 * d.stroke / d.elements, 1.2 * d.stroke / d.elements),
        },
        max_travel=0.95,
        load={"friction": 0.12},
        left_out=_dry_tapers,
    ),
}
