"""The stress along a sheet's edges, from their strain.

Where a face meets a cut side, both are free, so the stress can only act along the edge. Peaks lie
there. Extrapolating from the Gauss points misses that: with two layers it is 3 % high at a
diaphragm's window on every level, while the edge's own strain has settled to 0.3 % on the coarsest.
"""

import numpy as np

import fem
from fem.arrays import FIRST, SECOND, Bools, Floats
from fem.elements import edge_stretches, element
from springfem.springs.model_setup import ModelSetup

# Of the highest stress in the edge's cell. Near a nodal force an edge can zigzag in an hourglass
# mode, which the Gauss points do not see. So a correction counts whole up to the first of these
# sizes, and not at all from the second. Assumed: the true ones on the coarsest meshes reach 6 %.
_TRUSTED = (0.08, 0.16)


class FreeEdges:
    """Of an elastic sheet. Any other model has none."""

    def __init__(self, setup: ModelSetup, model: fem.Model) -> None:
        self._material, self._edges = model.bodies[0].material, np.empty((0, 3), np.int64)
        if model.points.shape[1] == 2 or not isinstance(self._material, fem.Elastic):
            return
        cells = model.bodies[0].cells
        edges = cells[:, element(3).edges]

        def lie_in(*names: str) -> Bools:
            sets = [setup.mesh.point_sets.get(name, []) for name in names]
            return np.any([np.isin(edges, nodes).all(axis=2) for nodes in sets], axis=0)

        is_free = np.bincount(edges[..., 2].ravel())[edges[..., 2]] == 1
        is_free &= lie_in("top", "bottom") & ~lie_in("mirror_start", "mirror_end")
        self._edges, self._cells = edges[is_free], cells[is_free.nonzero()[0]]
        self._points = model.points
        self._nodes, self._places = np.unique(self._edges.ravel(), return_inverse=True)

    def __bool__(self) -> bool:
        return bool(len(self._edges))

    def correct(self, state: fem.State) -> None:
        """Put the edges' own stress into `state.stress`, where probes and pictures read it."""
        if not self:
            return
        stress = state.stress
        nearby = fem.von_mises(stress)[self._cells].max(axis=1).repeat(3)
        change = self._at_nodes(self._uniaxial(state).reshape(-1, 6)) - stress[self._nodes]
        misfit = fem.von_mises(change) / self._at_nodes(nearby[:, None])[:, 0].clip(1e-300)
        stress[self._nodes] += np.interp(misfit, _TRUSTED, [1.0, 0.0])[:, None] * change

    def _uniaxial(self, state: fem.State) -> Floats:
        """Cauchy's stress (edges, 3, 6), which is F S F' / det F."""
        assert isinstance(self._material, fem.Elastic)
        along = edge_stretches(self._points, state.displacement, self._edges)
        square = np.vecdot(along, along)
        strain = (square - 1) / 2
        volume = np.sqrt(square) * (1 - 2 * self._material.poisson_ratio * strain)
        size = self._material.youngs_modulus * strain / volume
        return size[..., None] * along[..., FIRST] * along[..., SECOND]

    def _at_nodes(self, values: Floats) -> Floats:
        """The mean over the edges that meet at each node."""
        sums = [np.bincount(self._places, column) for column in values.T]
        return np.column_stack(sums) / np.bincount(self._places)[:, None]
