"""Wave springs: one turn, closed or split, or several crest to crest or nested."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from springfem.core.curves import Curve, FemCurve
from springfem.core.errors import require
from springfem.core.findings import (
    Finding,
    breach,
    left_out,
    note,
    warning,
)
from springfem.springs.answers import Answers
from springfem.springs.family import (
    ROLLED_SOLID_FROM,
    Family,
    Supports,
)
from springfem.springs.limits import ROUND_OFF
from springfem.springs.views import View
from springfem.springs.wave.dimensions import Wave
from springfem.springs.wave.handbook import DIAMETER_GROWTH, GAP_GROWTH, WaveHandbook
from springfem.springs.wave.sketch import wave_views

if TYPE_CHECKING:
    from springfem.springs.model_setup import ModelSetup

TEMPLATE = """\
[spring]
type = "wave"
outer_diameter = 146
inner_diameter = 137
thickness = 1.2
free_height = 4               # overall, of all turns
waves = 5                     # in one turn; with a half, as 5.5, for turns crest to crest
# ends = "gap"                # of a single turn: "closed" unless given, or "overlap"
# gap = 6                     # the arc left out, at the mean diameter
# turns = 3
# winding = "crest_to_crest"  # or "nested"

[load]
deflection = 2.24             # or: force = 200
"""


class WaveFamily(Family):
    spring: Wave
    drawn: Wave
    table = Wave
    title = "Wave spring"
    template = TEMPLATE
    handbook_class = WaveHandbook
    supports = Supports(solid_from=ROLLED_SOLID_FROM)

    @property
    def series(self) -> int:
        return super().series * (1 if self.spring.winding == "nested" else self.spring.turns)

    @property
    def parallel(self) -> int:
        return super().parallel * (self.spring.turns if self.spring.winding == "nested" else 1)

    def solid_deflection(self) -> float:
        return self.spring.turn_height - self.spring.thickness

    def volume(self) -> float:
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
            'load.support = "lines" cannot hold a ring with spring.ends = "{ends}", whose free '
            "ends have no crest for a line. Remove it: the ring is on plates.",
            ends=self.spring.ends,
        )
        require(
            self.inputs.mesh.symmetry | (self.spring.waves % 1 == 0),
            "mesh.symmetry = false needs a closed ring, and spring.waves {waves:g} does not make "
            "one. Check a whole number of waves instead.",
            waves=self.spring.waves,
        )

    def figures(self, curve: Curve) -> dict[str, float]:
        keys = [key for key in (DIAMETER_GROWTH, GAP_GROWTH) if key in curve.curves]
        return {key: float(curve.curves[key][curve.reversal]) for key in keys}

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        from springfem.springs.wave.model import closed_setup, split_setup

        if self.spring.is_split:
            return split_setup(self.spring, level, layers)
        graded = not self.inputs.is_plastic  # yield cuts off the peaks of stress
        return closed_setup(self.spring, level, layers, self.support == "lines", graded)

    def sketch(self) -> list[View]:
        return wave_views(self.drawn)

    def findings(self, answers: Answers) -> Iterator[Finding]:
        wave = self.spring
        if answers.fem and wave.is_split:
            yield from self._closing_gap(answers.fem)
        if wave.turns > 1 and wave.winding == "crest_to_crest" and wave.waves % 1 == 0:
            yield breach(
                "waves_per_turn",
                "with a whole number of waves a turn, the turns nest and do not lie crest to crest "
                "(give spring.waves {half:g}, or stack.series for separate rings)",
                half=wave.waves + 0.5,
                value=wave.waves,
                limit=None,
            )
        if wave.ends == "overlap":
            yield note(
                "overlap_as_gap",
                "An overlap is solved as a gap of nothing: the doubled length, its mass and the "
                "contact between the ends are left out.",
            )
            phrase = "the overlap's doubled length, since it is solved as a gap of nothing"
            yield left_out("overlap_as_gap", phrase)
        if wave.is_split:
            yield note(
                "grows_freely", "The ring grows freely: no bore or shaft holds it, or rubs on it."
            )
        elif wave.turns == 1:
            yield left_out(
                "closed_ring",
                "a gap or an overlap, which takes 11 to 26 % off this closed ring's force (give "
                "spring.ends)",
            )
        yield from super().findings(answers)

    def _closing_gap(self, fem: FemCurve) -> Iterator[Finding]:
        gaps = (self.spring.gap or 0.0) + fem.curves.get(GAP_GROWTH, np.zeros(1))
        if (is_closed := gaps < -ROUND_OFF).any():
            yield warning(
                "gap_closes",
                "The gap closes by {deflection_mm:.4g}. In the model the ends pass each other, but "
                "real ones butt, and stiffen the ring. Widen spring.gap.",
                deflection_mm=fem.deflection[is_closed.argmax()],
            )
            clause = "its gap closes, and real ends then butt and stiffen the ring"
            yield breach("gap_under_load_mm", clause, value=gaps.min(), limit=0.0)


FAMILY = WaveFamily
