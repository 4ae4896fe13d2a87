"""Wave springs: one turn, closed or split, or several crest to crest or nested."""

from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from analytic.wave import WaveBeam, split_ring_growth
from springfem.core.curves import Curve, FemCurve
from springfem.core.errors import require
from springfem.springs.family import ROLLED_SOLID_FROM, Family
from springfem.springs.formula import FormulaValues
from springfem.springs.rules import Range
from springfem.springs.views import View
from springfem.springs.wave.design_space import DESIGN_SPACE
from springfem.springs.wave.dimensions import Wave
from springfem.springs.wave.rules import DIAMETER_GROWTH, GAP_GROWTH, LINEAR_TRAVEL, WaveRules
from springfem.springs.wave.sketch import wave_views

if TYPE_CHECKING:
    from springfem.springs.model_setup import ModelSetup

_NARROW = 8  # mean diameter over radial width: from here on makers treat the ring as a beam
_CLOSED_GROWTH = 0.5  # of a split ring's
_SOLVED_AS = {
    "closed": "a closed ring",
    "gap": "a ring with a gap on a crest",
    "overlap": "a ring that is cut at a crest",
}
_OVERLAP = (
    "An overlap is solved as a gap of nothing: the doubled length, its mass and the contact "
    "between the ends are left out."
)
_FREE = "The ring grows freely: no bore or shaft holds it, or rubs on it."

TEMPLATE = """\
[spring]
type = "wave"
outer_diameter = 146
inner_diameter = 137
thickness = 1.2
free_height = 4               # overall, of all turns
waves = 5                     # in one turn
# ends = "gap"                # of a single turn: "closed" unless given, or "overlap"
# gap = 6                     # the arc left out, at the mean diameter
# turns = 3
# winding = "crest_to_crest"  # or "nested"

[load]
deflection = 2.24             # or: force = 200
"""


