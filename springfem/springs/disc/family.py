"""Disc (Belleville) springs, single or stacked."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from analytic.disc import stack_length
from springfem.core.curves import Curve
from springfem.core.errors import InputError, require
from springfem.core.findings import (
    Finding,
    left_out,
    note,
    warning,
)
from springfem.inputs.points import POINT_KEYS
from springfem.springs.answers import Answers
from springfem.springs.disc.dimensions import DIMENSIONS, Disc
from springfem.springs.disc.handbook import DiscHandbook
from springfem.springs.disc.loading import Loading
from springfem.springs.disc.sizes import size_named
from springfem.springs.disc.sketch import disc_views
from springfem.springs.family import (
    NESTED_FRICTION,
    ON_LINES,
    Envelope,
    Family,
    Supports,
)
from springfem.springs.formula import SOLID_FROM
from springfem.springs.views import View

if TYPE_CHECKING:
    from springfem.springs.model_setup import ModelSetup

_NOTABLE_HEIGHT_ERROR = 0.01  # of the deflection: twice the default mesh tolerance
_ITS_FRICTION = ", which has its part of the two ends' friction"
_SUSPECT_HEIGHT = 1.33  # thicknesses: under any plain standard disc, but usual for its cone
_THIN = 20  # outer diameter over thickness: a thicker disc could not bear so high a cone

TEMPLATE = """\
[spring]
type = "disc"
outer_diameter = 40        # or a standard size in place of these four: size = "A40"
inner_diameter = 20.4
thickness = 2.25
free_height = 3.15         # overall: thickness plus cone height
# reduced_thickness = 2.1  # the real thickness of a disc with contact flats
# flat_width = 0.27        # with reduced_thickness, outer_diameter / 150 unless given
# edge_radius = 0.2

