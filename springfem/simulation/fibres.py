"""The stress along a free edge, from the history of its strain.

A bearing edge has no finite stress of its own, but it has a strain. Were the edge free, its
stress would be uniaxial. So each such edge is a fibre of the model's own material, taken through
the edge's strains in their order. That serves any isotropic material, with or without a history.
"""

from copy import copy

import numpy as np

import fem
from fem.arrays import Floats

_LARGEST_STEP = 2e-3  # in strain: less than NiTi's elastic range, which no step may jump across
_LATERAL_STRESS = 1e-10  # of the modulus: what may be left of the stress across a fibre
_MOST_ITERATIONS = 30  # Newton's method takes two to four


class Fibres:
    """Material points under uniaxial stress, which start unstrained."""

    def __init__(self, material: fem.Material, count: int) -> None:
        self._material = material
        self._extension, self._lateral = np.zeros(count), np.zeros(count)
        self._variables = np.zeros((count, len(material.variables)))

    def continued(self, material: fem.Material) -> "Fibres":
        """A copy for a further stage, in which the material may be at another temperature."""
        other = copy(self)  # a step replaces its arrays, and never edits them
        other._material = material
        return other

    def stretch(self, extension: Floats) -> Floats:
        """Go on to these engineering strains, and return the Cauchy stresses there."""
        if isinstance(self._material, fem.Elastic):
            return self._material.youngs_modulus * extension  # Hooke's law, as in the handbooks
        steps = 1 + int(np.abs(extension - self._extension).max(initial=0.0) / _LARGEST_STEP)
        for each in np.linspace(self._extension, extension, steps + 1)[1:]:
            stress = self._step(each)
        return stress

    def _step(self, extension: Floats) -> Floats:
        """Find the lateral Green strain that leaves no lateral stress, and commit the state."""
        strain = np.zeros((len(extension), 6))
        strain[:, 0] = extension + extension**2 / 2
        allowed = _LATERAL_STRESS * self._material.youngs_modulus
        for _ in range(_MOST_ITERATIONS):
            strain[:, 1:3] = self._lateral[:, None]
            response = self._material.respond(strain, self._variables)
            across = response.stress[:, 1]
            if (np.abs(across) <= allowed).all():
                self._extension, self._variables = extension, response.state
                return response.stress[:, 0] * (1 + extension) / (1 + 2 * self._lateral)
            self._lateral = self._lateral - across / response.tangent()[:, 1, 1:3].sum(axis=1)
        raise fem.NoEquilibrium("the stress along an edge was not found")
