"""The colours of a scene."""

import matplotlib
import numpy as np
import pyvista

from springfem.viewer.scene import ColourScale

INK, GREY, STEEL = "#1c2430", "#59626e", "#66758a"
MARK = "#e0189c"  # of the peak: it is in no scale
_DARKEST = 0.07  # of a colour map, left out at each end, where it is nearly black
_PALEST = 0.08  # the same each side of a signed map's middle, where it looks like a plate


def band_colours(scale: ColourScale) -> list[str]:
    """From the lowest."""
    places = np.linspace(_DARKEST, 1 - _DARKEST, scale.bands)
    if scale.low:
        places = 0.5 + np.copysign(_PALEST, places - 0.5) + (places - 0.5) * (1 - 2 * _PALEST)
    colours = matplotlib.colormaps["RdBu_r" if scale.low else "turbo"](places)
    return [matplotlib.colors.to_hex(each) for each in colours]


def band_labels(scale: ColourScale) -> list[str]:
    """At the edges of the bands, from the lowest."""
    step = (scale.high - scale.low) / scale.bands
    lowest = round(scale.low / step)
    return [f"{(lowest + edge) * step:,.6g}" for edge in range(scale.bands + 1)]


def lookup_table(scale: ColourScale) -> pyvista.LookupTable:
    """Values beyond the scale, as right under a support, get the colour of its end."""
    values = np.array([pyvista.Color(each).int_rgba for each in band_colours(scale)])
    return pyvista.LookupTable(values=values, scalar_range=(scale.low, scale.high))
