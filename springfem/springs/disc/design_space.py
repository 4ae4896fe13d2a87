"""Where `design` looks for the dimensions."""

from springfem.springs.design_space import (
    Catalogue,
    DesignSpace,
    StandardSize,
    inner_diameters,
    of_width,
    outer_diameters,
    times,
)
from springfem.springs.disc.sizes import size_named, sizes


def _batch_row(size: StandardSize) -> dict[str, float]:
    """With no contact flats, t' = t gives the plain formula."""
    return {"reduced_thickness": size.dimensions["thickness"]} | size.dimensions


DESIGN_SPACE = DesignSpace(
    {
        "outer_diameter": outer_diameters,
        "inner_diameter": inner_diameters(1 / 3, 1 / 1.5),
        "thickness": of_width(1 / 30, 1 / 3),
        "free_height": times("thickness", 1.25, 3.5),
    },
    stack=(60, 3),
    catalogue=Catalogue(sizes, size_named, _batch_row),
)
