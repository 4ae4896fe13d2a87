"""Where `design` looks for the dimensions."""

from typing import Any

from springfem.springs.design_space import (
    Catalogue,
    DesignSpace,
    inner_diameters,
    of_width,
    outer_diameters,
    times,
)
from springfem.springs.disc.sizes import Size, size_named, sizes


def _batch_row(size: Size) -> dict[str, float]:
    """With no contact flats, t' = t gives the plain formula."""
    return {"reduced_thickness": size.thickness} | size.dimensions


def _nested_height(family: Any) -> list[str]:
    taller = "that nested discs stand higher than the handbook's length, from which heights count"
    return [taller] * bool(family.nested_height_warnings())


DESIGN_SPACE = DesignSpace(
    {
        "outer_diameter": outer_diameters,
        "inner_diameter": inner_diameters(1 / 3, 1 / 1.5),
        "thickness": of_width(1 / 30, 1 / 3),
        "free_height": times("thickness", 1.25, 3.5),
    },
    series=60,
    parallel=3,
    nested_friction=True,
    left_out=_nested_height,
    catalogue=Catalogue(sizes, size_named, _batch_row),
)
