"""The whole spring as a pyvista grid."""

import pyvista

from fem.arrays import FIRST, SECOND, SQUARE
from springfem.core.fields import Fields, Snapshot
from springfem.simulation.readings import field_data
from springfem.viewer.whole import whole_spring


def whole_grid(fields: Fields, snapshot: Snapshot) -> pyvista.UnstructuredGrid:
    whole = whole_spring(fields)
    # meshio's hexahedron20 has VTK's order of nodes.
    cells = {pyvista.CellType.QUADRATIC_HEXAHEDRON: whole.bricks}
    grid = pyvista.UnstructuredGrid(cells, whole.points)
    data, source = field_data(fields.mesh.points, snapshot.stress, snapshot.variables), whole.source
    grid["displacement_mm"] = whole.displacement(fields.from_unloaded(snapshot), snapshot.travel)
    grid["stress_MPa"] = whole.tensors(data.pop("stress_MPa")[:, SQUARE])[:, FIRST, SECOND]
    for name, values in data.items():
        grid[name] = values[source]
    grid.set_active_vectors("displacement_mm")
    grid.set_active_scalars("von_mises_MPa")
    return grid
