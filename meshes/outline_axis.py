"""Where the axis of a drawn ring lies, judged by its edges alone."""

from itertools import combinations

import numpy as np
import shapely

from meshes.arrays import Line
from meshes.outline_lines import extent, lengths, points_of, polygon, xy

_ON_CIRCLE = 1e-3  # of an edge's size: enough for a circle that was saved as a spline or polygon
_SAMPLES = 240
_SPACING = 10  # samples between those through which circles are tried


def centres(edge: Line) -> list[complex]:
    """Estimates of a closed edge's centre, the surest first.

    Each withstands what spoils another: the enclosing circle ignores tabs that point inwards, the
    inscribed circle those that point outwards, and the circle that most of the edge follows both.
    """
    shape = polygon(edge)
    inscribed = shapely.maximum_inscribed_circle(shape, _ON_CIRCLE / 10 * extent(edge))
    followed, fraction = _followed_circle(edge)
    found = [shape.centroid, shapely.minimum_bounding_circle(shape).centroid, inscribed]
    estimates = [points_of(each)[0] for each in found]
    # A circle that makes up over half of the edge is sure; a shorter one may be that of a lobe.
    return [followed, followed, *estimates] if fraction > 0.5 else [*estimates, followed]


def agreed(estimates: list[complex], near: float) -> list[complex]:
    """The places on which two or more estimates agree, in their order."""
    places: list[complex] = []
    for estimate in estimates:
        group = np.array([other for other in estimates if abs(other - estimate) < near])
        if len(group) > 1 and all(abs(estimate - place) > 2 * near for place in places):
            places.append(group[np.abs(group - group[:, None]).sum(axis=1).argmin()])
    return places


def _followed_circle(edge: Line) -> tuple[complex, float]:
    """The centre of the circle that the most of an edge lies on, and that fraction (RANSAC)."""
    along, size = lengths(edge), extent(edge)
    points = np.interp(np.arange(_SAMPLES) / _SAMPLES * along[-1], along, edge) - edge[0]
    a, b, c = np.array(list(combinations(points[::_SPACING], 3))).T[..., None]
    with np.errstate(all="ignore"):  # three points may be in line
        ratio = (c - a) / (b - a)
        centre = a + (b - a) * (ratio - np.abs(ratio) ** 2) / (2j * ratio.imag)
        radius = np.abs(a - centre)
        on_circle = (np.abs(np.abs(points - centre) - radius) < _ON_CIRCLE * size) & (radius < size)
    points = points[on_circle[on_circle.sum(axis=1).argmax()]]
    # Least squares on |p|^2 = 2 p.c + constant.
    terms = np.column_stack([2 * xy(points), np.ones(len(points))])
    x, y, _ = np.linalg.lstsq(terms, np.abs(points) ** 2)[0]
    return edge[0] + complex(x, y), len(points) / _SAMPLES
