"""How a disc is loaded: at its edges or on rings, and towards flat or away from it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from springfem.core.errors import InputError, require
from springfem.inputs.load import Load
from springfem.springs.disc.dimensions import Disc

_NARROWEST = 0.1  # of the disc's width: rings that are closer shear it more than they turn it


@dataclass(frozen=True)
class Loading:
    """Of the disc as drawn. The rings grow with it."""

    disc: Disc
    load: Load

    @property
    def rings(self) -> tuple[float, float] | None:
        """The inner and the outer diameter."""
        given = self.load.support_diameters
        return None if given is None else (given[0], given[-1])

    @property
    def is_reversed(self) -> bool:
        return bool(self.load.reversed)

    @property
    def is_washer(self) -> bool:
        return bool(np.all(self.disc.is_flat))

    @property
    def flattens(self) -> bool:
        """Whether it presses a cone towards flat, for which the makers' rules were drawn."""
        return not (self.is_reversed or self.is_washer)

    @property
    def lever(self) -> Any:
        """The edges' deflection over the rings', and the rings' force over the edges'."""
        if self.rings is None:
            return 1.0
        width = self.disc.outer_diameter - self.disc.inner_diameter
        return width / (self.rings[1] - self.rings[0])

    @property
    def needs_lines(self) -> str:
        """The setting that plates cannot apply, if there is one."""
        if self.load.support_diameters is not None:
            return "load.support_diameters"
        return "load.reversed" * self.is_reversed

    def check(self, support: str, is_preset: bool) -> None:
        disc = self.disc
        if support == "plates":
            self._check_plates()
        if np.any(disc.is_flat) and not self.is_washer:
            raise ValueError("Flat washers and cones have other rules, and cannot share a batch.")
        if is_preset and not self.flattens:
            what = "a flat washer" if self.is_washer else "load.reversed"
            raise InputError(
                f"[preset] does not apply to {what}: it presses a cone flat, for use in that "
                'direction. Remove it; material.model = "plastic" gives the first stroke.'
            )
        if self.rings is not None:
            self._check_rings(*self.rings)

    def _check_plates(self) -> None:
        disc = self.disc
        if self.needs_lines:
            raise InputError(
                f"{self.needs_lines} needs lines: plates bear on the edges, and can only flatten "
                'a disc. Set load.support = "lines".'
            )
        require(
            np.logical_not(disc.is_flat),
            lambda: (
                f"spring.free_height {disc.free_height:g} mm is not more than spring.thickness "
                f"{disc.thickness:g} mm. It is the overall height: if {disc.free_height:g} mm is "
                f"the cone height, give {2 * disc.thickness:g}. For a flat washer, set "
                'load.support = "lines".'
            ),
        )

    def _check_rings(self, inner: float, outer: float) -> None:
        disc, slack = self.disc, 1e-9 * outer
        setting = f"load.support_diameters [{inner:g}, {outer:g}]"
        require(
            (inner >= disc.inner_diameter - slack) & (outer <= disc.outer_diameter + slack),
            lambda: (
                f"{setting} has a ring outside the disc, which runs from {disc.inner_diameter:g} "
                f"to {disc.outer_diameter:g} mm. Give diameters in that range."
            ),
        )
        least = np.maximum(
            _NARROWEST * (disc.outer_diameter - disc.inner_diameter), 2 * disc.thickness
        )
        require(
            (outer - inner >= least) | (self.lever <= 1 + 1e-9),
            lambda: (
                f"{setting} are so close that they would shear the disc, not turn it. Keep the "
                f"diameters at least {least:.4g} mm apart."
            ),
        )

    def notes(self) -> list[str]:
        notes = []
        if self.rings is not None:
            notes.append(
                "The deflection is that of the rings, which are held circles that do not rub. The "
                f"formula takes the section as a rigid lever of {self.lever:.4g} to 1, and leaves "
                "out its bending between the rings."
            )
        if not self.flattens:
            what = "a flat washer" if self.is_washer else "a cone that is pushed higher"
            notes.append(
                f"The makers' limits and fatigue diagrams are for preset discs that are pressed "
                f"towards flat, not for {what}. The checks go by the material's strengths."
            )
        return notes
