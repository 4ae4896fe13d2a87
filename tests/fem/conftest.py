import numpy as np
import pytest

import fem
from meshes.plan import Sketch, Span, generate
from meshes.session import session
from meshes.solids import thicken


def _rectangle(x, y, nx, ny, growth=(1.0, 1.0)):
    with session() as gmsh:
        Sketch(gmsh).grid([Span(*x, nx, growth[0])], [Span(*y, ny, growth[1])])
        return generate(gmsh)


@pytest.fixture(scope="session")
def rectangle():
    """A plan of nx by ny quads over the intervals x and y."""
    return _rectangle


@pytest.fixture(scope="session")
def block():
    """Points and cells of a box from the origin, or in two dimensions of a tube from radius 1."""

    def make(size, cells):
        if len(size) == 2:
            plan = _rectangle((1, 1 + size[0]), (0, size[1]), *cells)
            return plan.points, plan.quads
        plan = _rectangle((0, size[0]), (0, size[1]), *cells[:2])
        depths = np.linspace(0, size[2], cells[2] + 1)
        mesh = thicken(plan, depths, lambda at, z: np.column_stack([at, z]))
        return mesh.points, mesh.cells[0].data

    return make


@pytest.fixture(scope="session")
def at():
    """The nodes whose coordinate `axis` is `value`."""
    return lambda points, axis, value: np.flatnonzero(np.isclose(points[:, axis], value))


@pytest.fixture(scope="session")
def bar(block, at):
    """A unit cube on three mirror planes. The load parameter is its extension along z."""

    def make(material, *more):
        points, cells = block((1, 1, 1), (1, 1, 1))
        holds = [fem.Hold(at(points, i, 0), np.eye(3)[i]) for i in range(3)]
        holds += [fem.Hold(at(points, 2, 1), (0, 0, 1), 1), *more]
        return fem.Model(points, [fem.Body(cells, material)], holds)

    return make


@pytest.fixture
def cone(block, at):
    """A disc spring between plates, whose height of 0.5 is the load parameter at flat."""

    def make(material, friction=0.0):
        points, cells = block((4, 0.4), (6, 2))
        top, bottom = at(points, 1, 0.4), at(points, 1, 0)
        points = points + np.outer(5 - points[:, 0], [0, 0.125]) + [3, 0]
        plates = [
            fem.Plate(top, 0.9, "above", -1, friction),
            fem.Plate(bottom, 0.0, "below", 0, friction),
        ]
        return fem.Model(points, [fem.Body(cells, material)], contacts=plates)

    return make
