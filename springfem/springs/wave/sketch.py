"""A wave spring in plan, and its waves unrolled."""

import numpy as np

from springfem.springs.views import Callout, Span, View, circle, diameters
from springfem.springs.wave.dimensions import Wave

_MOST_TURNS = 12  # more would be too small to see


def wave_views(wave: Wave) -> list[View]:
    return [_plan(wave), _unrolled(wave)]


def _plan(wave: Wave) -> View:
    radii = np.array([wave.inner_diameter, wave.outer_diameter]) / 2
    crests = np.exp(2j * np.pi * (np.arange(np.ceil(wave.waves)) / wave.waves + 0.25))
    outline = [circle(wave.outer_diameter), circle(wave.inner_diameter)]
    callouts = [Callout("waves", radii.mean() * crests[-1 if wave.is_split else 0], wave.waves, "")]
    if wave.is_split:
        half = (wave.gap or 0.0) / wave.mean_diameter
        ends, crests = (np.pi / 2 + half, 5 * np.pi / 2 - half), crests[1:]
        outline = [np.r_[circle(2 * radii[1], *ends), circle(2 * radii[0], *ends)[::-1]]]
        callouts += [Callout("gap", 1j * radii.mean(), wave.gap)] if wave.gap else []
    return View(
        "Plan, with the overlap as a cut" if wave.ends == "overlap" else "Plan",
        [outline],
        widths=diameters(wave, "inner_diameter", "outer_diameter"),
        callouts=callouts,
        guides=[radii * crest for crest in crests],
    )


def _unrolled(wave: Wave) -> View:
    t, turns, nested = wave.thickness, min(wave.turns, _MOST_TURNS), wave.winding == "nested"
    pitch = t if nested else wave.turn_height
    length = wave.wave_length
    x, swing = np.linspace(-length / 2, length / 2, 61), (wave.turn_height - t) / 2
    parts = []
    for k in range(turns):
        sign = 1 if nested else (-1) ** (turns - 1 - k)
        middle = x + 1j * (k * pitch + sign * swing * np.cos(2 * np.pi * x / length))
        along = np.gradient(middle)
        half = 0.5j * t * along / np.abs(along)
        parts.append([np.r_[middle + half, (middle - half)[::-1]]])
    foot, top = length / 2 - 0.5j * wave.turn_height, 1j * ((turns - 1) * pitch + swing + t / 2)
    callouts = [Callout("thickness", top, t)]
    if wave.turns > 1:
        callouts.append(Callout("turns", parts[-1][0][45], wave.turns, ""))
    title, heights = "One wave, unrolled at the mean diameter", [Span("free_height", foot, top)]
    if turns < wave.turns:
        title, heights = f"One wave of {turns} turns, unrolled", []
        callouts.append(Callout("free_height", parts[-1][0][60], wave.free_height))
    return View(title, parts, heights=heights, callouts=callouts)
