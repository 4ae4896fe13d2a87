"""Where the camera stands, so that the spring fills its view over the whole stroke."""

import numpy as np
import pyvista

from meshes.arrays import Floats
from springfem.viewer.solid import Solid

_ELEVATION = np.radians(28)
_AZIMUTH = np.radians(-52)  # into the quarter that is cut from a section, and by the first sector
_SPARE = 1.08


def look_at_whole(plotter: pyvista.Plotter, solid: Solid, margin: float = 0.0) -> None:
    """From above. `margin` is the fraction of the view that stays free at its foot."""
    plan = np.cos(_ELEVATION) * np.array([np.cos(_AZIMUTH), np.sin(_AZIMUTH)])
    _look(plotter, solid.reach(), np.r_[plan, np.sin(_ELEVATION)], margin, 0.0)


def look_at_part(plotter: pyvista.Plotter, solid: Solid) -> None:
    """Level, and across its slope: a cone shows its profile, and a wave its rise and fall."""
    _look(plotter, solid.reach(), solid.side, 0.0, 0.12)


def with_perspective(plotter: pyvista.Plotter) -> None:
    """The same view from where the usual angle shows as much, for a viewer that has no other."""
    camera = plotter.camera
    camera.parallel_projection = False
    distance = _SPARE * camera.parallel_scale / np.tan(np.radians(camera.view_angle / 2))
    camera.position = np.array(camera.focal_point) - distance * np.array(camera.direction)
    plotter.reset_camera_clipping_range()


def _look(plotter: pyvista.Plotter, points: Floats, back: Floats, foot: float, head: float) -> None:
    """`back` points to the camera. `foot` and `head` are the fractions of the view left free."""
    right = np.cross([0, 0, 1], back) / np.hypot(*back[:2])
    axes = np.array([right, np.cross(back, right), back])
    seen = points @ axes.T
    middle, size = (seen.min(axis=0) + seen.max(axis=0)) / 2, np.ptp(seen, axis=0)
    left, bottom, far_right, top = plotter.renderer.viewport
    width, height = np.multiply(plotter.window_size, (far_right - left, top - bottom))
    half = _SPARE * max(size[1] / (1 - foot - head), size[0] * height / width) / 2
    centre = (middle + np.array([0, (head - foot) * half, 0])) @ axes
    distance = 4 * size.max()
    plotter.camera_position = [centre + distance * back, centre, (0, 0, 1)]
    plotter.camera.parallel_projection = True
    plotter.camera.parallel_scale = half
    plotter.camera.clipping_range = distance / 4, 2 * distance
