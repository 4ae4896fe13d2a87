import springfem
from springfem.springs.disc.sizes import SOURCE, Size, sizes
from validation.solving import both
from validation.study import (
    Input,
    Plot,
    Reference,
    Row,
    Study,
    Table,
    Verification,
    column,
    mean_and_worst,
    past_rounding,
    worst,
)

_REASON = "The table is calculated with this formula, and rounded to 1 N."


def _compare(size: Size) -> Row:
    deflection = 0.75 * (size.free_height - size.thickness)
    disc = springfem.Disc(size=size.name)  # type: ignore[call-arg]
    fem, formula = both(disc, deflection=deflection, points=1)
    point = max(("II", "III"), key=lambda name: formula.stress[name][-1])
    return {
        "size": size.name,
        "series": f"{size.series} with flats" if size.reduced_thickness else size.series,
        "outer_diameter_mm": size.outer_diameter,
        "table_N": size.force,
        "formula_N": formula.force[-1],
        "fem_N": fem.force[-1],
        "force_error": fem.force[-1] / formula.force[-1] - 1,
        "mesh_error": fem.force_error,
        "point": point,
        "formula_stress_MPa": formula.stress[point][-1],
        "stress_error": fem.stress[point][-1] / formula.stress[point][-1] - 1,
    }


def run() -> Study:
    rows = [_compare(size) for size in sizes().values()]
    table = worst(past_rounding(column(rows, "formula_N"), column(rows, "table_N"), 1.0))
    with_flats = {size.name for size in sizes().values() if size.reduced_thickness}
    found = []
    for words, has_flats in ("without flats", False), ("with flats", True):
        some = [row for row in rows if (row["size"] in with_flats) == has_flats]
        found += mean_and_worst(
            f"force of {len(some)} sizes {words}", "formula", column(some, "force_error")
        )
    found += mean_and_worst("tensile stress", "formula", column(rows, "stress_error"))
    return Study.of(
        "Standard disc springs against Almen-Laszlo",
        f"All {len(rows)} sizes are pressed between frictionless plates to 75 % of the cone "
        "height. The errors are those of finite elements from the formula. The stress is the "
        "hoop stress at point II or III, whichever the formula finds higher.",
        Reference("formula", f"Almen-Laszlo as in EN 16984, and the forces of {SOURCE}"),
        Input("given", "The standard's dimensions, E 206 GPa, Poisson's ratio 0.3."),
        Input("assumed", "Sharp edges, no friction, flats of 1/150 of the outer diameter."),
        Verification("formula's force, worst size", "formula", table, 0.001, _REASON),
        *found,
        Table("sizes", "Every size.", rows),
        *(
            Plot(
                f"The {what} by finite elements, from the formula's.",
                rows,
                "outer_diameter_mm",
                f"{what}_error",
                marks=[f"{what}_error"],
                by="series",
            )
            for what in ("force", "stress")
        ),
    )
