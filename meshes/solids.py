"""Bricks from plane meshes: thickened, revolved, and mirrored into the whole ring."""

from collections.abc import Callable

import meshio
import numpy as np
from numpy.typing import ArrayLike

from meshes.arrays import Floats, Ints
from meshes.plan import Plan

BRICK = "hexahedron20"
REVERSED_BRICK = [4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11, 16, 17, 18, 19]
_SAME_PLACE = 1e-8  # of the mesh's size: far above round-off, far below any element


def thicken(
    plan: Plan, depths: ArrayLike, place: Callable[[Floats, Floats], Floats]
) -> meshio.Mesh:
    """Stack bricks on a plan, one layer between each two `depths`.

    `place(plan points (n, 2), depth (n,))` gives the nodes (n, 3). The point data `plan_node`
    and `depth` say where each node came from; `bottom` and `top` are the first and last depth.
    Each of the plan's sets goes through the thickness.
    """
    faces = np.asarray(depths, dtype=float)
    corners = np.unique(plan.quads[:, :4])
    count, layers = len(plan.points), len(faces) - 1
    middles = (faces[1:] + faces[:-1]) / 2
    source = np.concatenate([np.tile(np.arange(count), layers + 1), np.tile(corners, layers)])
    depth = np.concatenate([np.repeat(faces, count), np.repeat(middles, len(corners))])
    posts = count * (layers + 1) + np.searchsorted(corners, plan.quads[:, :4])
    bricks = []
    for layer in range(layers):
        low, high = plan.quads + layer * count, plan.quads + (layer + 1) * count
        between = posts + layer * len(corners)
        bricks.append(np.hstack([low[:, :4], high[:, :4], low[:, 4:], high[:, 4:], between]))
    points = place(plan.points[source], depth)
    sets = {name: np.flatnonzero(np.isin(source, nodes)) for name, nodes in plan.sets.items()}
    return meshio.Mesh(
        points,
        [(BRICK, _right_handed(points, np.vstack(bricks)))],
        point_data={"plan_node": source, "depth": depth},
        point_sets={"bottom": np.arange(count), "top": np.arange(count) + layers * count} | sets,
    )


def _right_handed(points: Floats, bricks: Ints) -> Ints:
    """The bricks, all turned over if their summed volume is negative. A fold stays a fold."""
    edges = points[bricks[:, [1, 3, 4]]] - points[bricks[:, :1]]
    return bricks if np.linalg.det(edges).sum() > 0 else bricks[:, REVERSED_BRICK]


def mark_mirrors(mesh: meshio.Mesh, sectors: int) -> None:
    """Add the point sets of the two planes that bound one of `sectors` mirror sectors."""
    x, y = mesh.points[:, 0], mesh.points[:, 1]
    near = _SAME_PLACE * np.abs(mesh.points).max()
    for name, angle in ("mirror_start", 0.0), ("mirror_end", 2 * np.pi / sectors):
        on_plane = np.abs(y * np.cos(angle) - x * np.sin(angle)) < near
        mesh.point_sets[name] = np.flatnonzero(
            on_plane & (x * np.cos(angle) + y * np.sin(angle) > 0)
        )


def revolve(section: meshio.Mesh, sectors: int, cells: int) -> meshio.Mesh:
    """One of `sectors` mirror sectors of an (r, z) section, `cells` bricks around, and its sets."""

    def place(at: Floats, angle: Floats) -> Floats:
        return np.column_stack([at[:, 0] * np.cos(angle), at[:, 0] * np.sin(angle), at[:, 1]])

    angles = np.linspace(0, 2 * np.pi / sectors, cells + 1)
    mesh = thicken(Plan(section.points, section.cells[0].data, section.point_sets), angles, place)
    mesh.point_sets = {name: mesh.point_sets[name] for name in section.point_sets}
    mark_mirrors(mesh, sectors)
    return mesh


def sector_maps(sectors: int) -> Floats:
    """The matrices (sectors, 3, 3) that carry the first mirror sector onto each of the others."""
    maps = np.tile(np.eye(3), (sectors, 1, 1))
    for k in range(sectors):
        angle, flip = 2 * np.pi / sectors * (k + k % 2), -1 if k % 2 else 1
        c, s = np.cos(angle), np.sin(angle)
        maps[k, :2, :2] = [[c, -s * flip], [s, c * flip]]
    return maps


def whole_ring(sector: meshio.Mesh, sectors: int) -> meshio.Mesh:
    """Mirror a sector all the way round. Its nodes keep their numbers; sets and data are copied.

    The point data `sector_node` and `sector` give each node's original and the map that moved it.
    An odd number of sectors does not close, so its ends are left apart.
    """
    count, bricks = len(sector.points), sector.cells[0].data
    number = np.arange(sectors * count).reshape(sectors, count)
    for k in range(1, sectors):
        shared = sector.point_sets["mirror_end" if k % 2 else "mirror_start"]
        number[k, shared] = number[k - 1, shared]
    if sectors % 2 == 0:
        closing = sector.point_sets["mirror_start"]
        number[-1, closing] = number[0, closing]
    kept, number = np.unique(number, return_inverse=True)
    number = number.reshape(sectors, count)
    copy, source = np.divmod(kept, count)
    cells = [number[k][bricks[:, REVERSED_BRICK] if k % 2 else bricks] for k in range(sectors)]
    return meshio.Mesh(
        np.einsum("nij,nj->ni", sector_maps(sectors)[copy], sector.points[source]),
        [(BRICK, np.vstack(cells))],
        point_data={name: data[source] for name, data in sector.point_data.items()}
        | {"sector_node": source, "sector": copy},
        point_sets={name: np.unique(number[:, nodes]) for name, nodes in sector.point_sets.items()},
    )


def nesting(lower: Floats, upper: Floats) -> float:
    """How far above a sheet its copy comes to rest, from the facing points of its two faces."""
    across = upper - lower
    return float(((across**2).sum(axis=1) / across[:, 2]).max())


def layer_depths(layers: int) -> Floats:
    """The faces of a sheet's layers, from -1/2 to 1/2."""
    return np.linspace(-0.5, 0.5, layers + 1)


def under_line(depth: Floats, layers: int, side: Floats) -> Floats:
    """Depths moved so that the layer under a loaded line stays half of the sheet.

    A line sinks without limit into ever thinner layers. `side` is 1 under a line on the top and
    -1 under one on the bottom; towards 0 the layers become even.
    """
    faces, sign = np.append(np.linspace(-0.5, 0, layers), 0.5), np.sign(side)
    moved = sign * np.interp(sign * depth, layer_depths(layers), faces)
    return depth + np.abs(side) * (moved - depth)


def seated(points: Floats) -> Floats:
    """Tilted to its least height, as an unsymmetric part settles between plates before it loads."""
    from scipy.optimize import linprog
    from scipy.spatial.transform import Rotation

    def slopes(points: Floats) -> Floats:
        """(a, b) for which z + a x + b y has the least range. Unknowns: a, b, top, bottom."""
        plan, ones, z = points[:, :2], np.ones((len(points), 1)), points[:, 2]
        sides = np.block([[plan, -ones, 0 * ones], [-plan, 0 * ones, ones]])
        return linprog([0, 0, 1, -1], sides, np.r_[-z, z], bounds=(None, None)).x[:2]

    a, b = slopes(points)
    points = Rotation.from_rotvec([b, -a, 0]).apply(points)
    points[:, 2] += points[:, :2] @ slopes(points)  # the last trace, so that four nodes touch
    return points
