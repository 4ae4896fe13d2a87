"""A CloverDome in plan, and the cone that it lies on."""

import numpy as np

from springfem.springs.clover.dimensions import Clover
from springfem.springs.drawn import cone_view
from springfem.springs.views import Callout, Points, View, circle, diameters


def clover_views(clover: Clover, edges: list[Points] | None) -> list[View]:
    """`edges` are the outer and the inner one, if they are drawn in a file."""
    callouts = []
    if edges is None:
        ribbon, lobes = clover.ribbon, clover.lobes
        centre, normal, _ = ribbon.centre_line(np.linspace(0, 2 * lobes, 48 * lobes + 1))
        edges = [centre + side * ribbon.width / 2 * normal for side in (1, -1)]
        callouts = [
            Callout("lobes", edges[0][48 * (lobes // 3)], lobes, ""),
            Callout("ribbon_width", centre[6], ribbon.width),
        ]
    plan = View(
        "Plan",
        [edges],
        widths=diameters(clover, "inner_diameter", "outer_diameter"),
        callouts=callouts,
        guides=[circle(clover.outer_diameter), circle(clover.inner_diameter)],
    )
    return [plan, cone_view(clover, clover.rise)]
