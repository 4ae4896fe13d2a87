"""The section of a ring spring: an outer ring between two half inner rings."""

import numpy as np
from numpy.typing import ArrayLike

from springfem.springs.ring.dimensions import Ring
from springfem.springs.views import Callout, Span, View, both_sides, diameter


def ring_views(ring: Ring) -> list[View]:
    half, travel = ring.ring_width / 2, ring.travel
    rim, bore, top = ring.outer_diameter / 2, ring.inner_diameter / 2, half + travel

    def taper(z: float) -> complex:
        return ring.contact_diameter / 2 + (z - top / 2) * ring.slope + 1j * z

    inner = np.array([taper(travel), taper(top), bore + 1j * top, bore + 1j * travel])
    outer = [taper(0), taper(half), rim + 1j * half]
    outlines: list[ArrayLike]
    if ring.elements == 1:
        outlines, foot = [inner, [*outer, rim]], 0.0
    else:
        outlines, foot = [inner, inner.conj(), [*outer, *np.conj(outer[::-1])]], -half
    contact = taper(top / 2)
    section = View(
        "Section" if ring.elements < 3 else f"Section of 2 of the {ring.elements} tapers",
        both_sides(*outlines),
        widths=[
            diameter("inner_diameter", bore + 1j * travel),
            diameter("contact_diameter", contact),
            diameter("outer_diameter", rim + 1j * foot),
        ],
        heights=[
            Span("ring_width" if foot else "half_ring_width", rim + 1j * foot, outer[2]),
            Span("travel", -rim + 1j * half, -bore + 1j * top),
        ],
        callouts=[Callout("taper_angle", contact, ring.taper_angle, "deg")],
    )
    return [section]
