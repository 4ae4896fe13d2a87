"""Seeded valid designs of each family, over the ranges that makers sell and beyond."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

import springfem
from springfem.case import Case

Tables = dict[str, Any]
NITI = {
    "model": "superelastic",
    "youngs_modulus": 60e3,
    "transformation_strain": 0.07,
    "loading_start": 520,
    "loading_end": 600,
    "unloading_start": 300,
    "unloading_end": 200,
}


class Dice:
    def __init__(self, *seed: int) -> None:
        self._random = np.random.default_rng(seed)

    def between(self, low: float, high: float) -> float:
        return float(self._random.uniform(low, high))

    def spread(self, low: float, high: float) -> float:
        """Even in the logarithm."""
        return float(low * (high / low) ** self._random.random())

    def chance(self, share: float) -> bool:
        return bool(self._random.random() < share)

    def travel(self) -> float:
        """A share of the way to solid; one in six goes all the way to 98 %."""
        return min(self.between(0.2, 1.13), 0.98)

    def rubbing(self, share: float) -> Tables:
        if not self.chance(share):
            return {}
        return {"friction": self.between(0, 0.3), "unload": self.chance(0.5)}


def disc(dice: Dice) -> tuple[Tables, float]:
    outer = dice.spread(4, 1000)
    t = outer / dice.spread(8, 150)
    spring = {
        "outer_diameter": outer,
        "inner_diameter": outer / dice.between(1.25, 4),
        "thickness": t,
        "free_height": t * (1 + dice.spread(0.1, 3.5)),
    }
    if dice.chance(0.15):
        spring["reduced_thickness"] = t * dice.between(0.92, 0.97)
    if dice.chance(0.15):
        spring["edge_radius"] = t * dice.between(0.03, 0.3)
    if dice.chance(0.25):
        return {"spring": spring, "load": {"support": "lines"}}, dice.between(0.3, 2.1)
    stack = {"parallel": round(dice.between(1.5, 4.5))} if dice.chance(0.2) else {}
    return {"spring": spring, "load": dice.rubbing(0.5), "stack": stack}, dice.travel()


def wave(dice: Dice) -> tuple[Tables, float]:
    mean, waves = dice.spread(4, 1000), round(dice.spread(2, 30))
    width, half_wave = mean / dice.spread(5, 40), np.pi * mean / 2 / waves
    t = min(width / dice.spread(2.5, 25), half_wave / 6)
    spring = {
        "outer_diameter": mean + width,
        "inner_diameter": mean - width,
        "thickness": t,
        "free_height": t + min(t * dice.spread(0.5, 8), half_wave / 5),
        "waves": waves,
    }
    load = {"support": "lines"} if dice.chance(0.25) else dice.rubbing(0.4)
    return {"spring": spring, "load": load}, dice.travel()


def diaphragm(dice: Dice) -> tuple[Tables, float]:
    outer, fingers = dice.spread(4, 1000), round(dice.spread(6, 36))
    inner = outer * dice.between(0.68, 0.85)
    span, tip, sine = outer - inner, inner * dice.between(0.2, 0.45), np.sin(np.pi / fingers)
    t, length = span / dice.spread(10, 30), (inner - tip) / 2 * dice.between(0.15, 0.4)
    window = min(length, (inner - 2 * length) * sine) * dice.between(0.3, 0.7)
    spring = {
        "outer_diameter": outer,
        "inner_diameter": inner,
        "thickness": t,
        "cone_angle": float(np.degrees(np.arctan(2 * t * dice.between(0.6, 2.6) / span))),
        "outer_support_diameter": outer - span * dice.between(0, 0.12),
        "inner_support_diameter": inner + span * dice.between(0, 0.35),
        "bearing_diameter": tip * dice.between(1.05, 1.3),
        "fingers": fingers,
        "tip_diameter": tip,
        "slot_width": min(window, tip * sine) * dice.between(0.15, 0.5),
        "window_width": window,
        "window_length": length,
        "release": "push" if dice.chance(0.5) else "pull",
    }
    load = {"at": "bearing" if dice.chance(0.4) else "plate"}
    return {"spring": spring, "load": load}, dice.between(0.5, 1.6)


def clover(dice: Dice) -> tuple[Tables, float]:
    outer = dice.spread(4, 1000)
    span = outer * (1 - 1 / dice.between(1.8, 3.2)) / 2
    spring = {
        "outer_diameter": outer,
        "inner_diameter": outer - 2 * span,
        "thickness": outer / dice.spread(20, 70),
        "cone_height": span * dice.between(0.08, 0.28),
        "lobes": round(dice.between(2.3, 5.5)),
        "ribbon_width": span * dice.between(0.3, 0.7),
    }
    return {"spring": spring, "load": dice.rubbing(0.4)}, dice.travel()


def ring(dice: Dice) -> tuple[Tables, float]:
    contact, angle = dice.spread(4, 1000), dice.between(8, 30)
    walls = (
        contact / dice.spread(8, 40) * np.array([dice.between(0.7, 1.3), dice.between(0.7, 1.3)])
    )
    tables = {"outer_material": NITI} if dice.chance(0.25) else {}
    strain = dice.between(0.02, 0.06) if tables else dice.between(0.004, 0.014)
    spring = {
        "outer_diameter": contact + walls[1],
        "inner_diameter": contact - walls[0],
        "contact_diameter": contact,
        "ring_width": walls.mean() * dice.between(1.2, 4),
        "taper_angle": angle,
        "travel": contact * strain / 2 / np.tan(np.radians(angle)),
    }
    return tables | {"spring": spring, "load": dice.rubbing(0.9)}, dice.travel()


def gap_wave(dice: Dice) -> tuple[Tables, float]:
    """Single turns are sold with up to about a dozen waves. One in five has an overlap."""
    tables, travel = wave(dice)
    spring, waves = tables["spring"], round(dice.spread(2.3, 12))
    half_wave = np.pi * (spring["outer_diameter"] + spring["inner_diameter"]) / 4 / waves
    t = min(spring["thickness"], half_wave / 6)
    spring |= {"type": "wave", "waves": waves, "thickness": t}
    spring["free_height"] = t + min(t * dice.spread(0.5, 8), half_wave / 5)
    gap = {"ends": "gap", "gap": half_wave * dice.spread(0.03, 1.2)}
    spring |= {"ends": "overlap"} if dice.chance(0.2) else gap
    return {"spring": spring, "load": dice.rubbing(0.5)}, travel


def slotted(dice: Dice) -> tuple[Tables, float]:
    outer, slots = dice.spread(4, 1000), round(dice.spread(4, 36))
    inner, t = outer / dice.between(1.3, 3.5), outer / dice.spread(25, 120)
    spring = {
        "outer_diameter": outer,
        "inner_diameter": inner,
        "thickness": t,
        "free_height": t * (1 + dice.spread(0.5, 5)),
        "root_diameter": inner + (outer - inner) * dice.between(0.1, 0.75),
        "slots": slots,
        "slot_width": np.pi * inner / slots * dice.between(0.08, 0.7),
    }
    return {"spring": spring, "load": dice.rubbing(0.5)}, dice.travel()


FAMILIES: dict[str, Callable[[Dice], tuple[Tables, float]]] = {
    each.__name__: each for each in (disc, wave, diaphragm, clover, ring, gap_wave, slotted)
}


def design(family: str, number: int) -> Case:
    """Draws again until the case's own checks take it."""
    dice = Dice(list(FAMILIES).index(family), number)
    while True:
        tables, travel = FAMILIES[family](dice)
        tables["spring"].setdefault("type", family)
        with suppress(springfem.InputError):
            case = Case.from_dict(tables | {"load": tables["load"] | {"force": 1}})
            return case.replace({"load.deflection": float(travel * case.family.solid_deflection())})
