"""The mirror lines of a part, from the loops about its axis that have it on their left."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from meshes.arrays import Line
from meshes.outline_lines import near_to

_MIRROR = 1e-3  # of the outer diameter: between an edge and its mirror image
_MOST_REPEATS = 120  # of a lobe, slot or hole round the axis
_MOST_POINTS = 3000  # mirrored in one line; the next line takes others
_ROUND = 1e-6  # of the outer diameter squared: harmonics this weak are those of a plain ring
_RING_SECTORS = 24  # of a plain ring, for which any number would do


def harmonics(loops: Sequence[Line]) -> Line:
    """The Fourier coefficients of the part's area over the angle, from the first."""
    middles = np.concatenate([(loop[1:] + loop[:-1]) / 2 for loop in loops])
    swept = np.concatenate([np.conj(loop[:-1]) * loop[1:] for loop in loops]).imag
    angles = np.angle(middles)
    return np.array([np.exp(1j * k * angles) @ swept for k in range(1, _MOST_REPEATS + 1)])


def mirror_sectors(loops: Sequence[Line], size: float) -> tuple[int, complex]:
    """The number of mirror sectors (1 for none), and the direction of one mirror line."""
    # A mirror line passes through a crest or a trough of every harmonic, so of the strongest.
    found, points = harmonics(loops), np.concatenate(loops)
    order = 2 + int(np.abs(found[1:]).argmax())
    if np.abs(found).max() < _ROUND * size**2:
        order = _RING_SECTORS // 2
    lines = np.exp(1j * (np.angle(found[order - 1]) + np.pi * np.arange(order)) / order)
    stride = 1 + len(points) // _MOST_POINTS

    @cache
    def mirrors(k: int) -> bool:
        images = lines[k] ** 2 * np.conj(points[k % stride :: stride])
        return bool(near_to(images, loops, _MIRROR * size).all())

    for count in range(order, 1, -1):
        for first in range(order // count if order % count == 0 else 0):
            if all(map(mirrors, range(first, order, order // count))):
                return 2 * count, complex(lines[first])
    return 1, 1 + 0j
