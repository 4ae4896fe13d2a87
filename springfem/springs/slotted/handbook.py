"""A slotted disc as a ring with levers, under the rules of plain discs as far as they carry."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from analytic.arrays import Values
from analytic.slotted import LeveredRing
from springfem.core.findings import Finding, formula_warning, note, unchecked
from springfem.core.messages import Message
from springfem.springs.answers import Answers
from springfem.springs.disc.handbook import LONGEST_STACK, RATED, steepness_in_series
from springfem.springs.formula import FormulaValues
from springfem.springs.handbook import Handbook, Range, RatedTravel, Standard, caveat, omissions
from springfem.springs.limits import Life, Limit
from springfem.springs.progressive import largest_stresses
from springfem.springs.response import Response
from springfem.springs.slotted.design_space import DESIGN_SPACE
from springfem.springs.strength import goodman_life

if TYPE_CHECKING:
    from springfem.springs.slotted.family import SlottedFamily

# Of the radial width, and both assumed.
_NARROW = 0.25  # an unbroken ring under this carries less than the metal beside it
_SLIVER = 0.02  # and one under this counts as none

_WITHOUT_NOTCHES = Message(
    "The formula leaves out the notch stress and the fingers' bending: use <solve|finite elements>."
)


class SlottedHandbook(Handbook):
    family: "SlottedFamily"
    name = "ring with levers"
    design_space = DESIGN_SPACE
    rated_travel = RatedTravel(
        RATED, "That is the rated travel of a plain disc. Past it, the plates near the faces."
    )

    @cached_property
    def _rings(self) -> list[tuple[float, float]]:
        """The outer and the inner diameter of each unbroken ring."""
        family, growth = self.family, self.family.inputs.growth
        if family.outline is None:
            assert family.spring.root_diameter is not None
            return [(family.spring.outer_diameter, family.spring.root_diameter)]
        from meshes.slotted import unbroken_rings

        least = 2 * _SLIVER * np.max(family.drawn.radial_width)
        rings = [ring for ring in unbroken_rings(family.outline) if ring[0] - ring[1] > least]
        return [(outer * growth, inner * growth) for outer, inner in rings]

    @property
    def _unbroken(self) -> float:
        """The widest ring, as a fraction of the radial width."""
        widths = [outer - inner for outer, inner in self._rings]
        return np.max(widths or [0.0], axis=0) / (2 * self.family.spring.radial_width)

    def formula(self, deflection: Values, unloading: bool) -> FormulaValues:
        disc, material = self.family.spring, self.family.material
        rings = [
            LeveredRing(*disc.cone_sizes, material.youngs_modulus, material.poisson_ratio, *ring)
            for ring in self._rings or [(disc.outer_diameter, disc.inner_diameter)]
        ]
        stresses = largest_stresses([ring.stresses(deflection) for ring in rings])
        return FormulaValues(sum(ring.force(deflection) for ring in rings), stresses)

    def ranges(self) -> list[Range]:
        if len(self._rings) > 1:
            return [Range("number of unbroken rings", len(self._rings), 0, 1)]
        return [Range("unbroken fraction of the radial width", self._unbroken, _NARROW, np.inf)]

    @property
    def standard(self) -> Standard:
        """That of a plain disc of its size."""
        fixed = ("outer_diameter", "inner_diameter") if self.family.drawn.outline else ()
        return Standard(LONGEST_STACK * self.family.envelope.outer_diameter, fixed)

    @property
    def blind_spot(self) -> str:
        cause = (
            "The metal between the cuts stiffens the ring and also bends, which rigid levers do "
            "not. Go by finite elements."
        )
        return cause if self._rings else ""

    def static(self, response: Response) -> Limit:
        return super().static(response).noting("" if response.fem else _WITHOUT_NOTCHES)

    def life(self, response: Response) -> Life:
        """By Goodman: the makers' diagrams are for discs with no notch."""
        life = goodman_life(response, reads_notches=not self.family.drawn.outline)
        return life.noting("" if response.fem else _WITHOUT_NOTCHES)

    def limits(self, response: Response) -> list[Limit]:
        """The cone is that of the widest unbroken ring, or else of the whole."""
        cone = (self._unbroken if self._rings else 1.0) * self.family.solid_deflection()
        ratio = cone / self.family.spring.thickness
        return steepness_in_series(self.family, ratio, "Of the unbroken ring.")

    def findings(self, answers: Answers) -> Iterator[Finding]:
        if answers.by_formula:
            yield unchecked(
                "formula_is_rough",
                "the notch stress and the force, which by the formula is 0.25 to 1.14 of that by "
                "finite elements< (use solve)|>",
            )
        if self.ranges()[0].is_outside:
            yield self._outside_range()
        yield note(
            "formula_basis",
            "The formula is Almen-Laszlo's for the unbroken ring, with the rest as rigid levers. "
            "Its stresses are nominal, without the notch effect of slots and holes.",
        )
        if self.family.inputs.value("tolerances.is_standard"):
            yield note(
                "tolerances_assumed",
                "DIN 2093 is for plain discs: its tolerances are assumed for this one, and it has "
                "none for the slots.",
            )
        yield caveat(
            answers,
            "levers_are_rigid",
            "The formula leaves out the hoop stiffness and the bending of the metal between the "
            "cuts. Its force can be under half of that by finite elements, or a little over it.",
        )
        yield from omissions(answers)

    def _outside_range(self) -> Finding:
        wording = (
            "The formula is outside its range: only {percent:.0f} % of the radial width is "
            "unbroken, not {least:.0f} % or more. Its force is far too low."
        )
        if not self._rings:
            wording = (
                "The formula does not apply: the cuts of spring.outline leave no unbroken ring. It "
                "is that of the uncut cone, whose force is far higher. Go by finite elements."
            )
        elif len(self._rings) > 1:
            wording = (
                "The formula is outside its range: it adds up the {rings} unbroken rings that the "
                "holes leave, as if nothing joined them. Its force is far too low."
            )
        values = {"rings": len(self._rings), "percent": 100 * self._unbroken}
        return formula_warning("outside_range", wording, least=100 * _NARROW, **values)
