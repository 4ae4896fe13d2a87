"""Fatigue life, as the decimal logarithm of the cycles. Each method holds over its own `CYCLES`;
beyond them its line is only continued, so that a search has a slope to follow."""

import numpy as np
from numpy.typing import NDArray

from analytic.arrays import Values

DISC_CYCLES, GOODMAN_CYCLES, WAVE_CYCLES = (1e4, 2e6), (1e3, 1e6), (1e4, 1e7)

# Schnorr, Handbook for Disc Springs (2003), Figs 18 to 20: 99 % survival, model-digitised.
# A row for each group, and a column for each life. The allowed upper stress rises straight from
# its value at a lower stress of 0 to the cap, which it meets at the knee's lower stress. MPa.
DIAGRAM_CYCLES = (1e5, 5e5, 2e6)
DIAGRAM_STARTS = np.array([[980.0, 850, 740], [950, 820, 710], [820, 770, 710]])
DIAGRAM_KNEES = np.array([[650.0, 900, 1120], [600, 860, 1080], [830, 940, 1080]])
DISC_STRESS_CAPS = np.array([1300.0, 1250.0, 1240.0])
DIAGRAM_RISES = (DISC_STRESS_CAPS[:, None] - DIAGRAM_STARTS) / DIAGRAM_KNEES
# Machinery's Handbook, 31st edition, for the shorter lives of groups 1 and 2. It has no line for
# group 3, whose data therefore start with the diagrams.
DISC_INTERCEPTS = np.array([10.29085532, 10.10734911, np.nan])
DISC_SLOPES = np.array([0.00542096, 0.00537616, np.nan])  # per MPa
DISC_FEWEST_CYCLES = np.array([DISC_CYCLES[0], DISC_CYCLES[0], DIAGRAM_CYCLES[0]])
# Springipedia: a wave's allowable fraction of the tensile strength, by decades from 1e4 cycles.
_WAVE_SHARES = (0.80, 0.53, 0.50, 0.48)
# Springipedia and Rotor Clip's formula sheet: the low end of each band of the stress ratio, and the
# least life in that band. The last is the upper end of the band from 0.68.
WAVE_RATIOS = np.array([0.40, 0.50, 0.56, 0.61, 0.68, 0.70])
_WAVE_RATIO_CYCLES = np.array([30e3, 50e3, 75e3, 100e3, 200e3, 1e6])
WAVE_STATIC_SHARES = {False: 1.0, True: 1.5}  # without and with presetting
STRENGTH_AT_1000 = 0.9  # of the tensile strength: the textbook's estimate for bending


def disc_group(thickness: Values) -> NDArray[np.intp]:
    """1, 2 or 3, as in EN 16983."""
    return 1 + np.greater_equal(thickness, 1.25).astype(int) + np.greater(thickness, 6)


def stress_cycle(start: Values, middle: Values, end: Values) -> tuple[Values, Values]:
    """The upper and lower stress of a stroke, on the parabola through its ends and its middle.

    That is exact for the formulas of discs and diaphragms, whose stress can peak within a stroke.
    """
    slope, bend = (end - start) / 2, (start + end) / 2 - middle
    peaks = np.abs(slope) < 2 * np.abs(bend)
    vertex = np.where(peaks, middle - slope**2 / np.where(peaks, 4 * bend, 1.0), middle)
    return np.maximum(np.maximum(start, end), vertex), np.minimum(np.minimum(start, end), vertex)


def disc_life(upper: Values, lower: Values, thickness: Values) -> Values:
    """From the formula's stresses at point II or III of a preset steel disc.

    The logarithm of the life is linear in the upper stress between the diagram's sloping lines.
    They are continued past their knees, because the cap is a bound of the data and not a life.
    """
    row = disc_group(thickness) - 1
    short, middle, long = (DIAGRAM_STARTS[row, k] + DIAGRAM_RISES[row, k] * lower for k in range(3))
    decades = np.log10(DIAGRAM_CYCLES)
    per_stress = np.where(
        upper > middle,
        (decades[1] - decades[0]) / (short - middle),
        (decades[2] - decades[1]) / (middle - long),
    )
    diagram = decades[1] + per_stress * (middle - upper)
    handbook = DISC_INTERCEPTS[row] - DISC_SLOPES[row] * (upper - 0.5 * lower)
    return np.where((upper > short) & (row < 2), np.minimum(handbook, decades[0]), diagram)


def disc_fewest_cycles(thickness: Values) -> Values:
    """The shortest life for which there are data."""
    return DISC_FEWEST_CYCLES[disc_group(thickness) - 1]


def disc_stress_cap(thickness: Values) -> Values:
    """The highest upper stress for which the lines hold."""
    return DISC_STRESS_CAPS[disc_group(thickness) - 1]


def goodman_amplitude(upper: Values, lower: Values, strength: Values) -> Values:
    """The fully reversed amplitude that does the same harm. A compressive mean is no help."""
    amplitude, mean = (upper - lower) / 2, np.maximum((upper + lower) / 2, 0)
    return amplitude / np.maximum(1 - mean / strength, 1e-3)


def goodman_life(upper: Values, lower: Values, strength: Values, fatigue_limit: Values) -> Values:
    """On Basquin's straight line from 1,000 cycles to the fatigue limit at a million."""
    amplitude = np.maximum(goodman_amplitude(upper, lower, strength), 1e-3 * fatigue_limit)
    span = np.log(np.maximum(STRENGTH_AT_1000 * strength / fatigue_limit, 1.01))
    return 6 - 3 * np.log(amplitude / fatigue_limit) / span


def wave_stress_ratio(upper: Values, lower: Values, strength: Values) -> Values:
    """The makers' X = (Rm - S1)/(Rm - S2). It is 0 where the upper stress reaches the strength."""
    holds = upper < strength
    return np.where(holds, strength - upper, 0.0) / np.where(holds, strength - lower, 1.0)


def wave_life(upper: Values, strength: Values, lower: Values = 0.0) -> Values:
    """Between the allowable stresses, or by the band of the stress ratio if that gives more.

    From a lower stress of 0 it never does, so a preload can only lengthen the life.
    """
    fractions, decades = (0.0, *_WAVE_SHARES[::-1], 10.0), (12, 7, 6, 5, 4, -30)
    bands = np.log10(_WAVE_RATIO_CYCLES)
    # Or round-off would leave a band's life just short of the same number of cycles.
    bands = np.where(10**bands < _WAVE_RATIO_CYCLES, np.nextafter(bands, np.inf), bands)
    band = np.searchsorted(WAVE_RATIOS, wave_stress_ratio(upper, lower, strength), side="right")
    return np.maximum(np.interp(upper / strength, fractions, decades), np.r_[-np.inf, bands][band])


def wave_allowable(cycles: Values, strength: Values, lower: Values = 0.0) -> Values:
    """The highest upper stress that gives this life."""
    from_free = strength * np.interp(np.log10(cycles), (4, 5, 6, 7), _WAVE_SHARES)
    ratio = np.r_[WAVE_RATIOS, np.nan][np.searchsorted(_WAVE_RATIO_CYCLES, cycles)]
    return np.fmax(from_free, strength - ratio * np.maximum(strength - lower, 0))
