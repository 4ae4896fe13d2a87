from itertools import product

import springfem
from validation.solving import both
from validation.study import Input, Map, Reference, Row, Study, Table, column, mean_and_worst

_DIAMETER = 100.0  # the error does not depend on it
_DIAMETER_RATIOS = (1.5, 2.0, 2.5, 3.5)
_CONE_RATIOS = (0.2, 0.4, 0.75, 1.3, 2.0)
_SLENDERNESS = (10, 16, 25, 40, 70)
_KEYS = "De/t", "h0/t", "De/Di"


def _compare(diameter_ratio: float, cone_ratio: float, slenderness: float) -> Row | None:
    t = _DIAMETER / slenderness
    try:
        disc = springfem.Disc(
            outer_diameter=_DIAMETER,
            inner_diameter=_DIAMETER / diameter_ratio,
            thickness=t,
            free_height=t * (1 + cone_ratio),
        )
    except springfem.InputError:  # higher than it is wide
        return None
    fem, formula = both(disc, deflection=0.75 * cone_ratio * t, points=1)
    return dict(zip(_KEYS, (slenderness, cone_ratio, diameter_ratio), strict=True)) | {
        "fem_N": fem.force[-1],
        "formula_N": formula.force[-1],
        "formula_error": formula.force[-1] / fem.force[-1] - 1,
        "mesh_error": fem.force_error,
    }


def _is_standard(row: Row) -> bool:
    return 16 <= row["De/t"] <= 40 and 0.4 <= row["h0/t"] <= 1.3 and 1.75 <= row["De/Di"] <= 2.5


def run() -> Study:
    grid = product(_DIAMETER_RATIOS, _CONE_RATIOS, _SLENDERNESS)
    rows = [row for ratios in grid if (row := _compare(*ratios))]
    found = []
    for words, inside in ("within", True), ("outside", False):
        some = [row for row in rows if _is_standard(row) == inside]
        errors = column(some, "fem_N") / column(some, "formula_N") - 1
        found += mean_and_worst(f"force {words} the standard's range", "formula", errors)
    return Study.of(
        "Where Almen-Laszlo fails",
        "Discs over a grid of De/Di, h0/t and De/t are pressed between frictionless plates to 75 % "
        "of the cone height. The map shows the formula's error from finite elements. The "
        "standard's range is De/Di 1.75 to 2.5, h0/t 0.4 to 1.3 and De/t 16 to 40. A blank is a "
        "disc too high for its width. Thick, narrow discs are stiffer than the formula, as their "
        "bearing corners lie well inside the two diameters. The summary figures go the other way, "
        "as in every study: finite elements from the reference.",
        Reference("formula", "Almen-Laszlo as in EN 16984."),
        Input("assumed", "Poisson's ratio 0.3, sharp edges, no friction, no yield at any stress."),
        *found,
        Table("grid", f"Steel discs of {_DIAMETER:g} mm.", rows),
        Map("The formula's error in force, in percent.", rows, *_KEYS, "formula_error"),
    )
