"""A diaphragm's mesh on its supports, and where its stresses and travels are read."""

from collections.abc import Callable
from dataclasses import fields
from typing import NamedTuple

import meshio
import numpy as np

from fem import State
from fem.arrays import Floats, Ints
from meshes.diaphragm import diaphragm_mesh, sectors
from meshes.diaphragm_shape import DiaphragmShape
from springfem.inputs.load import Load
from springfem.springs.diaphragm.dimensions import Diaphragm
from springfem.springs.diaphragm.landmarks import gauges
from springfem.springs.model_setup import ModelSetup, Probe, hoop_strain, hoop_stress

Read = Callable[[State], float]
Field = Callable[[State, Floats, Ints], Floats]

_LINES = {"window": "mirror_start", "finger": "mirror_end"}
_FINGER_STATIONS = (25, 50, 75, 100)  # percent of the way from the bearing to the ring


class _Spot(NamedTuple):
    """A place on a face, on the centre line of a window or a finger."""

    points: Floats
    nodes: Ints
    weights: Floats

    def reader(self, field: Field) -> Read:
        return lambda state: float(self.weights @ field(state, self.points, self.nodes))

    @property
    def place(self) -> tuple[float, float, float]:
        x, y, z = self.weights @ self.points[self.nodes]
        return x, y, z


def _spot(mesh: meshio.Mesh, diameter: float, face: str, line: str) -> _Spot:
    """Interpolated along the cell's edge that holds it."""
    nodes = np.intersect1d(mesh.point_sets[face], mesh.point_sets[_LINES[line]])
    nodes = nodes[mesh.point_data["radius"][nodes].argsort()]
    radii = mesh.point_data["radius"][nodes]
    first = 2 * np.clip(np.searchsorted(radii[::2], diameter / 2) - 1, 0, len(nodes) // 2 - 1)
    edge = slice(first, first + 3)
    offsets = (radii[edge] - diameter / 2) / np.ptp(radii[edge])
    return _Spot(mesh.points, nodes[edge], np.linalg.inv(np.vander(offsets, 3))[-1])


def _stretch(state: State, points: Floats, nodes: Ints) -> Floats:
    """Of the circle through each node."""
    at = points[nodes, :2]
    return (state.displacement[nodes, :2] * at).sum(axis=1) / (at**2).sum(axis=1)


def _radial_stress(state: State, points: Floats, nodes: Ints) -> Floats:
    """Along a free face, however far it has turned: what the hoop stress leaves of the trace."""
    return state.stress[nodes, :3].sum(axis=1) - hoop_stress(state, points, nodes)


def _edge_strain(mesh: meshio.Mesh, diameter: float, face: str) -> Read:
    """The circle's mean stretch, which gives the hoop stress with no notch or support in it."""
    reads = [_spot(mesh, diameter, face, line).reader(_stretch) for line in _LINES]
    return lambda state: float(np.mean([read(state) for read in reads]))


def _probes(mesh: meshio.Mesh, shape: DiaphragmShape) -> dict[str, Probe]:
    inner, outer = shape.inner_diameter, shape.outer_diameter
    points = {
        "I": (inner, "top", "point I, the upper inner edge"),
        "II": (inner, "bottom", "point II, the lower inner edge"),
        "III": (outer, "bottom", "point III, the lower outer edge"),
        "IV": (outer, "top", "point IV, the upper outer edge"),
    }
    probes = {}
    for name, (diameter, face, where) in points.items():
        on_edge = diameter == outer or not shape.fingers
        place = _spot(mesh, diameter, face, "window").place if on_edge else None
        probes[name] = Probe(_edge_strain(mesh, diameter, face), where, place, from_strain=True)
    if not shape.fingers:
        return probes
    for side, face in ("upper", "top"), ("lower", "bottom"):
        root = _spot(mesh, inner, face, "window")
        where = f"the window's root, on the {side} face"
        probes[f"window_root_{side}"] = Probe(root.reader(hoop_stress), where, root.place)
    for percent in _FINGER_STATIONS:
        diameter = shape.bearing_diameter + (inner - shape.bearing_diameter) * percent / 100
        spot = _spot(mesh, diameter, "bottom", "finger")
        probes[f"finger_{percent}"] = Probe(spot.reader(_radial_stress))
    return probes


def _travel(mesh: meshio.Mesh, moved: str, held: str) -> Read:
    """How far one circle has sunk past another."""
    down, still = mesh.point_sets[moved], mesh.point_sets[held]
    return lambda state: state.displacement[still, 2].mean() - state.displacement[down, 2].mean()


def diaphragm_setup(spring: Diaphragm, load: Load, level: int, layers: int) -> ModelSetup:
    shape = DiaphragmShape(**{f.name: getattr(spring, f.name) or 0 for f in fields(DiaphragmShape)})
    mesh = diaphragm_mesh(shape, level, layers)
    sets = mesh.point_sets
    if shape.fingers and load.bearing_contact == "point":
        sets["bearing"] = np.intersect1d(sets["bearing"], sets["mirror_end"])
    clamp = "outer_support", "inner_support"
    release = "pivot" if spring.release == "push" else "outer_support", "bearing"
    probes, curves = _probes(mesh, shape), {}
    if load.at == "bearing":
        curves["plate_travel_mm"] = _travel(mesh, clamp[1], clamp[0])
    elif shape.fingers:
        curves["bearing_travel_mm"] = _travel(mesh, release[1], release[0])
    for name, diameter, face in gauges(load.gauges):
        spot = _spot(mesh, diameter, face, load.gauge_line or "finger")
        probes[name] = Probe(spot.reader(hoop_stress))
        curves[f"{name}_strain"] = spot.reader(hoop_strain)
    return ModelSetup(
        mesh,
        sectors(shape),
        clearance=shape.thickness / 2,
        lines=release if load.at == "bearing" else clamp,
        probes=probes,
        gauges=curves,
    )
