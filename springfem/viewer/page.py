"""A page on which the spring turns: pyvista's export, with our words, and asking for nothing."""

import re
from pathlib import Path

import jinja2
import numpy as np
import pyvista

from springfem.viewer.camera import look_at_whole, with_perspective
from springfem.viewer.colours import GREY, INK, MARK, band_colours, band_labels, lookup_table
from springfem.viewer.scene import Scene
from springfem.viewer.solid import Solid

_ICON = re.compile(r"https://kitware\.github\.io/[^\"'`]*favicon[^\"'`]*")  # which it would fetch
_TITLE = re.compile(r"<title>.*?</title>")
_MARK = 0.012  # its radius, of the spring's size
_WINDOW = 1000, 800  # the camera then suits any window that is as wide for its height


def write_page(scene: Scene, file: Path) -> None:
    frame, scale = scene.frames[scene.first], scene.scales[scene.field]
    plotter, solid = (
        pyvista.Plotter(off_screen=True, window_size=list(_WINDOW)),
        Solid(scene, False),
    )
    solid.move(frame, scene.field)
    solid.add_to(plotter, lookup_table(scale))
    if solid.peak is not None:
        radius = _MARK * np.ptp(scene.whole.points, axis=0).max()
        plotter.add_mesh(pyvista.Sphere(radius=radius, center=solid.peak), color=MARK, ambient=0.5)
    look_at_whole(plotter, solid)
    with_perspective(plotter)
    viewer = _ICON.sub("data:,", plotter.trame.export_html(None).read())
    templates = jinja2.Environment(loader=jinja2.PackageLoader(__package__), autoescape=True)
    words = {"scene": scene, "frame": frame, "scale": scale, "ink": INK, "grey": GREY, "mark": MARK}
    words |= {"colours": band_colours(scale), "labels": band_labels(scale)}
    head, overlay = (
        templates.get_template(name).render(words) for name in ("head.html", "body.html")
    )
    start, body, rest = _TITLE.sub(lambda _: head, viewer, count=1).partition("<body>")
    file.write_text(f"{start}{body}{overlay}{rest}", encoding="utf-8")
