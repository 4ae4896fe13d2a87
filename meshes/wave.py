"""A wave spring: half a wave of a closed ring, or half of a ring with a gap.

gmsh draws and meshes its plan, a sector of an annulus, which is then waved and thickened.
"""

import math
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import meshio
import numpy as np

from meshes.arrays import Floats
from meshes.plan import REFINEMENT, Plan, Sketch, Span, generate, on_patch, polar
from meshes.session import MeshError, session
from meshes.solids import layer_depths, seated, thicken, under_line

_ALONG = 8  # cells in half a wave, at level 0
_GROWTH = 2.2  # from one cell to the next, away from a crest or trough
_LEAST_GAP = 2e-4  # of the circumference: the ends of an overlap stay apart in a solid
# A split ring rolls on its edges, and the force ripples as the contact hops from node to node.
_CROWDING = 0.6  # so cells at the crests and troughs are shorter by this fraction,
_ALONG_END = 16  # and the last half wave, over which the contact travels far, has this many
_MOST_RAISES = 8  # the seated height is all but linear in that of the waves
_LEAST_END = 0.02  # of half a wave: a gap's end this near to a trough has no cell between them


class _Band(NamedTuple):
    """Places along it are counted in half waves from theta = 0."""

    outer_diameter: float
    inner_diameter: float
    thickness: float
    free_height: float
    waves: float

    @property
    def length(self) -> float:
        """Of half a wave, at the mean diameter."""
        return (self.outer_diameter + self.inner_diameter) / 4 * (np.pi / self.waves)

    @property
    def peak_length(self) -> float:
        """In half waves: so near a crest the section curls, and the stress peaks at its edges."""
        return max(self.thickness, (self.outer_diameter - self.inner_diameter) / 8) / self.length

    def plan(self, spans: list[Span], level: int, last: str) -> Plan:
        """In mm, with the sets `bore`, `rim`, `mirror_start`, and its other end named `last`."""
        inner, outer = self.inner_diameter / 2, self.outer_diameter / 2
        across = round(np.clip(3 * (outer - inner) / self.length, 2, 3) * REFINEMENT**level)
        angles = [stop * np.pi / self.waves for stop in (0.0, *(span.end for span in spans))]
        bore, rim = ([polar(radius, angle) for angle in angles] for radius in (inner, outer))
        with session() as gmsh:
            sketch = Sketch(gmsh)
            for (start, end), span in zip(pairwise(angles), spans, strict=True):
                sketch.annulus(Span(inner, outer, across), Span(start, end, span.cells))
            sketch.name_edges("bore", bore)
            sketch.name_edges("rim", rim)
            sketch.name_edges("mirror_start", [bore[0], rim[0]])
            sketch.name_edges(last, [bore[-1], rim[-1]])
            return generate(gmsh, on_patch)

    def along(self, at: Floats) -> Floats:
        """Of points of the plan."""
        return np.arctan2(at[:, 1], at[:, 0]) * (self.waves / np.pi)

    def crowded(self, plan: Plan, until: float) -> Plan:
        """With its nodes slid along their arcs, towards each crest and trough up to that place."""
        along = self.along(plan.points)
        slide = np.where(along < until, _CROWDING * np.sin(2 * np.pi * along) / (2 * np.pi), 0.0)
        slid = plan.points @ [1, 1j] * np.exp(-1j * np.pi / self.waves * slide)
        return replace(plan, points=np.column_stack([slid.real, slid.imag]))

    def place(self, at: Floats, depth: Floats, start: int = 1) -> Floats:
        """`depth` is in thicknesses. At theta = 0 is a crest if `start` is 1, a trough if -1."""
        amplitude, waves = start * (self.free_height - self.thickness) / 2, self.waves
        theta, radius = np.arctan2(at[:, 1], at[:, 0]), np.hypot(*at.T)
        slope = -amplitude * waves * np.sin(waves * theta) / radius
        rise = depth * self.thickness / np.hypot(1, slope)
        cos, sin, back = np.cos(theta), np.sin(theta), -slope * rise
        height = amplitude * np.cos(waves * theta) + rise
        return np.column_stack([radius * cos - back * sin, radius * sin + back * cos, height])


