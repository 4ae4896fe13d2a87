"""The checks of [[window]] and [impact], and what those tables and [housing] assume."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from springfem.core.curves import Floats
from springfem.core.findings import Finding, note, unchecked, warning
from springfem.core.messages import Message
from springfem.inputs.points import POINT_KEYS
from springfem.inputs.temperature import ROOM
from springfem.inputs.window import ForceWindow
from springfem.springs import impact
from springfem.springs.answers import Answers
from springfem.springs.delivered import (
    branch_force,
    catalogue_travel,
    delivered_force,
    solved_force,
    window_force,
)
from springfem.springs.duty import ASSEMBLED, IN_SERVICE, SETTLED
from springfem.springs.formula import formula_to
from springfem.springs.limits import Limit
from springfem.springs.response import Response
from springfem.springs.windows import require_at_assembly, window_span

_SAMPLES = 65  # of a window's span, besides the points that were solved
_STATES = {"As assembled.": ASSEMBLED, "In service.": IN_SERVICE, "After settling.": SETTLED}
_NEEDS_LINES = "The plates crush the spring there: a span up to flat needs lines."


def duty_limits(response: Response) -> list[Limit]:
    inputs = response.family.inputs
    limits = _housed_window if inputs.housing else _window
    found = [x for each in enumerate(inputs.window, 1) for x in limits(response, *each)]
    return found + _impact(response)


def _bounds(
    number: int, window: ForceWindow, against: Callable[[bool], Floats]
) -> Iterator[tuple[Limit, int]]:
    """Each with the index of its worst force. `against` is told whether the bound is a least."""
    for side, bound in ("min", window.min_force), ("max", window.max_force):
        if bound is not None:
            forces = against(side == "min")
            worst = int(forces.argmin() if side == "min" else forces.argmax())
            name, key = f"window_{number}_{side}_force_N", f"window.{side}_force"
            yield Limit(name, forces[worst], bound, key, least=side == "min"), worst


def _housed_window(response: Response, number: int, window: ForceWindow) -> Iterator[Limit]:
    """It holds in every state that the assembly goes through."""
    figures = response.figures or {}
    if ASSEMBLED[0] not in figures:  # the solve fell short
        return
    require_at_assembly(response.family, number, window, figures[ASSEMBLED[0]])
    states = {name: figures[key] for name, (_, key) in _STATES.items() if key in figures}
    family, service = (
        response.family.varied({"load.deflection": response.top}),
        figures[IN_SERVICE[0]],
    )
    way = np.linspace(figures.get(SETTLED[0], service), service, _SAMPLES)
    curve = response.fem or formula_to(family)
    settling = branch_force(family, curve, way[(way > way[0]) & (way < service)], unloading=True)
    forces, listed = np.r_[list(states.values()), settling], ""
    if response.fem and catalogue_travel(family) is not None:
        at = np.array(service)
        forces *= delivered_force(response, at) / branch_force(family, curve, at)
        listed = "In proportion to the catalogue's force."
    for limit, worst in _bounds(number, window, lambda _: forces):
        state = list(states)[worst] if worst < len(states) else "While it settles."
        yield replace(limit, is_nominal=bool(listed)).noting(state).noting(listed)


def _window(response: Response, number: int, window: ForceWindow) -> Iterator[Limit]:
    family, fem = response.family, response.fem
    low, high = window_span(family, number, window, response.top)
    at, strokes = np.linspace(low, high, _SAMPLES), window.unloading
    if fem:
        at = np.union1d(at, np.clip(fem.deflection, low, high))

    def forces(least: bool) -> Floats:
        return np.concatenate([window_force(response, at, each, least) for each in strokes])

    is_listed = catalogue_travel(family) is not None
    for limit, worst in _bounds(number, window, forces):
        unloading, place = strokes[worst // len(at)], at[worst % len(at)]
        way = "on the return stroke" if unloading else "on loading"
        limit = limit.noting(
            Message("At a deflection of {at_mm:.4g}, {way}.", at_mm=place, way=way)
        )
        if is_listed and fem:
            wording = "By the catalogue's force; finite elements give {force_N:,.0f}."
            own = solved_force(family, fem, place, unloading)
            limit = limit.noting(Message(wording, force_N=own))
        advice = _NEEDS_LINES if fem and family.is_solid(place) else ""
        yield replace(limit, advice=advice, is_nominal=is_listed)


def _impact(response: Response) -> list[Limit]:
    if not (table := response.family.inputs.impact):
        return []
    return [
        Limit(
            impact.CAPACITY,
            (response.figures or {}).get(impact.CAPACITY, np.nan),
            table.energy,
            "[impact]",
            least=True,
            note="The work from the preload to the load, short of solid, against the impact's.",
            advice="The mass is not stopped within the stroke of [load].",
        )
    ]


def duty_findings(answers: Answers) -> Iterator[Finding]:
    family = answers.family
    inputs, is_warm = family.inputs, family.load.temperature != ROOM
    if inputs.window and catalogue_travel(family) is not None:
        yield unchecked("catalogue_tolerance", "the standard's tolerance on the catalogue's force")
    if inputs.impact:
        yield note(
            "impact_is_static",
            "The impact follows the static curve. It leaves out gravity, the spring's own mass and "
            "the waves of stress within it.",
        )
    if inputs.housing:
        yield note(
            "assembled_cold",
            "The working points are those of assembly, at {room_C:g}. The force is that in "
            "service, and the curve and its stresses go to the further of the two.",
            room_C=ROOM,
        )
        if is_warm and inputs.housing.thermal_expansion is None:
            wording = "The housing does not grow with load.temperature: give {key}, per kelvin."
            yield warning("housing_not_warm", wording, key="housing.thermal_expansion")
    elif is_warm and any(family.stated.value(f"{x}.{keys[1]}") for x, keys in POINT_KEYS.items()):
        yield note(
            "height_held",
            "The height is held fixed at {at_C:g}. A real bolt or housing grows and gives: add "
            "[housing] for that.",
            at_C=family.load.temperature,
        )