class WaveFamily(Family[Wave]):
    table = Wave
    title = "Wave spring"
    formula_name = "corrected beam"
    template = TEMPLATE
    design_space = DESIGN_SPACE
    rules_class = WaveRules
    goes_flat = True
    solid_from = ROLLED_SOLID_FROM
    own_keys: ClassVar[dict[str, Any]] = {"service.preset": None}

    @property
    def series(self) -> Any:
        return super().series * (1 if self.spring.winding == "nested" else self.spring.turns)

    @property
    def parallel(self) -> Any:
        return super().parallel * (self.spring.turns if self.spring.winding == "nested" else 1)

    @property
    def formula_governs(self) -> bool:
        """A coil is sold by the makers' formula. Scaled closed rings are only an upper bound."""
        return bool(np.all(self.spring.turns > 1))

    def solid_deflection(self) -> Any:
        return self.spring.turn_height - self.spring.thickness

    def volume(self) -> Any:
        wave = self.spring
        width = (wave.outer_diameter - wave.inner_diameter) / 2
        steepest, area = self.solid_deflection() / 2 * wave.waves, 0.0
        half_gap = 0.0 if wave.gap is None else np.pi * wave.gap / wave.wave_length  # as a phase
        for across, weight in zip(*np.polynomial.legendre.leggauss(4), strict=True):
            radius = (wave.inner_diameter + width * (1 + across)) / 2
            for phase in (np.arange(8) + 0.5) * np.pi / 16:
                area += np.pi * width * weight * np.hypot(radius, steepest * np.sin(phase)) / 8
                cut = np.hypot(radius, steepest * np.sin(phase * 2 / np.pi * half_gap)) / 8
                area -= half_gap / wave.waves * width * weight * cut
        return area * wave.thickness

    def check(self) -> None:
        super().check()
        require(
            self.support == "plates" or not self.spring.is_split,
            lambda: (
                f'load.support = "lines" cannot hold a ring with spring.ends = "{self.spring.ends}"'
                ", whose free ends have no crest for a line. Remove it: the ring is on plates."
            ),
        )
        require(
            self.inputs.mesh.symmetry | (self.spring.waves % 1 == 0),
            lambda: (
                f"mesh.symmetry = false needs a closed ring, and spring.waves "
                f"{self.spring.waves:g} does not make one. Check a whole number of waves instead."
            ),
        )

    def formula(self, deflection: Any, unloading: bool) -> FormulaValues:
        wave, modulus = self.spring, self.material.youngs_modulus
        turn = WaveBeam(
            wave.outer_diameter, wave.inner_diameter, wave.thickness, wave.waves, modulus
        )
        force = turn.corrected_rate * deflection
        curves = {"beam_force_N": turn.beam_rate * deflection}
        if wave.is_split:
            curves[DIAMETER_GROWTH] = self.diameter_growth(deflection)
        return FormulaValues(force, {"bending": turn.stress(force)}, curves)

    def diameter_growth(self, deflection: Any) -> Any:
        """A coil's turns can open as a split ring does. A closed ring grows by its length alone."""
        wave = self.spring
        free = split_ring_growth(
            wave.mean_diameter, wave.waves, self.solid_deflection(), deflection
        )
        return free * np.where(wave.is_split | (wave.turns > 1), 1.0, _CLOSED_GROWTH)

    def figures(self, curve: Curve) -> dict[str, float]:
        keys = [key for key in (DIAMETER_GROWTH, GAP_GROWTH) if key in curve.curves]
        return {key: float(curve.curves[key][curve.reversal]) for key in keys}

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        from springfem.springs.wave.model import closed_setup, split_setup

        if self.spring.is_split:
            return split_setup(self.spring, level, layers)
        graded = not self.is_plastic  # yield cuts off the peaks of stress
        return closed_setup(self.spring, level, layers, self.support == "lines", graded)

    def sketch(self) -> list[View]:
        return wave_views(self.drawn)

    def ranges(self) -> list[Range]:
        outer, inner = self.spring.outer_diameter, self.spring.inner_diameter
        ratio = (outer + inner) / (outer - inner)
        return [("mean diameter over radial width", ratio, _NARROW, np.inf)]

    def warnings(self, deflection: float) -> list[str]:
        warnings = []
        if deflection > LINEAR_TRAVEL * self.solid_deflection() * (1 + 1e-9):
            warnings.append(
                "The formula is outside its range past 80 % of the way to solid: a real spring "
                "lies down on its plates there, and stiffens."
            )
        wave = self.spring
        if wave.ends == "overlap" and wave.free_height - deflection < 2 * wave.thickness:
            warnings.append(
                f"The overlap is two thicknesses high ({2 * wave.thickness:.4g} mm), and a ring is "
                f"pressed to {wave.free_height - deflection:.4g} mm. A real one is solid there "
                "before it reaches the load, which the model leaves out."
            )
        for words, ratio, least, _ in self.ranges():
            if ratio < least:
                warnings.append(
                    f"The formula is outside its range: {words} is {ratio:.3g}, not {least} or "
                    "more."
                )
        return warnings

    def basis_notes(self, solved: bool) -> list[str]:
        wave = self.spring
        if self.formula_governs:
            basis = (
                f"The makers' formula ({self.formula_name}) governs a spring of several turns: it "
                "is what a maker will quote, and the checks and tolerances go by it."
            )
        elif solved:
            basis = (
                f"Finite elements govern a single turn, solved as {_SOLVED_AS[wave.ends]}. The "
                f"makers' formula ({self.formula_name}) stands beside them as what a catalogue "
                "would list."
            )
        else:
            basis = (
                f"This is the makers' formula ({self.formula_name}), which catalogues follow. It "
                "is the same whatever the ends, and finite elements govern a single turn: use "
                "solve."
            )
        scaled = (
            f"The finite-element curve is one closed turn's, scaled to {wave.turns} turns "
            f"{wave.winding.replace('_', ' ')}, without their ends or the friction between them. "
            "It is an ideal upper bound: design to the makers' formula."
        )
        notes = [
            basis,
            *[scaled] * (solved and wave.turns > 1),
            *[_OVERLAP] * (wave.ends == "overlap"),
        ]
        return [*notes, *[_FREE] * wave.is_split, *super().basis_notes(solved)]

    def disagreement_cause(self) -> str:
        if self.spring.is_split:
            return (
                "The makers' formula is empirical, and has no term for the ends. Catalogues follow "
                "it, mostly below the force of an ideal ring, for a reason that is not known."
            )
        return (
            "The makers' formula is for rings with a gap or an overlap, and this one is closed "
            "(see spring.ends). A gap takes 11 to 26 % off the force (6 to 3 waves); catalogues go "
            "lower still, for a reason that is not known."
        )

    def fem_warnings(self, curve: FemCurve) -> list[str]:
        if GAP_GROWTH not in curve.curves:
            return []
        butting = (self.spring.gap or 0.0) + curve.curves[GAP_GROWTH] < -1e-9
        if not butting.any():
            return []
        return [
            f"The gap closes by {curve.deflection[butting.argmax()]:.4g} mm. In the model the ends "
            "pass each other, but real ones butt, and stiffen the ring. Widen spring.gap."
        ]


FAMILY = WaveFamily
