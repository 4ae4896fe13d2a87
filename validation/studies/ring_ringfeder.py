import springfem
from validation.solving import both
from validation.sources import cited, published
from validation.study import (
    Input,
    Plot,
    Row,
    Study,
    Table,
    Validation,
    column,
    mean_and_worst,
    mean_size,
)

TAPER_ANGLE, FRICTION = 14.5, 0.12
_DAMPING = 0.66


def _compare(listed: Row) -> Row:
    outer, inner, travel = (
        listed[f"{k}_mm"] for k in ("outer_diameter", "inner_diameter", "travel")
    )
    ring = springfem.Ring(
        outer_diameter=outer,
        inner_diameter=inner,
        contact_diameter=(outer + inner) / 2,
        ring_width=2 * (listed["height_mm"] - travel),
        taper_angle=TAPER_ANGLE,
        travel=travel,
    )
    fem, formula = both(ring, deflection=travel, friction=FRICTION, unload=True, points=2)
    return {
        "part": listed["type"],
        "outer_diameter_mm": outer,
        "listed_N": listed["force_N"],
        "fem_N": fem.figures["force_N"],
        "fem_error": fem.figures["force_N"] / listed["force_N"] - 1,
        "formula_error": formula.figures["force_N"] / listed["force_N"] - 1,
        "energy_error": fem.figures["energy_J"] / listed["energy_J"] - 1,
        "damping_error": fem.figures["damping"] / _DAMPING - 1,
        "mass_error": fem.figures["mass_kg"] / listed["mass_kg"] - 1,
    }


def run() -> Study:
    rows = [_compare(listed) for listed in published("ringfeder")]
    errors = "fem_error", "formula_error"
    found = mean_and_worst(
        f"end force of {len(rows)} types", "catalogue", *(column(rows, key) for key in errors)
    ) + [
        Validation(f"{name}, mean", "catalogue", mean_size(column(rows, f"{name}_error")))
        for name in ("energy", "damping")
    ]
    return Study.of(
        "The Ringfeder catalogue",
        "One taper of each type is closed to block and released, with one taper angle and one "
        "friction for all. They are those of the case ring_steel, not fitted to the forces. "
        "They give the catalogue's damping, which is thus no test. The mass shows how well the "
        "assumed section fits each type.",
        cited("ringfeder", "catalogue"),
        Input("given", "Both diameters, and the travel and height of one taper."),
        Input("assumed", f"Taper angle {TAPER_ANGLE:g} degrees, friction {FRICTION:g}."),
        Input("assumed", "Both rings have the same wall, with plain sections; E 206 GPa."),
        *found,
        Table("types", "Every type.", rows),
        Plot(
            "The error from the listed end force, and that of the mass.",
            rows,
            "outer_diameter_mm",
            "error",
            marks=[*errors, "mass_error"],
        ),
    )
