from collections.abc import Callable

import numpy as np

from fem.arrays import Floats
from validation.solving import both
from validation.sources import case
from validation.study import (
    Input,
    Plot,
    Reference,
    Row,
    Statement,
    Study,
    Table,
    Validation,
    as_rows,
    column,
)

_WAVES, _TRAVEL, _WORKING_FORCE = (4, 5, 6), 2.8, 200.0
_POINTS, _AT_80 = 19, 16  # steps of 5 % of the travel
_LINEAR, _CLOSE = 0.03, 0.10  # what we take the paper's words to mean
_MODELS = "beam_N", "corrected_N", "lines_N", "plates_N"


def _curves(waves: int) -> list[Row]:
    spring = case("wave_plates").replace({"spring.waves": waves})
    path = {"deflection": _TRAVEL * _POINTS / 20, "points": _POINTS}
    lines, formula = both(spring, support="lines", **path)
    return as_rows(
        waves=[waves] * (_POINTS + 1),
        deflection_mm=formula.deflection,
        beam_N=formula.curves["beam_force_N"],
        corrected_N=formula.force,
        lines_N=lines.force,
        plates_N=both(spring, support="plates", **path)[0].force,
    )


def _at_working_force(curve: list[Row]) -> Row:
    """None where that force is not reached."""
    deflection, row = column(curve, "deflection_mm"), {"waves": curve[0]["waves"]}
    for key in _MODELS:
        at = np.interp(_WORKING_FORCE, column(curve, key), deflection, right=np.nan)
        row[key.replace("_N", "_mm")] = None if np.isnan(at) else at
    return row


def _each(claim: str, measure: str, values: Floats, holds: Callable[[Floats], Floats]) -> Statement:
    listed = ", ".join(f"{value:.3f}" for value in values)
    return Statement(
        claim, bool(np.all(holds(values))), f"{measure}: {listed} for 4, 5 and 6 waves."
    )


def _statements(curves: list[list[Row]]) -> list[Statement]:
    forces = {key: np.array([column(curve, key) for curve in curves]) for key in _MODELS}
    beam, corrected, lines, plates = (forces[key][:, _AT_80] for key in _MODELS)
    found = [
        _each(
            f"On lines, finite elements deflect less than the {name}.",
            "Force at 80 % travel over the formula's",
            lines / formula,
            lambda ratios: ratios > 1,
        )
        for name, formula in (("beam", beam), ("corrected formula", corrected))
    ]
    for support in "lines", "plates":
        force = forces[f"{support}_N"]
        chord = np.outer(force[:, _AT_80], np.linspace(0, 1, _AT_80 + 1))
        found += [
            _each(
                f"On {support}, the curve is linear (to 3 %) up to 80 % of the travel.",
                "Largest gap from the chord over the force there",
                np.abs(force[:, : _AT_80 + 1] - chord).max(axis=1) / force[:, _AT_80],
                lambda gaps: gaps < _LINEAR,
            ),
            _each(
                f"On {support}, it stiffens (by over 10 %) past 80 %.",
                "Rate from 90 to 95 % travel over the first rate",
                np.diff(force)[:, -1] / force[:, 1],
                lambda ratios: ratios > 1 + _CLOSE,
            ),
        ]
    return [
        *found,
        _each(
            "Up to 80 %, the corrected formula is close (10 %) to finite elements on lines.",
            "Its force over theirs",
            corrected / lines,
            lambda ratios: np.abs(ratios - 1) < _CLOSE,
        ),
        _each(
            "The corrected formula is nearer the truth than the beam (judged on plates).",
            "The beam's error over the corrected formula's",
            np.abs(beam / plates - 1) / np.abs(corrected / plates - 1),
            lambda ratios: ratios > 1,
        ),
        _each(
            "Fewer waves are softer, and carry less.",
            "Force at 80 % travel on plates over that with 5 waves",
            plates / plates[1],
            lambda ratios: np.diff(ratios) > 0,
        ),
    ]


def run() -> Study:
    curves = [_curves(waves) for waves in _WAVES]
    own, every = curves[1][_AT_80], [row for curve in curves for row in curve]
    found = [
        Validation(
            f"force on {support} at 80 % travel, from the {name}",
            "formula",
            own[f"{support}_N"] / own[f"{key}_N"] - 1,
        )
        for support in ("plates", "lines")
        for key, name in (("beam", "beam"), ("corrected", "corrected formula"))
    ]
    axes = "deflection_mm", "force_N"
    return Study.of(
        "The wet clutch's wave spring",
        "The paper's spring is solved on lines, which are the paper's supports, and between "
        "plates, to 95 % of its travel, and so with 4 and 6 waves. Its measured curve is only in "
        "a figure that our copy lacks, so its statements are tried against finite elements, and "
        "those on its agreement with the test cannot be tried. The limits in brackets are ours.",
        Reference(
            "formula",
            "The straight beam and the corrected formula (equations 5 and 6) of a paper on "
            "the wave spring of a multi-disc wet clutch. Our copy lacks its title and authors.",
        ),
        Input(
            "given",
            "Diameters 146 and 137 mm, thickness 1.2 mm, free height 4 mm, 5 waves, E 197 GPa, "
            "Poisson's ratio 0.282, no friction.",
        ),
        Input("assumed", "The waves are sines, and the free height is overall."),
        *found,
        *_statements(curves),
        Table(
            "working_force",
            "The deflection at 200 N; blank where 95 % of the travel does not reach it.",
            [_at_working_force(curve) for curve in curves],
        ),
        Table("curves", "The force by each model.", every),
        Plot("The paper's spring by four models.", curves[1], *axes, _MODELS),
        Plot("Between plates and on lines.", every, *axes, ["plates_N"], ["lines_N"], "waves"),
    )
