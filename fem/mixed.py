"""The mixed form of Newton's method: the stress at the Gauss points is an unknown of its own.

After Magisano, Leonetti and Garcea (2017). A step along the chord of a rotation stretches a thin
sheet, and the stress of that stretch spoils the next tangent, and the use of an old one. The
assumed stress follows the linearised strain instead, and meets the true one at equilibrium. So the
answer is the same, and a tangent ages with the rotation alone, not with that times the slenderness.
"""

from collections.abc import Sequence

import numpy as np

from fem import kernels
from fem.arrays import Floats
from fem.materials import Elastic
from fem.solid import Solid


class AssumedStress:
    """Of an elastic model, as one flat array. It is empty for any other."""

    def __init__(self, solids: Sequence[Solid]) -> None:
        is_mixed = all(type(s.material) is Elastic for s in solids)
        self._solids = list(solids) if is_mixed else []
        self._ends = np.cumsum([0, *(each.trial.stress.size for each in self._solids)]).tolist()
        self.size = self._ends[-1]

    def _parts(self, assumed: Floats) -> list[tuple[Solid, Floats]]:
        return [
            (solid, assumed[start:end].reshape(solid.trial.stress.shape))
            for solid, start, end in zip(self._solids, self._ends, self._ends[1:], strict=False)
        ]

    def true(self) -> Floats:
        """The stress of the latest displacement."""
        return np.concatenate([np.empty(0), *(each.trial.stress.ravel() for each in self._solids)])

    def by_solid(self, assumed: Floats) -> dict[Solid, Floats]:
        return dict(self._parts(assumed))

    def add_lag(self, assumed: Floats, forces: Floats) -> float:
        """Add the nodal forces that eliminating the assumed stress leaves: (B0 - B)' (S - assumed).

        B0 is the strain operator of the tangent. Returns the energy of that lag in the stress.
        """
        energy = 0.0
        for solid, part in self._parts(assumed):
            now, at = solid.trial, solid.geometry
            lag = now.stress - part
            kernels.add_forces(at, solid.linearised_at - now.deformation, lag, forces)
            energy += kernels.work(lag, lag, at.volumes) / solid.material.youngs_modulus
        return energy

    def after(self, step: Floats) -> Floats:
        """The stress to assume after this nodal step: S + C B0 step."""
        parts = [np.empty(0)]
        for solid in self._solids:
            strain = kernels.strain_change(solid.geometry, solid.linearised_at, step)
            change = solid.material.respond(strain, np.empty(0)).stress
            parts.append(change.ravel() + solid.trial.stress.ravel())
        return np.concatenate(parts)
