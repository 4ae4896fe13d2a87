"""Draws slotted.png: python docs/drawings/slotted.py"""

import numpy as np
from drafting import dimension, note, part, save, sheet, thin

from meshes.slotted_shape import Slots
from springfem.springs.slotted.sketch import bore_edge
from springfem.springs.views import circle

RIM, ROOT, BORE, WIDTH, RISE, THICKNESS = 26, 21, 15.5, 3, 3.5, 1.2

(ax,) = sheet((7.5, 7.8))
part(ax, circle(2 * RIM))
part(ax, bore_edge(Slots(2 * RIM, 2 * BORE, 2 * ROOT, 12, WIDTH)), "white")
for radius in ROOT, BORE:
    thin(ax, *circle(2 * radius), style="--")
dimension(ax, -RIM + 0j, RIM + 0j, "outer_diameter", 28j)
dimension(ax, -ROOT + 0j, ROOT + 0j, "")
note(ax, -8 + 0j, "root_diameter", 2 + 6j)
dimension(ax, -BORE * np.exp(0.25j * np.pi), BORE * np.exp(0.25j * np.pi), "")
note(ax, -6 - 6j, "inner_diameter", 8 - 2j)
dimension(ax, -WIDTH / 2 + 17j, WIDTH / 2 + 17j, "")
note(ax, 17j, "slot_width", -2 - 7j)
note(ax, 18 * np.exp(-1j * np.pi / 3), "one of the slots", 14 - 9j)

rim, bore = RIM - 35j, BORE + 1j * (RISE - 35)
up = 0.5j * THICKNESS * (rim - bore) / abs(rim - bore)
root = bore + (rim - bore) * (ROOT - BORE) / (RIM - BORE)
for start, colour in (bore, ("white",)), (root, ()):
    section = np.array([start + up, rim + up, rim - up, start - up])
    for side in section, -section.conj():
        part(ax, side, *colour)
thin(ax, bore + up, RIM + 2 + 1j * (bore + up).imag)
thin(ax, rim - up, RIM + 2 + 1j * (rim - up).imag)
dimension(ax, RIM + 2 + 1j * (rim - up).imag, RIM + 2 + 1j * (bore + up).imag, "free_height")
note(ax, -np.conj(root - up), "thickness", 7 - 3j)
save(ax, __file__)
