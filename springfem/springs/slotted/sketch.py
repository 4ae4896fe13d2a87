"""A slotted disc in plan, and the cone that it lies on."""

import numpy as np

from meshes.slotted_shape import Slots
from springfem.springs.drawn import cone_view
from springfem.springs.slotted.dimensions import Slotted
from springfem.springs.views import Callout, Points, View, circle, diameters


def slotted_views(disc: Slotted, edges: list[Points] | None) -> list[View]:
    """`edges` are the rim, the bore and the holes, if they are drawn in a file."""
    keys, callouts = ["inner_diameter", "outer_diameter"], []
    guides = [circle(disc.outer_diameter), circle(disc.inner_diameter)]
    if edges is None:
        slots = disc.plan
        edges = [guides[0], bore_edge(slots)]
        keys.insert(1, "root_diameter")
        guides[0] = circle(slots.root_diameter)
        middle = (slots.root_diameter + slots.inner_diameter) / 4
        turns = np.exp(2j * np.pi / slots.count * np.round(slots.count * np.array([0.1, 0.4])))
        callouts = [
            Callout("slot_width", middle * turns[0], slots.width),
            Callout("slots", middle * turns[1], slots.count, ""),
        ]
    plan = View("Plan", [edges], widths=diameters(disc, *keys), callouts=callouts, guides=guides)
    return [plan, cone_view(disc, disc.rise, overall=True)]


def bore_edge(slots: Slots) -> Points:
    """Round all the slots and finger tips."""
    mouth, pitch = complex(slots.mouth), 2 * np.pi / slots.count
    turn = min(np.angle(mouth - slots.centre), np.pi / 2)
    end = slots.centre + slots.width / 2 * np.exp(1j * np.linspace(-turn, turn, 17))
    start = np.angle(mouth)
    tip = abs(mouth) * np.exp(1j * np.linspace(start, pitch - start, 3 + 120 // slots.count))
    return np.outer(np.exp(1j * pitch * np.arange(slots.count)), np.r_[end, tip]).ravel()
