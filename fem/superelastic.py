"""Superelastic NiTi: Auricchio and Taylor's model (CMAME 143, 1997) on logarithmic strain."""

from dataclasses import dataclass

import numpy as np

from fem.arrays import FIRST, SECOND, SQUARE, Floats
from fem.materials import Response, check_elasticity

_UNDOUBLE = np.array([1, 1, 1, 0.5, 0.5, 0.5])
_EQUAL_STRETCH = 1e-7  # below this difference the limit is more exact than the quotient


@dataclass(frozen=True)
class Superelastic:
    """Superelastic NiTi, from the four stresses of a tensile test. Compression mirrors tension.

    The martensite fraction is linear in the von Mises stress, from any load reversal to the end of
    the transformation. The transformation strain lies along the strain deviator. The state
    variables are `martensite` (0 to 1) and `driving_stress` (MPa).

    Parameters
    ----------
    youngs_modulus : float
        Of austenite, in MPa.
    poisson_ratio : float
        Of austenite.
    transformation_strain : float
        The logarithmic strain of the whole transformation.
    loading_start, loading_end : float
        The stresses (MPa) between which austenite becomes martensite.
    unloading_start, unloading_end : float
        The stresses (MPa) between which it changes back.
    martensite_modulus : float, optional
        In MPa. Young's modulus is then linear in the fraction, and the bulk modulus stays.

    Examples
    --------
    >>> import numpy as np, fem
    >>> points = np.array([[1, 0], [3, 0], [3, 1], [1, 1], [2, 0], [3, 0.5], [2, 1], [1, 0.5]])
    >>> bottom, top = [0, 1, 4], [2, 3, 6]
    >>> ring = fem.Body(np.arange(8)[None], fem.Superelastic(60e3, 0.3, 0.07, 520, 600, 300, 200))
    >>> holds = [fem.Hold(bottom, (0, 1)), fem.Hold(top, (0, 1), rate=1)]
    >>> state = fem.Solver(fem.Model(points, [ring], holds), span=0.045).advance(0.045)
    >>> print(state.variables["martensite"][0].round(2), state.stress[0, 1].round(-1))
    0.5 560.0
    """

    youngs_modulus: float
    poisson_ratio: float
    transformation_strain: float
    loading_start: float
    loading_end: float
    unloading_start: float
    unloading_end: float
    martensite_modulus: float | None = None
    variables = ("martensite", "driving_stress")

    def __post_init__(self) -> None:
        check_elasticity(self.youngs_modulus, self.poisson_ratio)
        starts = self.loading_start, self.unloading_start
        if not 0 <= self.unloading_end <= min(starts) <= max(starts) <= self.loading_end:
            raise ValueError(
                "loading_start and unloading_start must lie between unloading_end "
                f"({self.unloading_end}) and loading_end ({self.loading_end}), and none below 0."
            )
        if not self.transformation_strain > 0:
            raise ValueError(f"transformation_strain {self.transformation_strain} must be above 0.")
        if not 0 < (self.martensite_modulus or self.youngs_modulus) < 9 * self._bulk:
            raise ValueError(
                f"martensite_modulus {self.martensite_modulus} must lie between 0 and nine times "
                f"the bulk modulus ({9 * self._bulk:g})."
            )

    @property
    def _bulk(self) -> float:
        return self.youngs_modulus / (3 - 6 * self.poisson_ratio)

    def respond(self, strain: Floats, state: Floats) -> Response:
        twice_green, axes = np.linalg.eigh(2 * (strain * _UNDOUBLE)[:, SQUARE])
        twice_green = np.maximum(twice_green, -1 + 1e-12)  # a wild iterate may flatten a cell
        squares, logs = 1 + twice_green, np.log1p(twice_green) / 2
        volume = logs.sum(axis=1, keepdims=True)
        deviator = logs - volume / 3
        equivalent = np.maximum(np.sqrt(2 / 3 * (deviator**2).sum(axis=1)), 1e-30)
        fraction, mises, slope = self._transform(equivalent, *state.T)
        secant = mises / equivalent
        kirchhoff = self._bulk * volume + 2 / 3 * secant[:, None] * deviator
        principal = kirchhoff / squares
        # dyads[p, i, a]: Voigt component i of principal dyad a
        one, two = axes[:, FIRST], axes[:, SECOND]
        dyads = one[..., FIRST] * two[..., SECOND] + one[..., SECOND] * two[..., FIRST]
        dyads[..., :3] /= 2

        def tangent() -> Floats:
            flow = deviator / equivalent[:, None]
            normal = self._bulk + 2 / 3 * secant[:, None, None] * (np.eye(3) - 1 / 3)
            normal += 4 / 9 * (slope - secant)[:, None, None] * flow[:, :, None] * flow[:, None]
            normal -= 2 * kirchhoff[:, :, None] * np.eye(3)
            normal /= squares[:, :, None] * squares[:, None]
            return dyads @ _principal_moduli(normal, principal, squares) @ dyads.swapaxes(1, 2)

        stress = np.einsum("pia,pa->pi", dyads[..., :3], principal)
        return Response(stress, tangent, np.column_stack([fraction, mises]))

    def _stiffness(self, fraction: Floats) -> tuple[Floats, Floats]:
        """Three times the shear modulus, and its derivative by the martensite fraction."""
        change = (self.martensite_modulus or self.youngs_modulus) - self.youngs_modulus
        modulus = self.youngs_modulus + change * fraction
        factor = 9 * self._bulk / (9 * self._bulk - modulus)
        return modulus * factor, change * factor**2

    def _transform(
        self, strain: Floats, before: Floats, stress_before: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """Martensite fraction, von Mises stress and its slope at this equivalent strain."""
        limit = self.transformation_strain
        trial = self._stiffness(before)[0] * (strain - limit * before)
        up = np.maximum(stress_before, self.loading_start)
        down = np.minimum(stress_before, self.unloading_start)
        forward, back = (trial > up) & (before < 1), (trial < down) & (before > 0)
        start = np.where(forward, up, down)
        # What the stress and the fraction have yet to change by, to the end of the transformation.
        rise = np.where(forward, self.loading_end, self.unloading_end) - start
        left = np.where(forward, 1 - before, -before)

        def excess(progress: float) -> Floats:
            """Hooke's stress less the transformation's, scaled to be quadratic in `progress`."""
            fraction = before + progress * left
            stiffness = self._stiffness(fraction)[0]
            hooke = stiffness * (strain - limit * fraction)
            return np.sign(left) * (hooke - start - progress * rise) / (9 * self._bulk + stiffness)

        first, middle, last = excess(0.0), excess(0.5), excess(1.0)
        slope, bow = 4 * middle - 3 * first - last, 2 * (first + last) - 4 * middle
        moving = (forward | back) & (last < 0)
        # Of the two roots, the one at which the excess falls through zero lies between the ends.
        root = np.sqrt(np.maximum(slope**2 - 4 * bow * first, 0))
        progress = np.divide(2 * first, root - slope, out=1.0 * (forward | back), where=moving)
        fraction = (before + progress * left).clip(0, 1)
        stiffness, change = self._stiffness(fraction)
        elastic = strain - limit * fraction
        resistance = rise + left * (stiffness * limit - change * elastic)
        tangent = np.divide(stiffness * rise, resistance, out=stiffness.copy(), where=moving)
        return fraction, stiffness * elastic, tangent


def _principal_moduli(normal: Floats, stress: Floats, squares: Floats) -> Floats:
    """The tangent (points, 6, 6) of an isotropic law in its principal axes."""
    a, b = FIRST[3:], SECOND[3:]
    apart = squares[:, a] - squares[:, b]
    equal = np.abs(apart) < _EQUAL_STRETCH
    quotient = (stress[:, a] - stress[:, b]) / np.where(equal, 1, apart)
    moduli = np.zeros((len(normal), 6, 6))
    moduli[:, :3, :3] = normal
    limit = (normal[:, a, a] - normal[:, a, b]) / 2
    moduli[:, [3, 4, 5], [3, 4, 5]] = np.where(equal, limit, quotient)
    return moduli
