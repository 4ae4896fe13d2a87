"""Where `design` looks for the dimensions."""

from dataclasses import replace
from typing import cast

from springfem.springs.clover.dimensions import Clover
from springfem.springs.design_space import DesignSpace, inner_diameters, outer_diameters, times
from springfem.springs.response import Response


def _with_bending(formula: Response) -> Response:
    """The brochure has no stress. That of a bent sheet goes with force / t²: about 5 times."""
    family = formula.family
    stress = 5 * formula.force / family.parallel / cast(Clover, family.spring).thickness ** 2
    return replace(formula, stress={"estimate": stress})


DESIGN_SPACE = DesignSpace(
    {
        "outer_diameter": outer_diameters,
        "inner_diameter": inner_diameters(1 / 3, 1 / 1.9),
        "thickness": times("outer_diameter", 1 / 100, 1 / 15),
    },
    counts={"lobes": None},
    guess=_with_bending,
    stack=(30, 3),
    assumed={
        "spring.outline": "The CloverDome is a ribbon of the width shown. The maker's own "
        "cutouts are not published, and its parts will differ in force and stress."
    },
)
