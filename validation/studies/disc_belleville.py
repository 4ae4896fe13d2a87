from validation.solving import both, plain_disc
from validation.sources import brochure_parts, cited
from validation.study import Input, Plot, Row, Study, Table, column, mean_and_worst


def _compare(part: Row) -> Row:
    fem, formula = both(plain_disc(part), deflection=part["deflection_mm"], points=1)
    return {
        "part": part["part"],
        "listed_N": part["force_N"],
        "fem_N": fem.force[-1],
        "formula_N": formula.force[-1],
        "fem_error": fem.force[-1] / part["force_N"] - 1,
        "formula_error": formula.force[-1] / part["force_N"] - 1,
    }


def run() -> Study:
    rows = [_compare(part) for part in brochure_parts("belleville")]
    errors = "fem_error", "formula_error"
    return Study.of(
        "The brochure's four Belleville washers",
        "Each is pressed between frictionless plates to its listed deflection. The listed forces "
        "lie so near Almen-Laszlo that they were probably calculated with it: the formula's small "
        "error is no proof that it is nearer a real part.",
        cited("cloverdome_brochure", "catalogue"),
        Input("given", "Diameters, thickness, travel and deflection."),
        Input("assumed", "E 206 GPa, Poisson's ratio 0.3, sharp edges, no friction."),
        *mean_and_worst("force", "catalogue", *(column(rows, key) for key in errors)),
        Table("parts", "The force at the listed deflection.", rows),
        Plot("The error from the listed force.", rows, "part", "error", marks=errors),
    )
