"""Wave springs: one closed turn, or several crest to crest or nested."""

from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from analytic.wave import WaveBeam
from springfem.core.errors import require
from springfem.springs.family import Family
from springfem.springs.formula import FormulaValues
from springfem.springs.rules import Range
from springfem.springs.views import View
from springfem.springs.wave.design_space import DESIGN_SPACE
from springfem.springs.wave.dimensions import Wave
from springfem.springs.wave.rules import LINEAR_TRAVEL, WaveRules
from springfem.springs.wave.sketch import wave_views

if TYPE_CHECKING:
    from springfem.springs.model_setup import ModelSetup

_NARROW = 8  # mean diameter over radial width: from here on makers treat the ring as a beam

TEMPLATE = """\
[spring]
type = "wave"
outer_diameter = 146
inner_diameter = 137
thickness = 1.2
free_height = 4               # overall, of all turns
waves = 5                     # in one turn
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
        for across, weight in zip(*np.polynomial.legendre.leggauss(4), strict=True):
            radius = (wave.inner_diameter + width * (1 + across)) / 2
            for phase in (np.arange(8) + 0.5) * np.pi / 16:
                area += np.pi * width * weight * np.hypot(radius, steepest * np.sin(phase)) / 8
        return area * wave.thickness

    def check(self) -> None:
        super().check()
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
        beam = {"beam_force_N": turn.beam_rate * deflection}
        return FormulaValues(force, {"bending": turn.stress(force)}, beam)

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        from meshes.wave import half_wave
        from springfem.springs.model_setup import ModelSetup, Probe, hoop_stress

        wave = self.spring
        on_lines = self.support == "lines"
        sizes = wave.outer_diameter, wave.inner_diameter, wave.thickness, wave.turn_height
        mesh = half_wave(*sizes, wave.waves, level, layers, on_lines)
        under_crest = np.intersect1d(mesh.point_sets["bottom"], mesh.point_sets["mirror_start"])
        return ModelSetup(
            mesh,
            sectors=round(2 * wave.waves),
            clearance=wave.thickness / 2,
            lines=("trough", "crest") if on_lines else None,
            probes={
                "bending": Probe(lambda state: hoop_stress(state, mesh.points, under_crest).max())
            },
        )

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
        for words, ratio, least, _ in self.ranges():
            if ratio < least:
                warnings.append(
                    f"The formula is outside its range: {words} is {ratio:.3g}, not {least} or "
                    "more."
                )
        return warnings

    def basis_notes(self, solved: bool) -> list[str]:
        if self.formula_governs:
            basis = (
                f"The makers' formula ({self.formula_name}) governs a spring of several turns: it "
                "is what a maker will quote, and the checks and tolerances go by it."
            )
        elif solved:
            basis = (
                "Finite elements govern a single turn, solved as a closed ring. The makers' "
                f"formula ({self.formula_name}) stands beside them as what a catalogue would list."
            )
        else:
            basis = (
                f"This is the makers' formula ({self.formula_name}), which catalogues follow. A "
                "closed ring of one turn is stiffer, and finite elements govern it: use solve."
            )
        wave = self.spring
        scaled = (
            f"The finite-element curve is one closed turn's, scaled to {wave.turns} turns "
            f"{wave.winding.replace('_', ' ')}, without their ends or the friction between them. "
            "It is an ideal upper bound: design to the makers' formula."
        )
        return [basis, *[scaled] * (solved and wave.turns > 1), *super().basis_notes(solved)]

    def disagreement_cause(self) -> str:
        return (
            "The makers' formula is for rings with a gap or an overlap, and this one is closed. A "
            "gap takes 11 to 26 % off the force (6 to 3 waves); catalogues go lower still, for a "
            "reason that is not known."
        )


FAMILY = WaveFamily
