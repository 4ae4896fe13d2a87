"""A whole spring from its sector or section, with the means to carry fields over to it."""

from dataclasses import dataclass
from typing import Self

import meshio
import numpy as np

from meshes.arrays import Floats, Ints
from meshes.solids import REVERSED_BRICK, revolve, sector_maps, whole_ring


@dataclass(frozen=True)
class Ring:
    """A sector mirrored all the way round, or a section revolved."""

    mesh: meshio.Mesh
    source: Ints  # each node's original
    axes: Floats  # (nodes, 3, 3): the original's axes as columns; a section's are r, z and hoop

    @classmethod
    def mirrored(cls, sector: meshio.Mesh, sectors: int) -> Self:
        if sectors == 1:
            count = len(sector.points)
            return cls(sector, np.arange(count), np.broadcast_to(np.eye(3), (count, 3, 3)))
        mesh = whole_ring(sector, sectors)
        return cls(
            mesh, mesh.point_data["sector_node"], sector_maps(sectors)[mesh.point_data["sector"]]
        )

    @classmethod
    def revolved(cls, section: meshio.Mesh, around: int) -> Self:
        """In an even number of bricks."""
        mesh = whole_ring(revolve(section, around, 1), around)
        radial = mesh.points * [1, 1, 0] / np.hypot(*mesh.points[:, :2].T)[:, None]
        up = np.broadcast_to([0.0, 0.0, 1.0], radial.shape)
        axes = np.stack([radial, up, np.cross(up, radial)], axis=2)
        return cls(mesh, mesh.point_data["plan_node"], axes)


@dataclass(frozen=True)
class Whole:
    """Copies of a ring on one axis. The lowest lies where the ring does."""

    ring: Ring
    points: Floats
    bricks: Ints
    node: Ints  # each point's in the ring
    copy: Ints  # each point's, from the lowest
    signs: Floats  # of each copy: -1 if it is mirrored along the axis
    sinks: Floats  # of each copy: how many times the ring's travel it moves down as a whole

    @property
    def source(self) -> Ints:
        """Each point's node in the sector or section."""
        return self.ring.source[self.node]

    def displacement(self, original: Floats, travel: float) -> Floats:
        """(points, 3), from that of the sector or section, which is `travel` lower for it."""
        ring = self.ring
        axes = ring.axes[:, :, : original.shape[1]]
        moved = np.einsum("nij,nj->ni", axes, original[ring.source])[self.node]
        moved[:, 2] = moved[:, 2] * self.signs[self.copy] - travel * self.sinks[self.copy]
        return moved

    def tensors(self, original: Floats) -> Floats:
        """(points, 3, 3), from (nodes, 3, 3) on the axes of the sector or section."""
        ring = self.ring
        turned = (ring.axes @ original[ring.source] @ ring.axes.swapaxes(1, 2))[self.node]
        signs = self.signs[self.copy, None]
        turned[:, 2, :2] *= signs
        turned[:, :2, 2] *= signs
        return turned


def piled(ring: Ring, stacked: int, lifts: Floats, joined: bool) -> Whole:
    """`stacked` sets face to face, each of copies that are nested at these `lifts`.

    If they are `joined`, neighbours share the nodes of the point sets `top` and `bottom`.
    """
    points, bricks, count = ring.mesh.points, ring.mesh.cells[0].data, len(ring.source)
    low, pitch = points[:, 2].min(), np.ptp(points[:, 2]) + lifts[-1]
    sets, place = np.divmod(np.arange(stacked * len(lifts)), len(lifts))
    is_mirrored = sets % 2 == 1
    signs, sinks = np.where(is_mirrored, -1.0, 1.0), (sets + is_mirrored).astype(float)
    shifts = sinks * pitch + np.where(is_mirrored, 2 * low - lifts[::-1][place], lifts[place])
    number = np.arange(len(sets) * count).reshape(-1, count)
    for k in range(1, len(sets)) if joined else ():
        shared = ring.mesh.point_sets["top" if k % 2 else "bottom"]
        number[k, shared] = number[k - 1, shared]
    kept, number = np.unique(number, return_inverse=True)
    copy, node = np.divmod(kept, count)
    cells = [
        own[bricks[:, REVERSED_BRICK] if mirrored else bricks]
        for own, mirrored in zip(number.reshape(-1, count), is_mirrored, strict=True)
    ]
    placed = points[node]
    placed[:, 2] = placed[:, 2] * signs[copy] + shifts[copy]
    return Whole(ring, placed, np.vstack(cells), node, copy, signs, sinks)
