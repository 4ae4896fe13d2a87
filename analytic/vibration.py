"""A mass on a spring with viscous damping. `ratio` is the driving over the natural frequency."""

import numpy as np

from analytic.arrays import Values


def natural_frequency(rate: Values, mass: Values) -> Values:
    """In Hz, from N/mm and kg. Zero where the rate is not positive."""
    return np.sqrt(1000 * np.maximum(rate, 0) / mass) / (2 * np.pi)


def amplification(ratio: Values, damping: Values) -> Values:
    """The amplitude over the static deflection under the same force."""
    return 1 / np.hypot(1 - ratio**2, 2 * damping * ratio)


def transmissibility(ratio: Values, damping: Values) -> Values:
    """The force on the support over the driving force."""
    return amplification(ratio, damping) * np.hypot(1, 2 * damping * ratio)
