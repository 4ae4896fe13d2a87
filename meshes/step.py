"""A stack as STEP solids: planes, cylinders, cones and tori where it has them, else splines.

The faces are written from known edges, since gmsh's OpenCASCADE cannot cut a cone exactly. With
gmsh 4.15, trimming a cone by the edges gave a wrong volume. Splitting it by them needs a fuzzy
tolerance, took the diaphragm 2.8 s and 2.9 MB for our 0.4 s and 0.7 MB, and with the walls' own
edges did not end in 20 s. Discs and waves could be left to it, but here they add only a few lines,
and its writer prints to the terminal whatever gmsh's options say.
"""

import math
from itertools import pairwise

import numpy as np
from scipy.interpolate import BSpline

from meshes.arrays import Floats, Ints
from meshes.edges import Edge, circle, spline
from meshes.parts import Body, Revolved, Sheet
from meshes.session import MeshError
from meshes.step_text import Loop, StepText, real
from meshes.surface import SIDES

_EXACT = 1e-9  # of the part's size
_SPANS = 48  # of a spline in one face: programs measure a longer face's volume badly
_STRAIGHT = BSpline([0, 0, 1, 1], [0, 1], 1)
_UP = np.array([0, 0, 1.0])


def step_document(bodies: list[Body], name: str) -> str:
    """One solid for each body."""
    text = StepText()
    for part, place in bodies:
        text.begin(place)
        if isinstance(part, Revolved):
            _revolved(text, part)
        elif _meridian(part.upper) is None:
            _band(text, part)
        else:
            _cut_cone(text, part)
        text.end()
    return text.document(name)


def _spline_edge(text: StepText, poles: Floats, basis: BSpline = _STRAIGHT) -> str:
    return text.edge(poles[0], poles[-1], text.curve(poles, basis))


def _round_edge(text: StepText, start: Floats, end: Floats, way: float = 1) -> str:
    """An arc about the axis, anticlockwise if `way` is 1; or a circle, back to its start."""
    axes = text.axes(start * _UP, way * _UP, start * (1 - _UP))
    return text.edge(start, end, text.add("CIRCLE", axes, real(np.hypot(*start[:2]))))


def _between(first: str, second: str, start: str, end: str) -> Loop:
    """Round a face between two edges that run alike, and those that join their starts and ends."""
    return [(first, True), (end, True), (second, False), (start, False)]


def _cone(text: StepText, a: Floats, b: Floats) -> tuple[str, bool]:
    """The surface that a line sweeps, and whether its normal is on that line's right in (r, z)."""
    radius = np.hypot(*a[:2])
    out, up = np.hypot(*b[:2]) - radius, b[2] - a[2]
    axes = text.axes(a * _UP, -_UP if out * up < -((_EXACT * radius) ** 2) else _UP, a * (1 - _UP))
    if abs(up) < _EXACT * radius:
        return text.add("PLANE", text.axes(a * _UP, _UP)), out < 0
    if abs(out) < _EXACT * radius:
        return text.add("CYLINDRICAL_SURFACE", axes, real(radius)), up > 0
    return text.add("CONICAL_SURFACE", axes, real(radius), real(math.atan(abs(out / up)))), up > 0


def _revolved(text: StepText, part: Revolved) -> None:
    points = np.insert(part.points, 1, 0, axis=1)
    for edge in part.edges:
        line = points[edge.nodes]
        a, b = line[[0, -1]]
        rims = _round_edge(text, a, a), _round_edge(text, b, b)
        if edge.kind == "line" and abs(b[2] - a[2]) < _EXACT * a[0]:
            text.face(*_cone(text, a, b), [[(rims[0], True)], [(rims[1], False)]])
            continue
        curve, surface, outward = _swept(text, edge, line)
        seam = text.edge(a, b, curve)
        text.face(surface, outward, [_between(*rims, seam, seam)])


def _swept(text: StepText, edge: Edge, line: Floats) -> tuple[str, str, bool]:
    """An edge of a section as a curve, the surface that it sweeps, and whether that faces out."""
    if edge.kind == "line":
        return text.curve(line[[0, -1]]), *_cone(text, line[0], line[-1])
    if edge.kind == "arc":
        centre, radius = circle(line[:, 0] + 1j * line[:, 2])
        axis = np.cross(line[1] - line[0], line[2] - line[1])
        if radius < centre.real:  # else the torus would pass through itself
            arc = text.add("CIRCLE", text.axes((centre.real, 0, centre.imag), axis), real(radius))
            sizes = text.axes(centre.imag * _UP, _UP), real(centre.real), real(radius)
            return arc, text.add("TOROIDAL_SURFACE", *sizes), axis[1] < 0
    fitted = spline(line)
    curve = text.curve(fitted.c, fitted)
    about = text.add("AXIS1_PLACEMENT", text.point(0 * _UP), text.direction(_UP))
    return curve, text.add("SURFACE_OF_REVOLUTION", curve, about), True


