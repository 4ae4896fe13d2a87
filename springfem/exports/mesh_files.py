"""The mesh that `solve` solves, as .msh, .vtu or a CSV table."""

from collections.abc import Iterator
from dataclasses import replace

import meshio
import numpy as np

from fem.arrays import Floats, Ints
from meshes.surface import FACES, SIDES, unshared
from springfem.core.files import replacing, write_csv
from springfem.exports.job import ExportJob
from springfem.inputs.materials import Material
from springfem.simulation.model import make_setup
from springfem.simulation.refinement import refuse_too_large
from springfem.springs.model_setup import ModelSetup

_DIMENSIONS = {"vertex": 0, "line3": 1, "quad8": 2, "hexahedron20": 3}
_COLUMNS = (
    *("record", "id", "x_mm", "y_mm", "z_mm", "r_mm", "theta_deg", "sets", "type", "material"),
    *("name", "youngs_modulus_MPa", "poisson_ratio", "density_kg_per_m3"),
)


def _solved_setup(job: ExportJob, axis: str) -> tuple[ModelSetup, list[str]]:
    """At `mesh.level`, or else the level that meets `mesh.tolerance`, which takes a solve."""
    family, level = job.case.family, job.case.mesh.level
    family.model_setup(0)  # a progressive stack has none, and says so before a solve
    notes: list[str] = []
    if level is None:
        result, notes = job.solve()
        assert result.fem is not None
        level = result.fem.level
    refuse_too_large(family, level)
    setup = make_setup(family, level)
    if not setup.bodies:
        setup.mesh.cell_sets = {"spring": [np.arange(len(setup.mesh.cells[0].data))]}
        setup = replace(setup, bodies={"spring": family.material})
    part = {0: f"the section, with x the radius and {axis} the axis", 1: "the whole ring"}.get(
        setup.sectors,
        f"one of {setup.sectors} mirror sectors (mesh.symmetry = false gives them all)",
    )
    sizes = f"{len(setup.mesh.points):,} nodes and {len(setup.mesh.cells[0].data):,} elements"
    return setup, [f"Mesh level {level}, in mm: {sizes} of {part}.", *notes]


def _body_numbers(setup: ModelSetup) -> Ints:
    """Of each cell, from 1."""
    numbers = np.zeros(len(setup.mesh.cells[0].data), dtype=np.int64)
    for number, name in enumerate(setup.bodies, 1):
        numbers[setup.mesh.cell_sets[name][0]] = number
    return numbers


def _node_sets(setup: ModelSetup) -> dict[str, Ints]:
    sets = setup.mesh.point_sets.items()
    return {name: nodes for name, nodes in sets if len(nodes) and name not in setup.bodies}


def _in_space(setup: ModelSetup) -> Floats:
    return np.pad(setup.mesh.points, ((0, 0), (0, 3 - setup.mesh.points.shape[1])))


def write_vtu(job: ExportJob) -> list[str]:
    """Each set is point data of ones and zeros."""
    setup, notes = _solved_setup(job, "y")
    every = np.arange(len(setup.mesh.points))
    sets = {
        name: np.isin(every, nodes).astype(np.uint8) for name, nodes in _node_sets(setup).items()
    }
    mesh = meshio.Mesh(_in_space(setup), setup.mesh.cells, sets, {"body": [_body_numbers(setup)]})
    with replacing(job.path) as scratch:
        mesh.write(scratch, file_format="vtu")
    return notes


def write_msh(job: ExportJob) -> list[str]:
    """Gmsh's format 2.2 as text, which the most programs read. Each set is a physical group."""
    setup, notes = _solved_setup(job, "y")
    cells = setup.mesh.cells[0]
    groups = {
        name: (cells.type, cells.data[setup.mesh.cell_sets[name][0]]) for name in setup.bodies
    }
    groups |= dict(_boundary_groups(setup))
    tags = [np.full(len(data), tag) for tag, (_, data) in enumerate(groups.values(), 1)]
    names = {
        name: np.array([tag, _DIMENSIONS[kind]])
        for tag, (name, (kind, _)) in enumerate(groups.items(), 1)
    }
    mesh = meshio.Mesh(
        _in_space(setup),
        list(groups.values()),
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data=names,
    )
    with replacing(job.path) as scratch:
        mesh.write(scratch, file_format="gmsh22", binary=False)
    return notes


def _boundary_groups(setup: ModelSetup) -> Iterator[tuple[str, tuple[str, Ints]]]:
    """Each node set as the faces that it covers, or else the edges, or else its points."""
    cells = setup.mesh.cells[0].data
    if setup.sectors:
        faces = unshared(cells, FACES)
        sides = faces[:, SIDES].reshape(-1, 3)
        kinds = {"quad8": faces, "line3": sides[np.unique(sides[:, 2], return_index=True)[1]]}
    else:
        kinds = {"line3": unshared(cells, SIDES)}
    kinds["vertex"] = np.arange(len(setup.mesh.points))[:, None]
    for name, nodes in _node_sets(setup).items():
        within = ((kind, all_[np.isin(all_, nodes).all(axis=1)]) for kind, all_ in kinds.items())
        yield name, next(each for each in within if len(np.unique(each[1])) == len(nodes))


def write_table(job: ExportJob) -> list[str]:
    """One table, whose column `record` says what each row is."""
    setup, notes = _solved_setup(job, "z")
    corners = [f"node_{k + 1}" for k in range(setup.mesh.cells[0].data.shape[1])]
    header = [*_COLUMNS, *corners]
    records = [{"record": "case", "id": 1, "name": job.case.heading}, *_records(setup, corners)]
    write_csv(job.path, header, ([each.get(key, "") for key in header] for each in records))
    return [*notes, "The column `record` tells the rows apart: case, material, node and element."]


def _records(setup: ModelSetup, corners: list[str]) -> Iterator[dict[str, object]]:
    for number, material in enumerate(setup.bodies.values(), 1):
        yield {"record": "material", "id": number} | _constants(material)
    points, cells = setup.mesh.points, setup.mesh.cells[0]
    x, y, z = (points if setup.sectors else np.insert(points, 1, 0, axis=1)).T
    places = np.column_stack([x, y, z, np.hypot(x, y), np.degrees(np.arctan2(y, x))]).round(12)
    places[:, 4] %= 360
    sets: list[list[str]] = [[] for _ in points]
    for name, nodes in _node_sets(setup).items():
        for node in nodes:
            sets[node].append(name)
    for number, (place, names) in enumerate(zip((places + 0.0).tolist(), sets, strict=True), 1):
        where = dict(zip(("x_mm", "y_mm", "z_mm", "r_mm", "theta_deg"), place, strict=True))
        yield {"record": "node", "id": number, "sets": " ".join(names)} | where
    bodies = _body_numbers(setup).tolist()
    for number, (nodes, body) in enumerate(zip((cells.data + 1).tolist(), bodies, strict=True), 1):
        element = {"record": "element", "id": number, "type": cells.type, "material": body}
        yield element | dict(zip(corners, nodes, strict=True))


def _constants(material: Material) -> dict[str, object]:
    return {
        "name": material.name or "",
        "type": material.model,
        "youngs_modulus_MPa": material.youngs_modulus,
        "poisson_ratio": material.poisson_ratio,
        "density_kg_per_m3": material.density or "",
    }
