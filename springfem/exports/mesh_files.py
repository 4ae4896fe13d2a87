"""The mesh that `solve` solves, as .msh, .vtu or a CSV table."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import meshio
import numpy as np

from fem.arrays import Ints
from meshes.surface import FACES, SIDES, unshared
from springfem.exports import Job
from springfem.files import replacing, write_csv
from springfem.materials import Material
from springfem.simulation.refinement import refuse_too_large
from springfem.simulation.rig import Rig, make_rig

_DIMENSIONS = {"vertex": 0, "line3": 1, "quad8": 2, "hexahedron20": 3}
_COLUMNS = (
    *("record", "id", "x_mm", "y_mm", "z_mm", "r_mm", "theta_deg", "sets", "type", "material"),
    *("name", "youngs_modulus_MPa", "poisson_ratio", "density_kg_per_m3"),
)


def _solved_rig(job: Job, axis: str) -> tuple[Rig, list[str]]:
    """At `mesh.level`, or else the level that meets `mesh.tolerance`, which takes a solve."""
    family, level = job.case._family, job.case.mesh.level
    family.rig(0)  # a progressive stack has none, and says so before a solve
    notes: list[str] = []
    if level is None:
        result, notes = job.solve()
        assert result.fem is not None
        level = result.fem.level
    refuse_too_large(family, level)
    rig = make_rig(family, level)
    if not rig.bodies:
        rig.mesh.cell_sets = {"spring": [np.arange(len(rig.mesh.cells[0].data))]}
        rig = replace(rig, bodies={"spring": family.material})
    part = {0: f"the section, with x the radius and {axis} the axis", 1: "the whole ring"}.get(
        rig.sectors, f"one of {rig.sectors} mirror sectors (mesh.symmetry = false gives them all)"
    )
    sizes = f"{len(rig.mesh.points):,} nodes and {len(rig.mesh.cells[0].data):,} elements"
    return rig, [f"Mesh level {level}, in mm: {sizes} of {part}.", *notes]


def _body_numbers(rig: Rig) -> Ints:
    """Of each cell, from 1."""
    numbers = np.zeros(len(rig.mesh.cells[0].data), dtype=np.int64)
    for number, name in enumerate(rig.bodies, 1):
        numbers[rig.mesh.cell_sets[name][0]] = number
    return numbers


def _node_sets(rig: Rig) -> dict[str, Ints]:
    sets = rig.mesh.point_sets.items()
    return {name: nodes for name, nodes in sets if len(nodes) and name not in rig.bodies}


def _in_space(rig: Rig) -> Any:
    return np.pad(rig.mesh.points, ((0, 0), (0, 3 - rig.mesh.points.shape[1])))


def write_vtu(job: Job) -> list[str]:
    """Each set is point data of ones and zeros."""
    rig, notes = _solved_rig(job, "y")
    every = np.arange(len(rig.mesh.points))
    sets = {name: np.isin(every, nodes).astype(np.uint8) for name, nodes in _node_sets(rig).items()}
    mesh = meshio.Mesh(_in_space(rig), rig.mesh.cells, sets, {"body": [_body_numbers(rig)]})
    with replacing(job.path) as scratch:
        mesh.write(scratch, file_format="vtu")
    return notes


def write_msh(job: Job) -> list[str]:
    """Gmsh's format 2.2 as text, which the most programs read. Each set is a physical group."""
    rig, notes = _solved_rig(job, "y")
    cells = rig.mesh.cells[0]
    groups = {name: (cells.type, cells.data[rig.mesh.cell_sets[name][0]]) for name in rig.bodies}
    groups |= dict(_boundary_groups(rig))
    tags = [np.full(len(data), tag) for tag, (_, data) in enumerate(groups.values(), 1)]
    names = {
        name: np.array([tag, _DIMENSIONS[kind]])
        for tag, (name, (kind, _)) in enumerate(groups.items(), 1)
    }
    mesh = meshio.Mesh(
        _in_space(rig),
        list(groups.values()),
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data=names,
    )
    with replacing(job.path) as scratch:
        mesh.write(scratch, file_format="gmsh22", binary=False)
    return notes


def _boundary_groups(rig: Rig) -> Iterator[tuple[str, tuple[str, Ints]]]:
    """Each node set as the faces that it covers, or else the edges, or else its points."""
    cells = rig.mesh.cells[0].data
    if rig.sectors:
        faces = unshared(cells, FACES)
        sides = faces[:, SIDES].reshape(-1, 3)
        kinds = {"quad8": faces, "line3": sides[np.unique(sides[:, 2], return_index=True)[1]]}
    else:
        kinds = {"line3": unshared(cells, SIDES)}
    kinds["vertex"] = np.arange(len(rig.mesh.points))[:, None]
    for name, nodes in _node_sets(rig).items():
        within = ((kind, all_[np.isin(all_, nodes).all(axis=1)]) for kind, all_ in kinds.items())
        yield name, next(each for each in within if len(np.unique(each[1])) == len(nodes))


def write_table(job: Job) -> list[str]:
    """One table, whose column `record` says what each row is."""
    rig, notes = _solved_rig(job, "z")
    corners = [f"node_{k + 1}" for k in range(rig.mesh.cells[0].data.shape[1])]
    header = [*_COLUMNS, *corners]
    records = [{"record": "case", "id": 1, "name": job.case._heading}, *_records(rig, corners)]
    write_csv(job.path, header, ([each.get(key, "") for key in header] for each in records))
    return [*notes, "The column `record` tells the rows apart: case, material, node and element."]


def _records(rig: Rig, corners: list[str]) -> Iterator[dict[str, Any]]:
    for number, material in enumerate(rig.bodies.values(), 1):
        yield {"record": "material", "id": number} | _constants(material)
    points, cells = rig.mesh.points, rig.mesh.cells[0]
    x, y, z = (points if rig.sectors else np.insert(points, 1, 0, axis=1)).T
    places = np.column_stack([x, y, z, np.hypot(x, y), np.degrees(np.arctan2(y, x))]).round(12)
    places[:, 4] %= 360
    sets: list[list[str]] = [[] for _ in points]
    for name, nodes in _node_sets(rig).items():
        for node in nodes:
            sets[node].append(name)
    for number, (place, names) in enumerate(zip((places + 0.0).tolist(), sets, strict=True), 1):
        where = dict(zip(("x_mm", "y_mm", "z_mm", "r_mm", "theta_deg"), place, strict=True))
        yield {"record": "node", "id": number, "sets": " ".join(names)} | where
    bodies = _body_numbers(rig).tolist()
    for number, (nodes, body) in enumerate(zip((cells.data + 1).tolist(), bodies, strict=True), 1):
        element = {"record": "element", "id": number, "type": cells.type, "material": body}
        yield element | dict(zip(corners, nodes, strict=True))


def _constants(material: Material) -> dict[str, Any]:
    return {
        "name": material.name or "",
        "type": material.model,
        "youngs_modulus_MPa": material.youngs_modulus,
        "poisson_ratio": material.poisson_ratio,
        "density_kg_per_m3": material.density or "",
    }
