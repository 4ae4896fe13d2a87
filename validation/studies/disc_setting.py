import springfem
from validation.solving import both
from validation.sources import cited, published
from validation.study import Input, Plot, Row, Statement, Study, Table, column

_HARDENING = 10_000.0


def _compare(row: Row) -> Row:
    thickness, delivered = row["t_mm"], row["height_delivered_max_mm"]
    washer = springfem.Disc(
        outer_diameter=row["De_mm"],
        inner_diameter=row["Di_mm"],
        thickness=thickness,
        free_height=delivered,
    )
    fem, _ = both(
        washer,
        deflection=0.1 * (delivered - thickness),
        points=1,
        material={"hardening_modulus": _HARDENING},
        preset={"force": row["test_load_N"], "dimensions": "formed"},
    )
    lost, allowed = fem.figures["set_mm"], delivered - row["height_after_test_min_mm"]
    return {
        "size": f"M{row['size']:g}",
        "outer_diameter_mm": row["De_mm"],
        "cone_height_mm": delivered - thickness,
        "set_mm": lost,
        "mesh_error_mm": fem.set_error,
        "allowed_set_mm": allowed,
        "set_over_allowed": lost / allowed,
    }


def run() -> Study:
    rows = [_compare(row) for row in published("din6796_setting")]
    ratios = column(rows, "set_over_allowed")
    over = [row["size"] for row in rows if row["set_over_allowed"] > 1]
    evidence = (
        f"{len(rows) - len(over)} of {len(rows)} sizes keep it; our set is {ratios.min():.2f} to "
        f"{ratios.max():.2f} of the most allowed"
    )
    if over:
        evidence += f". Over: {', '.join(over)}"
    return Study.of(
        "The set of conical washers against the limits of DIN 6796",
        "Each washer starts free of stress at the greatest height allowed on delivery, is pressed "
        "between frictionless plates by the test load, and released. The standard gives the least "
        "height that may remain. That bounds the set, and does not measure it: a model with no set "
        "at all would keep it too.",
        cited("din6796_setting", "catalogue"),
        Input("given", "The standard's dimensions and test loads."),
        Input(
            "assumed",
            "E 206 GPa, a yield strength of 1400 MPa, a hardening modulus of 10,000 MPa, sharp "
            "edges, and no presetting before delivery. The test's 48 hours add no creep.",
        ),
        Statement("A washer keeps the least height after its test", not over, evidence),
        Table("sizes", "Every size.", rows),
        Plot(
            "Our set, and the most that the standard allows.",
            rows,
            "outer_diameter_mm",
            "set_mm",
            ["allowed_set_mm"],
            ["set_mm"],
        ),
    )
