"""One equilibrium, and the stresses recovered from it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fem.arrays import Floats
from fem.contact import Tractions
from fem.elements import element
from fem.kernels import add_to_nodes, cauchy
from fem.model import Model
from fem.solid import Solid, Strained
from fem.system import System

_OTHER_MESH = "A stage needs the points, the cells and the kinds of material of its start."
# Von Mises is the length of the three differences over root 2 and the three shears times root 3.
_DISTORTION = np.diag([0.5**0.5] * 3 + [3**0.5] * 3)
_DISTORTION[[1, 2, 0], [0, 1, 2]] = -(0.5**0.5)


@dataclass(frozen=True)
class State:
    """One equilibrium. `stress`, `strain` and `variables` are recovered when first read.

    Attributes
    ----------
    load : float
        The load parameter.
    force : float
        The reaction (N) of the holds and plates that the load parameter moves, each times its rate.
    rate : float
        The slope of that force (N per unit of the load parameter), from the last steps.
    displacement : array of float, (nodes, dimensions)
        In mm.
    work : float
        Of that force so far (N mm), by trapezoids over the solver's own steps.
    internal_work : float
        Done on the bodies (N mm): stored, or dissipated in their material.
    friction_work : float
        Lost to friction (N mm).
    contacts : tuple
        In the model's order. Each has `nodes`, their `normal` force on a plate (N) or pressure on
        an interface (MPa), the `area` that each acts on (mm², 1 on a plate), and the total `force`.
    stable : bool
        False if the tangent stiffness was found not to be positive definite.

    Examples
    --------
    >>> import numpy as np, fem
    >>> points = np.array([[1, 0], [3, 0], [3, 1], [1, 1], [2, 0], [3, 0.5], [2, 1], [1, 0.5]])
    >>> bottom, top = [0, 1, 4], [2, 3, 6]
    >>> ring = fem.Body(np.arange(8)[None], fem.Elastic(200_000, 0))
    >>> holds = [fem.Hold(bottom, (0, 1)), fem.Hold(top, (0, -1), rate=1)]
    >>> state = fem.Solver(fem.Model(points, [ring], holds), span=1e-4).advance(1e-4)
    >>> print(round(state.force), state.stress[0, 1].round(1), state.stable)
    503 -20.0 True
    """

    load: float
    force: float
    rate: float
    displacement: Floats
    work: float
    internal_work: float
    friction_work: float
    contacts: tuple[Tractions, ...]
    stable: bool
    _bodies: list[tuple[Solid, Strained]] = field(repr=False)

    @cached_property
    def stress(self) -> Floats:
        """Cauchy stress (nodes, 6): xx, yy, zz, xy, yz, xz, or in a section rr, zz, hoop, rz."""
        return self._at_nodes([cauchy(at.deformation, at.stress) for _, at in self._bodies])

    @cached_property
    def strain(self) -> Floats:
        """Green strain (nodes, 6) on the undeformed axes, with the shears doubled."""
        return self._at_nodes([strained.strain for _, strained in self._bodies])

    @cached_property
    def variables(self) -> dict[str, Floats]:
        """The materials' state variables by name: the highest in the cells round each node."""
        fields: dict[str, Floats] = {}
        for solid, strained in self._bodies:
            for k, name in enumerate(solid.material.variables):
                values = strained.response.state[:, k].reshape(len(solid.cells), -1)
                nodal = fields.setdefault(name, np.full(len(self.displacement), -np.inf))
                np.maximum.at(
                    nodal, solid.cells.ravel(), np.repeat(values.max(axis=1), solid.cells.shape[1])
                )
        return {name: np.where(np.isneginf(nodal), 0.0, nodal) for name, nodal in fields.items()}

    @cached_property
    def stored_energy(self) -> float:
        """The elastic strain energy (N mm), residual stresses included; nan for `Superelastic`."""
        total = 0.0
        for solid, at in self._bodies:
            density = getattr(solid.material, "stored_energy", lambda *_: np.nan)
            volumes = solid.geometry.volumes.ravel()
            total += np.sum(volumes * density(at.strain.reshape(-1, 6), at.response.state))
        return float(total)

    @cached_property
    def plastic_work(self) -> float:
        """The plastic dissipation since first yield (N mm), with what hardening has taken up."""
        total = 0.0
        for solid, at in self._bodies:
            if "plastic_work" in (names := solid.material.variables):
                density = at.response.state[:, names.index("plastic_work")]
                total += solid.geometry.volumes.ravel() @ density
        return float(total)

    def _at_nodes(self, values: list[Floats]) -> Floats:
        """Extrapolate from the Gauss points of each cell, then average at each node."""
        count, dimensions = self.displacement.shape
        sums, counts = np.zeros((count, 6)), np.zeros(count)
        for (solid, _), part in zip(self._bodies, values, strict=True):
            add_to_nodes(part, element(dimensions).extrapolation, solid.cells, sums, counts)
        return sums / np.maximum(counts, 1)[:, None]


def von_mises(stress: Floats) -> Floats:
    """The equivalent stress.

    Parameters
    ----------
    stress : array of float, (..., 6)
        xx, yy, zz, xy, yz, xz (MPa), as in `State.stress`.

    Returns
    -------
    array of float, (...)
        In MPa.

    Examples
    --------
    >>> import numpy as np, fem
    >>> fem.von_mises(np.array([[100.0, 0, 0, 0, 0, 0], [0, 0, 0, 100, 0, 0]])).round(1)
    array([100. , 173.2])
    """
    parts = stress @ _DISTORTION
    return np.sqrt(np.einsum("...k,...k->...", parts, parts))


def resume(model: Model, state: State) -> System:
    """A system for the model, with the displacement and the material state of `state`."""
    if model.points.shape != state.displacement.shape or len(model.bodies) != len(state._bodies):
        raise ValueError(_OTHER_MESH)
    system = System(model, state.displacement)
    for solid, (earlier, strained) in zip(system.solids, state._bodies, strict=True):
        same = map(np.array_equal, solid.geometry, earlier.geometry)
        if not all(same) or solid.material.variables != earlier.material.variables:
            raise ValueError(_OTHER_MESH)
        solid.committed = solid.trial = strained
    return system


def snapshot(
    system: System, load: float, force: float, rate: float, u: Floats, work: float, stable: bool
) -> State:
    """The system's committed state, safe from what it does next."""
    contacts = tuple(each.tractions() for each in system.contacts)
    works = sum(each.work for each in system.solids), sum(each.work for each in system.contacts)
    bodies = [(solid, solid.committed) for solid in system.solids]
    return State(load, force, rate, u, work, *works, contacts, stable, bodies)
