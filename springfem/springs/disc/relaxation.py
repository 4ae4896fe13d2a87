"""The loss of force that the maker permits a steel disc: Schnorr (2003), figures 29 and 30."""

from typing import TYPE_CHECKING

import numpy as np

from springfem.core.messages import Message
from springfem.inputs.library import data_rows
from springfem.inputs.temperature import ROOM
from springfem.springs.formula import formula_values
from springfem.springs.limits import Limit
from springfem.springs.response import Response

if TYPE_CHECKING:
    from springfem.springs.disc.family import DiscFamily

NAME = "maker_relaxation_share"
_CONE_RATIOS = {"A": 0.4, "B": 0.75, "C": 1.3}  # h0 / t of each series
_TEMPERATURES, _HOURS = (20, 100), (48, 1000)  # of the figures' curves
_CARBON, _CHROMIUM = "Ck steel", "Cr and CrV steel"


def permitted_loss(
    steel: str, series: str, stress: float, temperature: float, hours: float
) -> float:
    """As a fraction of the force, for the compression at OM in MPa; nan above the figures.

    It is taken as linear in the stress, the temperature and the logarithm of the time. Below the
    figures their lowest value stands, since the loss can only be less.
    """
    rows = data_rows("disc_relaxation_limits.csv")
    rows = [row for row in rows if (row["steel"], row["series"]) == (steel, series)]

    def on_curve(column: str) -> float:
        points = [(-float(row["sigma_OM_MPa"]), float(row[column])) for row in rows if row[column]]
        stresses, losses = np.transpose(points)
        return float(np.interp(stress, stresses, losses, right=np.nan))

    def at_temperature(degrees: int) -> float:
        losses = [on_curve(f"loss_pct_{degrees}C_{each}h") for each in _HOURS]
        return float(np.interp(np.log(hours), np.log(_HOURS), losses, right=np.nan))

    losses = [at_temperature(each) for each in _TEMPERATURES]
    return float(np.interp(temperature, _TEMPERATURES, losses, right=np.nan)) / 100


def relaxation_limits(family: "DiscFamily", response: Response) -> list[Limit]:
    """For a steel disc that is warm, or whose time under load is given."""
    material, service, disc = family.inputs.material, response.service, family.drawn
    temperature, hours = family.load.temperature, service.duration or _HOURS[-1]
    if not material.is_standard_steel or not (service.duration or temperature > ROOM):
        return []
    cone_ratio = disc.free_height / disc.thickness - 1
    series = min(_CONE_RATIOS, key=lambda name: abs(_CONE_RATIOS[name] - cone_ratio))
    steel = _CHROMIUM if material.name == "51CrV4" else _CARBON  # which relaxes more
    stress = -float(formula_values(family, response.top).stress["OM"])
    limit = permitted_loss(steel, series, stress, temperature, hours)
    state = Message(
        "{hours:,g} h at {at_C:.4g}, with {stress_MPa:,.0f} at OM",
        hours=hours,
        at_C=temperature,
        stress_MPa=stress,
    )
    wording = (
        "The maker permits a preset disc of series {series} in {steel} to lose {percent:.1f} % of "
        "its force in {state}."
    )
    if np.isnan(limit):
        wording = "The maker's limits do not reach to {state}: ask the maker, or test it."
    note = Message(wording, series=series, steel=steel, percent=100 * limit, state=state)
    advice = "By service.relaxation_coefficient this one loses more."
    loss = service.relaxation if service.duration else np.nan
    return [Limit(NAME, loss, limit, note=note, advice=advice, is_advisory=True)]
