"""The limits that [service] states, and the figures that it asks for."""

from typing import Any

import numpy as np

from analytic import vibration
from springfem.checks.verdicts import Check, number, verdict
from springfem.springs.limits import Limit
from springfem.springs.response import NO_STRESS, Response
from springfem.springs.rules import Rules

_DAMPING_RATIO = 0.02  # assumed: the low end of what is typical of metal springs
_SHOWN_FOR = {  # keys that ask for a limit's figure, without the limit
    "min_frequency": ("moving_mass",),
    "max_relaxation": ("duration",),
    "max_mass": ("price_per_kg",),
    "max_cost": ("price_per_kg", "price_per_piece"),
}


def stated_limits(response: Response, rules: Rules) -> list[Limit]:
    """Every one but the life. A figure that is asked for without a limit is among them."""
    service, duty = response.service, rules.duty(response)
    no_stress = "" if response.stress else NO_STRESS
    rows = [
        ("max_stress", "peak_stress_MPa", lambda: duty.peak_stress),
        ("max_tensile_stress", "tensile_stress_MPa", lambda: duty.tensile_stress),
        ("max_height", "height_mm", lambda: rules.height),
        ("min_travel", "travel_mm", lambda: rules.nominal_travel),
        ("max_outer_diameter", "outer_diameter_mm", lambda: rules.outer_diameter),
        ("min_inner_diameter", "inner_diameter_mm", lambda: rules.bore),
        ("min_energy", "energy_J", lambda: duty.energy(lost=False)),
        ("min_energy_lost", "energy_lost_J", lambda: duty.energy(lost=True)),
        ("min_frequency", "natural_frequency_Hz", lambda: _frequency(response, duty.least_rate)),
        ("max_relaxation", "relaxation_share", lambda: service.relaxation),
        ("max_mass", "mass_kg", response.family.mass),
        ("max_cost", "cost", lambda: cost(rules)),
    ]
    return [
        Limit(
            name,
            value(),
            getattr(service, key),
            key=f"service.{key}" * (key in service.given),
            least=key.startswith("min"),
            note=no_stress * key.endswith("stress"),
        )
        for key, name, value in rows
        if service.given.keys() & {key, *_SHOWN_FOR.get(key, ())}
    ]


def cost(rules: Rules) -> Any:
    """Of one whole spring or stack, in the currency of the prices. None without a price."""
    service = rules.family.inputs.service
    if service is None or not (service.price_per_kg or service.price_per_piece):
        return None
    by_mass = service.price_per_kg * rules.family.mass() if service.price_per_kg else 0.0
    return by_mass + (service.price_per_piece or 0.0) * rules.pieces


def _moving_mass(response: Response) -> Any:
    """A third of a spring's own mass moves with its end (Rayleigh)."""
    own = response.family.mass()
    return (response.service.moving_mass or 0.0) + (0.0 if own is None else own / 3)


def _frequency(response: Response, rate: Any) -> Any:
    return vibration.natural_frequency(rate, _moving_mass(response))


def further_figures(response: Response, rules: Rules) -> list[Check]:
    service, figures = response.service, {}
    if service.duration:
        figures["relaxed_force_N"] = response.force[-1] * (1 - service.relaxation)
    if service.quantity:
        figures["cost_of_quantity"] = service.quantity * cost(rules)
    checks = [Check(name, number(value), None, "info") for name, value in figures.items()]
    if service.moving_mass is None:
        return checks
    return _vibration(response, rules.duty(response).least_rate) + checks


def _vibration(response: Response, rate: Any) -> list[Check]:
    service, natural = response.service, _frequency(response, rate)
    if not natural:
        note = (
            "The force falls there, so a mass has no natural frequency: the spring snaps through."
        )
        return [Check("least_rate_N_per_mm", number(rate), 0.0, "warn", note)]
    damping = service.damping_ratio or _DAMPING_RATIO
    note = "" if service.damping_ratio else f"With service.damping_ratio assumed as {damping:g}."
    figures = {"damped_frequency_Hz": natural * np.sqrt(1 - damping**2)}
    ratio = (service.driving_frequency or natural) / natural
    if service.driving_frequency:
        figures["amplification"] = vibration.amplification(ratio, damping)
        figures["transmissibility"] = vibration.transmissibility(ratio, damping)
    else:
        figures["amplification_at_resonance"] = vibration.amplification(ratio, damping)
    if service.driving_force:
        static = service.driving_force / rate
        figures["amplitude_mm"] = static * figures["amplification"]
    return [
        Check(name, number(value), None, "info", "" if index else note)
        for index, (name, value) in enumerate(figures.items())
    ]


def guide(response: Response, rules: Rules) -> tuple[Any, Any, Any]:
    """The clearance to the rod or sleeve, what the handbook asks for, and the guided diameter."""
    size = response.service.guide_diameter
    is_rod = size < (rules.bore + rules.outer_diameter) / 2
    guided = np.where(is_rod, rules.bore, rules.outer_diameter)
    return np.where(is_rod, guided - size, size - guided), rules.clearance(guided), guided


def guide_checks(response: Response, rules: Rules) -> list[Check]:
    if response.service.guide_diameter is None:
        rod = number(rules.bore - rules.clearance(rules.bore)) if rules.pieces > 1 else None
        return [Check("largest_guide_rod_mm", rod, None, "info")] if rod and rod > 0 else []
    room, wanted, _ = map(number, guide(response, rules))
    if room is None or room <= 0:
        note = "The spring does not fit its guide: change service.guide_diameter."
        return [Check("guide_clearance_mm", room, wanted or 0.0, "fail", note)]
    advice = "Under the standard's clearance: the spring may jam as it flattens."
    if wanted is None:
        return [Check("guide_clearance_mm", room, 0.0, "pass")]
    return [verdict(Limit("guide_clearance_mm", room, wanted, least=True, advice=advice))]
