"""Plates and interfaces in a CalculiX deck.

A plate without friction is a gap element from each node of the face. One with friction is a
block whose every node is held, in penalty contact; so are the interfaces between bodies. The two
kinds are never mixed: beside gap elements, CalculiX 2.20 lets nested discs pass through each other.
"""

import numpy as np

import fem
from fem.arrays import Floats, Ints
from fem.elements import element
from springfem.exports.calculix_text import cards, node_cards, node_set, number

# The corners of each face of a cell, in the order of CalculiX's S1, S2, ...
_FACES = {
    2: [[0, 1], [1, 2], [2, 3], [3, 0]],
    3: [[0, 1, 2, 3], [4, 7, 6, 5], [0, 4, 5, 1], [1, 5, 6, 2], [2, 6, 7, 3], [3, 7, 4, 0]],
}
_WEDGE = np.radians(2)
_OPEN_GAP_FORCE = 1e-7  # N: every open gap element pulls with this
_GAP_STIFFNESS = {2: 4.0, 3: 20.0}  # times a cell's own, by dimensions: it costs 0.02 % of force
_PRESSURE_SLOPE = 20.0  # times the modulus over the cell's size
_STICK_SLOPE = 0.1  # of the pressure's slope
_HEAD_START = 1e-7  # of the cell's size: an overlap, so that contact is found from the start


