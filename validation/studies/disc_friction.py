from itertools import product
from typing import Any

import numpy as np

import springfem
from validation.solving import both
from validation.sources import cited, published
from validation.study import Input, Plot, Row, Study, Table, column, mean_and_worst

_SIZES = ("A40", "B40", "C40")  # one of each series
_FRICTION = 0.1
_LEVEL = 1  # the same mesh with and without friction, so that its error cancels


def _compare(size: str, test: Row) -> Row:
    disc, count = springfem.Disc(**dict[str, Any](size=size)), int(test["discs_nested"])
    rubbing, free = (
        both(disc, deflection="75%", points=3, parallel=count, friction=friction, level=_LEVEL)
        for friction in (_FRICTION, 0)
    )
    low, high = test["force_change_min_pct"] / 100, test["force_change_max_pct"] / 100
    row = {"size": size, "discs": count, "least_tested_change": low, "most_tested_change": high}
    for answer, one, other in zip(("fem", "formula"), rubbing, free, strict=True):
        row[f"{answer}_change"] = rise = one.force[-1] / other.force[-1] - 1
        row[f"{answer}_error"] = rise - np.clip(rise, low, high)
    return row


def run() -> Study:
    rows = [_compare(*each) for each in product(_SIZES, published("disc_friction_tests"))]
    errors = column(rows, "fem_error"), column(rows, "formula_error")
    band, answers = ("least_tested_change", "most_tested_change"), ("fem_change", "formula_change")
    return Study.of(
        "Nested discs against the maker's friction tests",
        "Sets of one to five nested discs are pressed between plates to 75 % of the cone height, "
        "with and without friction. The rise in force is held against the band that the maker "
        "found in tests. An error is the distance from that band, as a fraction of the force, and "
        "zero inside it. The maker names neither sizes nor a coefficient of friction, so this "
        "tries the assumed coefficient as much as the model. The formula's wM and wR come from the "
        "same handbook as the band. Nothing is tuned to these tests.",
        cited("disc_friction_tests", "catalogue"),
        Input(
            "assumed",
            f"Sizes {', '.join(_SIZES)}, sharp edges, no guide, and friction {_FRICTION} on "
            "the plates and between the discs.",
        ),
        *mean_and_worst("rise in force outside the tested band", "catalogue", *errors),
        Table("sets", "The rise in force by friction, while loading.", rows),
        *(
            Plot(f"The rise in force of {size}.", own, "discs", "force_change", band, answers)
            for size in _SIZES
            if (own := [row for row in rows if row["size"] == size])
        ),
    )
