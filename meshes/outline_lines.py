"""Chains of points x + iy: measured, joined into loops, and handed to shapely."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from meshes.arrays import Floats, Line


def xy(points: ArrayLike) -> Floats:
    return np.column_stack([np.real(points), np.imag(points)])


def points_of(geometry: shapely.Geometry) -> Line:
    return shapely.get_coordinates(geometry) @ np.array([1, 1j])


def polygon(loop: Line) -> shapely.Polygon:
    return shapely.Polygon(xy(loop))


def lengths(line: Line) -> Floats:
    """The length along the line up to each of its points."""
    return np.concatenate([[0], np.cumsum(np.abs(np.diff(line)))])


def extent(points: Line) -> float:
    """The longer side of the box round them."""
    return float(np.ptp(xy(points), axis=0).max())


def encloses(loop: Line, point: complex) -> bool:
    return bool(shapely.contains_xy(polygon(loop), point.real, point.imag))


def divided(line: Line, step: float) -> Line:
    """The same line with points added, so that no chord is longer than `step`."""
    return points_of(shapely.LineString(xy(line)).segmentize(step))


def near_to(points: Line, lines: Sequence[Line], distance: float) -> NDArray[np.bool_]:
    """Which points are within `distance` of any of the lines."""
    target = shapely.MultiLineString([xy(line) for line in lines])
    shapely.prepare(target)
    return shapely.dwithin(target, shapely.points(xy(points)), distance)


def without_copies(curves: Sequence[Line], near: float) -> list[Line]:
    """The curves, less those that lie wholly on a longer or equal one."""
    curves = sorted(curves, key=lambda curve: -lengths(curve)[-1])
    tree = shapely.STRtree([shapely.LineString(xy(curve)) for curve in curves])
    kept: dict[int, Line] = {}
    for i, curve in enumerate(curves):
        points = divided(curve, lengths(curve)[-1] / 4)
        hosts = tree.query(shapely.Point(xy(points)[len(points) // 2]), "dwithin", near)
        if not any(near_to(points, [kept[host]], near).all() for host in hosts if host in kept):
            kept[i] = curve
    return list(kept.values())


def join(curves: Sequence[Line], gap: float) -> tuple[list[Line], list[Line]]:
    """Closed loops and open chains, from curves whose ends lie within `gap` of each other.

    The libraries lose such edges: shapely's line_merge leaves one open at a gap of 0.1 degree, and
    ezdxf's edgeminer breaks one wherever a centre line ends on it.
    """
    ends = np.array([(curve[0], curve[-1]) for curve in curves]).ravel()
    points = shapely.points(xy(ends))
    pairs = shapely.STRtree(points).query(points, "dwithin", gap).T
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    short = np.array([lengths(curve)[-1] < 4 * gap for curve in curves])
    pairs = pairs[(pairs[:, 0] ^ 1 != pairs[:, 1]) | ~short[pairs[:, 0] // 2]]
    # A centre line may stop on a corner of the outline; curves with a loose end choose last.
    loose = (np.bincount(pairs.ravel(), minlength=len(ends)) == 0).reshape(-1, 2).any(axis=1)
    widths = np.abs(ends[pairs[:, 0]] - ends[pairs[:, 1]])
    partner: dict[int, int] = {}
    for a, b in pairs[np.lexsort([widths, loose[pairs // 2].any(axis=1)])].tolist():
        if a not in partner and b not in partner:
            partner[a], partner[b] = b, a
    loops, chains, done = [], [], set()
    for first in sorted(range(len(ends)), key=lambda end: end in partner):
        parts, end = [], first
        while end >= 0 and end // 2 not in done:
            done.add(end // 2)
            parts.append(curves[end // 2][:: -1 if end % 2 else 1])
            end = partner.get(end ^ 1, -1)
        if parts and first in partner:
            loops.append(_closed(parts))
        elif parts:
            chains.append(np.concatenate([parts[0], *(part[1:] for part in parts[1:])]))
    return loops, chains


def _closed(parts: list[Line]) -> Line:
    """The loop of these parts. Each is bent a little to meet the next, so that no kink is left."""
    bent = []
    for part, following in zip(parts, [*parts[1:], parts[0]], strict=True):
        along = lengths(part)
        bent.append((part + (following[0] - part[-1]) * along / along[-1])[:-1])
    loop = np.concatenate([*bent, parts[0][:1]])
    return loop if polygon(loop).exterior.is_ccw else loop[::-1]


def crossing(loops: Sequence[Line]) -> complex | None:
    """A place where loops cross or touch themselves or each other."""
    lines = shapely.MultiLineString([xy(loop) for loop in loops])
    if lines.is_simple:
        return None
    pieces = map(points_of, shapely.node(lines).geoms)
    ends, count = np.unique([piece[[0, -1]] for piece in pieces], return_counts=True)
    return complex(ends[count.argmax()])
