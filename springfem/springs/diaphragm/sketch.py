"""A clutch diaphragm in plan and in section."""

import numpy as np

from springfem.springs.diaphragm.dimensions import Diaphragm
from springfem.springs.views import Callout, View, both_sides, circle, diameter


def diaphragm_views(spring: Diaphragm) -> list[View]:
    return [_plan(spring), _section(spring)] if spring.fingers else [_section(spring)]


def _plan(spring: Diaphragm) -> View:
    bearing, tip, slot, width, length = spring.finger_sizes
    root, pitch = spring.inner_diameter / 2, 2 * np.pi / spring.fingers
    mouth = np.arccos(slot / width)
    edge = np.r_[
        np.sqrt(tip**2 - slot**2) / 2 + 0.5j * slot,
        root - length + width / 2 + 0.5j * width * np.exp(1j * np.linspace(mouth, 0, 7)),
        root - width / 2 + width / 2 * np.exp(1j * np.linspace(np.pi / 2, 0, 7)),
    ]
    start = np.angle(edge[0])
    finger = np.r_[edge.conj(), edge[::-1], circle(tip, start, pitch - start)[::15]]
    turns = np.exp(1j * pitch * np.arange(spring.fingers))
    upright = turns[round(spring.fingers / 4)]
    supports = spring.outer_support_diameter, spring.inner_support_diameter, bearing
    along_slot = (tip / 2 + root - length) / 2
    return View(
        "Plan",
        [[circle(spring.outer_diameter), np.outer(turns, finger).ravel()]],
        callouts=[
            Callout("fingers", along_slot * upright * np.exp(1.5j * pitch), spring.fingers, ""),
            Callout("slot_width", along_slot * turns[spring.fingers // 8], slot),
            Callout("window_width", (root - length / 2) * turns[spring.fingers // 8], width),
            Callout("window_length", root - length / 2, length),
        ],
        guides=[circle(each) for each in supports],
    )


def _section(spring: Diaphragm) -> View:
    cone, rim, root = np.radians(spring.cone_angle), spring.outer_diameter, spring.inner_diameter

    def at(across: float, side: float = 0) -> complex:
        """On the mid-surface at this diameter, or on the upper (1) or lower (-1) face."""
        middle = across / 2 + 0.5j * (rim - across) * np.tan(cone)
        return middle + 0.5j * side * spring.thickness * np.exp(-1j * cone)

    names = ["inner", "inner_support", "outer_support", "outer"]
    pieces = [(root, rim)]
    if spring.fingers:
        names += ["tip", "bearing"]
        pieces.append((spring.finger_sizes[1], root))
    keys = [f"{name}_diameter" for name in names]
    corners = {"I": (root, 1), "II": (root, -1), "III": (rim, -1), "IV": (rim, 1)}
    return View(
        "Section",
        both_sides(*([at(a, 1), at(b, 1), at(b, -1), at(a, -1)] for a, b in pieces)),
        widths=[diameter(key, at(getattr(spring, key))) for key in keys],
        callouts=[
            Callout("thickness", at(root, 1), spring.thickness),
            Callout("cone_angle", at(rim, 1), spring.cone_angle, "deg"),
        ],
        marks=[
            (name, -at(across, side).conjugate(), side * 1j + (0.6 if across == root else -0.9))
            for name, (across, side) in corners.items()
        ],
    )
