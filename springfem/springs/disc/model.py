"""The hoop stress at a disc's points I to IV and OM, from finite elements.

A bearing edge has no finite stress of its own. But the hoop stress follows from the hoop strain
wherever an edge is free, and the radial displacement is linear across each end face. So a line is
fitted to it between the edges, and read at them.
"""

from collections.abc import Callable

import meshio
import numpy as np

from fem import State
from fem.arrays import Floats, Ints
from springfem.springs.model_setup import Probe, hoop_stress, largest

_POINTS = {
    "I": ("inner", 0.5, "point I, the upper inner edge"),
    "II": ("inner", -0.5, "point II, the lower inner edge"),
    "III": ("outer", -0.5, "point III, the lower outer edge"),
    "IV": ("outer", 0.5, "point IV, the upper outer edge"),
}


def edge_probes(mesh: meshio.Mesh, count: int) -> dict[str, Probe]:
    """In a nested set, each probe reads the disc where its stress is highest."""
    probes = {"OM": Probe(_pivot_stress(mesh, count))}
    depth = mesh.point_data["depth"]
    for name, (face, edge, where) in _POINTS.items():
        nodes = np.array([mesh.point_sets[f"{face}_{k}"] for k in range(count)])
        off = np.abs(depth[nodes[0]])  # at least three nodes: a coarse face may have no more
        nodes = nodes[:, off < max(0.4, np.sort(off)[2] + 1e-6)]
        weights = np.array([edge, 1]) @ np.linalg.pinv(np.vander(depth[nodes[0]], 2))
        place = weights @ mesh.points[nodes[-1]]
        read = _edge_strains(nodes, weights, place[0])
        probes[name] = Probe(read, where, (place[0], 0.0, place[1]), from_strain=True)
    return probes


def _edge_strains(nodes: Ints, weights: Floats, radius: float) -> Callable[[State], Floats]:
    """One for each disc of the set."""
    return lambda state: state.displacement[nodes, 0] @ weights / radius


def _pivot_stress(mesh: meshio.Mesh, count: int) -> Callable[[State], float]:
    """OM is on the upper face, over the circle about which the formula's section turns."""
    radii = mesh.points[:, 0]
    pivot = np.ptp(radii) / np.log(radii.max() / radii.min())
    faces = [mesh.point_sets[f"upper_{k}"] for k in range(count)]
    faces = [face[radii[face].argsort()] for face in faces]

    def read(state: State) -> float:
        along = [(radii[face], hoop_stress(state, mesh.points, face)) for face in faces]
        return largest(np.array([np.interp(pivot, *each) for each in along]))

    return read
