"""Triangles to a PNG image with a depth buffer, in NumPy.

It needs no screen or OpenGL, and takes a small part of the time that VTK needs to load.
"""

import base64
import io

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from springfem.core.curves import Floats

_DARKEST = 0.55  # of a colour, on a face that gets no light


def png_uri(content: bytes) -> str:
    """As the `src` of an image in a self-contained page."""
    return "data:image/png;base64," + base64.b64encode(content).decode()


def rasterise(corners: Floats, width: int, height: int) -> Floats:
    """The values of the nearest triangle at the centre of each pixel, or nan where there is none.

    `corners` (triangles, 3, 3 + n) has x and y in pixels, the nearness, and n values, which are
    interpolated. Returns (height, width, n).
    """
    order = corners[:, :, 1].argsort(axis=1)
    corners = np.take_along_axis(corners, order[:, :, None], axis=1).astype(np.float32)
    triangle, row = _centres_between(corners[:, 0, 1], corners[:, 2, 1], height)
    (first, middle, last), y = corners[triangle].transpose(1, 0, 2), row.astype(np.float32) + 0.5

    def along(start: Floats, end: Floats) -> Floats:
        rise = np.maximum(end[:, 1] - start[:, 1], 1e-9)
        return start + ((y - start[:, 1]) / rise)[:, None] * (end - start)

    is_upper = (y < middle[:, 1])[:, None]
    one, other = along(first, last), np.where(is_upper, along(first, middle), along(middle, last))
    ends = np.sort([one[:, 0], other[:, 0]], axis=0)
    span, column = _centres_between(ends[0], ends[1], width)
    run = other[:, :1] - one[:, :1]
    slopes = (other - one) / np.where(run == 0, 1, run)
    offset = column.astype(np.float32) + 0.5 - one[span, 0]
    pixel, nearness = row[span] * width + column, one[span, 2] + offset * slopes[span, 2]
    nearest = np.full(width * height, -np.inf, np.float32)
    np.maximum.at(nearest, pixel, nearness)
    seen = nearness == nearest[pixel]
    span, image = span[seen], np.full((width * height, corners.shape[2] - 3), np.nan, np.float32)
    image[pixel[seen]] = one[:, 3:][span] + offset[seen, None] * slopes[:, 3:][span]
    return image.reshape(height, width, -1)


def _centres_between(low: Floats, high: Floats, size: int) -> tuple[NDArray[np.int64], ...]:
    """Each pixel whose centre lies in one of the intervals: that interval's index, and its own."""
    start, stop = (np.ceil(end - 0.5).clip(0, size).astype(np.int64) for end in (low, high))
    counts = stop - start
    interval = np.repeat(np.arange(len(counts)), counts)
    return interval, np.arange(len(interval)) + (start + counts - counts.cumsum())[interval]


def banded_png(fraction: Floats, light: Floats | float, colours: tuple[str, ...]) -> str:
    """`fraction` picks one of the colours, and `light` its shade: both 0 to 1. Nan is clear."""
    bands, shades = len(colours), 255 // len(colours)
    band = np.clip(fraction * bands, 0, bands - 1) // 1
    index = np.nan_to_num(band * shades + np.rint(light * (shades - 1)), nan=255).astype(np.uint8)
    full = np.array([list(bytes.fromhex(colour[1:])) for colour in colours])
    palette = np.full((256, 3), 255, np.uint8)
    dimmed = full[:, None] * np.linspace(_DARKEST, 1, shades)[:, None]
    palette[: bands * shades] = dimmed.reshape(-1, 3)
    image, buffer = Image.fromarray(index), io.BytesIO()
    image.putpalette(palette.tobytes())
    image.save(buffer, "png", compress_level=3, transparency=255)
    return png_uri(buffer.getvalue())
