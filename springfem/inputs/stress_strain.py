"""A tensile test as `material.stress_strain`: rows of total true strain and true stress."""

from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator

from springfem.core.errors import bad_input
from springfem.core.units import to_number

Rows = tuple[tuple[float, float], ...]
_MOST_ROWS = 10_000
_PROOF_STRAIN = 0.002  # the plastic strain at which a yield strength is read
_LARGEST_STRAIN = 1.0
_ELASTIC_SCATTER = 0.1  # of a row's elastic strain: it may lie so far to the left of Hooke's line


def checked_rows(value: object) -> Rows:
    rows = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(rows, list | tuple) or not all(
        isinstance(row, list | tuple) and len(row) == 2 for row in rows
    ):
        raise ValueError("is not a list of [strain, stress], as in [[0.0068, 1400], [0.03, 1600]].")
    if not 1 <= len(rows) <= _MOST_ROWS:
        raise ValueError(f"has {len(rows)} rows. Give 1 to {_MOST_ROWS:,}.")
    table = tuple((to_number(a, "number"), to_number(b, "stress")) for a, b in rows)
    for (strain, stress), (next_strain, next_stress) in pairwise(table):
        if next_stress < stress:
            raise bad_input(
                "falls from {high_MPa!n:g} to {low_MPa:g} at a strain of {strain:g}. "
                "Give true stresses, which never fall, and end the table before the bar necks.",
                high_MPa=stress,
                low_MPa=next_stress,
                strain=next_strain,
            )
        if next_strain <= strain:
            raise ValueError(f"goes from a strain of {strain:g} to {next_strain:g}. It must rise.")
    if min(table[0]) < 0 or table[-1][1] <= 0:
        raise ValueError("needs the positive strains and stresses of a tensile test.")
    if table[-1][0] > _LARGEST_STRAIN:
        raise ValueError(
            f"reaches a strain of {table[-1][0]:g}. Each row is [strain, stress], and the strain "
            'is a fraction: write 0.02 or "2%".'
        )
    return table


StressStrain = Annotated[Rows, BeforeValidator(checked_rows)]


def flow_curve(table: Rows, modulus: float) -> Rows:
    """Rows of plastic strain and stress, from first yield at a plastic strain of 0.

    A row that adds no plastic strain to one before it, as measured ones on Hooke's line do, takes
    that row's place.
    """
    curve: list[tuple[float, float]] = []
    for strain, stress in (row for row in table if row[1] > 0):
        plastic = strain - stress / modulus
        if curve and plastic <= curve[-1][0] + 1e-5:
            curve[-1] = curve[-1][0], stress
        else:
            curve.append((plastic if curve else 0.0, stress))
    return tuple(curve)


def proof_stress(table: Rows, modulus: float) -> float:
    plastic, stress = np.array(flow_curve(table, modulus)).T
    return float(np.interp(_PROOF_STRAIN, plastic, stress))


def check_against_hooke(table: Rows, modulus: float, title: str) -> None:
    """Plastic strains, given for total ones, show as rows that are stiffer than the modulus."""
    stiffest = float(np.max(modulus))
    for strain, stress in table:
        if stress > table[-1][1] / 2 and strain < (1 - _ELASTIC_SCATTER) * stress / stiffest:
            raise bad_input(
                f"{title}.stress_strain has {{stress_MPa:g}} at a strain of {strain:g}, under the "
                f"elastic strain there ({stress / stiffest:.4g}). Give total strains, not plastic "
                f"ones, and check {title}.youngs_modulus.",
                stress_MPa=stress,
            )
