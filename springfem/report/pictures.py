"""Pictures of the deformed spring, in bands of colour by a field such as the stress."""

from typing import NamedTuple

import numpy as np

from meshes.surface import QUAD_TRIANGLES, Surface, whole_surface
from springfem.core.amounts import System
from springfem.core.curves import Floats
from springfem.core.fields import Fields
from springfem.report import svg
from springfem.report.chart import ticks
from springfem.report.raster import banded_png, rasterise
from springfem.report.summary import label

_RISING = (
    *("#3d55c8", "#4285f0", "#2cb4ee", "#1cd8c8", "#38ef94", "#7cfa58"),
    *("#b9f135", "#e8d338", "#fca933", "#f5721c", "#dc4009", "#b01a02"),
)
_SIGNED = (
    *("#2b5cab", "#4a82c4", "#73a6d6", "#9dc3e3", "#c5dcee", "#e6eff6"),
    *("#faebe2", "#f8d0b9", "#f1ac8b", "#e38264", "#cd5546", "#ab2430"),
)
_PIXELS = 900  # across a picture: about 270 to the inch in print
_ELEVATION, _AZIMUTH = 0.55, 0.9  # radians. Turned, so that a cut on the x axis is not edge-on
_LIGHT = np.array([-0.3, 0.5, 0.81])  # from the left, and the side of the face in view
_OUTLINE = [0, 4, 1, 5, 2, 6, 3, 7]


class Picture(NamedTuple):
    views: list[str]  # each SVG text, or the `src` of an image
    scale: str  # SVG text
    caption: str


def spring_picture(fields: Fields, key: str, top: float, system: System, caption: str) -> Picture:
    """From above and from below. The colours end at `top`, so that a spike need not set them."""
    surface = whole_surface(fields.mesh, fields.mesh.points + fields.displacement, fields.sectors)
    fraction = fields.data[key][surface.source] / (top or 1.0)
    views = [_view(surface, fraction, side * _ELEVATION) for side in (1, -1)]
    return Picture(views, _colour_scale(key, 0, top, _RISING, system), caption)


def _view(surface: Surface, fraction: Floats, elevation: float) -> str:
    right = np.array([np.cos(_AZIMUTH), np.sin(_AZIMUTH), 0.0])
    towards = np.cross(right, [0, 0, np.cos(elevation)]) + np.array([0, 0, np.sin(elevation)])
    points = surface.points @ np.array([right, np.cross(towards, right), towards]).T
    corners = points[surface.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facing = normals[:, 2] > 0
    lamp = _LIGHT * [1, np.sign(elevation), 1]
    light = normals[facing] @ lamp / np.linalg.norm(normals[facing], axis=1)
    pixels, size = _fitted(points, points)
    values = np.column_stack([pixels, points[:, 2], fraction])[surface.triangles[facing]]
    light = np.repeat((1.1 * light).clip(0, 1)[:, None, None], 3, axis=1)
    image = rasterise(np.concatenate([values, light], axis=2), *size)
    return banded_png(image[..., 0], image[..., 1], _RISING)


def _fitted(points: Floats, extent: Floats) -> tuple[Floats, tuple[int, int]]:
    """The points in pixels, y down, of an image that holds `extent`; and that image's size."""
    low, high = extent[:, :2].min(axis=0), extent[:, :2].max(axis=0)
    scale = min(_PIXELS / (high - low)[0], 0.75 * _PIXELS / (high - low)[1])
    pixels = (points[:, :2] - [(low[0] + high[0]) / 2, high[1]]) * [scale, -scale]
    return pixels + np.array([_PIXELS / 2 + 4, 4]), (_PIXELS + 8, int((high - low)[1] * scale) + 8)


def section_picture(
    fields: Fields, key: str, system: System, caption: str, top: float = 0
) -> Picture:
    """A field of an axisymmetric section, on its deformed mesh over the unloaded shape.

    The colours run from 0 to `top`, or without it over the field's own range of either sign.
    """
    free, cells, values = fields.mesh.points, fields.mesh.cells[0].data, fields.data[key]
    moved, signed = free + fields.displacement, not top
    (before, size), (after, _) = (_fitted(each, np.r_[free, moved]) for each in (free, moved))
    top = top or float(np.percentile(np.abs(values), 99)) or 1.0
    low, colours = (-top, _SIGNED) if signed else (0.0, _RISING)
    nodes = np.column_stack([after, 0 * values, (values - low) / (top - low)])
    image = rasterise(nodes[cells[:, QUAD_TRIANGLES].reshape(-1, 3)], *size)
    ghost, mesh = ((each @ [1, 1j])[cells[:, _OUTLINE]] for each in (before, after))
    source = banded_png(image[..., 0], 1.0, colours)
    elements = [
        svg.path(*ghost, closed=True, fill="#e3e6ea"),
        f'<image width="{size[0]}" height="{size[1]}" href="{source}"/>',
        svg.path(*mesh, closed=True, fill="none", stroke="#1c2430", stroke_width=0.5),
    ]
    view = svg.picture(elements, *size, caption)
    return Picture([view], _colour_scale(key, low, top, colours, system), caption)


def _colour_scale(
    key: str, low: float, high: float, colours: tuple[str, ...], system: System
) -> str:
    words, factor = label(key.replace("von_mises", "von_Mises_stress"), system)
    if key.endswith("strain"):
        words, factor = f"{words} (%)", 100
    edges, ends = np.linspace(40, 400, len(colours) + 1), np.array([low, high or 1.0]) * factor
    elements = [svg.text(220 + 8j, words)]
    elements += [
        svg.path([left + 26j, right + 26j], stroke=colour, stroke_width=14)
        for left, right, colour in zip(edges, edges[1:], colours, strict=False)
    ]
    for value, text in ticks(ends, 7 if ends[1] > 0.01 else 4):
        x = np.interp(value, ends, edges[[0, -1]])
        elements += [svg.path([x + 33j, x + 37j], stroke="#1c2430"), svg.text(x + 45j, text)]
    return svg.picture(elements, 440, 54, words)
