"""One taper of a ring spring as the solver sees it."""

from collections.abc import Callable

import meshio
import numpy as np

from fem import State
from meshes.ring import ring_pair
from springfem.inputs.materials import Material
from springfem.springs.model_setup import ModelSetup, Probe
from springfem.springs.ring.dimensions import Ring


def ring_setup(ring: Ring, materials: list[Material], level: int) -> ModelSetup:
    diameters = ring.outer_diameter, ring.inner_diameter, ring.contact_diameter
    mesh = ring_pair(*diameters, ring.ring_width, ring.taper_angle, ring.travel, level)
    inner_is_softer = materials[0].youngs_modulus < materials[1].youngs_modulus
    return ModelSetup(
        mesh,
        sectors=0,
        clearance=min(*ring.walls, ring.ring_width / 4) / 2,
        lines=("bottom", "top"),
        interfaces=[
            ("inner_taper", "outer_taper") if inner_is_softer else ("outer_taper", "inner_taper")
        ],
        bodies={"inner_ring": materials[0], "outer_ring": materials[1]},
        probes={
            f"{side}_hoop": Probe(_mean_hoop(mesh, f"{side}_ring")) for side in ("inner", "outer")
        },
        gauges={"contact_pressure_MPa": _mean_pressure},
        planes=True,
    )


def _mean_hoop(mesh: meshio.Mesh, name: str) -> Callable[[State], float]:
    """Over a ring's section: a cell's mean is that of its mid-side nodes."""
    cells = mesh.cells[0].data[mesh.cell_sets[name][0]]
    areas = np.linalg.det(mesh.points[cells[:, 2:4]] - mesh.points[cells[:, :2]])
    return lambda state: float(
        np.average(state.stress[cells[:, 4:], 2].mean(axis=1), weights=areas)
    )


def _mean_pressure(state: State) -> float:
    """Over the whole overlap of the tapers."""
    return max(0.0, state.contacts[0].force / state.contacts[0].area.sum())
