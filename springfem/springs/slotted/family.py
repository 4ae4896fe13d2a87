"""Slotted disc springs: a cone with slots from its bore, or cut to a drawn outline."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from analytic.disc_standard import deviations
from analytic.slotted import LeveredRing
from springfem.core.curves import Curve
from springfem.core.errors import InputError
from springfem.springs.drawn import drawn_outline, outline_warnings
from springfem.springs.family import Family
from springfem.springs.formula import FormulaValues
from springfem.springs.progressive import largest_stresses
from springfem.springs.rules import Range
from springfem.springs.slotted.design_space import DESIGN_SPACE
from springfem.springs.slotted.dimensions import SLOT_KEYS, Slotted
from springfem.springs.slotted.rules import SlottedRules
from springfem.springs.slotted.sketch import slotted_views
from springfem.springs.views import View

if TYPE_CHECKING:
    from meshes.outline import Outline
    from springfem.springs.model_setup import ModelSetup

# Of the radial width, and both assumed.
_NARROW = 0.25  # an unbroken ring under this carries less than the metal beside it
_SLIVER = 0.02  # and one under this counts as none

TEMPLATE = """\
[spring]
type = "slotted"
outer_diameter = 52        # in plan, on the mid-surface
inner_diameter = 31        # at the finger tips
thickness = 0.6
free_height = 2.4          # overall
root_diameter = 42         # which the slots' round ends touch
slots = 12
slot_width = 3
# outline = "part.dxf"     # any slots, holes and tabs, in place of the last three

[load]
deflection = 1.35          # or: force = 60
"""


class SlottedFamily(Family[Slotted]):
    table = Slotted
    title = "Slotted disc spring"
    formula_name = "ring with levers"
    template = TEMPLATE
    design_space = DESIGN_SPACE
    rules_class = SlottedRules
    goes_flat = True
    supports = ("plates",)
    solid_name = "flat"

    @cached_property
    def _outline(self) -> "Outline | None":
        """At 20 °C. Read when first needed, so that a stored result opens without the drawing."""
        return drawn_outline(self.drawn, with_holes=True) if self.drawn.outline else None

    @cached_property
    def _rings(self) -> list[tuple[Any, Any]]:
        """The outer and the inner diameter of each unbroken ring."""
        if self._outline is None:
            return [(self.spring.outer_diameter, self.spring.root_diameter)]
        from meshes.slotted import unbroken_rings

        least = 2 * _SLIVER * np.max(self.drawn.radial_width)
        rings = [ring for ring in unbroken_rings(self._outline) if ring[0] - ring[1] > least]
        return [(outer * self.growth, inner * self.growth) for outer, inner in rings]

    @property
    def _unbroken(self) -> Any:
        """The widest ring, as a fraction of the radial width."""
        widths = [outer - inner for outer, inner in self._rings]
        return np.max(widths or [0.0], axis=0) / (2 * self.spring.radial_width)

    @property
    def cone_ratio(self) -> Any:
        """The cone height over the thickness of the widest unbroken ring, or else of the whole."""
        fraction = self._unbroken if self._rings else 1.0
        return fraction * self.solid_deflection() / self.spring.thickness

    def solid_deflection(self) -> Any:
        return self.spring.free_height - self.spring.thickness

    def volume(self) -> Any:
        disc = self.spring
        plan = self._outline.area * self.growth**2 if self._outline else disc.plan.area()
        return plan * np.hypot(1, disc.rise / disc.radial_width) * disc.thickness

    def formula(self, deflection: Any, unloading: bool) -> FormulaValues:
        disc, elastic = self.spring, (self.material.youngs_modulus, self.material.poisson_ratio)
        rings = [
            LeveredRing(*disc.cone_sizes, *elastic, *ring)
            for ring in self._rings or [(disc.outer_diameter, disc.inner_diameter)]
        ]
        stresses = largest_stresses([ring.stresses(deflection) for ring in rings])
        return FormulaValues(sum(ring.force(deflection) for ring in rings), stresses)

    def figures(self, curve: Curve) -> dict[str, float]:
        if self.rules.pieces == 1:
            return {}
        return {"free_length_mm": float(self.rules.height * self.growth)}

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        from springfem.springs.slotted.model import slotted_setup

        return slotted_setup(self.spring, self._outline, self.growth, level, layers)

    def sketch(self) -> list[View]:
        try:
            return slotted_views(self.drawn, self._outline.loops if self._outline else None)
        except InputError:  # a stored result, without its drawing
            return super().sketch()

    def ranges(self) -> list[Range]:
        if len(self._rings) > 1:
            return [("number of unbroken rings", len(self._rings), 0, 1)]
        return [("unbroken fraction of the radial width", self._unbroken, _NARROW, np.inf)]

    def standard_tolerances(self) -> dict[str, tuple[float, float]]:
        """Those of a plain disc of its size. A drawing fixes the diameters."""
        disc = self.drawn
        found = deviations(disc.outer_diameter, disc.inner_diameter, disc.thickness)
        return {key: band for key, band in found.items() if not (disc.outline and "diam" in key)}

    def warnings(self, deflection: float) -> list[str]:
        warnings = outline_warnings(self.drawn, self._outline, SLOT_KEYS) if self._outline else []
        if not self._rings:
            warnings.append(
                "The formula does not apply: the cuts of spring.outline leave no unbroken ring. It "
                "is that of the uncut cone, whose force is far higher. Go by finite elements."
            )
        elif len(self._rings) > 1:
            warnings.append(
                f"The formula is outside its range: it adds up the {len(self._rings)} unbroken "
                "rings that the holes leave, as if nothing joined them. Its force is far too low."
            )
        elif (unbroken := self._unbroken) < _NARROW:
            warnings.append(
                f"The formula is outside its range: only {100 * unbroken:.0f} % of the radial "
                f"width is unbroken, not {100 * _NARROW:.0f} % or more. Its force is far too low."
            )
        return warnings

    def basis_notes(self, solved: bool) -> list[str]:
        notes = [
            "The formula is Almen-Laszlo's for the unbroken ring, with the rest as rigid levers. "
            "Its stresses are nominal, without the notch effect of slots and holes."
        ]
        if self.inputs.tolerances and self.inputs.tolerances.is_standard:
            notes.append(
                "DIN 2093 is for plain discs: its tolerances are assumed for this one, and it has "
                "none for the slots."
            )
        return notes + super().basis_notes(solved)

    def formula_warnings(self) -> list[str]:
        levers = (
            "The formula leaves out the hoop stiffness and the bending of the metal between the "
            "cuts. Its force can be under half of that by finite elements, or a little over it."
        )
        return [levers, *super().formula_warnings()]

    def disagreement_cause(self) -> str:
        return (
            "The metal between the cuts stiffens the ring and also bends, which rigid levers do "
            "not. Go by finite elements."
        ) * bool(self._rings)


FAMILY = SlottedFamily
