"""The [spring] table of a wave spring."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from springfem.core.data import JsonObject
from springfem.core.errors import InputError, require
from springfem.inputs.schema import WORD, Clearance, Count, Length, Ratio
from springfem.inputs.spring import RoundSpring

_MOST_SPLIT_WAVES = 40  # half of the ring is meshed, so the work grows with their number


class Wave(RoundSpring):
    """A wave spring. Lengths are in mm, or text with a unit.

    Parameters
    ----------
    outer_diameter, inner_diameter, thickness : float or str
    free_height : float or str
        Overall, of all turns.
    waves : float
        In one turn: a whole number, or a whole number and a half in a crest-to-crest coil.
    turns : int, default 1
    winding : "crest_to_crest" or "nested"
    ends : "closed", "gap" or "overlap"
        Of a single turn. An overlap is solved as a gap of nothing.
    gap : float or str, optional
        With `ends="gap"`: the arc left out, at the mean diameter, centred on a crest.

    Examples
    --------
    >>> import springfem
    >>> sizes = {"outer_diameter": 146, "inner_diameter": 137, "thickness": 1.2, "free_height": 4}
    >>> wave = springfem.Wave(**sizes, waves=5)
    >>> round(springfem.formula(wave, force=200).formula.figures["deflection_mm"], 1)
    1.5
    """

    type: Literal["wave"] = "wave"
    thickness: Length
    free_height: Length
    waves: Annotated[Ratio, Field(ge=2, le=200)]
    turns: Annotated[Count, Field(le=500)] = 1
    winding: Annotated[Literal["crest_to_crest", "nested"], WORD] = "crest_to_crest"
    ends: Annotated[Literal["closed", "gap", "overlap"], WORD] = "closed"
    gap: Clearance | None = None

    @property
    def is_split(self) -> bool:
        return self.ends != "closed"

    @property
    def mean_diameter(self) -> float:
        return (self.outer_diameter + self.inner_diameter) / 2

    @property
    def wave_length(self) -> float:
        """In plan, at the mean diameter."""
        return np.pi * self.mean_diameter / self.waves

    @property
    def turn_height(self) -> float:
        if self.winding == "nested":
            return self.free_height - (self.turns - 1) * self.thickness
        return self.free_height / self.turns

    def with_defaults(self) -> JsonObject:
        filled = super().with_defaults() | ({} if self.waves % 1 else {"waves": int(self.waves)})
        return {key: value for key, value in filled.items() if key != "ends" or self.is_split}

    def check_rules(self) -> None:
        super().check_rules()
        self._check_ends()
        coiled = (self.turns > 1) & (self.winding == "crest_to_crest")
        self.require(
            self.waves % np.where(coiled, 0.5, 1) == 0,
            "{waves} does not close a ring. Give a whole number, or a whole number and a half for "
            "several turns wound crest to crest.",
        )
        solid = self.turns * self.thickness
        self.require(
            self.free_height > solid,
            "{free_height} is not more than the solid height ({solid_mm:g}: spring.thickness "
            "times the turns). Give the overall height of all turns.",
            solid_mm=solid,
        )
        t, half_wave = self.thickness, np.pi * self.inner_diameter / 2 / self.waves
        amplitude = (self.turn_height - t) / 2
        self.require(
            (amplitude <= half_wave / 2)
            & (amplitude * t * (np.pi / half_wave) ** 2 < 1)
            & (t < half_wave),
            "{waves} leaves {half_wave_mm:.3g} from crest to trough at spring.inner_diameter: too "
            "short for {free_height} and {thickness}. Use fewer waves, or a lower or thinner "
            "spring.",
            half_wave_mm=half_wave,
        )

    def _check_ends(self) -> None:
        if self.ends == "gap" and self.gap is None:
            raise InputError(
                'spring.gap is missing, which spring.ends = "gap" needs. Add the arc that is left '
                "out, at the mean diameter."
            )
        gap = 0.0 if self.gap is None else self.gap
        self.require(
            (self.ends == "gap") | (gap == 0),
            '{gap} does not apply with spring.ends = "{choice}". Set spring.ends = "gap", or '
            "remove it.",
            choice=self.ends,
        )
        if not self.is_split:
            return
        require(
            self.turns == 1,
            'spring.ends = "{ends}" is for a single turn, and spring.turns is {turns}. A coil goes '
            "by the makers' formula, which allows for its ends: remove spring.ends. For separate "
            "rings, give stack.series or stack.parallel.",
            ends=self.ends,
            turns=self.turns,
        )
        self.require(
            self.waves <= _MOST_SPLIT_WAVES,
            "{waves} is over the limit of {most} for a ring with a gap or an overlap. Solve it "
            "closed: with so many waves the ends count for little.",
            most=_MOST_SPLIT_WAVES,
        )
        self.require(
            (self.waves > 2) | (gap <= self.wave_length / 2),
            "{gap} leaves a ring of two waves too little of its second crest to stand on. Keep it "
            "under half a wave ({half_mm:.4g}).",
            half_mm=self.wave_length / 2,
        )
        self.require(
            gap < self.wave_length,
            "{gap} is as long as a wave, or longer ({wave_mm:.4g} at the mean diameter). Shorten "
            "it, and check its unit.",
            wave_mm=self.wave_length,
        )
