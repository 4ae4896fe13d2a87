"""Where `design` looks for the dimensions."""

from springfem.springs.design_space import (
    DesignSpace,
    across,
    inner_diameters,
    of_width,
    outer_diameters,
)

DESIGN_SPACE = DesignSpace(
    {
        "outer_diameter": outer_diameters,
        "inner_diameter": inner_diameters(0.65, 0.9),
        "contact_diameter": across(0.3, 0.65),
        "ring_width": of_width(1.6, 4),
        "taper_angle": lambda d: (12.0, 20.0),
        "elements": lambda d: (1, 100),
        "travel": lambda d: (0.99 * d.stroke / d.elements, 1.2 * d.stroke / d.elements),
    },
    by_stroke=True,
    counts={"elements": None},
    max_travel=0.95,
    assumed={"load.friction": 0.12},
)
