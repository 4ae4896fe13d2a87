"""What to solve, as plain data. One number, the load parameter, scales every motion and force."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from fem.arrays import Floats, Ints, Nodes
from fem.materials import Material


@dataclass(frozen=True)
class Body:
    """Cells of one material.

    Parameters
    ----------
    cells : array of int, (cells, 8) or (cells, 20)
        Node numbers in meshio's order: anticlockwise `quad8`, or `hexahedron20`.
    material : Material
        Its moduli set the unit of stress (MPa).

    Examples
    --------
    >>> import numpy as np, fem
    >>> fem.Body(np.arange(8)[None], fem.Elastic(200_000, 0.3)).cells.shape
    (1, 8)
    """

    cells: Ints
    material: Material


@dataclass(frozen=True)
class Hold:
    """A boundary condition: nodes with a prescribed displacement along one direction.

    They are free across it. A mirror plane is a hold along its normal.

    Parameters
    ----------
    nodes : array of int or bool
        Node numbers, or a mask over the points.
    direction : sequence of float
        Of any length. In a solid it is z, or square to z.
    rate : float
        The displacement (mm) per unit of the load parameter; 0 fixes the nodes.

    Examples
    --------
    >>> import numpy as np, fem
    >>> points = np.array([[1, 0], [3, 0], [3, 1], [1, 1], [2, 0], [3, 0.5], [2, 1], [1, 0.5]])
    >>> bottom, top = [0, 1, 4], [2, 3, 6]
    >>> ring = fem.Body(np.arange(8)[None], fem.Elastic(200_000, 0))
    >>> holds = [fem.Hold(bottom, (0, 1)), fem.Hold(top, (0, -1), rate=1)]
    >>> round(fem.Solver(fem.Model(points, [ring], holds), span=1e-4).advance(1e-4).force)
    503
    """

    nodes: Nodes
    direction: Sequence[float] | Floats
    rate: float = 0.0


@dataclass(frozen=True)
class Force:
    """A total force of fixed direction.

    It is spread evenly over the faces that the nodes cover; failing those the edges, or the nodes.

    Parameters
    ----------
    nodes : array of int or bool
        Node numbers, or a mask over the points.
    force : sequence of float
        Its components (N) per unit of the load parameter; for a section, on the whole ring.

    Examples
    --------
    >>> import numpy as np, fem
    >>> points = np.array([[1, 0], [3, 0], [3, 1], [1, 1], [2, 0], [3, 0.5], [2, 1], [1, 0.5]])
    >>> bottom, top = [0, 1, 4], [2, 3, 6]
    >>> ring = fem.Body(np.arange(8)[None], fem.Elastic(200_000, 0))
    >>> pull = fem.Force(top, (0, 8 * np.pi))
    >>> model = fem.Model(points, [ring], [fem.Hold(bottom, (0, 1))], loads=[pull])
    >>> print(fem.Solver(model, span=10).advance(10).stress[0, 1].round(2))
    10.0
    """

    nodes: Nodes
    force: Sequence[float] | Floats


@dataclass(frozen=True)
class Pressure:
    """A follower load on the outer faces that the nodes cover.

    Parameters
    ----------
    nodes : array of int or bool
        Node numbers, or a mask over the points.
    pressure : float
        In MPa per unit of the load parameter. It pushes where it is positive.

    Examples
    --------
    >>> import numpy as np, fem
    >>> points = np.array([[1, 0], [3, 0], [3, 1], [1, 1], [2, 0], [3, 0.5], [2, 1], [1, 0.5]])
    >>> bottom, top = [0, 1, 4], [2, 3, 6]
    >>> ring = fem.Body(np.arange(8)[None], fem.Elastic(200_000, 0))
    >>> model = fem.Model(points, [ring], [fem.Hold(bottom, (0, 1))], loads=[fem.Pressure(top, 5)])
    >>> print(fem.Solver(model, span=2).advance(2).stress[0, 1].round(2))
    -10.0
    """

    nodes: Nodes
    pressure: float


@dataclass(frozen=True)
class Plate:
    """A rigid plane, square to z, which only pushes.

    Parameters
    ----------
    nodes : array of int or bool
        Those that may touch it: node numbers, or a mask over the points.
    height : float
        Its z (mm) at no load.
    side : {"above", "below"}
        Where it lies, seen from the nodes.
    rate : float
        Its motion along z (mm) per unit of the load parameter.
    friction : float
        Coulomb's coefficient.

    Examples
    --------
    >>> import numpy as np, fem
    >>> points = np.array([[1, 0], [3, 0], [3, 1], [1, 1], [2, 0], [3, 0.5], [2, 1], [1, 0.5]])
    >>> bottom, top = [0, 1, 4], [2, 3, 6]
    >>> ring = fem.Body(np.arange(8)[None], fem.Elastic(200_000, 0))
    >>> plate = fem.Plate(top, 1.0, "above", rate=-1)
    >>> solver = fem.Solver(fem.Model(points, [ring], [fem.Hold(bottom, (0, 1))], [plate]), 1e-4)
    >>> [round(solver.advance(travel).force) for travel in (1e-4, -1e-4)]
    [502, 0]
    """

    nodes: Nodes
    height: float
    side: Literal["above", "below"]
    rate: float = 0.0
    friction: float = 0.0


@dataclass(frozen=True)
class Interface:
    """Mortar contact between two faces of an axisymmetric model.

    Parameters
    ----------
    nodes : array of int or bool
        Of the face on which pressure (MPa) is resolved. It should be the finer or the softer.
    opposite : array of int or bool
        Of the other face.
    friction : float
        Coulomb's coefficient.

    Examples
    --------
    >>> import numpy as np, fem
    >>> points = np.array([[1, 0], [3, 0], [3, 1], [1, 1], [2, 0], [3, 0.5], [2, 1], [1, 0.5]])
    >>> bottom, top = [0, 1, 4], [2, 3, 6]
    >>> ring = fem.Body(np.arange(8)[None], fem.Elastic(200_000, 0))
    >>> both = np.vstack([points, points + [0, 1]]), [ring, fem.Body(ring.cells + 8, ring.material)]
    >>> holds = [fem.Hold(bottom, (0, 1)), fem.Hold(np.add(top, 8), (0, -1), rate=1)]
    >>> faces = fem.Interface(top, np.add(bottom, 8))
    >>> fem.Solver(fem.Model(*both, holds, [faces]), 1e-4).advance(1e-4).contacts[0].normal.round(1)
    array([10., 10., 10.])
    """

    nodes: Nodes
    opposite: Nodes
    friction: float = 0.0


@dataclass(frozen=True)
class Model:
    """What to solve. One number, the load parameter, scales every motion, force and pressure.

    Any consistent units will do; these pages use mm, N and MPa.

    Parameters
    ----------
    points : array of float, (nodes, 3) or (nodes, 2)
        x, y and z (mm) of a solid; or r and z of a section, which stands for the whole ring.
    bodies : sequence of Body
        The cells and their materials.
    holds : sequence of Hold
        The boundary conditions. With the contacts, they must stop every rigid motion.
    contacts : sequence of Plate or Interface
        One-sided contacts.
    loads : sequence of Force or Pressure
        Applied loads.

    Examples
    --------
    >>> import numpy as np, fem
    >>> points = np.array([[1, 0], [3, 0], [3, 1], [1, 1], [2, 0], [3, 0.5], [2, 1], [1, 0.5]])
    >>> bottom, top = [0, 1, 4], [2, 3, 6]
    >>> ring = fem.Body(np.arange(8)[None], fem.Elastic(200_000, 0))
    >>> fem.Solver(fem.Model(points, [ring], [fem.Hold(bottom, (0, 1))]), span=1).unknowns
    13
    """

    points: Floats
    bodies: Sequence[Body]
    holds: Sequence[Hold] = ()
    contacts: Sequence[Plate | Interface] = ()
    loads: Sequence[Force | Pressure] = ()
