"""Plane geometry on chains of points x + iy: joining, measuring and crossing them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import KDTree

from meshes.outline_dxf import Line

Floats = NDArray[np.float64]


def xy(points: ArrayLike) -> Floats:
    return np.column_stack([np.real(points), np.imag(points)])


def lengths(line: Line) -> Floats:
    """The length along the line up to each of its points."""
    return np.concatenate([[0], np.cumsum(np.abs(np.diff(line)))])


def extent(points: Line) -> float:
    """The longer side of the box round them."""
    return float(np.ptp(xy(points), axis=0).max())


def box(points: Line) -> Floats:
    """The least x, y, -x and -y: each is lower for a box that holds this one."""
    return np.concatenate([xy(points).min(axis=0), -xy(points).max(axis=0)])


def cross(a: Line, b: Line) -> Floats:
    return (np.conj(a) * b).imag


def area(loop: Line) -> float:
    """Positive for an anticlockwise loop. A loop ends on its first point."""
    return float(cross(loop[:-1] - loop[0], loop[1:] - loop[0]).sum() / 2)


def encloses(loop: Line, point: complex) -> bool:
    turns = np.angle((loop[1:] - point) * np.conj(loop[:-1] - point))
    return bool(abs(turns.sum()) > np.pi)


def divided(line: Line, step: float) -> Line:
    """The same line with points added, so that no chord is longer than `step`."""
    pieces = np.maximum(np.ceil(np.abs(np.diff(line)) / step), 1).astype(int)
    marks = np.concatenate([[0], np.cumsum(pieces)])
    return np.interp(np.arange(marks[-1] + 1), marks, line)


def distances(points: Line, line: Line, tree: KDTree | None = None) -> Floats:
    """From each point to a line of short chords: the two beside its nearest point are tried."""
    nearest = (tree or KDTree(xy(line))).query(xy(points))[1]
    first = np.clip([nearest - 1, nearest], 0, len(line) - 2)
    start, chord = line[first], line[first + 1] - line[first]
    share = np.clip(((points - start) * np.conj(chord)).real / (np.abs(chord) ** 2 + 1e-300), 0, 1)
    return np.abs(points - start - share * chord).min(axis=0)


def without_copies(curves: Sequence[Line], near: float) -> list[Line]:
    """The curves, less those that lie wholly on a longer or equal one."""
    curves = sorted(curves, key=lambda curve: -lengths(curve)[-1])
    boxes = np.array([box(curve) for curve in curves])
    kept = np.ones(len(curves), dtype=bool)
    for i, curve in enumerate(curves):
        hosts = np.flatnonzero(kept[:i] & (boxes[:i] <= boxes[i] + near).all(axis=1))
        for host in hosts:
            line = divided(curves[host], lengths(curves[host])[-1] / 50)
            if distances(divided(curve, lengths(curve)[-1] / 4), line).max() < near:
                kept[i] = False
                break
    return [curve for curve, keep in zip(curves, kept, strict=True) if keep]


def join(curves: Sequence[Line], gap: float) -> tuple[list[Line], list[Line]]:
    """Closed loops and open chains, from curves whose ends lie within `gap` of each other."""
    ends = np.array([(curve[0], curve[-1]) for curve in curves]).ravel()
    pairs = KDTree(xy(ends)).query_pairs(gap, output_type="ndarray")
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
    return loop if area(loop) > 0 else loop[::-1]


def crossing(loops: Sequence[Line]) -> complex | None:
    """A place where loops of short chords cross or touch themselves or each other."""
    starts = np.concatenate([loop[:-1] for loop in loops])
    chords = np.concatenate([np.diff(loop) for loop in loops])
    middles = KDTree(xy(starts + chords / 2))
    i, j = middles.query_pairs(np.abs(chords).max() * 1.01, output_type="ndarray").T
    first = np.cumsum([0, *(len(loop) - 1 for loop in loops)])
    following = np.arange(1, len(starts) + 1)
    following[first[1:] - 1] = first[:-1]
    turn = cross(chords[i], chords[j])
    apart = (following[i] != j) & (following[j] != i)
    tried = apart & (np.abs(turn) > 1e-9 * np.abs(chords[i] * chords[j]))
    i, j, turn = i[tried], j[tried], turn[tried]
    s, t = (cross(starts[j] - starts[i], chords[k]) / turn for k in (j, i))
    hits = np.flatnonzero(np.maximum(np.abs(s - 0.5), np.abs(t - 0.5)) <= 0.5 + 1e-9)
    return complex((starts[i] + s * chords[i])[hits[0]]) if len(hits) else None
