"""One whole spring or nested set, from the part of it that was solved."""

import meshio
import numpy as np

from meshes.solids import nesting
from meshes.whole import Ring, Whole, piled
from springfem.core.errors import InputError
from springfem.core.fields import Fields

# Quadratic bricks round a section. VTK takes each as two flat ones, and so loses 0.04 % of the
# volume, or 0.3 % with the fewer that a large grid gets.
_AROUND, _FEWER_AROUND = 64, 24
_POINTS_A_BRICK = 4 / 3  # round a section, for each of its nodes
_LARGE, _MOST_POINTS = 1_000_000, 10_000_000  # the most take about 4 GB


def whole_spring(fields: Fields) -> Whole:
    """Unloaded."""
    mounting, sets, points = fields.mounting, fields.mesh.point_sets, fields.unloaded_points
    part = meshio.Mesh(points, fields.mesh.cells, point_sets=sets)
    copies = mounting.stacked * mounting.nested
    if fields.sectors:
        ring = Ring.mirrored(part, fields.sectors)
    else:
        is_large = copies * len(points) * _POINTS_A_BRICK * _AROUND > _LARGE
        ring = Ring.revolved(part, _FEWER_AROUND if is_large else _AROUND)
    if copies > 1 and (size := copies * len(ring.source)) > _MOST_POINTS:
        raise InputError(
            f"The {copies:,} turns, tapers or nested springs would make a grid of {size:,} points, "
            f"over the limit of {_MOST_POINTS:,}. Each has the same field, so solve fewer: lower "
            "spring.turns, spring.elements or stack.parallel, and the load with it."
        )
    pitch = nesting(points[sets["bottom"]], points[sets["top"]]) if mounting.nested > 1 else 0.0
    return piled(
        ring, mounting.stacked, pitch * np.arange(mounting.nested, dtype=float), mounting.planes
    )
