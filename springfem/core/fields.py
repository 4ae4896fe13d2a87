"""Displacement and stress on the mesh: at the largest deflection, and along the stroke."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import meshio
import numpy as np

from springfem.core.curves import Floats


class Snapshot(NamedTuple):
    """One equilibrium, at the nodes of the mesh."""

    travel: float  # by which the meshed part is lower than unloaded: a set, once plates lift off
    displacement: Floats
    stress: Floats  # as `fem.State.stress`
    variables: dict[str, Floats]  # of the material
    peak: float  # von Mises, clear of the supports
    peak_place: Floats  # (x, y, z) on the mesh


class History(Protocol):
    """The equilibrium at each point of a curve."""

    @property
    def travels(self) -> Floats:
        """Of the support that moves, on the meshed part, at each point."""

    @property
    def at_hand(self) -> Sequence[int]:
        """The points that need no further solve."""

    def at(self, point: int) -> Snapshot: ...


@dataclass(frozen=True)
class Mounting:
    """How the meshed part is held, and how copies of it make one spring or nested set."""

    lines: tuple[str, str] | None  # the point sets that are held and pushed; else it has plates
    planes: bool  # those sets are planes of symmetry, in which it joins its neighbours
    stacked: int  # copies face to face: the tapers of a ring spring, the turns of a coil
    nested: int  # copies that lie in each other
    unloaded: Floats | None  # the displacement that presetting left: the finished shape


@dataclass(frozen=True)
class Fields:
    """`displacement` and `data` are at the largest deflection."""

    mesh: meshio.Mesh
    sectors: int
    displacement: Floats
    data: dict[str, Floats]
    mounting: Mounting = field(repr=False)
    history: History = field(repr=False)

    @property
    def unloaded_points(self) -> Floats:
        """The mesh's, or with [preset] those of the finished spring."""
        left = self.mounting.unloaded
        return self.mesh.points if left is None else self.mesh.points + left

    def from_unloaded(self, snapshot: Snapshot) -> Floats:
        """Its displacement, counted from `unloaded_points`."""
        left = self.mounting.unloaded
        return snapshot.displacement - (0.0 if left is None else left)

    def for_paraview(self) -> meshio.Mesh:
        """A section lies in the plane z = 0, with x the radius and y the axis."""
        pad = (0, 0), (0, 3 - self.mesh.points.shape[1])
        data = {"displacement_mm": np.pad(self.displacement, pad)} | self.data
        return meshio.Mesh(np.pad(self.mesh.points, pad), self.mesh.cells, point_data=data)
