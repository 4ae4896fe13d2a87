"""The plan of a disc with slots from its bore. Needs no mesher, and takes arrays of designs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

# Of the slot's width: a finger, or the ring behind the roots, that is narrower is a mere thread.
LEAST_WEB = 0.01


@dataclass(frozen=True)
class Slots:
    """Parallel slots whose round ends touch `root_diameter`. One lies along the x axis."""

    outer_diameter: Any
    inner_diameter: Any
    root_diameter: Any
    count: Any
    width: Any

    @property
    def centre(self) -> Any:
        """x of the centre of the round end."""
        return (self.root_diameter - self.width) / 2

    @property
    def mouth(self) -> Any:
        """The corner x + iy, y >= 0, at which the slot leaves the bore.

        A short slot has no straight side, and its round end alone bites into the bore.
        """
        bore, radius = self.inner_diameter / 2, self.width / 2
        on_side = np.sqrt(np.maximum(bore**2 - radius**2, 0))
        with np.errstate(all="ignore"):
            on_round = np.divide(bore**2 - radius**2 + self.centre**2, 2 * self.centre)
        x = np.minimum(np.where(on_side < self.centre, on_side, on_round), bore)
        return x + 1j * np.sqrt(bore**2 - x**2)

    @property
    def tip_width(self) -> Any:
        """Of a finger, along the bore."""
        return self.inner_diameter * (np.pi / self.count - np.angle(self.mouth))

    def meet(self) -> Any:
        """Whether neighbouring slots leave no finger between them."""
        return (self.width >= self.inner_diameter) | (self.tip_width < LEAST_WEB * self.width)

    def area(self) -> Any:
        """Of the whole plan."""
        mouth, radius = self.mouth, self.width / 2
        side = np.maximum(self.centre - mouth.real, 0)
        turn = np.minimum(np.angle(mouth - self.centre), np.pi / 2)
        cap = radius**2 * (turn - np.sin(2 * turn) / 2)
        in_bore = self.inner_diameter**2 / 4 * np.angle(mouth) - mouth.real * mouth.imag
        ring = np.pi / 4 * (self.outer_diameter**2 - self.inner_diameter**2)
        return ring - self.count * (side * self.width + cap - in_bore)
