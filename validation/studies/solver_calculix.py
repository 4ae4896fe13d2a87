import numpy as np

from validation.solving import both
from validation.sources import case, published
from validation.study import (
    Input,
    Plot,
    Reference,
    Row,
    Study,
    Table,
    Verification,
    as_rows,
    column,
    worst,
)

_CASES = (
    *("clover_0896", "diaphragm_clamp", "diaphragm_release", "disc_a40", "disc_c40", "disc_snap"),
    *("gap_wave", "ring_steel", "slotted_disc", "slotted_holes", "wave_lines", "wave_plates"),
    *("plastic_disc", "plastic_wave"),
)
_TOLERANCE = 0.01
_REASON = "Our mesh tolerance of 0.5 %, and as much again for the reference's mesh."


def run() -> Study:
    cases: list[Row] = []
    curves: list[Row] = []
    for name in _CASES:
        ours, theirs = both(case(name))[0], column(published(f"cases/{name}"), "force_N")
        errors = (ours.force - theirs) / np.abs(theirs).max()
        mesh = {"unknowns": ours.unknowns, "estimated_mesh_error": ours.force_error}
        cases.append({"case": name, **mesh, "error": worst(errors)})
        curves += as_rows(
            case=[name] * len(theirs),
            travel_share=ours.deflection / ours.deflection.max(),
            deflection_mm=ours.deflection,
            fem_N=ours.force,
            calculix_N=theirs,
            error=errors,
        )
    return Study.of(
        "Springs of every family against CalculiX",
        "Each case is solved as a user would, with the default mesh tolerance. The error is the "
        "largest difference at any point, as a fraction of the curve's peak force.",
        Reference(
            "other solver",
            "CalculiX 2.20 (NLGEOM; CAX8 or C3D20R) on meshes made apart from springfem. "
            "Their last refinement changed each curve by 0.5 % or less.",
        ),
        Input("given", "The case files in validation/data/cases, the same for both solvers."),
        *(
            Verification(
                f"force of {row['case']}", "other solver", row["error"], _TOLERANCE, _REASON
            )
            for row in cases
        ),
        Table("cases", "The worst point of each.", cases),
        Table("curves", "Every point.", curves),
        Plot(
            "The difference from CalculiX along each curve, as a fraction of its peak force.",
            curves,
            "travel_share",
            "error",
            ["error"],
            by="case",
        ),
    )
