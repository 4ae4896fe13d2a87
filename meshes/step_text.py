"""The entities of a STEP file (ISO 10303-21, AP214) for solids bounded by faces, in mm."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import BSpline

from meshes.arrays import Floats
from meshes.parts import Placement, placed

Loop = list[tuple[str, bool]]  # edges, and whether each runs forwards: anticlockwise from outside
_TOLERANCE = 1e-4  # mm: how far an edge may lie off its faces


def real(value: float) -> str:
    digits, _, exponent = f"{round(float(value), 11) + 0.0:.14G}".partition("E")
    return (digits if "." in digits else f"{digits}.") + (exponent and f"E{exponent}")


def _listed(items: Iterable[object]) -> str:
    words = list(map(str, items))
    return "(" + ",\n".join(",".join(words[k : k + 8]) for k in range(0, len(words), 8)) + ")"


def _flag(value: bool) -> str:
    return ".T." if value else ".F."


def _quoted(text: str) -> str:
    """Any but the plainest characters go by their code, so that no text can end the string."""

    def coded(letter: str) -> str:
        if letter.isascii() and (letter.isalnum() or letter in " ._-"):
            return letter
        wide = ord(letter) > 0xFFFF
        return f"\\X4\\{ord(letter):08X}\\X0\\" if wide else f"\\X2\\{ord(letter):04X}\\X0\\"

    return "'" + "".join(coded(each if each.isprintable() else " ") for each in text) + "'"


def _knots(basis: BSpline) -> tuple[str, str]:
    knots, counts = np.unique(basis.t, return_counts=True)
    return _listed(counts), _listed(map(real, knots))


class StepText:
    """Each method returns an entity's reference. Within a body, equal entities are one."""

    def __init__(self) -> None:
        self._lines: list[str] = []
        self._solids: list[str] = []
        self.begin((False, 0.0))

    def begin(self, place: Placement) -> None:
        """Start a body. Its points and directions are moved to this place."""
        self._place = place
        self._known: dict[str, str] = {}
        self._faces: list[str] = []

    def end(self) -> None:
        shell = self.add("CLOSED_SHELL", _listed(self._faces))
        self._solids.append(self._raw(f"MANIFOLD_SOLID_BREP('{len(self._solids) + 1}',{shell})"))

    def _raw(self, entity: str) -> str:
        if entity not in self._known:
            self._known[entity] = f"#{len(self._lines) + 1}"
            self._lines.append(f"{self._known[entity]}={entity};")
        return self._known[entity]

    def add(self, kind: str, *values: object) -> str:
        """An entity with no name."""
        return self._raw(f"{kind}('',{','.join(map(str, values))})")

    def point(self, at: ArrayLike) -> str:
        return self.add("CARTESIAN_POINT", _listed(map(real, placed(np.array(at), self._place))))

    def direction(self, way: ArrayLike) -> str:
        unit = placed(np.array(way) / np.linalg.norm(way), (self._place[0], 0.0))
        return self.add("DIRECTION", _listed(map(real, unit)))

    def axes(self, origin: ArrayLike, axis: ArrayLike, start: ArrayLike = (1, 0, 0)) -> str:
        ways = self.direction(axis), self.direction(start)
        return self.add("AXIS2_PLACEMENT_3D", self.point(origin), *ways)

    def curve(self, poles: Floats, basis: BSpline | None = None) -> str:
        """The line through two poles, or the spline with the degree and knots of `basis`."""
        if basis is None or len(poles) == 2:
            way = self.add("VECTOR", self.direction(poles[1] - poles[0]), "1.")
            return self.add("LINE", self.point(poles[0]), way)
        shape = basis.k, _listed(map(self.point, poles)), ".UNSPECIFIED.,.F.,.F."
        return self.add("B_SPLINE_CURVE_WITH_KNOTS", *shape, *_knots(basis), ".UNSPECIFIED.")

    def surface(self, poles: Floats, u: BSpline, v: BSpline) -> str:
        net = _listed(_listed(map(self.point, row)) for row in poles)
        counts, knots = zip(_knots(u), _knots(v), strict=True)
        shape = u.k, v.k, net, ".UNSPECIFIED.,.F.,.F.,.F."
        return self.add("B_SPLINE_SURFACE_WITH_KNOTS", *shape, *counts, *knots, ".UNSPECIFIED.")

    def edge(self, start: ArrayLike, end: ArrayLike, curve: str) -> str:
        ends = (self.add("VERTEX_POINT", self.point(at)) for at in (start, end))
        return self.add("EDGE_CURVE", *ends, curve, ".T.")

    def face(self, surface: str, outward: bool, loops: Sequence[Loop]) -> None:
        """`outward` says whether the surface's own normal points out of the body."""
        bounds = []
        for loop in loops:
            edges = (self.add("ORIENTED_EDGE", "*,*", edge, _flag(way)) for edge, way in loop)
            kind = "FACE_OUTER_BOUND" if len(loops) == 1 else "FACE_BOUND"
            bounds.append(self.add(kind, self.add("EDGE_LOOP", _listed(edges)), ".T."))
        self._faces.append(self.add("ADVANCED_FACE", _listed(bounds), surface, _flag(outward)))

    def document(self, name: str) -> str:
        """The file: one product of this name, with every body."""
        self.begin((False, 0.0))
        raw, title = self._raw, _quoted(name)
        origin = self.axes((0, 0, 0), (0, 0, 1))
        shape = self.add(
            "ADVANCED_BREP_SHAPE_REPRESENTATION", _listed([origin, *self._solids]), self._units()
        )
        field = raw("APPLICATION_CONTEXT('automotive design')")
        standard = "'international standard','automotive_design',2000"
        raw(f"APPLICATION_PROTOCOL_DEFINITION({standard},{field})")
        context = self.add("PRODUCT_CONTEXT", field, "'mechanical'")
        product = raw(f"PRODUCT({title},\n{title},'',({context}))")
        raw(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
        version = self.add("PRODUCT_DEFINITION_FORMATION", "''", product)
        stage = raw(f"PRODUCT_DEFINITION_CONTEXT('part definition',{field},'design')")
        design = raw(f"PRODUCT_DEFINITION('design','',{version},{stage})")
        defined = self.add("PRODUCT_DEFINITION_SHAPE", "''", design)
        raw(f"SHAPE_DEFINITION_REPRESENTATION({defined},{shape})")
        now = datetime.now(UTC).isoformat(timespec="seconds")
        head = [
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('A spring, unloaded'),'2;1');",
            f"FILE_NAME({title},'{now}',(''),(''),'springfem','springfem','');",
            "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));\nENDSEC;\nDATA;",
        ]
        return "\n".join([*head, *self._lines, "ENDSEC;\nEND-ISO-10303-21;\n"])

    def _units(self) -> str:
        mm = self._raw("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))")
        radian = self._raw("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))")
        steradian = self._raw("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())")
        tolerance = self._raw(
            f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE({real(_TOLERANCE)}),{mm},"
            "'distance_accuracy_value','')"
        )
        return self._raw(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({tolerance}))"
            f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({mm},{radian},{steradian}))REPRESENTATION_CONTEXT('',''))"
        )
