"""Fatigue life, as the decimal logarithm of the cycles. Each method holds over its own `CYCLES`;
beyond them its line is only continued, so that a search has a slope to follow."""

import numpy as np

from analytic.arrays import Number

DISC_CYCLES, GOODMAN_CYCLES, WAVE_CYCLES = (1e4, 2e6), (1e3, 1e6), (1e4, 1e7)

# Machinery's Handbook, 31st edition, for groups 1 and 2; it has no line for group 3.
DISC_INTERCEPTS = np.array([10.29085532, 10.10734911, np.nan])
DISC_SLOPES = np.array([0.00542096, 0.00537616, np.nan])  # per MPa
DISC_STRESS_CAPS = np.array([1300.0, 1250.0, 1200.0])
# Springipedia: a wave spring's allowable share of the tensile strength, by decades from 1e4 cycles.
_WAVE_SHARES = (0.80, 0.53, 0.50, 0.48)
WAVE_STATIC_SHARES = {False: 1.0, True: 1.5}  # without and with presetting
STRENGTH_AT_1000 = 0.9  # of the tensile strength: the textbook's estimate for bending


def disc_group(thickness: Number) -> Number:
    """1, 2 or 3, as in EN 16983."""
    return 1 + np.greater_equal(thickness, 1.25).astype(int) + np.greater(thickness, 6)


def disc_life(upper: Number, lower: Number, thickness: Number) -> Number:
    """From the calculated stresses at point II or III of a steel disc; nan for group 3."""
    line = disc_group(thickness) - 1
    return DISC_INTERCEPTS[line] - DISC_SLOPES[line] * (upper - 0.5 * lower)


def disc_stress_cap(thickness: Number) -> Number:
    """The highest upper stress for which the line holds."""
    return DISC_STRESS_CAPS[disc_group(thickness) - 1]


def goodman_amplitude(upper: Number, lower: Number, strength: Number) -> Number:
    """The fully reversed amplitude that does the same harm. A compressive mean is no help."""
    amplitude, mean = (upper - lower) / 2, np.maximum((upper + lower) / 2, 0)
    return amplitude / np.maximum(1 - mean / strength, 1e-3)


def goodman_life(upper: Number, lower: Number, strength: Number, fatigue_limit: Number) -> Number:
    """On Basquin's straight line from 1,000 cycles to the fatigue limit at a million."""
    amplitude = np.maximum(goodman_amplitude(upper, lower, strength), 1e-3 * fatigue_limit)
    span = np.log(np.maximum(STRENGTH_AT_1000 * strength / fatigue_limit, 1.01))
    return 6 - 3 * np.log(amplitude / fatigue_limit) / span


def wave_life(upper: Number, strength: Number) -> Number:
    """Interpolated between the allowable stresses, which take no account of the preload."""
    shares, decades = (0.0, *_WAVE_SHARES[::-1], 10.0), (12, 7, 6, 5, 4, -30)
    return np.interp(upper / strength, shares, decades)


def wave_allowable(cycles: Number, strength: Number) -> Number:
    """The stress that gives this life."""
    return strength * np.interp(np.log10(cycles), (4, 5, 6, 7), _WAVE_SHARES)
