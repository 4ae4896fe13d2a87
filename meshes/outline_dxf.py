"""The solid curves of a DXF drawing, as chains of points x + iy in the drawing's own unit."""

import io
import logging
import math
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from meshes.arrays import Floats, Line

_MOST_BYTES = 20_000_000
_MOST_CURVES = 20_000
_DEEPEST_BLOCK = 16
_SAGITTA = 2e-5  # of a curve's size: how far its chords may stray from it
_UNITS = {1: "inch", 4: "mm", 5: "cm", 6: "m"}  # by $INSUNITS
_OVERLAP = 1e-3  # radians: a whole turn, written to a few digits, may end this far past its start
_HELPER_LAYER = re.compile(
    r"defpoints|construct|hidden|annot|^dim(?!ple)"
    r"|cent(er|re)(_?(line|mark)|(?![a-z]|[ _-](hole|bore|cut)))",
    re.IGNORECASE,
)


class OutlineError(ValueError):
    """A drawing that holds no usable outline. The message can follow the file's name."""


class Drawing(NamedTuple):
    curves: list[Line]
    unit: str | None  # as the header has it


def read_drawing(path: Path) -> Drawing:
    """Lines, arcs, circles, ellipses, polylines and splines of the model space and its blocks.

    Text, dimensions, hatches, dashed lines and layers that are switched off are left out.
    """
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # it logs each flaw that it mends
    try:
        size = path.stat().st_size
    except OSError as error:
        raise OutlineError(f"cannot be read: {error.strerror}. Check the name.") from None
    if size > _MOST_BYTES:
        raise OutlineError(
            f"is over the limit of {_MOST_BYTES / 1e6:g} MB. Save the outline alone."
        )
    try:
        document = _load(path)
        curves = list(_curves(document, document.modelspace()))
    except OutlineError:
        raise
    except Exception as error:  # a damaged file can make ezdxf raise anything
        raise OutlineError(
            f"cannot be read as DXF ({str(error).strip()[:100]}). Save it again as DXF, not DWG."
        ) from None
    if not all(np.isfinite(curve).all() for curve in curves):
        raise OutlineError("has a coordinate that is not a number. Save it again.")
    return Drawing(curves, _UNITS.get(document.header.get("$INSUNITS", 0)))


def _load(path: Path) -> Any:
    import ezdxf
    from ezdxf import recover

    data = path.read_bytes()
    if data.startswith(b"AutoCAD Binary DXF"):
        return ezdxf.readfile(path)
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):  # saved again from a text editor
        data = data.decode("utf-16").encode()
    data = data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\r\n", b"\n").strip()
    if not data:
        raise OutlineError("is empty. Export the drawing again.")
    lines = [line.strip() for line in data.splitlines()]
    for i in range(1, len(lines), 2):
        # Some exporters write the decimal comma of their locale, which ezdxf would cut off.
        if b"," in lines[i] and re.fullmatch(rb"\s*[+-]?\d*,\d+([eE][+-]?\d+)?\s*", lines[i]):
            lines[i] = lines[i].replace(b",", b".")
    return recover.read(io.BytesIO(b"\n".join(lines) + b"\n"))[0]


def _curves(document: Any, entities: Iterable[Any]) -> Iterator[Line]:
    waiting = [(entity, "0", "", 0) for entity in entities]
    count = len(waiting)
    while waiting:
        entity, block_layer, block_linetype, depth = waiting.pop()
        kind = entity.dxftype()
        if kind not in _FLATTEN and kind not in ("INSERT", "LWPOLYLINE", "POLYLINE"):
            continue
        layer = block_layer if entity.dxf.layer == "0" else entity.dxf.layer
        linetype = _linetype(document, entity, layer, block_linetype)
        if entity.dxf.invisible or not _drawn(document, layer):
            continue
        if kind in _FLATTEN:
            if not _dashed(document, linetype):
                yield np.array([complex(p.x, p.y) for p in _FLATTEN[kind](entity)])
            continue
        count += entity.mcount if kind == "INSERT" else 0
        for part in _parts(entity):
            waiting.append((part, layer, linetype, depth + 1))
            count += 1
            if count > _MOST_CURVES or depth > _DEEPEST_BLOCK:
                raise OutlineError(
                    f"has over {_MOST_CURVES} entities, or blocks nested over {_DEEPEST_BLOCK} "
                    "deep. Save the outline alone."
                )
    if count > _MOST_CURVES:
        raise OutlineError(f"has over {_MOST_CURVES} entities. Save the outline alone.")


