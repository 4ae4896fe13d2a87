"""The limits that [service] states, and the figures that it asks for."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analytic import vibration
from analytic.arrays import Values
from analytic.disc_standard import guide_clearance
from springfem.checks.verdicts import Check, number, verdict
from springfem.springs.family import Family
from springfem.springs.limits import Limit
from springfem.springs.response import NO_STRESS, Response

_DAMPING_RATIO = 0.02  # assumed: the low end of what is typical of metal springs
# Assumed: the most clearance at which a rod or sleeve still guides. So many times the standard's,
# or with no standard this fraction of the guided diameter.
_LOOSEST_TIMES, _LOOSEST_FRACTION = 3, 0.05
_LOOSE = "So loose a guide lets the spring slip sideways: choose one nearer to its diameter."
_SHOWN_FOR = {  # keys that ask for a limit's figure, without the limit
    "min_frequency": ("moving_mass",),
    "max_relaxation": ("duration",),
    "max_mass": ("price_per_kg",),
    "max_cost": ("price_per_kg", "price_per_piece"),
}


def stated_limits(response: Response) -> list[Limit]:
    """Every one but the life. A figure that is asked for without a limit is among them."""
    service, family = response.service, response.family
    duty, envelope = family.duty.extremes(response), family.envelope
    no_stress = "" if response.stress else NO_STRESS
    rows: list[tuple[str, str, Callable[[], Values | None]]] = [
        ("max_stress", "peak_stress_MPa", lambda: duty.peak_stress),
        ("max_tensile_stress", "tensile_stress_MPa", lambda: duty.tensile_stress),
        ("max_height", "height_mm", lambda: envelope.height),
        ("min_travel", "travel_mm", lambda: envelope.travel),
        ("max_outer_diameter", "outer_diameter_mm", lambda: envelope.outer_diameter),
        ("min_inner_diameter", "inner_diameter_mm", lambda: envelope.bore),
        ("min_energy", "energy_J", lambda: duty.energy(lost=False)),
        ("min_energy_lost", "energy_lost_J", lambda: duty.energy(lost=True)),
        ("min_frequency", "natural_frequency_Hz", lambda: _frequency(response, duty.least_rate)),
        ("max_relaxation", "relaxation_share", lambda: service.relaxation),
        ("max_mass", "mass_kg", family.mass),
        ("max_cost", "cost", lambda: cost(family)),
    ]
    return [
        Limit(
            name,
            np.nan if (found := value()) is None else found,
            np.nan if getattr(service, key) is None else getattr(service, key),
            key=f"service.{key}" if key in service.given else "",
            least=key.startswith("min"),
            note=no_stress if key.endswith("stress") else "",
        )
        for key, name, value in rows
        if service.given.keys() & {key, *_SHOWN_FOR.get(key, ())}
    ]


def cost(family: Family) -> Values | None:
    """Of one whole spring or stack, in the currency of the prices. None without a price."""
    service, mass = family.inputs.service, family.mass()
    if service is None or not (service.price_per_kg or service.price_per_piece):
        return None
    by_mass = service.price_per_kg * mass if service.price_per_kg and mass is not None else 0.0
    return by_mass + (service.price_per_piece or 0.0) * family.envelope.pieces


def _moving_mass(response: Response) -> Values:
    """A third of a spring's own mass moves with its end (Rayleigh)."""
    own = response.family.mass()
    return (response.service.moving_mass or 0.0) + (0.0 if own is None else own / 3)


def _frequency(response: Response, rate: Values) -> Values:
    return vibration.natural_frequency(rate, _moving_mass(response))


def further_figures(response: Response) -> list[Check]:
    service, figures = response.service, {}
    if service.duration:
        figures["relaxed_force_N"] = response.force[-1] * (1 - service.relaxation)
    if service.quantity:
        figures["cost_of_quantity"] = service.quantity * (cost(response.family) or 0.0)
    checks = [Check(name, number(value), None, "info") for name, value in figures.items()]
    if service.moving_mass is None:
        return checks
    return _vibration(response, response.family.duty.extremes(response).least_rate) + checks


def _vibration(response: Response, rate: Values) -> list[Check]:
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


def _clearance(family: Family, diameter: Values) -> Values:
    """What a guide needs on this diameter; nan if no standard says."""
    return guide_clearance(diameter) if family.handbook and family.handbook.standard else np.nan


class Guide(NamedTuple):
    """How a spring sits on its rod or in its sleeve. Clearances are on the diameter, in mm."""

    clearance: Values
    least: Values  # that the standard asks for; nan if there is none
    most: Values
    diameter: Values  # the spring's, which is guided


def guide(family: Family, size: float) -> Guide:
    envelope = family.envelope
    is_rod = size < (envelope.bore + envelope.outer_diameter) / 2
    guided = np.where(is_rod, envelope.bore, envelope.outer_diameter)
    least = _clearance(family, guided)
    most = np.where(np.isnan(least), _LOOSEST_FRACTION * guided, _LOOSEST_TIMES * least)
    return Guide(np.where(is_rod, guided - size, size - guided), least, most, guided)


def guide_checks(response: Response) -> list[Check]:
    family, size, bore = (
        response.family,
        response.service.guide_diameter,
        response.family.envelope.bore,
    )
    if size is None:
        rod = number(bore - _clearance(family, bore)) if family.envelope.pieces > 1 else None
        return [Check("largest_guide_rod_mm", rod, None, "info")] if rod and rod > 0 else []
    room, wanted, most, _ = map(number, guide(family, size))
    if room is None:
        return [Check("guide_clearance_mm", None, None, "warn", "The spring has no diameters.")]
    if room <= 0:
        note = "The spring does not fit its guide: change service.guide_diameter."
        return [Check("guide_clearance_mm", room, wanted or 0.0, "fail", note)]
    if (
        most is not None
        and (loose := Limit("guide_clearance_mm", room, most, advice=_LOOSE)).is_broken
    ):
        return [verdict(loose)]
    advice = "Under the standard's clearance: the spring may jam as it flattens."
    if wanted is None:
        return [Check("guide_clearance_mm", room, 0.0, "pass")]
    return [verdict(Limit("guide_clearance_mm", room, wanted, least=True, advice=advice))]
