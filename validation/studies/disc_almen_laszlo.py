import numpy as np

import springfem
from springfem.springs.response import read_at
from validation.solving import both
from validation.sources import cited, published
from validation.study import Input, Plot, Row, Study, Table, Validation, column, mean_size, worst

_DRAWINGS = 0.03  # the paper's computed curves, read in the same way, are this far from its formula
_POINTS = 24
_ANSWERS = ("fem", "formula")


def stated(disc: Row, deflection: float) -> springfem.Case:
    """A row of the paper's discs as a case. A negative cone height is a disc loaded in reverse."""
    spring = {
        "type": "disc",
        "outer_diameter": disc["De_mm"],
        "inner_diameter": disc["Di_mm"],
        "thickness": disc["t_mm"],
        "free_height": disc["t_mm"] + abs(disc["h_mm"]),
    }
    load = {
        "deflection": deflection,
        "points": _POINTS,
        "support": "lines",
        "support_diameters": [disc["load_diameter_mm"], disc["De_mm"]],
        "reversed": disc["h_mm"] < 0,
    }
    material = {"youngs_modulus": f"{disc['E_psi']} psi", "poisson_ratio": disc["nu"]}
    stack = {"parallel": disc["in_parallel"], "series": disc["in_series"]}
    tables = {"spring": spring, "load": load, "material": material, "stack": stack}
    return springfem.Case.from_dict(tables)


def _compare(disc: Row, measured: list[Row]) -> tuple[list[Row], list[Row]]:
    """Each measured point with both answers beside it, and the rows that draw all three."""
    at = column(measured, "deflection_mm")
    fem, formula = both(stated(disc, at.max()))
    beside = zip(measured, *(read_at(each, each.force, at) for each in (fem, formula)), strict=True)
    points = [
        {
            "test": disc["case"],
            "branch": "unloading" if point["branch"] == "unloading" else "loading",
            "deflection_mm": point["deflection_mm"],
            "measured_N": point["load_N"],
            "fem_N": one,
            "formula_N": other,
        }
        for point, one, other in beside
    ]
    lines = zip(fem.deflection, fem.force, formula.force, strict=True)
    drawn = [{"deflection_mm": x, "fem_N": one, "formula_N": other} for x, one, other in lines]
    drawn += [
        {"deflection_mm": each["deflection_mm"], f"measured_{each['branch']}_N": each["measured_N"]}
        for each in points
    ]
    return points, drawn


def _errors(points: list[Row]) -> Row:
    """On the loading branch, as fractions of its peak force."""
    loading = [point for point in points if point["branch"] == "loading"]
    measured = column(loading, "measured_N")
    row: Row = {"test": points[0]["test"], "points": len(loading), "peak_N": measured.max()}
    for word, measure in ("mean", mean_size), ("worst", worst):
        for answer in _ANSWERS:
            errors = (column(loading, f"{answer}_N") - measured) / measured.max()
            row[f"{answer}_{word}_error"] = measure(errors)
    lead = row["formula_mean_error"] - row["fem_mean_error"]
    nearer = "finite elements" if lead > 0 else "formula"
    if abs(lead) < _DRAWINGS:
        nearer += ", within the drawings' limit"
    return row | {"nearer": nearer}


def run() -> Study:
    measured, points, curves, plots = published("almen1936_measured"), [], [], []
    for disc in published("almen1936_discs"):
        own, drawn = _compare(disc, [row for row in measured if row["case"] == disc["case"]])
        points += own
        curves.append(_errors(own))
        marks = list(dict.fromkeys(f"measured_{point['branch']}_N" for point in own))
        lines = "fem_N", "formula_N"
        plots.append(Plot(f"Test {disc['case']}.", drawn, "deflection_mm", "force_N", lines, marks))
    means = np.array([column(curves, f"{answer}_mean_error") for answer in _ANSWERS])
    return Study.of(
        "Almen and Laszlo's own tests",
        "Every test curve of the paper is stated as a case on lines: single discs to flat and past "
        "it, a flat washer (fig4), a disc loaded in reverse, one disc on three loading rings "
        "(fig10, named by the ring's diameter in inches), and three pairs in series (fig11). An "
        "error is a fraction of the curve's peak force, at the measured points of the loading "
        "branch. The paper's computed curves, read from the same scan, are 2.4 % from its formula "
        "on average and 8 % at worst, so about 3 % is the limit of these drawings. That of fig11 "
        "is 5 % off: trust it least. Nothing is tuned to these tests.",
        cited("almen1936_measured", "measured"),
        Input("given", "Diameters, thickness, cone height, and the loading ring's diameter."),
        Input(
            "assumed",
            "E 30e6 psi, Poisson's ratio 0.3, sharp edges, no friction, no yield, and a "
            "support at the outer edge. Edge radii, friction and presetting are not stated.",
        ),
        Validation(f"force, mean of {len(curves)} curves", "measured", *means.mean(axis=1)),
        Validation("force, mean on the worst curve", "measured", *means.max(axis=1)),
        Table("curves", "The error on each loading curve, of its peak force.", curves),
        Table("points", "Every model-digitised point, with both answers.", points),
        *plots,
    )
