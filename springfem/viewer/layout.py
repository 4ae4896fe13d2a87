"""A scene in a pyvista plotter: the whole spring, the solved part from the side, and the curve."""

from pathlib import Path

import matplotlib
import numpy as np
import pyvista
from matplotlib.ticker import MaxNLocator
from vtkmodules.vtkCommonCore import VTK_FONT_FILE
from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor
from vtkmodules.vtkRenderingCore import vtkCoordinate, vtkTextProperty, vtkTextRenderer

from springfem.viewer.camera import look_at_part, look_at_whole
from springfem.viewer.colours import GREY, INK, MARK, band_labels, lookup_table
from springfem.viewer.scene import Frame, Scene
from springfem.viewer.solid import Solid

_FONT = str(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))  # has many scripts
_FULL_HEIGHT = 900  # pixels of a picture whose text has the sizes that are given here
_WHOLE, _PART, _CURVE, _HEAD, _BAR = range(5)
# Left, bottom, right and top of each of these views, as fractions of the picture.
_VIEWS = (
    (0, 0.29, 0.85, 0.87),
    (0, 0, 0.62, 0.29),
    (0.62, 0, 1, 0.29),
    (0, 0.87, 1, 1),
    (0.85, 0.29, 1, 0.87),
)
_CONTROLS = 0.14  # of the whole's view: kept free at its foot in a window


