"""Solve a mesh file of your own: python examples/own_mesh.py [FILE]

FILE is a gmsh .msh or an Abaqus .inp of 20-node bricks, with sets named "root" and "tip".
"""

import re
import sys
from pathlib import Path

import meshio
import numpy as np

import fem

BRICKS_ALONE = "The mesh must be of 20-node bricks (C3D20) alone."


def read(path: Path) -> meshio.Mesh:
    if not path.is_file():
        sys.exit(f"There is no file {path}.")
    try:
        return meshio.read(path, "gmsh" if path.suffix.lower() == ".msh" else None)
    except KeyError as key:  # all that meshio says of an element or a node that it does not know
        if not isinstance(key.args[0], str):
            sys.exit(f"The mesh refers to node or element {key}, which it does not define.")
        types = set(re.findall(r"C3D(?!20)\w+", path.read_text("latin-1").upper()))
        sys.exit(f"{BRICKS_ALONE} It has: {', '.join([key.args[0], *sorted(types)])}.")


def named_nodes(mesh: meshio.Mesh, name: str) -> np.ndarray:
    """The nodes of an Abaqus node or element set, or of a gmsh physical group, in any case."""
    sets = {}
    for key, (tag, dimension) in mesh.field_data.items():  # all that gmsh's format 2 has
        tags = zip(mesh.cells, mesh.cell_data["gmsh:physical"], strict=True)
        sets[key] = [b.data[each == tag] for b, each in tags if b.dim == dimension]
    for key, chosen in mesh.cell_sets.items():
        if not key.startswith("gmsh:"):
            sets[key] = [b.data[each] for b, each in zip(mesh.cells, chosen, strict=False)]
    sets |= {key: [nodes] for key, nodes in mesh.point_sets.items()}
    for key, parts in sets.items():
        if key.lower() == name.lower():
            return np.unique(np.concatenate([part.ravel() for part in parts]))
    sys.exit(f'The mesh has no set "{name}". It has: {", ".join(sets) or "none"}.')


def bricks(mesh: meshio.Mesh) -> np.ndarray:
    kinds = {block.type for block in mesh.cells if block.dim == 3}
    if kinds != {"hexahedron20"}:
        sys.exit(f"{BRICKS_ALONE} It has: {', '.join(kinds) or 'none'}.")
    return mesh.get_cells_type("hexahedron20")


def solve(path: Path, forces: list[float]) -> list[tuple[float, float]]:
    """The tip's travel along -y (mm) and the peak von Mises stress (MPa) at each force (N)."""
    mesh = read(path)
    root, tip = named_nodes(mesh, "root"), named_nodes(mesh, "tip")
    model = fem.Model(
        mesh.points,
        bodies=[fem.Body(bricks(mesh), fem.Elastic(youngs_modulus=206_000, poisson_ratio=0.3))],
        holds=[fem.Hold(root, direction) for direction in np.eye(3)],
        loads=[fem.Force(tip, (0, -1, 0))],  # so the load parameter is the force in N
    )
    solver = fem.Solver(model, span=max(forces))
    return [
        (-state.displacement[tip, 1].mean(), fem.von_mises(state.stress).max())
        for state in map(solver.advance, forces)
    ]


if __name__ == "__main__":
    file = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("hook.msh")
    loads = [5.0, 10.0, 15.0, 20.0]
    for force, (travel, stress) in zip(loads, solve(file, loads), strict=True):
        print(f"{force:4.0f} N  {travel:6.3f} mm  {stress:5.0f} MPa")
