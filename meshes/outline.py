"""A part's inner and outer edge, picked out of a drawing, centred, scaled and checked."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from meshes.arrays import Line
from meshes.outline_axis import agreed, centres
from meshes.outline_dxf import Drawing, OutlineError, read_drawing
from meshes.outline_lines import (
    crossing,
    divided,
    encloses,
    extent,
    join,
    lengths,
    polygon,
    without_copies,
    xy,
)
from meshes.outline_symmetry import mirror_sectors

_MM = {"mm": 1.0, "inch": 25.4, "cm": 10.0, "m": 1000.0}
# Fractions of the outer diameter.
_GAP = 1e-3  # between two ends that still join, and two estimates of the axis that agree
_COPY = 5e-5  # between a curve and its copy
_STEP = 1 / 400  # the longest chord
_FIT = 0.01  # between a drawn diameter and the given one
_SHEET = 100  # a drawing that is wider than this is probably in another unit
_MOST_POINTS = 20_000  # added along one curve
_MOST_TRIED = 12  # loops as the outer edge, and in each as the inner
_SAME_AREA = 1e-3  # two views of one part differ by less
_MOST_HOLES = 400
CORNER = np.radians(25)  # a sharper kink is meant as a corner, a blunter one as part of a curve
_SPLIT = (
    "shows a split ring: its bore opens to the outside through a gap. Only a closed ring can be "
    "solved from a drawing. Draw the bore and the rim as two closed edges."
)


@dataclass(frozen=True, eq=False)
class Outline:
    """Anticlockwise loops in mm about the axis, and what a user should know of their reading.

    With `sectors` above 1, the x axis and the line at 2 pi / sectors are mirror lines.
    """

    outer: Line
    inner: Line
    sectors: int
    notes: tuple[str, ...]
    holes: tuple[Line, ...] = ()

    @property
    def loops(self) -> list[Line]:
        """With the part on their left: the rim, the bore, the holes."""
        return [self.outer, *(loop[::-1] for loop in (self.inner, *self.holes))]

    @property
    def area(self) -> float:
        return polygon(self.outer).area - sum(polygon(x).area for x in (self.inner, *self.holes))

    def turned_from(self, direction: complex) -> "Outline":
        """Turned so that this direction becomes the x axis."""
        outer, inner, *holes = (x / direction for x in (self.outer, self.inner, *self.holes))
        return replace(self, outer=outer, inner=inner, holes=tuple(holes))


class _Ring(NamedTuple):
    misfit: float
    outer: Line
    inner: Line
    centre: complex
    guessed: bool  # the edges show no axis, so the diameters chose the centre

    @property
    def area(self) -> float:
        return polygon(self.outer).area - polygon(self.inner).area


def read_outline(
    path: Path, outer_diameter: float, inner_diameter: float, with_holes: bool = False
) -> Outline:
    """The two closed edges that have these diameters in mm, which also settle the unit.

    Closed curves between the two are holes `with_holes`, and are else refused.
    """
    drawing = read_drawing(path)
    if not drawing.curves:
        raise OutlineError(
            "has no solid lines, arcs, polylines or splines in its model space. "
            "Export the part's edges as a flat drawing, in continuous lines."
        )
    faults = []
    for unlikely, unit in _possible_units(drawing, outer_diameter):
        size = outer_diameter / _MM[unit]
        loops, chains = _joined(drawing, size)
        parts = _parts(loops, size, inner_diameter / _MM[unit])
        edges = parts[0] if parts else None
        if edges is None or edges.misfit > _FIT:
            faults.append((unlikely, *_fault(edges, loops, chains, size, unit)))
            continue
        holes = _holes(edges, loops, size, with_holes)
        notes = _notes(edges, holes, chains, size) + _rivals(*parts)
        if drawing.unit not in (None, unit):
            notes.append(f"says that it is in {drawing.unit}, but fits the diameters in {unit}.")
        drawn = edges.outer, edges.inner, *holes
        in_mm: list[Any] = [(loop - edges.centre) * _MM[unit] for loop in drawn]
        outline = Outline(in_mm[0], in_mm[1], 1, tuple(notes), tuple(in_mm[2:]))
        sectors, mirror = mirror_sectors(outline.loops, outer_diameter)
        return replace(outline, sectors=sectors).turned_from(mirror)
    raise OutlineError(min(faults)[-1])


def _possible_units(drawing: Drawing, diameter: float) -> list[tuple[bool, str]]:
    """Those in which the drawing can hold the part, each after whether it is unlikely.

    The likely ones come first, and of those the header's.
    """
    width = extent(np.concatenate(drawing.curves)) / diameter
    units = [(width * mm > _SHEET, unit) for unit, mm in _MM.items() if width * mm > 0.7]
    units.sort(key=lambda each: (each[0], each[1] != drawing.unit))
    return units or [(False, drawing.unit or "mm")]


def _joined(drawing: Drawing, size: float) -> tuple[list[Line], list[Line]]:
    curves = [c for c in drawing.curves if len(c) > 1 and lengths(c)[-1] > _COPY * size]
    if not curves:
        return [], []
    loops, chains = join(without_copies(curves, _COPY * size), _GAP * size)
    loops = [loop for loop in loops if lengths(loop)[-1] > 10 * _GAP * size]
    return [_tidy(loop, size) for loop in loops], chains


def _tidy(loop: Line, size: float) -> Line:
    """The loop with no repeated point and no long chord."""
    points = loop[:-1][np.abs(np.diff(loop)) > 1e-7 * size]
    step = max(_STEP * max(size, extent(loop)), lengths(loop)[-1] / _MOST_POINTS)
    return divided(np.append(points, points[0]), step)


def _diameters(outer: Line, inner: Line, centre: complex) -> tuple[float, float]:
    return 2 * np.abs(outer - centre).max(), 2 * np.abs(inner - centre).min()


def _centred(outer: Line, inner: Line, estimates: list[complex], *diameters: float) -> list[_Ring]:
    """Two loops about each place where their axis may be, the likeliest first.

    Of the places that the edges show, the bore's come first. The diameters only choose among
    them, or a wrong diameter would move the axis. The origin is the last resort.
    """
    size = diameters[0]
    shown = [0j if abs(at) < _COPY * size else at for at in agreed(estimates, _GAP * size)]
    found = []
    for centre in [*(shown or estimates), 0j]:
        if encloses(inner, centre) and encloses(outer, centre):
            misfit = np.abs(np.subtract(_diameters(outer, inner, centre), diameters)).max() / size
            found.append(_Ring(misfit, outer, inner, centre, guessed=centre not in shown))
    return sorted(found, key=lambda x: (x.misfit > _FIT, x.guessed, x.guessed and x.misfit))


def _parts(loops: list[Line], size: float, bore: float) -> list[_Ring]:
    """At each place of the drawing, the two loops nearest to the diameters; the best first."""
    loops = sorted(loops, key=lambda loop: abs(np.log(extent(loop) / size)))
    shapes = [polygon(loop) for loop in loops]
    tree, areas = shapely.STRtree(shapes), shapely.area(shapes)
    estimates = cache(lambda i: centres(loops[i]))
    # An inner edge that crosses the outer is taken too, and then refused for that.
    smaller = ([j for j in sorted(tree.query(x)) if areas[j] < x.area] for x in shapes)
    found = []
    for i, inners in islice(((i, js) for i, js in enumerate(smaller) if js), _MOST_TRIED):
        for j in inners[:_MOST_TRIED]:
            for edges in _centred(loops[i], loops[j], estimates(j) + estimates(i), size, bore)[:1]:
                # A circle that only touches the lobes marks their diameter.
                circles = sum(_is_circle(loops[k], edges.centre, size) for k in (i, j))
                # Of parts that fit alike, the one at the origin is read.
                misfit = edges.misfit + _GAP * bool(edges.centre)
                found.append(((max(edges.misfit, _FIT), circles, misfit), edges))
    parts: list[_Ring] = []
    for _, edges in sorted(found, key=lambda entry: entry[0]):
        if all(abs(edges.centre - part.centre) > size / 2 for part in parts):
            parts.append(edges)
    return parts


def _rivals(read: _Ring, *others: _Ring) -> list[str]:
    """Tell of a part that fits the diameters as well, and is no copy."""
    return [
        f"has unlike parts of these diameters. The one about {_at(read.centre)} was read, not "
        f"that about {_at(other.centre)}: delete the one that is not meant."
        for other in others
        if other.misfit <= _FIT and abs(other.area / read.area - 1) > _SAME_AREA
    ][:1]


def _is_circle(loop: Line, centre: complex, size: float) -> bool:
    return bool(np.ptp(np.abs(loop - centre)) < 2 * _GAP * size)


def _at(point: complex) -> str:
    return f"({round(point.real, 5) + 0:.6g}, {round(point.imag, 5) + 0:.6g})"


def _is_straight(chain: Line, size: float) -> bool:
    return bool(lengths(chain)[-1] - abs(chain[-1] - chain[0]) < _COPY * size)


def _open(chain: Line) -> str:
    return (
        f"is open: a curve ends at {_at(chain[0])} and at {_at(chain[-1])}, where nothing "
        "joins it. Close the gap, or trim or delete the curve."
    )


def _crosses(place: complex) -> str:
    return f"crosses itself at {_at(place)}. Trim the curves to one inner and one outer edge."


def _no_axis(taken: complex) -> str:
    return (
        f"has no round or regular edge to show its axis, which was taken at {_at(taken)}. "
        "If that is wrong, move the part so that its axis is at the origin."
    )


def _in_pieces(count: int) -> str:
    number = "two" if count == 2 else count
    return f"is in {number} pieces. Draw one closed ring, or delete the curves that divide it."


def _ring_pieces(loops: list[Line], size: float) -> int:
    """How many loops lie round an empty middle, as the pieces of a cut ring of this size do."""
    shapes = [polygon(loop).buffer(0) for loop in loops if extent(loop) < 1.1 * size]
    pieces: list[shapely.Polygon] = []
    for shape in sorted(shapes, key=lambda shape: -shape.area):
        span = 2 * shapely.minimum_bounding_radius(shapely.GeometryCollection([*pieces, shape]))
        if span < 1.1 * size and not any(piece.contains(shape) for piece in pieces):
            pieces.append(shape)
    ring = shapely.GeometryCollection(pieces)
    if not pieces or 2 * shapely.minimum_bounding_radius(ring) < 0.7 * size:
        return 0
    hollow = not shapely.intersects(pieces, shapely.minimum_bounding_circle(ring).centroid).any()
    return len(pieces) if hollow else 0


def _fault(
    edges: _Ring | None, loops: list[Line], chains: list[Line], size: float, unit: str
) -> tuple[float, str]:
    """Why no edges fit in this unit, after a number that is low for the likeliest reason."""
    bent = [chain for chain in chains if not _is_straight(chain, size)]
    for chain in sorted(bent, key=lambda chain: -lengths(chain)[-1]):
        fraction = extent(chain) / size
        if 0.1 < fraction < 1.1:
            return 1 - fraction, _open(chain)
    if count := _ring_pieces(loops, size):
        return 1, _SPLIT if count == 1 else _in_pieces(count)
    if edges is not None:
        outer, inner = np.array(_diameters(edges.outer, edges.inner, edges.centre)) * _MM[unit]
        return 1 + edges.misfit, (
            f"has diameters of {outer:.5g} and {inner:.5g} mm if drawn in {unit}, which are not "
            f"spring.outer_diameter and spring.inner_diameter to within {_FIT:.0%} of the outer. "
            "Correct those, or export the drawing at full scale."
            + (f" It {_no_axis(edges.centre)}" if edges.guessed else "")
        )
    return np.inf, (
        f"has {len(loops)} closed edge(s), but none inside another. "
        "Draw both edges as closed, continuous lines, on a visible layer that is not named for "
        "dimensions, centre lines or construction."
    )


def _on_part(edges: _Ring, lines: list[Line], size: float) -> list[Line]:
    """Those that run somewhere between the two edges, clear of both."""
    between = polygon(edges.outer).difference(polygon(edges.inner)).buffer(-2 * _GAP * size)
    shapely.prepare(between)
    return [line for line in lines if between.intersects(shapely.LineString(xy(line)))]


def _holes(edges: _Ring, loops: list[Line], size: float, allowed: bool) -> list[Line]:
    """The further loops on the part. Refuses those that cross, or that cut it into pieces."""
    if (place := crossing([edges.outer, edges.inner])) is not None:
        raise OutlineError(_crosses(place))
    holes = _on_part(edges, loops, size)
    if len(holes) > _MOST_HOLES:
        raise OutlineError(f"has {len(holes)} holes, over the limit of {_MOST_HOLES}.")
    if (place := crossing([edges.outer, edges.inner, *holes])) is not None:
        raise OutlineError(_cutting_hole(edges, holes, place) if allowed else _crosses(place))
    shapes = [polygon(hole) for hole in holes]
    islands = shapely.STRtree(shapes).query(np.array(shapes, dtype=object), "contains_properly")[1]
    if len(islands):
        raise OutlineError(_in_pieces(1 + len(set(islands))))
    for hole in holes:
        if not allowed or encloses(hole, edges.centre):
            fault = (
                "It runs round the bore"
                if allowed
                else "Only an inner and an outer edge can be modelled"
            )
            raise OutlineError(
                f"has a third closed curve on the part, through {_at(hole[0])}. {fault}: "
                "delete it, or give it a dashed line type."
            )
    return holes


def _cutting_hole(edges: _Ring, holes: list[Line], place: complex) -> str:
    rest = polygon(edges.outer).difference(
        shapely.union_all([polygon(x).buffer(0) for x in (edges.inner, *holes)])
    )
    if shapely.get_num_geometries(rest) > 1:
        return _in_pieces(shapely.get_num_geometries(rest))
    for name, edge in ("rim", edges.outer), ("bore", edges.inner):
        if (
            cut := next(filter(None, (crossing([edge, hole]) for hole in holes)), None)
        ) is not None:
            return (
                f"has a hole that cuts the {name} at {_at(cut)}. Move it, or for a notch trim the "
                f"curves so that it is part of the {name}'s edge."
            )
    return f"has holes that meet or cross at {_at(place)}. Move them, or trim them to one edge."


def _notes(edges: _Ring, holes: list[Line], chains: list[Line], size: float) -> list[str]:
    """Refuse open curves that may be cuts; tell of loose straight lines and sharp corners."""
    stray = _on_part(edges, chains, size)
    for chain in stray:
        if not _is_straight(chain, size):
            raise OutlineError(_open(chain))
    notes = [f"has {len(stray)} loose straight line(s) on the part, left out."] if stray else []
    loops = [edges.outer, *(loop[::-1] for loop in (edges.inner, *holes))]
    if notches := [corner for loop in loops for corner in _notches(loop)]:
        notes.append(
            f"has {len(notches)} sharp inside corner(s), one at {_at(notches[0])}. The stress "
            "there grows with every refinement: draw their radii for a peak stress that holds."
        )
    return [*notes, _no_axis(edges.centre)] if edges.guessed else notes


def _notches(loop: Line) -> Line:
    """The corners at which a loop, with the part on its left, turns right."""
    chords = np.diff(loop)
    return loop[:-1][np.angle(chords / np.roll(chords, 1)) < -CORNER]
