"""The process that draws: it tries OpenGL, takes a scene from its input, and shows or writes it."""

import os
import pickle
import sys
import threading
from pathlib import Path

import numpy as np
import pyvista
from numpy.typing import NDArray
from PIL import Image

from springfem.viewer.layout import Layout
from springfem.viewer.page import write_page
from springfem.viewer.painter import LOADED, READY
from springfem.viewer.scene import Scene
from springfem.viewer.window import open_window

_PICTURE, _ANIMATION = (1200, 900), (800, 600)
_STROKE_MS, _PAUSE_MS, _SHORTEST_MS = 2000, 900, 60  # the whole, its turning points, and a frame


def _image(plotter: pyvista.Plotter) -> NDArray[np.uint8]:
    plotter.render()
    return np.asarray(plotter.screenshot(return_img=True))


def write_picture(scene: Scene, file: Path) -> None:
    Image.fromarray(_image(Layout(scene, _PICTURE).plotter)).save(file, "PNG")


def write_animation(scene: Scene, file: Path) -> None:
    """With one palette, so that what stands still neither flickers nor is stored again."""
    layout, images = Layout(scene, _ANIMATION), []
    for frame in scene.frames:
        layout.show(frame, scene.field)
        images.append(_image(layout.plotter))
    strip = Image.fromarray(np.vstack(images)).quantize(255, Image.Quantize.MAXCOVERAGE)
    width, height = _ANIMATION
    first, *rest = (
        strip.crop((0, k * height, width, (k + 1) * height)) for k in range(len(images))
    )
    durations = [max(_SHORTEST_MS, _STROKE_MS // len(images))] * len(images)
    durations[scene.first] = durations[-1] = _PAUSE_MS
    first.save(file, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)


_WRITERS = {".png": write_picture, ".gif": write_animation, ".html": write_page}


def _say(line: bytes) -> None:
    sys.stdout.buffer.write(line)
    sys.stdout.flush()


def _end_with_the_command() -> None:
    """Our input closes when it ends, even if it was killed."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def main() -> None:
    _say(LOADED)
    trial = pyvista.Plotter(off_screen=True, window_size=[8, 8])
    trial.background_color = pyvista.Color("red")
    if tuple(_image(trial)[0, 0]) != (255, 0, 0):
        sys.exit("OpenGL draws nothing.")
    trial.close()
    _say(READY)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # nobody reads any more from that pipe
    scene, file = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_the_command, daemon=True).start()
    if file is None:
        open_window(scene)
    else:
        _WRITERS[file.suffix.lower()](scene, file)


if __name__ == "__main__":
    main()
