"""A window, with a slider for the stroke and buttons for the field."""

import time
from functools import partial

from springfem.viewer.colours import GREY, INK
from springfem.viewer.layout import Layout
from springfem.viewer.scene import Scene

_SIZE = 1120, 840
_BREATH_MS = 500
_BUTTON, _ROW = 20, 28  # pixels


def open_window(scene: Scene) -> None:
    """Returns when the user closes it."""
    layout = Layout(scene, _SIZE, on_screen=True)
    plotter, frames = layout.plotter, scene.frames

    def go_to(value: float) -> None:
        layout.show(frames[round(value)], layout.field)

    def colour_by(field: str) -> None:
        layout.show(layout.frame, field)

    if len(frames) > 1:
        slider = plotter.add_slider_widget(
            go_to,
            (0, len(frames) - 1),
            value=scene.first,
            title="stroke",
            pointa=(0.3, 0.09),
            pointb=(0.95, 0.09),
            color=INK,
            interaction_event="always",
            title_height=0.035,
            slider_width=0.04,
            tube_width=0.008,
        )
        slider.GetRepresentation().ShowSliderLabelOff()
        layout.set_font(slider.GetRepresentation().GetTitleProperty(), 16, GREY)
    for row, (field, scale) in enumerate(reversed(scene.scales.items())):
        height = 10 + row * _ROW
        plotter.add_radio_button_widget(
            partial(colour_by, field),
            "field",
            value=field == scene.field,
            position=(16, height),
            size=_BUTTON,
            border_size=3,
            color_on=INK,
            color_off="#d5dae1",
            background_color="white",
        )
        layout.set_font(plotter.add_text(scale.name, position=(24 + _BUTTON, height)).prop, 16)
    # VTK keeps Python's other threads waiting, but for while it calls back.
    assert plotter.iren is not None
    plotter.iren.add_observer("TimerEvent", lambda *_: time.sleep(0))
    plotter.iren.initialize()
    plotter.iren.create_timer(_BREATH_MS)
    plotter.show(title=f"springfem: {scene.title}")
