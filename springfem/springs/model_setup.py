"""What a family gives the solver: its mesh, the names of its supports, and its stress probes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import meshio
import numpy as np

import fem
from fem.arrays import Ints
from springfem.core.curves import Floats
from springfem.inputs.materials import Material


@dataclass(frozen=True)
class Probe:
    """A stress that converges. One with a `place` (x, y, z) may be reported as the peak."""

    read: Callable[[fem.State], Any]
    where: str = ""
    place: tuple[float, float, float] | None = None
    # If so, `read` gives the strains of free edges, and the stress is the largest of their fibres'.
    from_strain: bool = False


@dataclass(frozen=True)
class ModelSetup:
    """Names are those of the mesh's sets. The sector's nodes keep their numbers in a whole ring."""

    mesh: meshio.Mesh
    sectors: int  # mirror sectors in the ring; 0 for an axisymmetric section, 1 for a whole ring
    clearance: float  # the peak stress is sought no nearer than this to a support
    lines: tuple[str, str] | None = None  # held and pushed; without them, plates on bottom and top
    interfaces: Sequence[tuple[str, str]] = ()
    bodies: Mapping[str, Material] = field(default_factory=dict)  # by cell set; else one material
    springs: int = 1  # in parallel, in the mesh
    probes: Mapping[str, Probe] = field(default_factory=dict)
    # Other curves, by a key that ends in its unit. Those in _mm and _N scale like the main curve.
    gauges: Mapping[str, Callable[[fem.State], float]] = field(default_factory=dict)
    planes: bool = False  # the lines are planes of symmetry: their stress is finite, and none pulls
    # Of half a ring, whose one mirror plane lets it slide along x: the set of a node to hold there.
    anchor: str | None = None

    @property
    def can_rock(self) -> bool:
        """Whether nothing but the plates keeps it level, as with a half or a whole ring."""
        return not self.lines and self.sectors in (1, 2)


def hoop_stress(state: fem.State, points: Floats, nodes: Ints) -> Floats:
    """At these nodes. `points` may be the section that a solid was revolved from."""
    stress = state.stress[nodes]
    if points.shape[1] == 2:
        return stress[:, 2 if state.displacement.shape[1] == 2 else 1]
    return _along_hoop(stress, points[nodes], shear=2)


def hoop_strain(state: fem.State, points: Floats, nodes: Ints) -> Floats:
    """What a gauge stuck along the hoop reads, at these nodes of a solid."""
    return np.sqrt(1 + 2 * _along_hoop(state.strain[nodes], points[nodes], shear=1)) - 1


def _along_hoop(tensor: Floats, points: Floats, shear: int) -> Floats:
    x, y = points[:, 0], points[:, 1]
    return (tensor[:, 0] * y**2 + tensor[:, 1] * x**2 - shear * tensor[:, 3] * x * y) / (
        x**2 + y**2
    )


def largest(values: Floats) -> float:
    """The value furthest from zero."""
    return float(values[np.abs(values).argmax()])