class Layout:
    """`show` puts any frame and field into it."""

    def __init__(self, scene: Scene, size: tuple[int, int], on_screen: bool = False) -> None:
        self.scene, self._zoom = scene, size[1] / _FULL_HEIGHT
        self.frame, self.field = scene.frames[scene.first], scene.field
        self.plotter = plotter = pyvista.Plotter(
            off_screen=not on_screen, shape=(1, len(_VIEWS)), border=False, window_size=list(size)
        )
        # Or text between dollar signs would be set as a formula.
        vtkTextRenderer.GetInstance().SetDefaultBackend(vtkTextRenderer.FreeType)
        for renderer, corners in zip(plotter.renderers, _VIEWS, strict=True):
            renderer.viewport = corners
        self._solids = [Solid(scene, is_part=False), Solid(scene, is_part=True)]
        self._skins: list[pyvista.Actor] = []
        for view, solid in zip((_WHOLE, _PART), self._solids, strict=True):
            plotter.subplot(0, view)
            solid.move(self.frame, self.field)
            self._skins.append(solid.add_to(plotter, lookup_table(scene.scales[self.field])))
        self._marks = [self._add_mark(view) for view in (_WHOLE, _PART)]
        self._label = self._add_label()
        self._caption = self._add_words()
        self._bar, self._bar_title = self._add_bar(), self._text(_BAR, "", (0.0, 0.9), 18)
        self._dot = self._add_curve()
        plotter.subplot(0, _PART)
        look_at_part(plotter, self._solids[1])
        plotter.subplot(0, _WHOLE)
        look_at_whole(plotter, self._solids[0], _CONTROLS if on_screen else 0.0)
        self.show(self.frame, self.field)

    def show(self, frame: Frame, field: str) -> None:
        self.frame, self.field = frame, field
        scale, curve = self.scene.scales[field], self.scene.curve
        colours = lookup_table(scale)
        edges = np.linspace(scale.low, scale.high, scale.bands + 1).tolist()
        colours.annotations = dict(zip(edges, band_labels(scale), strict=True))
        self._bar.SetLookupTable(colours)
        self._bar_title.input = f"{scale.name}\n({scale.unit})"
        for solid, skin, marks in zip(self._solids, self._skins, self._marks, strict=True):
            solid.move(frame, field)
            skin.mapper.lookup_table = colours
            skin.mapper.scalar_range = scale.low, scale.high
            for mark in [*marks, self._label] if solid is self._solids[0] else marks:
                mark.SetVisibility(solid.peak is not None)
                if solid.peak is not None:
                    mark.GetPositionCoordinate().GetReferenceCoordinate().SetValue(*solid.peak)
        if (peak := self._solids[0].peak) is not None:  # its label stays within the view
            camera = self.plotter.renderers[_WHOLE].camera
            is_right = peak @ np.cross(camera.direction, camera.up) > 0
            self._label.prop.justification_horizontal = "right" if is_right else "left"
        self._label.input, self._caption.input = f" {frame.peak_label} ", frame.caption
        self._dot.update([curve.x[frame.point]], [curve.y[frame.point]])

    def set_font(self, font: vtkTextProperty, size: int, colour: str = INK) -> None:
        font.SetFontFamily(VTK_FONT_FILE)
        font.SetFontFile(_FONT)
        font.SetFontSize(round(size * self._zoom))
        font.SetColor(pyvista.Color(colour).float_rgb)
        font.SetBold(False)
        font.SetShadow(False)

    def _text(
        self, view: int, words: str, at: tuple[float, float], size: int, colour: str = INK
    ) -> pyvista.Text:
        """`at` is its lower left corner, in fractions of that view."""
        actor = pyvista.Text(words)
        actor.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
        actor.position = at
        self.set_font(actor.prop, size, colour)
        self.plotter.renderers[view].AddActor(actor)
        return actor

    def _pinned(self, view: int, words: str, rise: int, size: int, colour: str) -> pyvista.Text:
        """Text that is centred so many pixels over a point of the spring, and is never hidden."""
        actor, point = (
            self._text(view, words, (0, rise * self._zoom), size, colour),
            vtkCoordinate(),
        )
        point.SetCoordinateSystemToWorld()
        actor.GetPositionCoordinate().SetCoordinateSystemToViewport()
        actor.GetPositionCoordinate().SetReferenceCoordinate(point)
        actor.prop.justification_horizontal = actor.prop.justification_vertical = "center"
        return actor

    def _add_mark(self, view: int) -> list[pyvista.Text]:
        return [self._pinned(view, "\u25cf", 0, *each) for each in ((24, "white"), (17, MARK))]

    def _add_label(self) -> pyvista.Text:
        label = self._pinned(_WHOLE, "", 30, 18, INK)
        label.prop.background_color, label.prop.background_opacity = "white", 0.9
        label.prop.show_frame, label.prop.frame_color = True, MARK
        return label

    def _add_words(self) -> pyvista.Text:
        """Returns the caption."""
        scene = self.scene
        self._text(_HEAD, scene.title, (0.015, 0.62), 28)
        self._text(_HEAD, " ".join(scene.notes), (0.015, 0.04), 15, GREY)
        part = "The section, axis to the left" if scene.is_section else "The solved part, side on"
        self._text(_PART, part, (0.024, 0.9), 15, GREY)
        return self._text(_HEAD, "", (0.015, 0.29), 23)

    def _add_bar(self) -> vtkScalarBarActor:
        bar = vtkScalarBarActor()
        bar.SetPosition(0.0, 0.04)
        bar.SetPosition2(0.25, 0.81)
        bar.SetBarRatio(0.7)
        bar.SetDrawTickLabels(False)
        bar.SetTextPositionToPrecedeScalarBar()  # which puts the annotations after it
        bar.SetUnconstrainedFontSize(True)
        bar.SetFixedAnnotationLeaderLineColor(True)
        bar.SetAnnotationLeaderPadding(5)
        self.set_font(bar.GetAnnotationTextProperty(), 17)
        self.plotter.renderers[_BAR].AddActor(bar)
        return bar

    def _add_curve(self) -> pyvista.plotting.charts.ScatterPlot2D:
        """Returns the dot that marks the frame's point."""
        curve = self.scene.curve
        self._text(_CURVE, curve.title, (0.04, 0.9), 15, GREY)
        chart = pyvista.Chart2D(size=(0.98, 0.88), x_label="", y_label="")
        chart.border_style = None
        chart.line(curve.x, curve.y, color=INK, width=2 * self._zoom)
        dot = chart.scatter([0.0], [0.0], color=INK, size=round(13 * self._zoom))
        for axis, values in (chart.x_axis, curve.x), (chart.y_axis, curve.y):
            low, high = min(values.min(), 0.0), values.max() or 1.0
            ticks = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(low, high)
            axis.range = low - 0.04 * (high - low), high + 0.06 * (high - low)
            axis.tick_locations = ticks = [
                at for at in ticks if axis.range[0] <= at <= axis.range[1]
            ]
            axis.tick_labels = [f"{round(at, 12):z,.6g}" for at in ticks]
            self.set_font(axis.GetLabelProperties(), 15)
        self.plotter.renderers[_CURVE].add_chart(chart)
        return dot
