from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

import springfem
from analytic.clover import compliance, rate
from fem.arrays import Floats
from validation.solving import both, washer_sizes
from validation.sources import brochure_parts, cited
from validation.study import (
    FellShort,
    Input,
    Plot,
    Row,
    Study,
    Table,
    Validation,
    column,
    mean_size,
)

ASSUMED = Input(
    "assumed",
    "The outline: a ribbon of constant width with three lobes, as the maker publishes no cutouts. "
    "E 206 GPa, Poisson's ratio 0.3, no friction.",
)
_WIDTHS = np.array([0.36, 0.42, 0.48, 0.54])  # as fractions of (OD - ID)/2


def clover(part: Row, **keys: Any) -> springfem.Clover:
    return springfem.Clover(**washer_sizes(part) | {"cone_height": part["travel_mm"]} | keys)


def _force(part: Row, width: float, **options: Any) -> float:
    span = (part["outer_diameter_mm"] - part["inner_diameter_mm"]) / 2
    spring = clover(part, ribbon_width=width * span)
    return both(spring, deflection=part["deflection_mm"], points=1, **options)[0].force[-1]


def best_width(widths: Floats, ratios: Floats) -> float:
    """Least squares on the logarithm of `ratios` (widths, parts): our force over the listed."""
    fine = np.linspace(widths[0], widths[-1], 1001)
    best = (CubicSpline(widths, np.log(ratios))(fine) ** 2).sum(axis=1).argmin()
    if best in (0, len(fine) - 1):
        raise FellShort(f"The best ribbon width is outside {widths[0]:g} to {widths[-1]:g}.")
    return float(fine[best])


def _predict(part: Row, others: list[Row], width: float) -> Row:
    """The formula's coefficient is taken from the other parts too."""
    sizes = (column(others, key) for key in ("thickness_mm", "rate_N_per_mm", "outer_diameter_mm"))
    linear = rate(part["thickness_mm"], part["outer_diameter_mm"], compliance(*sizes).mean())
    fem, formula = _force(part, width), linear * part["deflection_mm"]
    return {
        "part": part["part"],
        "width_share": width,
        "listed_N": part["force_N"],
        "fem_N": fem,
        "formula_N": formula,
        "fem_error": fem / part["force_N"] - 1,
        "formula_error": formula / part["force_N"] - 1,
    }


def run() -> Study:
    parts = brochure_parts("clover")
    ratios = np.array(
        [[_force(p, width, level=0) / p["force_N"] for p in parts] for width in _WIDTHS]
    )
    rows = [
        _predict(part, parts[:i] + parts[i + 1 :], best_width(_WIDTHS, np.delete(ratios, i, 1)))
        for i, part in enumerate(parts)
    ]
    errors = "fem_error", "formula_error"
    found = [
        Validation(
            "left-out force, mean", "catalogue", *(mean_size(column(rows, k)) for k in errors)
        )
    ] + [
        Validation(f"left-out force of {row['part']}", "catalogue", *(row[key] for key in errors))
        for row in rows
    ]
    trials = [
        {"part": part["part"], "width_share": width, "error": ratio - 1}
        for part, each in zip(parts, ratios.T, strict=True)
        for width, ratio in zip(_WIDTHS, each, strict=True)
    ]
    return Study.of(
        "The brochure's four CloverDomes, each left out in turn",
        "The ribbon's width, as a fraction of (OD - ID)/2, is fitted on three parts by least "
        "squares on the logarithm of the force, and the fourth is solved afresh. The brochure's "
        "formula is treated alike: its coefficient of compliance is the mean of the other three. "
        f"Fitted on all four, the fraction is {best_width(_WIDTHS, ratios):.3f}.",
        cited("cloverdome_brochure", "catalogue"),
        Input("given", "Diameters, thickness, travel (as the cone height) and deflection."),
        ASSUMED,
        Input("calibrated", "The ribbon's width, on the three other parts."),
        *found,
        Table("left_out", "Each part, predicted from the other three.", rows),
        Table("widths", "The error at each trial width, on the coarsest mesh.", trials),
        Plot("The error of each left-out part.", rows, "part", "error", marks=errors),
        Plot("No one width fits all four.", trials, "width_share", "error", ["error"], by="part"),
    )
