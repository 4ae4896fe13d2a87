"""Solves that a study can rely on: each reaches its end, or the study stops."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import meshio
import numpy as np
from numpy.typing import ArrayLike

import fem
import springfem
from fem.arrays import Floats, Ints
from springfem.core.curves import FemCurve, FormulaCurve
from springfem.inputs.spring import Spring
from validation.study import FellShort, Row

X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
# The references of plastic collapse are of small-strain theory. With the modulus this much higher
# the shape hardly changes; displacements are then multiplied by the same number.
STIFFER = 1e4
_MOST_STEPS = 500


def both(subject: springfem.Case | Spring, **options: Any) -> tuple[FemCurve, FormulaCurve]:
    """Finite elements and the formula, from `springfem.solve`."""
    result = springfem.solve(subject, **options)
    if result.status != "ok" or not (result.fem and result.formula):
        raise FellShort(result.assessment.shortfall)
    return result.fem, result.formula


def washer_sizes(part: Row) -> Row:
    return {key: part[f"{key}_mm"] for key in ("outer_diameter", "inner_diameter", "thickness")}


def plain_disc(part: Row) -> springfem.Disc:
    height = part["thickness_mm"] + part["travel_mm"]
    return springfem.Disc(**washer_sizes(part), free_height=height)


def nodes(mesh: meshio.Mesh, *names: str) -> Ints:
    """Those that lie in all the named sets."""
    return np.array(sorted(set.intersection(*(set(mesh.point_sets[name]) for name in names))))


def on_line(points: Floats, axis: int, value: float) -> Ints:
    return np.flatnonzero(np.isclose(points[:, axis], value))


def fixed(held: ArrayLike) -> list[fem.Hold]:
    return [fem.Hold(held, direction) for direction in (X, Y, Z)]


def elastic(mesh: meshio.Mesh, youngs_modulus: float, poisson_ratio: float) -> list[fem.Body]:
    return [fem.Body(mesh.cells[0].data, fem.Elastic(youngs_modulus, poisson_ratio))]


def to_full_load(model: fem.Model, first_load: float) -> Iterator[fem.State]:
    """By arc length, until the load parameter has passed 1."""
    for state in islice(fem.arc_length(model, first_load), _MOST_STEPS):
        yield state
        if state.load >= 1:
            return
    raise FellShort(f"The full load was not reached in {_MOST_STEPS} steps.")


def limit_load(model: fem.Model, first_load: float, displacement: float) -> float:
    """The load, by arc length, once a node has moved by this `displacement`."""
    for state in islice(fem.arc_length(model, first_load), _MOST_STEPS):
        if STIFFER * np.abs(state.displacement).max() >= displacement:
            return state.load
    raise FellShort(f"The plastic collapse was not reached in {_MOST_STEPS} steps.")