[load]
deflection = 0.675         # or: force = 6000
# support_diameters = [24, 38]  # loading rings inside the edges
# reversed = true          # pushes so that the cone grows
"""


class DiscFamily(Family):
    spring: Disc
    drawn: Disc
    table = Disc
    title = "Disc spring"
    template = TEMPLATE
    handbook_class = DiscHandbook
    supports = Supports(solid_name="flat", solid_from=SOLID_FROM)
    own_keys = dict.fromkeys(
        ("stack.face_factor", "stack.edge_factor", "load.support_diameters", "load.reversed")
    )

    @cached_property
    def loading(self) -> Loading:
        return Loading(self.drawn, self.load)

    def solid_deflection(self) -> float:
        """Where the load never makes it flat, this is only the scale of its stroke."""
        disc = self.spring
        cone = disc.free_height - disc.real_thickness
        travel = cone if self.loading.flattens else np.maximum(cone, disc.thickness)
        return travel / self.loading.lever

    @property
    def envelope(self) -> Envelope:
        """With contact flats too the travel is l0 - t, as in the catalogue."""
        disc, loading, pieces = self.drawn, self.loading, self.series * self.parallel
        height = stack_length(disc.free_height, disc.real_thickness, self.parallel, self.series)
        solid = pieces * disc.real_thickness
        span = solid + (height - solid) / loading.lever * (-1 if loading.is_reversed else 1)
        cone = self.spring.free_height - self.spring.thickness if loading.flattens else 0.0
        travel = cone / loading.lever * self.series
        diameters = disc.outer_diameter, disc.inner_diameter
        return Envelope(height, solid, span, *diameters, pieces, travel, travel)

    def volume(self) -> float:
        disc = self.spring
        width = (disc.outer_diameter - disc.inner_diameter) / 2
        t, height = disc.real_thickness, disc.free_height
        radius, flat = 0.0 if disc.edge_radius is None else disc.edge_radius, disc.contact_flat
        length, core = np.hypot(width, height - t), t - 2 * radius
        for _ in range(20):  # the section that fills the envelope; see docs/disc.md
            run = length - 2 * radius - 2 * flat
            tilt = np.arcsin((height - 2 * radius) / np.hypot(run, core)) - np.arctan2(core, run)
            length = (width - 2 * radius - core * np.sin(tilt)) / np.cos(tilt) + 2 * radius
        area = length * t - (4 - np.pi) * radius**2 - flat * (flat + 2 * radius) * np.tan(tilt)
        return np.pi * (disc.outer_diameter - width) * area

    def check(self) -> None:
        self.loading.check(self.support, is_preset=self.inputs.preset is not None)
        if self.load.deflection is not None and not self.loading.flattens:
            limit = self.longest_deflection() * self.series
            require(
                self.load.deflection <= limit * (1 + 1e-9),
                "load.deflection {given_mm:g} moves the edges by over {times} times the thickness "
                "and the cone height. Keep it under {limit_mm:.6g}.",
                given_mm=self.load.deflection,
                times=ON_LINES,
                limit_mm=limit,
            )
        super().check()
        if not self.inputs.mesh.symmetry and np.any(self.parallel > 1):
            raise InputError(
                "mesh.symmetry = false cannot solve nested discs (stack.parallel "
                f"{self.parallel}). Check one disc that way, and the set with symmetry."
            )

    def figures(self, curve: Curve) -> dict[str, float]:
        if self.series == self.parallel == 1:
            return {}
        disc = self.spring
        length = stack_length(disc.free_height, disc.real_thickness, self.parallel, self.series)
        return {"free_length_mm": length}

    def model_setup(self, level: int, layers: int = 2) -> "ModelSetup":
        from meshes.disc import Section, nested_set
        from springfem.springs.disc.model import edge_probes
        from springfem.springs.model_setup import ModelSetup

        disc, count = self.spring, self.parallel
        t, radius = disc.real_thickness, disc.edge_radius or 0.0
        section = Section(
            disc.outer_diameter, disc.inner_diameter, t, disc.free_height, disc.contact_flat, radius
        )
        rings = self.loading.rings
        rings = rings and (rings[0] * self.inputs.growth, rings[1] * self.inputs.growth)
        mesh = nested_set(section, count, level, rings, self.loading.is_reversed)
        lines = (
            ("inner_edge", "outer_edge")
            if self.loading.is_reversed
            else ("outer_edge", "inner_edge")
        )
        return ModelSetup(
            mesh,
            sectors=0,
            clearance=t / 2,
            lines=lines if self.support == "lines" else None,
            interfaces=[(f"upper_{k}", f"lower_{k + 1}") for k in range(count - 1)],
            springs=count,
            probes=edge_probes(mesh, count),
        )

    def sketch(self) -> list[View]:
        return disc_views(self.loading)

    def findings(self, answers: Answers) -> Iterator[Finding]:
        yield from self._typing_errors()
        yield from self._nested_height()
        yield from self.loading.findings()
        if answers.fem and self.series > 1:
            yield note(
                "stack_added_up",
                "Equal sets in series are added up from one set{rubbing}. All are taken to deflect "
                "alike.",
                rubbing=_ITS_FRICTION if self.load.friction else "",
            )
        if self.parallel > 1 and not self.load.friction:
            yield left_out(NESTED_FRICTION.code, NESTED_FRICTION.text + " (give load.friction)")

    def _nested_height(self) -> Iterator[Finding]:
        """A stated height counts from the handbook's free length, which a nested set exceeds."""
        stated = [
            self.inputs.value(f"{table}.{deflection}")
            for table, (deflection, height, _) in POINT_KEYS.items()
            if self.stated.value(f"{table}.{height}") is not None
        ]
        if self.parallel == 1 or not any(stated):
            return
        t = self.drawn.real_thickness
        each = (self.sketch()[0].nesting_pitch or t) - t
        taller = self.series * (self.parallel - 1) * each
        fraction = taller / min(filter(None, stated))
        if fraction < _NOTABLE_HEIGHT_ERROR:
            return
        yield warning(
            "nested_height",
            "Nested discs rest on their sloping faces, so the stack stands {taller_mm:.3g} higher "
            "than the handbook's free length, from which your heights count. At those heights it "
            "is deflected up to {percent:.1f} % further than shown, and its force is higher. "
            "Measure the free length, and give the working points as deflections.",
            taller_mm=taller,
            percent=100 * fraction,
        )
        yield left_out(
            "nested_height",
            "that nested discs stand higher than the handbook's length, from which heights count",
        )

    def _typing_errors(self) -> Iterator[Finding]:
        disc = self.drawn
        standard = size_named(disc.size).dimensions if disc.size else {}
        plain = not (disc.size or disc.reduced_thickness or disc.is_flat)
        is_thin = disc.outer_diameter / disc.thickness > _THIN
        if own := [key for key in DIMENSIONS if standard and getattr(disc, key) != standard[key]]:
            wording = "This is no standard {size}: it has your own {keys}."
            yield warning("not_standard", wording, size=disc.size, keys=", ".join(own))
        elif plain and disc.free_height / disc.thickness < _SUSPECT_HEIGHT and is_thin:
            yield warning(
                "cone_height_given",
                "spring.free_height is the overall height: if {given_mm:g} is the cone height, "
                "give {overall_mm:g}.",
                given_mm=disc.free_height,
                overall_mm=disc.free_height + disc.thickness,
            )


FAMILY = DiscFamily
