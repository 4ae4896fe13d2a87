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
    @property
    def youngs_modulus(self) -> float: ...

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the state variables, which all start at zero."""

    def respond(self, strain: Floats, state: Floats) -> Response:
        """From Green strain (points, 6) and the state at the last equilibrium."""


def check_elasticity(youngs_modulus: float, poisson_ratio: float) -> None:
    if not 0 < youngs_modulus < np.inf:
        raise ValueError(f"youngs_modulus must be above 0, not {youngs_modulus}.")
    if not -1 < poisson_ratio < 0.5:
        raise ValueError(f"poisson_ratio must lie between -1 and 0.5, not {poisson_ratio}.")


@dataclass(frozen=True)
class Elastic:
    """Saint Venant-Kirchhoff: Hooke's law for small strain and any rotation."""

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
