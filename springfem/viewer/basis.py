"""The solved sector or section in scikit-fem."""

from dataclasses import dataclass

import numpy as np
import skfem

from fem.elements import element
from springfem.core.curves import Floats
from springfem.core.fields import Fields, Snapshot


# scikit-fem's own curved meshes have nodes in the faces and the cells, which ours have not.
@dataclass(repr=False)
class _MeshQuadS2(skfem.MeshQuad2):
    elem: type[skfem.Element] = skfem.ElementQuadS2


@dataclass(repr=False)
class _MeshHexS2(skfem.MeshHex2):
    elem: type[skfem.Element] = skfem.ElementHexS2


def solved_basis(fields: Fields, snapshot: Snapshot) -> tuple[skfem.CellBasis, Floats]:
    """With the solver's reduced quadrature: a fuller one finds energy in its free modes."""
    points = fields.unloaded_points
    dimensions = points.shape[1]
    ours, kind = element(dimensions), _MeshQuadS2 if dimensions == 2 else _MeshHexS2
    cells = fields.mesh.cells[0].data[:, ours.skfem_order.argsort()].T
    mesh = kind(np.ascontiguousarray(points.T), np.ascontiguousarray(cells))
    vectors = skfem.ElementVector(mesh.elem(), dimensions)
    basis = skfem.CellBasis(mesh, vectors, quadrature=(ours.points.T, ours.weights))
    displacement = basis.zeros()
    by_node = basis.element_dofs.reshape(len(cells), dimensions, -1).swapaxes(1, 2)
    displacement[by_node] = fields.from_unloaded(snapshot)[cells]
    return basis, displacement
