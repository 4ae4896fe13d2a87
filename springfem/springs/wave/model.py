"""The finite-element set-up of one turn: half a wave if it is closed, else half the ring."""

import numpy as np

from fem import State
from meshes.wave import half_ring, half_wave
from springfem.core.curves import Floats
from springfem.springs.model_setup import ModelSetup, Probe, hoop_stress
from springfem.springs.wave.dimensions import Wave
from springfem.springs.wave.handbook import DIAMETER_GROWTH, GAP_GROWTH

_HALVINGS = 50  # of the search for a circle's centre: to round-off


def closed_setup(wave: Wave, level: int, layers: int, on_lines: bool, graded: bool) -> ModelSetup:
    sizes = wave.outer_diameter, wave.inner_diameter, wave.thickness, wave.turn_height
    mesh = half_wave(*sizes, wave.waves, level, layers, on_lines, graded)
    under_crest = np.intersect1d(mesh.point_sets["bottom"], mesh.point_sets["mirror_start"])
    return ModelSetup(
        mesh,
        sectors=round(2 * wave.waves),
        clearance=wave.thickness / 2,
        lines=("trough", "crest") if on_lines else None,
        probes={"bending": Probe(lambda state: hoop_stress(state, mesh.points, under_crest).max())},
    )


def split_setup(wave: Wave, level: int, layers: int) -> ModelSetup:
    """Its waves differ, so the bending stress is the highest on either face."""
    sizes = wave.outer_diameter, wave.inner_diameter, wave.thickness, wave.free_height
    mesh = half_ring(*sizes, round(wave.waves), wave.gap or 0.0, level, layers)
    points, sets = mesh.points, mesh.point_sets
    faces, rim, end = np.r_[sets["bottom"], sets["top"]], sets["rim"], sets["end"]
    unloaded = enclosing_diameter(points[rim])

    def diameter_growth(state: State) -> float:
        return enclosing_diameter(points[rim] + state.displacement[rim]) - unloaded

    gauges = {DIAMETER_GROWTH: diameter_growth}
    if wave.ends == "gap":
        gauges[GAP_GROWTH] = lambda state: 2 * state.displacement[end, 1].min()
    return ModelSetup(
        mesh,
        sectors=2,
        clearance=wave.thickness / 2,
        probes={"bending": Probe(lambda state: hoop_stress(state, points, faces).max())},
        gauges=gauges,
        anchor="anchor",
    )


def enclosing_diameter(half: Floats) -> float:
    """Of the smallest bore that takes these points and their mirror images in y = 0."""
    x, y = half[:, 0], half[:, 1]
    low, high = x.min(), x.max()
    for _ in range(_HALVINGS):  # the centre moves towards the furthest point
        centre = (low + high) / 2
        radii = np.hypot(x - centre, y)
        low, high = (centre, high) if x[radii.argmax()] > centre else (low, centre)
    return 2 * float(radii.max())
