"""How a disc is loaded: at its edges or on rings, and towards flat or away from it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from springfem.core.errors import InputError, require
from springfem.core.findings import (
    Finding,
    note,
)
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
    def lever(self) -> float:
        """The edges' deflection over the rings', and the rings' force over the edges'."""
        if self.rings is None:
            return 1.0
        width = self.disc.outer_diameter - self.disc.inner_diameter
        return width / (self.rings[1] - self.rings[0])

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
        if self.load.needs_lines:
            raise InputError(
                f"{self.load.needs_lines} needs lines: plates bear on the edges, and can only "
                'flatten a disc. Set load.support = "lines".'
            )
        require(
            np.logical_not(disc.is_flat),
            "spring.free_height {height_mm:g} is not more than spring.thickness {thickness_mm:g}. "
            "It is the overall height: if {height_mm:g} is the cone height, give {overall_mm!b:g}. "
            'For a flat washer, set load.support = "lines".',
            height_mm=disc.free_height,
            thickness_mm=disc.thickness,
            overall_mm=2 * disc.thickness,
        )

    def _check_rings(self, inner: float, outer: float) -> None:
        disc, slack = self.disc, 1e-9 * outer
        setting = f"load.support_diameters [{inner:g}, {outer:g}]"
        require(
            (inner >= disc.inner_diameter - slack) & (outer <= disc.outer_diameter + slack),
            "{text} has a ring outside the disc, which runs from {inner_mm!n:g} to {outer_mm:g}. "
            "Give diameters in that range.",
            text=setting,
            inner_mm=disc.inner_diameter,
            outer_mm=disc.outer_diameter,
        )
        least = np.maximum(
            _NARROWEST * (disc.outer_diameter - disc.inner_diameter), 2 * disc.thickness
        )
        require(
            (outer - inner >= least) | (self.lever <= 1 + 1e-9),
            "{text} are so close that they would shear the disc, not turn it. Keep the diameters "
            "at least {least_mm:.4g} apart.",
            text=setting,
            least_mm=least,
        )

    def findings(self) -> Iterator[Finding]:
        if self.rings is not None:
            yield note(
                "on_rings",
                "The deflection is that of the rings, which are held circles that do not rub. The "
                "formula takes the section as a rigid lever of {lever:.4g} to 1, and leaves out "
                "its bending between the rings.",
                lever=self.lever,
            )
        if not self.flattens:
            yield note(
                "not_flattened",
                "The makers' limits and fatigue diagrams are for preset discs that are pressed "
                "towards flat, not for {what}. The checks go by the material's strengths.",
                what="a flat washer" if self.is_washer else "a cone that is pushed higher",
            )