def half_wave(
    outer_diameter: float,
    inner_diameter: float,
    thickness: float,
    free_height: float,
    waves: float,
    level: int,
    layers: int,
    on_lines: bool = False,
    graded: bool = False,
) -> meshio.Mesh:
    """From a crest to a trough, with the sets `crest` (a line on top) and `trough` (beneath).

    A `graded` mesh has further, shorter cells towards both, where the elastic stress peaks.
    """
    band = _Band(outer_diameter, inner_diameter, thickness, free_height, waves)
    along = round(_ALONG * REFINEMENT**level)
    # A line sinks in without limit as the cells under it shrink, so these stay as long as the
    # sheet is thick.
    under = min(thickness / band.length, 1 / _ALONG)
    ends = [under] if on_lines and (graded or under > 1 / along) else []
    size = max([band.peak_length / REFINEMENT**level, *(_GROWTH * end for end in ends)])
    while graded and size < 1 / along / REFINEMENT:
        ends, size = [*ends, size], _GROWTH * size
    stops = np.cumsum([0.0, *ends]).tolist()
    middle = max(round((1 - 2 * stops[-1]) * along), along - 2 * len(ends))
    spans = [Span(a, b, 1) for a, b in pairwise(stops)]
    mirrored = [Span(1 - span.end, 1 - span.start, 1) for span in reversed(spans)]
    spans += [Span(stops[-1], 1 - stops[-1], middle), *mirrored]

    def place(at: Floats, depth: Floats) -> Floats:
        return band.place(at, under_line(depth, layers, on_lines * (1 - 2 * band.along(at))))

    mesh = thicken(band.plan(spans, level, "mirror_end"), layer_depths(layers), place)
    sets = mesh.point_sets
    sets["crest"] = np.intersect1d(sets["top"], sets["mirror_start"])
    sets["trough"] = np.intersect1d(sets["bottom"], sets["mirror_end"])
    return mesh


def half_ring(
    outer_diameter: float,
    inner_diameter: float,
    thickness: float,
    free_height: float,
    waves: int,
    gap: float,
    level: int,
    layers: int,
) -> meshio.Mesh:
    """One of the two mirror sectors of a ring whose gap is centred on a crest at theta = pi.

    `gap` is the arc left out at the mean diameter. `mirror_end` is empty. Further point sets: the
    cut face `end`, the edges `rim` and `bore`, and `anchor`, one node in the middle of the section
    on `mirror_start`. Holding that along x stops the last rigid motion between smooth
    plates, and carries no force. With friction it would, so the plates alone hold the ring.
    """
    band = _Band(outer_diameter, inner_diameter, thickness, free_height, waves)
    if waves % 1:
        raise MeshError(f"A ring with a gap needs a whole number of waves, not {waves:g}.")
    if gap >= 2 * band.length:
        raise MeshError(f"A gap of {gap:g} mm is longer than a wave ({2 * band.length:.4g} mm).")
    end = waves - max(gap / 2 / band.length, _LEAST_GAP * waves)
    # Every crest and trough is a line of nodes.
    stops = [*range(math.ceil(end - _LEAST_END)), end]
    cells = np.array([*[_ALONG] * (len(stops) - 2), _ALONG_END]) * np.diff(stops)
    counts = np.maximum(1, np.round(cells * REFINEMENT**level)).astype(int).tolist()
    spans = [Span(a, b, count) for (a, b), count in zip(pairwise(stops), counts, strict=True)]
    plan = band.crowded(band.plan(spans, level, "end"), until=stops[-2])
    mesh = thicken(plan, layer_depths(layers), partial(band.place, start=-1 if waves % 2 else 1))
    places, depth = plan.points[mesh.point_data["plan_node"]], mesh.point_data["depth"]
    if waves == 2:
        mesh.points = _rocked(band, places, depth)
    start = mesh.point_sets["mirror_start"]
    off_middle = (places[start, 0] - (outer_diameter + inner_diameter) / 4) / (
        (outer_diameter - inner_diameter) / 2
    )
    mesh.point_sets["anchor"] = start[[np.hypot(off_middle, depth[start]).argmin()]]
    mesh.point_sets["mirror_end"] = start[:0]
    return mesh


def _rocked(band: _Band, at: Floats, depth: Floats) -> Floats:
    """The nodes of a ring of two waves, which rocks on its troughs until its ends touch.

    That lowers it, so its waves are made higher until it stands `free_height` tall.
    """
    travel = band.free_height - band.thickness
    for _ in range(_MOST_RAISES):
        half = band.place(at, depth)
        half = seated(np.vstack([half, half * [1, -1, 1]]))[: len(half)]
        factor = travel / (np.ptp(half[:, 2]) - band.thickness)
        if abs(factor - 1) < 1e-7:
            break
        height = band.thickness + factor * (band.free_height - band.thickness)
        band = band._replace(free_height=height)
    return half
