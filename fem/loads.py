"""Applied forces and pressures, integrated over the faces that they act on."""

from collections.abc import Sequence

import numpy as np

from fem.arrays import Floats, Ints, node_numbers
from fem.elements import boundary_edges, boundary_faces, element
from fem.model import Force, Pressure
from fem.numbering import Numbering, Pattern

_LINE_GAUSS, _LINE_WEIGHTS = np.polynomial.legendre.leggauss(3)


class Facets:
    """The outer faces of a solid, or edges of a section, that lie among some nodes."""

    def __init__(self, dimensions: int, cells: Ints, nodes: Ints) -> None:
        if dimensions == 2:
            self.nodes = boundary_edges(cells, nodes)
            self._values, self._gradients = _line_shape()
            self._weights = _LINE_WEIGHTS
        else:
            self.nodes = boundary_faces(cells, nodes)
            at = (np.stack(np.meshgrid(_LINE_GAUSS, _LINE_GAUSS)).reshape(2, -1).T + 1) / 2
            self._values, self._gradients = element(2).shape(at)
            self._weights = np.outer(_LINE_WEIGHTS, _LINE_WEIGHTS).ravel() / 4

    def normals(self, places: Floats) -> Floats:
        """Outward normal times area at the Gauss points, from `places` (..., nodes, dimensions)."""
        tangents = self._gradients @ places[..., None, :, :]
        if places.shape[-1] == 3:
            normals = np.cross(tangents[..., 0, :], tangents[..., 1, :])
        else:
            girth = 2 * np.pi * places[..., 0] @ self._values.T
            normals = tangents[..., 0, ::-1] * [1, -1] * girth[..., None]
        return normals * self._weights[:, None]

    def add(self, at_gauss_points: Floats, nodal: Floats) -> None:
        np.add.at(nodal, self.nodes, self._values.T @ at_gauss_points)

    def normal_gradient(self, places: Floats) -> Floats:
        """The nodal normals' change with the nodes' motion (facets, components, components).

        They are quadratic in the places, so a central difference of any size is exact.
        """
        size, count = np.ptp(places), places[0].size
        steps = size * np.eye(count).reshape(count, *places.shape[1:])
        change = self.normals(places[:, None] + steps) - self.normals(places[:, None] - steps)
        return (self._values.T @ change).reshape(-1, count, count) / (2 * size)


def _line_shape() -> tuple[Floats, Floats]:
    s = _LINE_GAUSS
    values = np.column_stack([s * (s - 1) / 2, s * (s + 1) / 2, 1 - s**2])
    return values, np.column_stack([s - 0.5, s + 0.5, -2 * s])[:, None]


def _fractions(points: Floats, cells: Ints, nodes: Ints) -> Floats:
    """Each node's fraction (nodes, 1) of an even load on the faces, else edges, else the nodes."""
    fractions, facets = np.zeros((len(points), 1)), Facets(points.shape[1], cells, nodes)
    areas = np.linalg.norm(facets.normals(points[facets.nodes]), axis=2, keepdims=True)
    facets.add(areas, fractions)
    if not fractions.any():  # a section's edges on the axis have no area either
        edges = cells[:, element(points.shape[1]).edges].reshape(-1, 3)
        edges = edges[np.unique(edges[:, 2], return_index=True)[1]]
        edges = edges[np.isin(edges, nodes).all(axis=1)]
        values, gradients = _line_shape()
        lengths = np.linalg.norm(gradients[:, 0] @ points[edges], axis=2) * _LINE_WEIGHTS
        np.add.at(fractions[:, 0], edges, lengths @ values)
    if not fractions.any():
        fractions[nodes] = 1.0
    return fractions / fractions.sum()


class Loads:
    def __init__(self, points: Floats, cells: Ints, loads: Sequence[Force | Pressure]) -> None:
        self._points, self._dead = points, np.zeros(points.shape)
        self._pressures: list[tuple[Facets, float]] = []
        for load in loads:
            nodes = node_numbers(load.nodes, len(points))
            if not len(nodes) or not np.isin(nodes, cells).all():
                raise ValueError("A load needs nodes, and each must belong to a body.")
            if isinstance(load, Force):
                if np.shape(load.force) != points.shape[1:]:
                    raise ValueError(f"The force {load.force} needs {points.shape[1]} components.")
                self._dead += _fractions(points, cells, nodes) * np.asarray(load.force)
                continue
            self._pressures.append((Facets(points.shape[1], cells, nodes), load.pressure))
            if not len(self._pressures[-1][0].nodes):
                raise ValueError("A pressure's nodes cover no whole face on the outside.")

    def forces(self, u: Floats) -> Floats:
        """Nodal forces per unit of the load parameter."""
        forces = self._dead.copy()
        for facets, pressure in self._pressures:
            facets.add(-pressure * facets.normals((self._points + u)[facets.nodes]), forces)
        return forces

    def add_stiffness(
        self, u: Floats, load: float, numbering: Numbering, pattern: Pattern, values: Floats
    ) -> None:
        """The symmetric part of what pressures add by following their faces.

        That is all of it where the loaded surface is closed, fixed at its rim, or ends on mirror
        planes. Without it a ring would seem stable up to 4/3 of its buckling pressure.
        """
        for facets, pressure in self._pressures:
            places = np.arange(u.size).reshape(u.shape)[facets.nodes].reshape(len(facets.nodes), -1)
            unknowns, weights = numbering.place(places)
            full = load * pressure * facets.normal_gradient((self._points + u)[facets.nodes])
            blocks = (full + full.swapaxes(1, 2)) / 2 * weights[:, None] * weights[..., None]
            rows, columns = np.broadcast_arrays(unknowns[..., None], unknowns[:, None])
            kept = (columns <= rows) & (rows < pattern.size)
            keys = pattern.columns * pattern.size + pattern.rows
            slots = np.searchsorted(keys, columns[kept] * pattern.size + rows[kept])
            np.add.at(values, slots, blocks[kept])
