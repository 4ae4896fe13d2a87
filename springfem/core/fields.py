"""Displacement and stress on the mesh, at the largest deflection."""

from dataclasses import dataclass

import meshio
import numpy as np

from springfem.core.curves import Floats


@dataclass(frozen=True)
class Fields:
    mesh: meshio.Mesh
    sectors: int
    displacement: Floats
    data: dict[str, Floats]

    def for_paraview(self) -> meshio.Mesh:
        """A section lies in the plane z = 0, with x the radius and y the axis."""
        pad = (0, 0), (0, 3 - self.mesh.points.shape[1])
        data = {"displacement_mm": np.pad(self.displacement, pad)} | self.data
        return meshio.Mesh(np.pad(self.mesh.points, pad), self.mesh.cells, point_data=data)
