"""The shapes of the solver's benchmarks."""

from collections.abc import Callable

import meshio
import numpy as np

from meshes.arrays import Floats
from meshes.plan import Span, grid_plan
from meshes.solids import layer_depths, thicken

Shaping = Callable[[Floats, Floats, Floats], tuple[Floats, Floats, Floats]]


def block(along: Span, across: Span, depths: Floats, place: Shaping) -> meshio.Mesh:
    """Bricks on a grid of (along, across, depth), which `place` carries to (x, y, z).

    Point sets: the faces `start` and `end` (along), `left` and `right` (across), `bottom` and
    `top`, and `middle` at depth 0.
    """
    plan = grid_plan([along], [across])
    mesh = thicken(
        plan, depths, lambda at, depth: np.column_stack(place(at[:, 0], at[:, 1], depth))
    )
    u, v = plan.points[mesh.point_data["plan_node"]].T
    for name, values, at in (
        ("start", u, along.start),
        ("end", u, along.end),
        ("left", v, across.start),
        ("right", v, across.end),
        ("middle", mesh.point_data["depth"], 0.0),
    ):
        mesh.point_sets[name] = np.flatnonzero(np.abs(values - at) < 1e-8 * np.ptp(values))
    return mesh


def strip(length: float, width: float, thickness: float, cells: int) -> meshio.Mesh:
    """Along x, flat in z."""
    return block(
        Span(0, length, cells), Span(0, width, 2), layer_depths(2) * thickness, lambda *xyz: xyz
    )


def slit_annulus(inner: float, outer: float, thickness: float, cells: int) -> meshio.Mesh:
    """A flat ring between two radii, cut along +x. `left` is its inner edge."""
    return block(
        Span(0, 2 * np.pi, 10 * cells),
        Span(inner, outer, cells),
        layer_depths(2) * thickness,
        lambda angle, r, z: (r * np.cos(angle), r * np.sin(angle), z),
    )


def quarter_roof(
    radius: float, length: float, half_angle: float, thickness: float, cells: int
) -> meshio.Mesh:
    """Of a cylinder along y. `start` (x = 0) and `left` (y = 0) are the planes of symmetry."""

    def place(angle: Floats, y: Floats, depth: Floats) -> tuple[Floats, Floats, Floats]:
        return (radius + depth) * np.sin(angle), y, (radius + depth) * np.cos(angle) - radius

    return block(
        Span(0, half_angle, cells), Span(0, length / 2, cells), layer_depths(2) * thickness, place
    )


def quarter_ellipse(
    inner: tuple[float, float], outer: tuple[float, float], thickness: float, cells: int
) -> meshio.Mesh:
    """A plate between two ellipses, from y = 0 (`start`) to x = 0. `left` is the hole.

    Cells crowd towards the hole's end on the x axis.
    """

    def place(angle: Floats, out: Floats, z: Floats) -> tuple[Floats, Floats, Floats]:
        a, b = (near + out * (far - near) for near, far in zip(inner, outer, strict=True))
        return a * np.cos(angle), b * np.sin(angle), z

    growth = 3 ** (1 / cells)
    along, across = Span(0, np.pi / 2, 2 * cells, growth**0.5), Span(0, 1, cells, growth)
    return block(along, across, layer_depths(2 * (cells // 3)) * thickness, place)


def hemisphere(radius: float, fine: float, cells: int) -> meshio.Mesh:
    """The (r, z) section of a half ball whose pole is at the origin.

    A square of side `fine` at the pole has `cells` by `cells`; beyond it they grow. Point sets:
    `axis`, `equator` and `surface`.
    """
    fraction = fine / radius
    growth = 1 + 4 / cells
    rest = int(
        np.ceil(np.log(1 + (1 - fraction) * cells / fraction * (1 - 1 / growth)) / np.log(growth))
    )
    spans = [Span(0, fraction, cells), Span(fraction, 1, rest, growth)]
    plan = grid_plan(spans, spans)
    x, down = plan.points[:, 0], 1 - plan.points[:, 1]
    # The square goes onto the quarter circle, and is hardly distorted near the pole.
    r, z = x * np.sqrt(1 - down**2 / 2), 1 - down * np.sqrt(1 - x**2 / 2)
    return meshio.Mesh(
        radius * np.column_stack([r, z]),
        [("quad8", plan.quads)],
        point_sets={
            "axis": np.flatnonzero(x < 1e-9),
            "equator": np.flatnonzero(down < 1e-9),
            "surface": np.flatnonzero(np.maximum(x, down) > 1 - 1e-9),
        },
    )