def _parts(entity: Any) -> Iterable[Any]:
    if entity.dxftype() == "INSERT" and entity.mcount > 1:
        return entity.multi_insert()
    if entity.dxftype() == "POLYLINE":
        if entity.is_poly_face_mesh or entity.is_polygon_mesh:
            return []
        # A spline-fit polyline also holds the frame that it was fitted to.
        entity.vertices[:] = [vertex for vertex in entity.vertices if not vertex.dxf.flags & 16]
    return entity.virtual_entities()


def _drawn(document: Any, name: str) -> bool:
    if _HELPER_LAYER.search(name):
        return False
    layer = document.layers.get(name) if document.layers.has_entry(name) else None
    return layer is None or not (layer.is_off() or layer.is_frozen())


def _linetype(document: Any, entity: Any, layer: str, block_linetype: str) -> str:
    name = str(entity.dxf.linetype).upper()
    if name == "BYLAYER" and document.layers.has_entry(layer):
        return str(document.layers.get(layer).dxf.linetype)
    return block_linetype if name == "BYBLOCK" else name


def _dashed(document: Any, linetype: str) -> bool:
    if not document.linetypes.has_entry(linetype):
        return False
    return any(
        tag.code == 49 and tag.value < 0  # a gap in the pattern
        for tag in document.linetypes.get(linetype).pattern_tags.tags
    )


def _angles(start: float, end: float) -> Floats:
    """Anticlockwise in radians, with enough chords that even a short arc shows its bend.

    ezdxf's paths would do for every entity, but stray from a circle by 2.7e-4 of its radius.
    """
    sweep = (end - start) % math.tau
    if sweep < _OVERLAP and abs(end - start) > math.pi:
        sweep = math.tau
    return np.linspace(start, start + sweep, max(2, math.ceil(sweep / math.sqrt(8 * _SAGITTA))) + 1)


def _arc(arc: Any) -> Iterable[Any]:
    return arc.vertices(np.degrees(_angles(*np.radians([arc.dxf.start_angle, arc.dxf.end_angle]))))


def _spline(entity: Any) -> Iterable[Any]:
    if not len(entity.control_points) and entity.closed:
        # ezdxf leaves such a spline open, so go round once more at each end and cut that off.
        from ezdxf.math import fit_points_to_cad_cv

        fit = np.array(entity.fit_points)
        fit = fit[:-1] if np.allclose(fit[0], fit[-1]) else fit
        extra = min(len(fit), 8)
        curve = fit_points_to_cad_cv(fit[np.arange(-extra, len(fit) + extra + 1) % len(fit)])
        knots = np.unique(curve.knots())[extra:-extra]
    else:
        curve = entity.construction_tool()
        knots = np.unique(curve.knots()[curve.degree : curve.count + 1])
    chords = max(4, math.ceil(800 / len(knots)))  # in each span between two knots
    steps = np.arange(chords * (len(knots) - 1) + 1) / chords
    return curve.points(np.interp(steps, range(len(knots)), knots))


_FLATTEN = {
    "LINE": lambda line: (line.dxf.start, line.dxf.end),
    "ARC": _arc,
    "CIRCLE": lambda circle: circle.vertices(np.degrees(_angles(0, math.tau))),
    "ELLIPSE": lambda oval: oval.vertices(_angles(oval.dxf.start_param, oval.dxf.end_param)),
    "SPLINE": _spline,
}
