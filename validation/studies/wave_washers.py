import springfem
from validation.solving import both, washer_sizes
from validation.sources import brochure_parts, cited
from validation.study import Input, Plot, Row, Study, Table, column, mean_and_worst


def _compare(part: Row, waves: int, **mesh: int) -> Row:
    height = part["thickness_mm"] + part["travel_mm"]
    washer = springfem.Wave(**washer_sizes(part), free_height=height, waves=waves)
    steel = {"youngs_modulus": "30e6 psi", "poisson_ratio": 0.3}
    fem, formula = both(washer, material=steel, deflection=part["deflection_mm"], points=1, **mesh)
    listed = part["rate_N_per_mm"] * part["deflection_mm"]
    return {
        "part": part["part"],
        "waves": waves,
        "listed_rate_N_per_mm": part["rate_N_per_mm"],
        "fem_rate_N_per_mm": fem.force[-1] / part["deflection_mm"],
        "fem_error": fem.force[-1] / listed - 1,
        "corrected_error": formula.force[-1] / listed - 1,
        "beam_error": formula.curves["beam_force_N"][-1] / listed - 1,
    }


def run() -> Study:
    rows = [_compare(part, 3) for part in brochure_parts("wave")]
    with_four = [_compare(part, 4, level=1) for part in brochure_parts("wave")]
    errors = fem, corrected, _ = "fem_error", "corrected_error", "beam_error"
    return Study.of(
        "The brochure's four wave washers",
        "Each is pressed between frictionless plates to its listed deflection, and its secant "
        "rate is held against the listed one; the listed forces have one digit only. The formula "
        "is the corrected one. The result rests on the assumed wave count: the second table shows "
        "what four waves would give.",
        cited("cloverdome_brochure", "catalogue"),
        Input("given", "Diameters, thickness, travel and deflection."),
        Input("assumed", "Three waves: the brochure gives no count."),
        Input("assumed", "Sine waves, E 30e6 psi, Poisson's ratio 0.3, no friction."),
        *mean_and_worst(
            "rate with three waves assumed", "catalogue", column(rows, fem), column(rows, corrected)
        ),
        Table("parts", "With three waves.", rows),
        Table("four_waves", "With four waves, on one coarse mesh.", with_four),
        Plot("The error from the listed rate.", rows, "part", "error", marks=errors),
    )
