"""The section of a disc, with the standard's points of stress."""

import numpy as np

from springfem.springs.disc.loading import Loading
from springfem.springs.views import Callout, Points, Span, View, both_sides, circle, diameter

_RING = 0.03  # of the outer diameter: the size at which a loading ring is drawn


def disc_views(loading: Loading) -> list[View]:
    disc = loading.disc
    t, radius, flat = disc.real_thickness, disc.edge_radius or 0.0, disc.contact_flat
    # A rounded section is a sharp core, swollen by the radius.
    width, core = (disc.outer_diameter - disc.inner_diameter) / 2 - 2 * radius, t - 2 * radius
    height, length = disc.free_height - 2 * radius, width
    for _ in range(20):  # the length and tilt that fill the envelope
        run = length - 2 * flat
        tilt = np.arcsin(min(1, height / np.hypot(run, core))) - np.arctan2(core, run)
        length = (width - core * np.sin(tilt)) / np.cos(tilt)
    ground, half = flat * np.tan(tilt), (length + 1j * core) / 2
    top = [-half.conjugate() - 1j * ground, -half.conjugate() + flat, half]
    centre = (disc.outer_diameter + disc.inner_diameter) / 4 + 0.5j * disc.free_height
    corners = centre + np.array([*top, *np.negative(top)]) * np.exp(-1j * tilt)
    one, _, four, three, _, two = corners
    upper = centre + 0.5j * t * np.exp(-1j * tilt)
    callouts = [Callout("thickness", upper, disc.thickness)]
    if disc.reduced_thickness:
        callouts = [Callout("reduced_thickness", upper, t)]
    if flat:
        callouts.append(Callout("flat_width", one + flat / 2 + 1j * radius, flat))
    if radius:
        callouts.append(Callout("edge_radius", four + radius * np.exp(0.7j), radius))
    sides = {"I": (one, -0.7 + 0.8j), "II": (two, -1 - 0.3j)}
    sides |= {"III": (three, 1.2 - 0.8j), "IV": (four, 0.8 + 0.8j)}
    if width > 0.15 * disc.outer_diameter and not loading.rings:  # else its name has no room
        sides["OM"] = centre + 0.5j * core * np.exp(-1j * tilt), 1j
    widths = [diameter("inner_diameter", two - radius), diameter("outer_diameter", four + radius)]
    rings, size = [], _RING * disc.outer_diameter
    for name, across, side in zip(("inner", "outer"), loading.rings or (), (1, -1), strict=False):
        side *= -1 if loading.is_reversed else 1
        rise = (centre.real - across / 2) * np.tan(tilt) + side * (t + size) / 2 / np.cos(tilt)
        at = across / 2 + 1j * (centre.imag + rise)
        rings += [part[0] for part in both_sides(at + circle(size)[::5])]
        widths.append(diameter(f"{name}_loading_ring_diameter", at))
    section = View(
        "Section",
        both_sides(_swollen(corners, radius)),
        widths=widths,
        guides=rings,
        heights=[Span("free_height", three - 1j * radius, one + 1j * radius)],
        callouts=callouts,
        marks=[
            (name, -(at + radius * side).conjugate(), -side.conjugate())
            for name, (at, side) in sides.items()
        ],
        nesting_pitch=t / np.cos(tilt),
    )
    return [section]


def _swollen(corners: Points, radius: float) -> Points:
    """A convex, clockwise outline, moved outwards by the radius."""
    if not radius:
        return corners
    corners = corners[np.abs(corners - np.roll(corners, 1)) > 1e-9 * radius]
    normals = 1j * (corners - np.roll(corners, 1))
    turns = np.angle(np.roll(normals, -1) / normals)
    angles = np.angle(normals)[:, None] + turns[:, None] * np.linspace(0, 1, 7)
    return (corners[:, None] + radius * np.exp(1j * angles)).ravel()
