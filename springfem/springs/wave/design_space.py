"""Where `design` looks for the dimensions."""

from dataclasses import replace
from typing import cast

import numpy as np

from analytic.arrays import Floats, Values
from springfem.springs.design_space import (
    DesignSpace,
    Known,
    inner_diameters,
    of_width,
    outer_diameters,
)
from springfem.springs.formula import handbook_of
from springfem.springs.response import Response
from springfem.springs.wave.dimensions import Wave

_LOST_WAVES = 0.75  # about the force that a gap costs, as a first guess


def _as_beam(formula: Response) -> Response:
    """Finite elements on one turn come nearer to the straight beam than to the makers' formula."""
    unit, wave = handbook_of(formula.family).formula(1.0, False), cast(Wave, formula.family.spring)
    ratio = np.where(wave.turns > 1, 1, unit.curves["beam_force_N"] / unit.force)
    stress = {name: values * ratio for name, values in formula.stress.items()}
    left = 1 - wave.is_split * _LOST_WAVES / wave.waves
    return replace(formula, force=formula.force * ratio * left, stress=stress)


def _half_waves(count: Floats, most: Values, d: Known) -> Floats:
    """Crest meets crest in a coil only with half a wave more in each turn."""
    if getattr(d, "winding", "") == "nested":
        return count
    return np.where(d.turns > 1, np.minimum(count + 0.5, most - 0.5), count)


DESIGN_SPACE = DesignSpace(
    {
        "outer_diameter": outer_diameters,
        "inner_diameter": inner_diameters(0.78, 0.95),
        "thickness": of_width(1 / 20, 1 / 2),
        "turns": lambda d: (1, 30 if getattr(d, "ends", "closed") == "closed" else 1),
        "waves": lambda d: (3, 12),
        "free_height": lambda d: (
            d.turns * d.thickness + 0.99 * d.stroke,
            d.turns * d.thickness + 4 * d.stroke,
        ),
    },
    by_stroke=True,
    counts={"turns": None, "waves": _half_waves},
    guess=_as_beam,
)
