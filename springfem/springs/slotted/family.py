"""Slotted disc springs: a cone with slots from its bore, or cut to a drawn outline."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from springfem.core.curves import Curve
from springfem.core.errors import InputError
from springfem.core.findings import (
    Finding,
)
from springfem.springs.answers import Answers
from springfem.springs.drawn import drawn_outline, outline_findings
from springfem.springs.family import Envelope, Family, Supports
from springfem.springs.formula import SOLID_FROM
from springfem.springs.slotted.dimensions import SLOT_KEYS, Slotted
from springfem.springs.slotted.handbook import SlottedHandbook
from springfem.springs.slotted.sketch import slotted_views
from springfem.springs.views import View

if TYPE_CHECKING:
    from meshes.outline import Outline
    from springfem.springs.model_setup import ModelSetup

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


class SlottedFamily(Family):
    spring: Slotted
    drawn: Slotted
    table = Slotted
    title = "Slotted disc spring"
    template = TEMPLATE
    handbook_class = SlottedHandbook
    supports = Supports(("plates",), "flat", SOLID_FROM)

    @cached_property
    def outline(self) -> "Outline | None":
        """At 20 °C. Read when first needed, so that a stored result opens without the drawing."""
        return drawn_outline(self.drawn, with_holes=True) if self.drawn.outline else None

    @property
    def envelope(self) -> Envelope:
        outer, inner = self.drawn.outer_diameter, self.drawn.inner_diameter
        overhang = self.drawn.overhang
        return super().envelope._replace(outer_diameter=outer + overhang, bore=inner - overhang)

    def solid_deflection(self) -> float:
        return self.spring.free_height - self.spring.thickness

    def volume(self) -> float:
        disc = self.spring
        plan = self.outline.area * self.inputs.growth**2 if self.outline else disc.plan.area()
        return plan * np.hypot(1, disc.rise / disc.radial_width) * disc.thickness

    def figures(self, curve: Curve) -> dict[str, float]:
        if self.envelope.pieces == 1:
            return {}
        return {"free_length_mm": float(self.envelope.height * self.inputs.growth)}

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        from springfem.springs.slotted.model import slotted_setup

        return slotted_setup(self.spring, self.outline, self.inputs.growth, level, layers)

    def sketch(self) -> list[View]:
        try:
            return slotted_views(self.drawn, self.outline.loops if self.outline else None)
        except InputError:  # a stored result, without its drawing
            return super().sketch()

    def findings(self, answers: Answers) -> Iterator[Finding]:
        if self.outline:
            yield from outline_findings(self.drawn, self.outline, SLOT_KEYS)
        yield from super().findings(answers)


FAMILY = SlottedFamily
