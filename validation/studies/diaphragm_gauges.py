from scipy.interpolate import CubicSpline

import springfem
from fem.arrays import Floats
from validation.solving import both
from validation.sources import case, cited, published
from validation.studies.diaphragm_tables import CONE_ANGLE, GIVEN, LEVER, formula_at
from validation.study import (
    Input,
    Plot,
    Row,
    Study,
    Table,
    Validation,
    as_rows,
    column,
    mean_size,
    worst,
)

_GAUGES = {383: "the text", 375: "Table 5"}
_OTHER_FINGERS: Row = {
    "spring.fingers": (18, 30),
    "spring.tip_diameter": (80, 115),
    "spring.slot_width": (2, 6),
    "spring.window_width": (10, 22),
    "spring.window_length": (20, 45),
    "load.gauge_line": ("window",),
}
_BARE: Row = {"spring.fingers": 0}


def _gauge_stresses(clutch: springfem.Case, deflections: Floats) -> dict[int, Floats]:
    """What a gauge on the lower face reports: the modulus times the hoop strain."""
    fem = both(clutch, deflection=deflections.max() / LEVER, points=10, gauges=list(_GAUGES))[0]
    strains = {at: fem.curves[f"gauge_{at}_lower_strain"] for at in _GAUGES}
    return {
        at: clutch.material.youngs_modulus * CubicSpline(fem.deflection * LEVER, each)(deflections)
        for at, each in strains.items()
    }


def _sensitivity(clutch: springfem.Case, six: list[Row]) -> list[Row]:
    deflections, measured = column(six, "deflection_mm"), column(six, "measured_MPa")
    changes = [{key: value} for key, values in _OTHER_FINGERS.items() for value in values]
    rows = []
    for change in [*changes, _BARE]:
        stresses = _gauge_stresses(clutch.replace(change), deflections)
        row: Row = {"input": ", ".join(f"{key} = {value}" for key, value in change.items())}
        for at, stress in stresses.items():
            row[f"stress_{at}_change"] = worst(stress / column(six, f"fem_{at}_MPa") - 1)
            row[f"mean_{at}_error"] = mean_size(stress / measured - 1)
        rows.append(row)
    return rows


def _stresses(clutch: springfem.Case, paper: list[Row]) -> list[Row]:
    deflections = column(paper, "deflection_mm")
    formulas = [formula_at(f, gauges=list(_GAUGES)) for f in deflections]
    return as_rows(
        deflection_mm=deflections,
        measured_MPa=column(paper, "measured_MPa"),
        **{f"fem_{at}_MPa": each for at, each in _gauge_stresses(clutch, deflections).items()},
        **{f"formula_{at}_MPa": column(formulas, f"stress_gauge_{at}_lower_MPa") for at in _GAUGES},
        paper_fem_MPa=column(paper, "paper_fem_MPa"),
        paper_formula_MPa=[
            row["corrected_formula_MPa"] or row["paper_formula_MPa"] for row in paper
        ],
    )


def _ratios(row: Row, printed: Row) -> Row:
    models = [key for key in row if key.endswith("_MPa") and key != "measured_MPa"]
    return (
        {"deflection_mm": row["deflection_mm"]}
        | {key.removesuffix("_MPa"): row[key] / row["measured_MPa"] for key in models}
        | {f"printed_{name}": printed[f"{name}_ratio"] for name in ("fem", "formula")}
    )


def run() -> Study:
    clutch, paper = case("diaphragm_clamp"), published("diaphragm_stresses")
    rows = _stresses(clutch, paper)
    six = [row for row, entry in zip(rows, paper, strict=True) if entry["in_table_5"] == "yes"]
    others = _sensitivity(clutch, six)

    def error(key: str) -> float:
        return mean_size(column(six, key) / column(six, "measured_MPa") - 1)

    found = [
        Validation(
            f"six stresses, mean, gauge at {at} mm as in {where}",
            "measured",
            *(error(f"{model}_MPa") for model in (f"fem_{at}", f"formula_{at}", "paper_fem")),
        )
        for at, where in _GAUGES.items()
    ] + [
        Validation(
            f"the same at {at} mm, with the {word} of the other fingers",
            "measured",
            pick(column(others[:-1], f"mean_{at}_error")),
        )
        for at in _GAUGES
        for word, pick in (("best", min), ("worst", max))
    ]
    ours = [f"{model}_{at}_MPa" for model in ("fem", "formula") for at in _GAUGES]
    return Study.of(
        "The diaphragm's measured stresses",
        "The paper's gauge is on diameter 383 mm by its text and on 375 mm by its Table 5, so "
        "both are given. A gauge reads strain: finite elements give the modulus times the hoop "
        "strain on the lower face, and the formula its hoop stress at the same diameter. The "
        "deflection is the paper's, across the ring: 82/56 of the plate's. The means are over the "
        "six points of Table 5. The paper's own formula row, which is the stress at the rim at a "
        f"scaled deflection, has a mean error of {100 * error('paper_formula_MPa'):.1f} %. Each "
        "assumed input is then changed in turn; none is chosen by the result.",
        cited("diaphragm_stresses", "measured"),
        GIVEN,
        CONE_ANGLE,
        Input(
            "assumed",
            "24 fingers with tips at 100 mm, slots of 4 mm and windows of 16 x 30 mm; the "
            "gauge is in line with a finger. The paper gives none of these.",
        ),
        *found,
        Table("stresses", "Tables 4 and 5, with ours.", rows),
        Table(
            "ratios",
            "Table 6: each stress over the measured one, and the two rows as printed.",
            [_ratios(*pair) for pair in zip(rows, paper, strict=True)],
        ),
        Table("fingers", "The largest change of a stress, and the new mean error.", others),
        Plot(
            "The stress at the gauge.",
            rows,
            "deflection_mm",
            "stress_MPa",
            [*ours, "paper_fem_MPa"],
            ["measured_MPa"],
        ),
    )
