"""Some of the spring in a renderer: its coloured skin, unloaded outline and supports."""

import numpy as np
import pyvista

from meshes.arrays import Floats, Ints
from springfem.viewer.colours import GREY, STEEL
from springfem.viewer.scene import Frame, Scene
from springfem.viewer.skin import HALF_SIDES, Skin, outer_faces

_OVERHANG = 0.05  # of the spring's radius, by which a plate is wider
_WIRE = 0.006  # the radius of a line support, of the size of what is shown
_PLATE = 0.012  # the same for the thickness of a plate that is seen from the side, and for a wire
_OUTLINE_OPACITY = 0.55  # or that of many fingers or turns would hide them
_PLATE_OPACITIES = 0.16, 0.05  # of the lower and the upper, which must not hide the spring


def _bricks(scene: Scene, is_part: bool) -> Ints:
    """Of a whole body of revolution, a quarter is left out so that its section shows."""
    bricks = scene.whole.bricks
    if is_part:
        return bricks[: scene.solved_cells]
    x, y, _ = scene.whole.points[bricks[:, [0, 6]]].mean(axis=1).T
    return bricks[(x < 0) | (y > 0)] if scene.is_section else bricks


class Solid:
    """The whole spring; or if `is_part`, what was solved, to be seen from its `side`."""

    def __init__(self, scene: Scene, is_part: bool) -> None:
        self._scene, self._is_part = scene, is_part
        bricks, points = _bricks(scene, is_part), scene.whole.points
        faces = outer_faces(bricks)
        if is_part and scene.is_section:
            faces = faces[(points[faces, 1] == 0).all(axis=1)]
        self._skin, self._nodes = Skin(points, faces), np.unique(bricks)
        self._source, self._unloaded = scene.whole.source, points[self._skin.nodes]
        self._size = float(np.ptp(self._unloaded, axis=0).max())
        self._stacked = 1 if is_part else scene.stacked
        self._lines = self._support_lines(faces, *scene.lines) if scene.lines else []
        self._has_clear_plates = not (self._lines or is_part)
        self._supports = [pyvista.PolyData(), pyvista.PolyData()]  # the lower and the upper
        self._rims = pyvista.PolyData()  # of clear plates
        self.peak: Floats | None = None  # where it is now

    @property
    def side(self) -> Floats:
        """The level direction across the slope, towards the viewer."""
        if self._scene.is_section:
            return np.array([0.0, -1.0, 0.0])
        centre = self._unloaded.mean(axis=0)
        offsets = self._unloaded - centre
        x, y = np.linalg.lstsq(offsets[:, :2], offsets[:, 2])[0]
        angle = np.arctan2(y, x) + np.pi / 2
        across = np.array([np.cos(angle), np.sin(angle), 0.0])
        # From outside; and of a cone, with the axis to the left.
        return across * np.copysign(1.0, across @ (centre + np.cross(centre, [0, 0, 1])))

    def reach(self) -> Floats:
        """Points that bound all that is drawn, unloaded and where it has gone furthest."""
        furthest = max(self._scene.frames, key=lambda frame: frame.support_travel)
        moved = self._scene.moved(furthest)
        supports = self._supports_at(self._scene.whole.points, 0.0)
        supports += self._supports_at(moved, furthest.support_travel)
        shapes = self._unloaded, moved[self._skin.nodes], *(each.points for each in supports)
        return np.vstack(shapes)

    def add_to(self, plotter: pyvista.Plotter, colours: pyvista.LookupTable) -> pyvista.Actor:
        """After a first `move`. Returns the skin's actor."""
        ambient = 0.92 if self._is_part else 0.45  # so that the colours are those of the bar
        diffuse = 1.05 - ambient
        skin = plotter.add_mesh(
            self._skin.surface, scalars="value", cmap=colours, show_scalar_bar=False
        )
        skin.prop.interpolation, skin.prop.ambient, skin.prop.diffuse = "phong", ambient, diffuse
        ahead = self.side * self._size if self._is_part else np.zeros(3)  # of the skin
        outline = self._skin.outline.translate(ahead)
        opacity = 1.0 if self._is_part else _OUTLINE_OPACITY
        plotter.add_mesh(outline, color=GREY, opacity=opacity, line_width=1.2, lighting=False)
        opacities = _PLATE_OPACITIES if self._has_clear_plates else (1.0, 1.0)
        for support, opacity in zip(self._supports, opacities, strict=True):
            plotter.add_mesh(
                support, color=STEEL, opacity=opacity, ambient=ambient, diffuse=diffuse
            )
        if self._has_clear_plates:
            plotter.add_mesh(self._rims, color=STEEL, line_width=2.5, lighting=False)
        return skin

    def move(self, frame: Frame, field: str) -> None:
        moved, nodes = self._scene.moved(frame), self._skin.nodes
        self._skin.move(moved[nodes], frame.values[field][self._source[nodes]])
        self.peak = None if frame.peak_node is None else moved[self._point_of(frame.peak_node)]
        shapes = self._supports_at(moved, frame.support_travel)
        for support, shape in zip(self._supports, shapes, strict=True):
            support.copy_from(shape)
        if self._has_clear_plates:
            self._rims.copy_from(pyvista.merge(shapes).extract_all_edges())

    def _point_of(self, node: int) -> int:
        """The whole's point for a node that was solved: in the highest copy that is upright."""
        whole, points = self._scene.whole, self._nodes[self._source[self._nodes] == node]
        copies = whole.copy[points]
        return int(points[(copies * whole.signs[copies]).argmax()])

    def _support_lines(self, faces: Ints, held: str, pushed: str) -> list[tuple[Ints, Ints]]:
        """The points of the lower and the upper line, and the pairs of them that edges join."""
        whole, nodes, lines = self._scene.whole, self._skin.nodes, []
        upper = pushed if self._stacked % 2 else held  # the highest copy may be mirrored
        pairs = faces[:, HALF_SIDES].reshape(-1, 2)
        for name, copy in (held, 0), (upper, whole.copy[nodes].max()):
            is_on = np.isin(whole.node, whole.ring.mesh.point_sets[name]) & (whole.copy == copy)
            joined = np.unique(np.sort(pairs[is_on[pairs].all(axis=1)]), axis=0)
            points = nodes[is_on[nodes]]
            lines.append((points, np.searchsorted(points, joined)))
        return lines

    def _supports_at(self, points: Floats, travel: float) -> list[pyvista.PolyData]:
        return self._wires(points) if self._lines else self._plates(travel)

    def _wires(self, moved: Floats) -> list[pyvista.PolyData]:
        """Each lies against its line. One that bears on single points is balls."""
        radius, wires = (_PLATE if self._is_part else _WIRE) * self._size, []
        for (points, pairs), side in zip(self._lines, (-1, 1), strict=True):
            centres = moved[points] + [0, 0, side * radius]
            if len(pairs):
                line = pyvista.PolyData(centres, lines=np.insert(pairs, 0, 2, axis=1).ravel())
                wires.append(line.strip(join=True).tube(radius=radius, n_sides=16))
            else:
                ball = pyvista.Sphere(radius=radius)
                wires.append(pyvista.PolyData(centres).glyph(orient=False, scale=False, geom=ball))
        return wires

    def _plates(self, travel: float) -> list[pyvista.PolyData]:
        low, high = self._unloaded.min(axis=0), self._unloaded.max(axis=0)
        floor, ceiling = low[2], high[2] - self._stacked * travel
        if self._is_part:
            spare, thickness = _OVERHANG * self._size, _PLATE * self._size
            plan = low[0] - spare, high[0] + spare, low[1] - spare, high[1] + spare
            spans = (floor - thickness, floor), (ceiling, ceiling + thickness)
            return [pyvista.Box((*plan, *span)) for span in spans]
        radius = (1 + _OVERHANG) * np.hypot(*self._unloaded[:, :2].T).max()
        return [
            pyvista.Circle(radius=radius, resolution=120).translate((0, 0, z))
            for z in (floor, ceiling)
        ]
