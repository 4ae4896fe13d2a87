"""Confidence intervals of a least-squares fit, from its residuals and their derivatives."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from springfem.core.curves import Floats

CONFIDENCE = 0.95
_RIDGE = 1e-12  # keeps the inverse finite where two keys do exactly the same


class Spread(NamedTuple):
    half_widths: Floats
    correlations: Floats
    influence: Floats  # (keys, points): how each value follows each measured force
    systematic: bool  # whether the residuals follow a pattern, not noise


def spread(jacobian: Floats, residuals: Floats) -> Spread:
    """Linearised intervals. `jacobian` is (points, keys), with the points in the test's order.

    The variance is the larger of the classical one and HC3 (MacKinnon and White 1985), which holds
    where noise grows with the force. Neighbours that err alike count as fewer points.
    """
    lengths = np.linalg.norm(jacobian, axis=0)
    lengths[lengths == 0] = _RIDGE
    scaled, keys = jacobian / lengths, len(lengths)
    inverse = np.linalg.inv(scaled.T @ scaled + _RIDGE * np.eye(keys)) / np.outer(lengths, lengths)
    influence = inverse @ jacobian.T
    correlations = inverse / np.sqrt(np.outer(inverse.diagonal(), inverse.diagonal()))

    telling = jacobian.any(axis=1)  # points before first touch say nothing about the spring
    errors, count = residuals[telling], int(telling.sum())
    leverage = np.einsum("pk,kp->p", jacobian, influence)
    classical = inverse.diagonal() * (errors @ errors) / max(count - keys, 1)
    robust = influence**2 @ (residuals / np.maximum(1 - leverage, 0.05)) ** 2
    inflation = _inflation(errors)
    freedom = max((count - keys) / inflation, min(2, max(count - keys, 1)))
    deviations = np.sqrt(np.maximum(classical, robust) * inflation)
    half_widths = stdtrit(freedom, (1 + CONFIDENCE) / 2) * deviations
    return Spread(half_widths, correlations, influence, inflation > 4)


def _inflation(errors: Floats) -> float:
    """How many neighbouring points count as one: the autocorrelation, summed while clear."""
    count = len(errors)
    if count < 4 or not errors.any():
        return 1.0
    power = np.abs(np.fft.rfft(errors, 2 * count)) ** 2
    sums = np.fft.irfft(power)[:count]
    correlation = np.append(sums[1:] / sums[0], 0.0)
    lags = int(np.argmax(correlation < 2 / np.sqrt(count)))
    return 1 + 2 * float(correlation[:lags].sum())
