from typing import Any

import springfem
from validation.sources import case, cited, published
from validation.study import (
    Input,
    Plot,
    Row,
    Study,
    Table,
    Verification,
    column,
    past_rounding,
    worst,
)

LEVER = (395 - 313) / (392 - 336)  # the paper's deflection, across the ring, over the plate's
GIVEN = Input(
    "given",
    "Diameters 395 and 313 mm, thickness 5.21 mm, supports at 392 and 336 mm, bearing at 120 mm, "
    "E 206 GPa, Poisson's ratio 0.3.",
)
CONE_ANGLE = Input(
    "assumed",
    "The cone angle, 12.5 degrees, is not printed. It is the one with which the paper's formulas "
    "give its Tables 1 to 3; no measured value enters it.",
)
_RELEASE_TRAVEL = 12.0
_TOLERANCE = 0.001
_REASON = "The same formulas; the paper rounds its constants to about four digits."


def formula_at(ring_deflection: float, **options: Any) -> Row:
    """Every value of the formula at the paper's deflection."""
    travel = ring_deflection / LEVER
    curve = springfem.formula(
        case("diaphragm_clamp"), deflection=travel, **options
    ).answers.governing
    return (
        curve.figures
        | {"ring_deflection_mm": ring_deflection, "ring_force_N": curve.force[-1] / LEVER}
        | {f"stress_{name}_MPa": values[-1] for name, values in curve.stress.items()}
    )


def _compare(entry: Row, ours: float) -> Row:
    value = entry["corrected"] or entry["printed"]
    return {
        "table": int(entry["table"]),
        "point": entry["point"],
        "quantity": entry["quantity"],
        "printed": entry["printed"],
        "misprint_for": entry["corrected"],
        "formula": ours,
        "error": past_rounding(ours, value, entry["last_digit"]),
    }


def _table_5(row: Row) -> Row:
    """Its formula row is the stress at the rim, at a deflection that is printed to three digits."""
    f = row["deflection_at_375_mm"]
    half_digit = 0.005 if f < 10 else 0.05
    low, ours, high = (formula_at(f + k * half_digit)["stress_III_MPa"] for k in (-1, 0, 1))
    entry = {
        "table": 5,
        "point": f"{row['deflection_mm']:g} mm",
        "quantity": "stress_III_MPa",
        "printed": row["paper_formula_MPa"],
        "corrected": row["corrected_formula_MPa"],
        "last_digit": 1 + high - low,
    }
    return _compare(entry, ours)


def run() -> Study:
    figures = formula_at(1.0)
    at = {name: figures[f"{name}_deflection_mm"] * LEVER for name in ("peak", "flat", "valley")}
    at["released"] = at["flat"] + _RELEASE_TRAVEL * (395 - 313) / (395 - 120)  # its equation 7
    points = {name: formula_at(f, release_travel=_RELEASE_TRAVEL) for name, f in at.items()}
    rows = [
        _compare(entry, points[entry["point"]][entry["quantity"]])
        for entry in published("diaphragm_tables")
    ] + [_table_5(row) for row in published("diaphragm_stresses") if row["in_table_5"] == "yes"]
    checks = [
        Verification(
            f"formula in Table {number}, worst value",
            "formula",
            worst(column([row for row in rows if row["table"] == number], "error")),
            _TOLERANCE,
            _REASON,
        )
        for number in (1, 2, 3, 5)
    ]
    drawn = [row | {"printed_error": row["formula"] / row["printed"] - 1} for row in rows]
    return Study.of(
        "The diaphragm paper's formula tables",
        "springfem's formula is held against every calculated value of Tables 1, 2, 3 and 5, with "
        "the misprints corrected. Each error is relative to the printed value, after allowing "
        "half a unit of its last digit, and in Table 5 of its deflection's as well.",
        cited("diaphragm_tables", "formula"),
        cited("diaphragm_stresses", "formula"),
        GIVEN,
        CONE_ANGLE,
        *checks,
        Table("values", "The printed values and ours.", rows),
        Plot(
            "The formula's difference from each stress as printed: the misprints stand out.",
            [
                row | {"printed_MPa": row["printed"]}
                for row in drawn
                if row["quantity"].endswith("MPa")
            ],
            "printed_MPa",
            "error",
            marks=["printed_error"],
            by="table",
        ),
    )
