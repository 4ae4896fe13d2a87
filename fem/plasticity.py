"""Von Mises plasticity by radial return (Simo and Hughes, Computational Inelasticity, 3.3).

The small-strain law acts on E (I + E)^-1, where E is the Green strain. That is the hyperbolic
tangent of the logarithmic strain, so it differs from it only in the third order, and needs no
eigenvectors. On E itself a metal would soften in compression, and collapse under a bearing edge.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.arrays import FIRST, SECOND, SQUARE, Floats
from fem.jit import compiled
from fem.materials import Response, check_elasticity

_COMPONENTS = "xx", "yy", "zz", "xy", "yz", "xz"
_EQUIVALENT, _WORK, _PLASTIC, _BACK = 0, 1, 2, 8  # where each part of a point's state starts
_ON_SURFACE = 1e-9  # of the yield strength: a point that rests on the yield surface is elastic
_ELASTIC_ROW = 1e-5  # a table's row with less plastic strain than this lies on Hooke's line


@dataclass(frozen=True)
class VonMises:
    """An elastic-plastic metal, for any rotation and for strains up to `strain_limit` (10 %).

    Stresses and strains are true (logarithmic) ones. At the limit the stress is 1 % too low, and
    that error grows as the square of the strain. The state variables are `plastic_strain` (the
    accumulated equivalent one), `plastic_work` (N mm per mm³), and the components of the plastic
    strain and the back stress, such as `plastic_strain_xx` and `back_stress_xx`.

    Parameters
    ----------
    youngs_modulus : float
        In MPa.
    poisson_ratio : float
        Between -1 and 0.5.
    yield_strength : float
        The stress (MPa) at first yield.
    hardening_modulus : float
        The slope of stress over plastic strain (MPa); with a table, beyond its last row.
    kinematic_fraction : float
        The part of the hardening that moves the yield surface: 1 is kinematic hardening, and 0 is
        isotropic hardening, which widens it.
    hardening_table : sequence of (float, float)
        Plastic strain and stress (MPa) after first yield, joined by straight lines. After a load
        reversal, hardening goes on with the slope at the plastic strain accumulated so far.

    Examples
    --------
    A ring is stretched by 1 %, and let go.

    >>> import numpy as np, fem
    >>> points = np.array([[1, 0], [3, 0], [3, 1], [1, 1], [2, 0], [3, 0.5], [2, 1], [1, 0.5]])
    >>> ring = fem.Body(np.arange(8)[None], fem.VonMises(200_000, 0.3, 1000, 10_000))
    >>> holds = [fem.Hold([0, 1, 4], (0, 1)), fem.Hold([2, 3, 6], (0, 1), rate=1)]
    >>> solver = fem.Solver(fem.Model(points, [ring], holds), span=0.01)
    >>> print(solver.advance(0.01).stress[0, 1].round(-1), round(solver.release().load, 4))
    1040.0 0.0047
    """

    youngs_modulus: float
    poisson_ratio: float
    yield_strength: float
    hardening_modulus: float = 0.0
    kinematic_fraction: float = 1.0
    hardening_table: Sequence[tuple[float, float]] = ()
    strain_limit = 0.1
    variables = (
        "plastic_strain",
        "plastic_work",
        *(f"{name}_{each}" for name in ("plastic_strain", "back_stress") for each in _COMPONENTS),
    )

    def __post_init__(self) -> None:
        check_elasticity(self.youngs_modulus, self.poisson_ratio)
        if not 0 < self.yield_strength < np.inf:
            raise ValueError(f"yield_strength must be above 0, not {self.yield_strength}.")
        if not 0 <= self.hardening_modulus < np.inf:
            raise ValueError(f"hardening_modulus must be 0 or more, not {self.hardening_modulus}.")
        if not 0 <= self.kinematic_fraction <= 1:
            raise ValueError(f"kinematic_fraction {self.kinematic_fraction} must be from 0 to 1.")
        strain, stress = self._rows
        for k in np.flatnonzero(~((np.diff(strain) > 0) & (np.diff(stress) >= 0))):
            raise ValueError(
                f"The table goes from {stress[k]:g} at a plastic strain of {strain[k]:.4g} to "
                f"{stress[k + 1]:g} at {strain[k + 1]:.4g}. The plastic strain must rise, and the "
                "stress must not fall: give true stresses, up to necking."
            )

    @classmethod
    def from_table(
        cls,
        youngs_modulus: float,
        poisson_ratio: float,
        table: Sequence[tuple[float, float]] | Floats,
        kinematic_fraction: float = 1.0,
    ) -> "VonMises":
        """From a tensile test. Beyond its last row the stress stays as it is.

        Parameters
        ----------
        youngs_modulus, poisson_ratio, kinematic_fraction : float
            As for the class.
        table : sequence of (float, float)
            Total true strain and true stress (MPa). Yield starts at the last row that lies on
            Hooke's line; failing one with a stress, at the first row's stress.

        Examples
        --------
        >>> import fem
        >>> steel = fem.VonMises.from_table(200_000, 0.3, [(0, 0), (0.005, 1000), (0.026, 1200)])
        >>> steel.yield_strength, [(round(p, 4), stress) for p, stress in steel.hardening_table]
        (1000.0, [(0.02, 1200.0)])
        """
        check_elasticity(youngs_modulus, poisson_ratio)
        strain, stress = _columns(table)
        plastic = strain - stress / youngs_modulus
        first = max(int(np.cumprod(plastic < _ELASTIC_ROW).sum()) - 1, int(stress[0] == 0))
        if first == len(stress):
            raise ValueError("The table needs a row with a stress above 0.")
        rows = tuple(zip(plastic[first + 1 :].tolist(), stress[first + 1 :].tolist(), strict=True))
        return cls(
            youngs_modulus, poisson_ratio, float(stress[first]), 0.0, kinematic_fraction, rows
        )

    @cached_property
    def _rows(self) -> Floats:
        return _columns([(0.0, self.yield_strength), *self.hardening_table])

    @cached_property
    def _curve(self) -> Floats:
        """Of each straight piece: the plastic strain and stress at its start, and its slope."""
        strain, stress = self._rows
        slopes = np.append(np.diff(stress) / np.diff(strain), self.hardening_modulus)
        return np.array([strain, stress, slopes])

    @cached_property
    def _constants(self) -> tuple[float, float, float]:
        """The bulk and shear moduli, and the kinematic fraction."""
        modulus, ratio = self.youngs_modulus, self.poisson_ratio
        return modulus / (3 - 6 * ratio), modulus / (2 + 2 * ratio), float(self.kinematic_fraction)

    def respond(self, strain: Floats, state: Floats) -> Response:
        stress, new = np.empty(strain.shape), state.copy()
        _respond(self._constants, self._curve, strain, new, stress, np.empty((0, 6, 6)))

        def tangent() -> Floats:
            moduli = np.empty((len(strain), 6, 6))
            _respond(self._constants, self._curve, strain, state.copy(), stress.copy(), moduli)
            return moduli

        return Response(stress, tangent, new)

    def stored_energy(self, strain: Floats, state: Floats) -> Floats:
        """The elastic strain energy (N mm per mm³) of each point, from its own state."""
        (bulk, shear, _), green = self._constants, strain[:, SQUARE] * (1 + np.eye(3)) / 2
        elastic = np.linalg.solve(np.eye(3) + green, green) - state[:, _PLASTIC + SQUARE]
        volume = np.trace(elastic, axis1=1, axis2=2)
        return (bulk / 2 - shear / 3) * volume**2 + shear * (elastic**2).sum(axis=(1, 2))


def _columns(table: Sequence[tuple[float, float]] | Floats) -> Floats:
    rows = np.array(table, dtype=float)
    if rows.ndim != 2 or rows.shape[1] != 2 or not np.isfinite(rows).all():
        raise ValueError("A table needs rows of two numbers: a strain and a stress.")
    return rows.T


@compiled
def _respond(
    constants: tuple[float, float, float],
    curve: Floats,
    strain: Floats,
    state: Floats,
    stress: Floats,
    moduli: Floats,
) -> None:
    """Update `state`, and fill `stress`, and `moduli` unless it is empty.

    Tensors inside are in Voigt order, with their shears not doubled.
    """
    bulk, shear, kinematic = constants
    inverse, true, flow, pulled = np.empty(6), np.empty(6), np.empty(6), np.empty(6)
    for p in range(len(strain)):
        _logarithmic(strain, p, inverse, true)
        volume, square = true[0] + true[1] + true[2], 0.0
        for k in range(6):  # `true` becomes the trial stress; `flow` is its relative deviator
            deviator = 2 * shear * (true[k] - volume / 3 * (k < 3) - state[p, _PLASTIC + k])
            true[k], flow[k] = deviator + bulk * volume * (k < 3), deviator - state[p, _BACK + k]
            square += flow[k] ** 2 * (1.5 if k < 3 else 3.0)
        mises, shrink, along_flow = np.sqrt(square), 0.0, 0.0
        step, hardening, slope, work = _return(
            curve, shear, kinematic, state[p, _EQUIVALENT], mises
        )
        if step:
            for k in range(6):
                direction = flow[k] / mises
                work += 1.5 * step * direction * state[p, _BACK + k] * (1 if k < 3 else 2)
                state[p, _PLASTIC + k] += 1.5 * step * direction
                state[p, _BACK + k] += kinematic * hardening * direction
                true[k] -= 3 * shear * step * direction
            state[p, _EQUIVALENT] += step
            state[p, _WORK] += work
            shrink = 3 * shear * step / mises
            along_flow = 3 * shear * (3 * shear / (3 * shear + slope) - shrink) / square
        _pull_back(inverse, true, pulled)
        for k in range(6):
            stress[p, k] = pulled[k]
        if len(moduli):
            _fill_moduli(bulk, shear * (1 - shrink), along_flow, inverse, pulled, flow, moduli[p])


@compiled
def _logarithmic(strain: Floats, p: int, inverse: Floats, true: Floats) -> None:
    """Fill A = (I + E)^-1, and A E, which stands for the logarithmic strain."""
    xx, yy, zz = strain[p, 0], strain[p, 1], strain[p, 2]
    xy, yz, xz = strain[p, 3] / 2, strain[p, 4] / 2, strain[p, 5] / 2
    a, b, c = 1 + xx, 1 + yy, 1 + zz
    inverse[0], inverse[1], inverse[2] = b * c - yz * yz, a * c - xz * xz, a * b - xy * xy
    inverse[3], inverse[4], inverse[5] = xz * yz - xy * c, xy * xz - yz * a, xy * yz - xz * b
    scale = 1 / (a * inverse[0] + xy * inverse[3] + xz * inverse[5])
    for k in range(6):
        inverse[k] *= scale
    true[0] = inverse[0] * xx + inverse[3] * xy + inverse[5] * xz  # I - A would lose digits
    true[1] = inverse[3] * xy + inverse[1] * yy + inverse[4] * yz
    true[2] = inverse[5] * xz + inverse[4] * yz + inverse[2] * zz
    true[3], true[4], true[5] = -inverse[3], -inverse[4], -inverse[5]


@compiled
def _return(
    curve: Floats, shear: float, kinematic: float, start: float, mises: float
) -> tuple[float, float, float, float]:
    """Walk along the hardening curve from the plastic strain `start`, to the yield surface.

    Returns the step of plastic strain, the gain in flow stress, the slope at the end, and the
    plastic work but for that of the old back stress.
    """
    piece, last, first_yield = 0, curve.shape[1] - 1, curve[1, 0]
    while piece < last and curve[0, piece + 1] <= start:
        piece += 1
    flow_stress = curve[1, piece] + curve[2, piece] * (start - curve[0, piece])
    radius = flow_stress - kinematic * (flow_stress - first_yield)
    step = gain = work = 0.0
    if mises - radius > _ON_SURFACE * first_yield:
        while True:
            slope = curve[2, piece]
            needed = (mises - radius - 3 * shear * step - gain) / (3 * shear + slope)
            more = needed if piece == last else min(needed, curve[0, piece + 1] - start - step)
            work += (radius + gain + slope * more / 2) * more
            step, gain = step + more, gain + slope * more
            if not more < needed:
                break
            piece += 1
    return step, gain, curve[2, piece], work


@compiled
def _pull_back(inverse: Floats, tensor: Floats, out: Floats) -> None:
    """Fill A T A. Of a true stress, that is the second Piola-Kirchhoff stress."""
    for k in range(6):
        total = 0.0
        for i in range(3):
            for j in range(3):
                left, right = inverse[SQUARE[FIRST[k], i]], inverse[SQUARE[j, SECOND[k]]]
                total += left * tensor[SQUARE[i, j]] * right
        out[k] = total


@compiled
def _fill_moduli(
    bulk: float, shear: float, along_flow: float, a: Floats, s: Floats, flow: Floats, out: Floats
) -> None:
    """The consistent tangent of the radial return, pulled back, and the change of A itself."""
    b, n = np.zeros(6), np.empty(6)
    _pull_back(a, flow, n)
    for k in range(6):
        for i in range(3):
            b[k] += a[SQUARE[FIRST[k], i]] * a[SQUARE[i, SECOND[k]]]
    for row in range(6):
        for column in range(6):
            i, j, k, m = FIRST[row], SECOND[row], FIRST[column], SECOND[column]
            ik, jm, im, jk = SQUARE[i, k], SQUARE[j, m], SQUARE[i, m], SQUARE[j, k]
            out[row, column] = (
                (bulk - 2 * shear / 3) * b[row] * b[column]
                + shear * (b[ik] * b[jm] + b[im] * b[jk])
                - along_flow * n[row] * n[column]
                - (a[ik] * s[jm] + a[im] * s[jk] + s[ik] * a[jm] + s[im] * a[jk]) / 2
            )
