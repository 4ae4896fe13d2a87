"""The dimensions of a clutch diaphragm, and the rules that let it be made."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from springfem.core.errors import require
from springfem.inputs.schema import WHOLE, WORD, Angle, Length
from springfem.inputs.spring import RoundSpring

_FINGER_KEYS = ("bearing_diameter", "tip_diameter", "slot_width", "window_width", "window_length")
_ON_THE_RING = "Put the support on the unbroken ring."


class Diaphragm(RoundSpring):
    """A clutch diaphragm, in plan on its mid-surface. Lengths are in mm, or text with a unit.

    Parameters
    ----------
    outer_diameter, thickness : float or str
    inner_diameter : float or str
        Of the unbroken ring.
    cone_angle : float or str
        In degrees.
    outer_support_diameter, inner_support_diameter : float or str
    fingers : int
        With 0 it is the ring alone, and needs none of the following.
    bearing_diameter, tip_diameter, slot_width, window_width, window_length : float or str
    release : "pull" or "push"

    Examples
    --------
    >>> import springfem
    >>> ring = springfem.Diaphragm(
    ...     outer_diameter=395,
    ...     inner_diameter=313,
    ...     thickness=5.21,
    ...     cone_angle=12.5,
    ...     outer_support_diameter=392,
    ...     inner_support_diameter=336,
    ...     fingers=0,
    ... )
    >>> round(springfem.formula(ring, deflection=9).formula.figures["flat_deflection_mm"], 1)
    6.2
    """

    type: Literal["diaphragm"] = "diaphragm"
    thickness: Length
    cone_angle: Annotated[Angle, Field(le=35)]
    outer_support_diameter: Length
    inner_support_diameter: Length
    fingers: Annotated[int, WHOLE, Field(ge=0, le=200)]
    bearing_diameter: Length | None = None
    tip_diameter: Length | None = None
    slot_width: Length | None = None
    window_width: Length | None = None
    window_length: Length | None = None
    release: Annotated[Literal["pull", "push"], WORD] = "pull"

    @property
    def finger_sizes(self) -> list[float]:
        """Bearing and tip diameter, slot width, window width and length; 0 for any not given."""
        return [0.0 if (size := getattr(self, key)) is None else size for key in _FINGER_KEYS]

    def check_rules(self) -> None:
        super().check_rules()
        self._check_ring()
        bare = self.fingers == 0
        self.require(
            bare | (self.fingers >= 3), "{fingers} is too few. Give 3 or more, or 0 for the ring."
        )
        if missing := [key for key in _FINGER_KEYS if getattr(self, key) is None]:
            require(
                bare,
                f"spring.{missing[0]} is missing. Add it to [spring], or set spring.fingers = 0 "
                "for the bare ring.",
            )
        if self.bearing_diameter is not None:
            self.require_less("bearing_diameter", "inner_diameter", "Put it on the fingers.")
        if not missing:
            self._check_windows(bare)
            self._check_fingers(bare)

    def _check_ring(self) -> None:
        outer, inner = self.outer_support_diameter, self.inner_support_diameter
        self.require(
            outer <= self.outer_diameter,
            "{outer_support_diameter} is outside {outer_diameter}. " + _ON_THE_RING,
        )
        self.require(
            inner >= self.inner_diameter,
            "{inner_support_diameter} is inside {inner_diameter}. " + _ON_THE_RING,
        )
        self.require_less("inner_support_diameter", "outer_support_diameter")
        self.require(
            2 * self.thickness <= outer - inner,
            "{thickness} is over the radial distance from "
            "{inner_support_diameter} to {outer_support_diameter}. "
            "Move the supports apart, or make it thinner.",
        )
        self.require(
            2 * self.thickness < self.inner_diameter,
            "{thickness} is not under half of {inner_diameter}. Widen the hole.",
        )

    def _check_windows(self, bare: bool) -> None:
        _, tip, slot, width, length = self.finger_sizes
        self.require(
            bare | (width >= slot),
            "{window_width} is under {slot_width}. Raise it; equal widths make a plain slot.",
        )
        self.require(
            bare | (length >= width),
            "{window_length} is under {window_width}. Raise it; equal sizes make a round hole.",
        )
        self.require(
            bare | (tip < self.inner_diameter),
            "{tip_diameter} is not less than {inner_diameter}. "
            "Lower it, or set spring.fingers = 0.",
        )
        self.require(
            bare | (2 * length < self.inner_diameter - tip),
            "{window_length} reaches from {inner_diameter} to {tip_diameter}. Shorten the window.",
        )
        sine = np.sin(np.pi / np.maximum(self.fingers, 3))
        widest = (self.inner_diameter - 2 * length) * sine / (1 - sine)
        self.require(
            bare | (width < widest),
            "{window_width} makes the windows overlap, with {fingers} and {window_length}. "
            "Keep it under {widest_mm:.4g}, or use fewer or shorter windows.",
            widest_mm=widest,
        )

    def _check_fingers(self, bare: bool) -> None:
        bearing, tip, slot, width, _ = self.finger_sizes
        self.require(
            bare | (tip > 2 * self.thickness),
            "{tip_diameter} is not over twice {thickness}. Widen the hole.",
        )
        widest = tip * np.sin(np.pi / np.maximum(self.fingers, 3))
        self.require(
            bare | (slot < widest),
            "{slot_width} leaves no finger tips, with {fingers} and {tip_diameter}. "
            "Keep it under {widest_mm:.4g}, or widen the tips' circle.",
            widest_mm=widest,
        )
        self.require(
            bare | (bearing >= tip),
            "{bearing_diameter} is off the fingers, inside {tip_diameter}. Raise it.",
        )
        self.require(
            bare | (bearing <= self.inner_diameter - width),
            "{bearing_diameter} is off the fingers, which join the ring at "
            "{inner_diameter} less {window_width}. Lower it.",
        )

    def plan_area(self) -> float:
        _, tip, slot, width, length = self.finger_sizes

        def strip(diameter: float) -> float:
            """The area of a half disc that the slot covers."""
            sine = np.minimum(slot / np.maximum(diameter, 1e-12), 1)
            return diameter**2 / 4 * (sine * np.sqrt(1 - sine**2) + np.arcsin(sine))

        to_window = (
            slot * (self.inner_diameter / 2 - length + width / 2) - strip(tip) - strip(width)
        )
        window = np.pi / 4 * width**2 + width * (length - width)
        hole = np.where(self.fingers == 0, self.inner_diameter, tip)
        return np.pi / 4 * (self.outer_diameter**2 - hole**2) - self.fingers * (to_window + window)