def _lengths(curve: BSpline) -> list[BSpline]:
    """The same curve in pieces of like length; a closed one in two or more."""
    knots, k = np.unique(curve.t), curve.k
    count = max(math.ceil((len(knots) - 1) / _SPANS), 1 + np.array_equal(curve.c[0], curve.c[-1]))
    pieces = []
    for cut in knots[np.arange(1, count) * (len(knots) - 1) // count]:
        curve = curve.insert_knot(cut, k - 1)
        at = int(np.searchsorted(curve.t, cut))
        pieces.append(BSpline(np.append(curve.t[: at + k], cut), curve.c[:at], k))
        curve = BSpline(np.append(cut, curve.t[at:]), curve.c[at - 1 :], k)
    return [*pieces, curve]


def _patch(text: StepText, poles: Floats, u: BSpline, v: BSpline, outward: bool = True) -> None:
    """A face on poles (u, v, 3), with the degrees and knots of two splines."""
    sides = [_spline_edge(text, poles[:, end], u) for end in (0, -1)]
    sides += [_spline_edge(text, poles[end], v) for end in (0, -1)]
    loop = _between(*sides)
    text.face(text.surface(poles, u, v), outward, [loop if outward else _backwards(loop)])


def _backwards(loop: Loop) -> Loop:
    return [(edge, not way) for edge, way in reversed(loop)]


def _meridian(face: Floats) -> Floats | None:
    """Two points (r, 0, z), the inner first, if the face lies on a cone about the axis."""
    r, z = np.hypot(*face[:, :2].T), face[:, 2]
    slant, ends = np.polyfit(r, z, 1), np.array([r.min(), r.max()])
    if np.abs(np.polyval(slant, r) - z).max() > _EXACT * r.max():
        return None
    return np.column_stack([ends, 0 * ends, np.polyval(slant, ends)])


def _cut_cone(text: StepText, sheet: Sheet) -> None:
    """Two cones with the sheet's outline, and ruled walls between them."""
    pairs = np.stack([sheet.lower, sheet.upper], axis=1)
    rims = [
        [rim for edge in loop for rim in _wall(text, pairs[edge.nodes])] for loop in sheet.loops
    ]
    lower, upper = ([[(rim[side], True) for rim in loop] for loop in rims] for side in (0, 1))
    below, above = _meridian(sheet.lower), _meridian(sheet.upper)
    assert below is not None and above is not None
    text.face(*_cone(text, *below), [_backwards(loop) for loop in lower])
    text.face(*_cone(text, *above[::-1]), upper)


def _wall(text: StepText, pairs: Floats) -> list[list[str]]:
    """The faces along lower and upper points (n, 2, 3). Returns each one's lower and upper edge."""
    r = np.hypot(*pairs[:, 0, :2].T)
    if np.ptp(r) > _EXACT * r.max():
        pieces = _lengths(spline(pairs, pairs.mean(axis=1)))
        for piece in pieces:
            _patch(text, piece.c, piece, _STRAIGHT)
        return [
            [_spline_edge(text, piece.c[:, side], piece) for side in (0, 1)] for piece in pieces
        ]
    way = np.sign(np.cross(pairs[0, 0], pairs[1, 0])[2])
    rims = [_round_edge(text, pairs[0, side], pairs[-1, side], way) for side in (0, 1)]
    posts = _spline_edge(text, pairs[0]), _spline_edge(text, pairs[-1])
    text.face(_cone(text, *pairs[0])[0], way > 0, [_between(rims[0], rims[1], *posts)])
    return [rims]


def _grid(sheet: Sheet) -> Ints:
    """The nodes (along, across) of a sheet that is meshed in rows from its longest edge."""
    sides = sheet.quads[:, SIDES]
    near, far = (each.reshape(-1, 3).tolist() for each in (sides, np.roll(sides, 2, axis=1)))
    opposite = {(side[0], side[1]): other for side, other in zip(near, far, strict=True)}
    rows = [max((edge.nodes for loop in sheet.loops for edge in loop), key=len).tolist()]
    while (rows[-1][0], rows[-1][2]) in opposite:
        far = [opposite[side] for side in pairwise(rows[-1][::2])]
        rows.append([far[0][1], *(node for end, _, middle in far for node in (middle, end))])
    if (len(rows) - 1) * (len(rows[0]) // 2) != len(sheet.quads):
        raise MeshError("A STEP solid needs a sheet that is cut from a cone or meshed in rows.")
    return np.array(rows).T


def _band(text: StepText, sheet: Sheet) -> None:
    """Spline faces through the nodes: four to each length, and two more if it has ends."""
    grid = _grid(sheet)
    across = spline(np.stack([sheet.lower[grid.T], sheet.upper[grid.T]], 2), sheet.middle[grid[0]])
    along = spline(across.c.swapaxes(0, 1), sheet.middle[grid[:, 0]])
    for length in _lengths(along):  # its poles are (along, across, through, 3)
        for end in 0, -1:
            _patch(text, length.c[:, :, end], length, across, outward=end == -1)
            _patch(text, length.c[:, end], length, _STRAIGHT, outward=end == 0)
    for end in (0, -1) if grid[0, 0] != grid[-1, 0] else ():
        _patch(text, along.c[end], across, _STRAIGHT, outward=end == -1)