class Contacts:
    """`lines` are the deck's; `plates` has each plate's nodes and its rate."""

    def __init__(self, model: fem.Model) -> None:
        self._points = model.points
        self._cells = np.vstack([body.cells for body in model.bodies])
        self._dimensions = model.points.shape[1]
        self._modulus = min(body.material.youngs_modulus for body in model.bodies)
        edges = model.points[self._cells[:, element(self._dimensions).edges[:, :2]]]
        sizes = np.linalg.norm(edges[:, :, 0] - edges[:, :, 1], axis=2).min(axis=1)
        # The many small cells of a rounded edge would make contact too stiff to converge.
        least = sizes.max() / 3 if self._dimensions == 2 else 0.0
        self._size = float(max(sizes.mean(), least))
        self._nodes, self._elements = len(model.points), len(self._cells)
        self.lines: list[str] = []
        self.plates: list[tuple[Ints, float]] = []
        self.has_surfaces = any(
            contact.friction or isinstance(contact, fem.Interface) for contact in model.contacts
        )
        # By time, the first increment's fraction of the largest: at first touch, and at the turn.
        self.gentle_starts = {0.0: 0.1, 1.0: 0.02} if self.has_surfaces else {}
        self.has_gaps = bool(model.contacts) and not self.has_surfaces
        if self.has_gaps:
            self.gentle_starts = {0.0: 0.03}
        for index, contact in enumerate(model.contacts, 1):
            if isinstance(contact, fem.Interface):
                self._surface(f"MASTER{index}", contact.opposite)
                self._pair(index, contact)
            elif self.has_surfaces:
                self._block(index, contact)
                self._pair(index, contact)
            else:
                self._gaps(index, contact)

    def _plate_nodes(self, index: int, plate: fem.Plate, points: Floats) -> Ints:
        nodes = self._nodes + np.arange(len(points))
        self.lines += ["*NODE", *node_cards(points, self._nodes), *node_set(f"PLATE{index}", nodes)]
        self.lines += ["*BOUNDARY", f"PLATE{index}, 1, {self._dimensions - 1}"]
        self._nodes += len(points)
        self.plates.append((nodes, plate.rate))
        return nodes

    def _twins(self, nodes: Ints) -> Ints:
        """Nodes that follow these along the axis, to hang the gaps on.

        CalculiX averages stress over the elements at a node, and counts a gap as one with none.
        """
        twins, axis = self._nodes + np.arange(len(nodes)), self._dimensions
        self.lines += ["*NODE", *node_cards(self._points[nodes], self._nodes), "*BOUNDARY"]
        self._nodes += len(nodes)
        for way in (way for way in (1, 2, 3) if way != axis):
            self.lines += [f"{twin}, {way}, {way}" for twin in twins + 1]
        pairs = zip(twins + 1, nodes + 1, strict=True)
        self.lines += ["*EQUATION", *(f"2\n{a}, {axis}, 1, {b}, {axis}, -1" for a, b in pairs)]
        return twins

    def _gaps(self, index: int, plate: fem.Plate) -> None:
        way = 1 if plate.side == "above" else -1
        points = self._points[plate.nodes].copy()
        gaps = way * (plate.height - points[:, -1])
        points[:, -1] = plate.height + way * self._size
        partners = self._plate_nodes(index, plate, points)
        direction = "0, 0, 1" if self._dimensions == 3 else "0, 1, 0"
        # A gap element acts on the wedge that CalculiX makes of a section, not on the ring.
        length = self._size if self._dimensions == 3 else _WEDGE * points[:, 0].mean()
        stiffness = number(_GAP_STIFFNESS[self._dimensions] * self._modulus * length)
        if self._dimensions == 2:
            self.lines.append(f"PLATE{index}, 3, 3")
        twins = self._twins(plate.nodes)
        for node, partner, gap in zip(twins + 1, partners + 1, gaps, strict=True):
            self._elements += 1
            low, high = (node, partner)[::way]
            self.lines += [
                f"*ELEMENT, TYPE=GAPUNI, ELSET=GAP{self._elements}",
                f"{self._elements}, {low}, {high}",
                f"*GAP, ELSET=GAP{self._elements}",
                f"{gap - _HEAD_START * self._size:.12e}, {direction}, , {stiffness}, "
                f"{_OPEN_GAP_FORCE}",
            ]

    def _block(self, index: int, plate: fem.Plate) -> None:
        low, high = self._points.min(axis=0), self._points.max(axis=0)
        margin = 0.05 * (high - low).max()
        low, high, way = low - margin, high + margin, 1 if plate.side == "above" else -1
        if self._dimensions == 2:
            low[0] = max(low[0], (low[0] + margin) / 2)
        face = plate.height - way * _HEAD_START * self._size
        low[-1], high[-1] = sorted([face, face + way * margin])
        nodes = self._plate_nodes(
            index, plate, low + element(self._dimensions).nodes * (high - low)
        )
        self._elements += 1
        solid = self._dimensions == 3
        self.lines += [
            f"*ELEMENT, TYPE={'C3D20R' if solid else 'CAX8R'}, ELSET=BLOCK{index}",
            *cards([self._elements, *(nodes + 1)], continued=True),
            f"*SOLID SECTION, ELSET=BLOCK{index}, MATERIAL=MATERIAL1",
            f"*SURFACE, NAME=MASTER{index}",
            f"{self._elements}, S{1 if way == 1 else 2 if solid else 3}",
        ]

    def _surface(self, name: str, nodes: Ints) -> None:
        among = np.isin(self._cells, nodes)[:, _FACES[self._dimensions]].all(axis=2)
        self.lines.append(f"*SURFACE, NAME={name}")
        self.lines += [f"{cell + 1}, S{face + 1}" for cell, face in np.argwhere(among)]

    def _pair(self, index: int, contact: fem.Plate | fem.Interface) -> None:
        slope = _PRESSURE_SLOPE * self._modulus / self._size
        self._surface(f"SLAVE{index}", contact.nodes)
        self.lines += [
            f"*SURFACE INTERACTION, NAME=CONTACT{index}",
            f"*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR\n{number(slope)}",
        ]
        if contact.friction:
            self.lines.append(
                f"*FRICTION\n{number(contact.friction)}, {number(_STICK_SLOPE * slope)}"
            )
        self.lines += [
            f"*CONTACT PAIR, INTERACTION=CONTACT{index}, TYPE=SURFACE TO SURFACE",
            f"SLAVE{index}, MASTER{index}",
        ]
