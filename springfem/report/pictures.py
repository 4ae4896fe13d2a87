"""Pictures of the deformed spring, coloured by stress."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.tri import Triangulation

from meshes.surface import QUAD_TRIANGLES, Surface, whole_surface
from springfem.core.curves import Floats
from springfem.core.fields import Fields
from springfem.core.units import System
from springfem.report.plots import label_axes, new_axes
from springfem.report.summary import label

_RENDER_SECONDS = 90
_OUTLINE = [0, 4, 1, 5, 2, 6, 3, 7]


def spring_picture(fields: Fields, peak: float, system: System) -> bytes | Axes:
    """The whole spring. The colours end at `peak`, so that a support's spike does not set them."""
    title, factor = label("von_Mises_stress_MPa", system)
    surface = whole_surface(fields.mesh, fields.mesh.points + fields.displacement, fields.sectors)
    values, top = fields.data["von_mises_MPa"][surface.source] * factor, peak * factor or 1.0
    return _rendered(surface, values, top, title) or _painted(surface, values, top, title)


def _rendered(surface: Surface, values: Floats, top: float, title: str) -> bytes | None:
    script = Path(__file__).with_name("render.py")
    try:
        with tempfile.TemporaryDirectory() as folder:
            source, target = Path(folder, "surface.npz"), Path(folder, "picture.png")
            shape = {"points": surface.points, "triangles": surface.triangles}
            np.savez(source, values=values, limits=[0, top], title=title, **shape)  # type: ignore[arg-type]
            subprocess.run(
                [sys.executable, "-P", script, source, target],
                cwd=folder,
                env={"MPLCONFIGDIR": folder} | os.environ,
                capture_output=True,
                timeout=_RENDER_SECONDS,
                check=True,
            )
            return target.read_bytes()
    except (OSError, subprocess.SubprocessError):
        return None


def _painted(surface: Surface, values: Floats, top: float, title: str) -> Axes:
    """Without OpenGL: the triangles that face us, from the farthest to the nearest."""
    towards = np.array([0.0, -np.cos(0.55), np.sin(0.55)])
    view = np.array([[1.0, 0, 0], np.cross(towards, [1.0, 0, 0]), towards])
    corners = (surface.points @ view.T)[surface.triangles]
    facing = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2] > 0
    order = np.flatnonzero(facing)[corners[facing, :, 2].mean(axis=1).argsort()]
    colours = values[surface.triangles[order]].mean(axis=1)
    ax = new_axes(9, 5.3)
    paint = PolyCollection(list(corners[order, :, :2]), array=colours, cmap="turbo", clim=(0, top))
    paint.set(edgecolor="face", linewidth=0.3)
    ax.add_collection(paint)
    ax.autoscale()
    ax.set_aspect("equal")
    ax.set_axis_off()
    ax.figure.colorbar(paint, label=title, location="bottom", shrink=0.6)
    return ax


def section_picture(fields: Fields, system: System) -> Axes:
    """An axisymmetric section's hoop stress, on its deformed mesh over the unloaded one."""
    free, cells = fields.mesh.points, fields.mesh.cells[0].data
    ax = new_axes(9, float(np.clip(8 * np.ptp(free[:, 1]) / np.ptp(free[:, 0]) + 1.3, 2.4, 6)))
    length, _ = label_axes(ax, "radius_mm", "height_mm", system)
    title, factor = label("hoop_stress_MPa", system)
    points, hoop = (free + fields.displacement) * length, fields.data["hoop_stress_MPa"] * factor
    top = np.percentile(np.abs(hoop), 99) or 1.0
    ax.add_collection(PolyCollection(list(free[cells[:, _OUTLINE]] * length), color="0.9"))
    triangles = cells[:, QUAD_TRIANGLES].reshape(-1, 3)
    paint = ax.tripcolor(
        Triangulation(points[:, 0], points[:, 1], triangles),
        hoop,
        shading="gouraud",
        cmap="coolwarm",
        vmin=-top,
        vmax=top,
    )
    outlines = list(points[cells[:, _OUTLINE]])
    ax.add_collection(PolyCollection(outlines, facecolor="none", edgecolor="0.2", linewidth=0.3))
    ax.set_aspect("equal")
    ax.grid(False)
    ax.figure.colorbar(paint, label=title, shrink=0.8)
    return ax
