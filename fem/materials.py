"""The material interface, and the elastic material."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from fem.arrays import Floats


class Response(NamedTuple):
    stress: Floats  # second Piola-Kirchhoff, (points, 6)
    tangent: Callable[[], Floats]  # (points or 1, 6, 6); most iterations never ask for it
    state: Floats  # (points, variables)


class Material(Protocol):
    """What a material of your own must have.

    It may also have `stored_energy(strain, state)`, per volume at each point, and a variable
    `plastic_work`. A `State` integrates both.

    Attributes
    ----------
    youngs_modulus : float
        In MPa. It sets the stiffness of contacts.
    variables : tuple of str
        The names of the state variables, which all start at zero.

    Examples
    --------
    >>> import numpy as np, fem
    >>> from fem.materials import Response
    >>> class Cork:
    ...     youngs_modulus, variables = 20.0, ()
    ...
    ...     def respond(self, strain, state):
    ...         moduli = np.diag([20.0, 20, 20, 10, 10, 10])
    ...         return Response(strain @ moduli, lambda: moduli[None], state)
    >>> points = np.array([[1, 0], [3, 0], [3, 1], [1, 1], [2, 0], [3, 0.5], [2, 1], [1, 0.5]])
    >>> holds = [fem.Hold([0, 1, 4], (0, 1)), fem.Hold([2, 3, 6], (0, 1), rate=1)]
    >>> model = fem.Model(points, [fem.Body(np.arange(8)[None], Cork())], holds)
    >>> print(fem.Solver(model, span=0.001).advance(0.001).stress[0, 1].round(3))
    0.02
    """

    @property
    def youngs_modulus(self) -> float: ...

    @property
    def variables(self) -> tuple[str, ...]: ...

    def respond(self, strain: Floats, state: Floats) -> Response:
        """The stress at a trial strain.

        Parameters
        ----------
        strain : array of float, (points, 6)
            Green strain: xx, yy, zz, xy, yz, xz, with the shears doubled.
        state : array of float, (points, variables)
            At the last equilibrium.

        Returns
        -------
        Response
            The second Piola-Kirchhoff `stress` (MPa), a function that gives its `tangent`, and the
            new `state`.
        """


def check_elasticity(youngs_modulus: float, poisson_ratio: float) -> None:
    if not 0 < youngs_modulus < np.inf:
        raise ValueError(f"youngs_modulus must be above 0, not {youngs_modulus}.")
    if not -1 < poisson_ratio < 0.5:
        raise ValueError(f"poisson_ratio must lie between -1 and 0.5, not {poisson_ratio}.")


@dataclass(frozen=True)
class Elastic:
    """Saint Venant-Kirchhoff: Hooke's law for small strain and any rotation.

    Parameters
    ----------
    youngs_modulus : float
        In MPa.
    poisson_ratio : float
        Between -1 and 0.5.

    Examples
    --------
    >>> import numpy as np, fem
    >>> strain = np.array([[1e-3, -3e-4, -3e-4, 0, 0, 0]])
    >>> print(fem.Elastic(200_000, 0.3).respond(strain, np.empty((1, 0))).stress[0, 0].round(1))
    200.0
    """

    youngs_modulus: float
    poisson_ratio: float

    def __post_init__(self) -> None:
        check_elasticity(self.youngs_modulus, self.poisson_ratio)

    @property
    def variables(self) -> tuple[str, ...]:
        return ()

    @cached_property
    def _hooke(self) -> Floats:
        shear = self.youngs_modulus / (2 + 2 * self.poisson_ratio)
        matrix = shear * np.diag([2.0, 2, 2, 1, 1, 1])
        matrix[:3, :3] += 2 * shear * self.poisson_ratio / (1 - 2 * self.poisson_ratio)
        return matrix

    def respond(self, strain: Floats, state: Floats) -> Response:
        return Response(strain @ self._hooke, lambda: self._hooke[None], state)

    def stored_energy(self, strain: Floats, state: Floats) -> Floats:
        """The strain energy (N mm per mm³) of each point."""
        return np.vecdot(strain @ self._hooke, strain) / 2
