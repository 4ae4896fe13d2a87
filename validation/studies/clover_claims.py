import numpy as np

import springfem
from validation.solving import both, plain_disc
from validation.sources import INCH, brochure_parts, cited
from validation.studies.clover_table import ASSUMED, clover
from validation.study import Input, Plot, Row, Statement, Study, Table, as_rows, column

# Thickness and cone height in inches: a low cone of our own, then the three example parts.
_SHAPES = ((0.025, 0.0125), (0.025, 0.070), (0.020, 0.070), (0.015, 0.070))


def _shape(part: Row, thickness: float, height: float) -> tuple[Row, list[Row]]:
    spring = clover(part, thickness=thickness * INCH, cone_height=height * INCH)
    fem = both(spring, deflection=0.75 * height * INCH, points=15)[0]
    rates = np.gradient(fem.force, fem.deflection, edge_order=2)
    row = {
        "thickness_mm": thickness * INCH,
        "h/t": height / thickness,
        "force_N": fem.force[-1],
        "last_over_first_rate": rates[-1] / rates[0],
    }
    return row, as_rows(
        **{"h/t": [round(row["h/t"], 1)] * len(rates)},
        travel_share=fem.deflection / (height * INCH),
        force_share=fem.force / fem.force[-1],
    )


def _beside_discs(part: Row, belleville: Row) -> Row:
    def pressed(spring: springfem.Disc | springfem.Clover, like: Row) -> tuple[float, float]:
        fem = both(spring, deflection=like["deflection_mm"], points=1)[0]
        return fem.force[-1] / like["deflection_mm"], fem.peak_stress.value

    ours, cone = pressed(clover(part), part), pressed(plain_disc(part), part)
    washer = pressed(plain_disc(belleville), belleville)
    return {
        "part": part["part"],
        "travel_over_belleville": part["travel_mm"] / belleville["travel_mm"],
        "clover_rate_N_per_mm": ours[0],
        "belleville_rate_N_per_mm": washer[0],
        "uncut_rate_N_per_mm": cone[0],
        "clover_stress_MPa": ours[1],
        "belleville_stress_MPa": washer[1],
        "uncut_stress_MPa": cone[1],
    }


def _range(values: np.ndarray, digits: int = 2) -> str:
    return f"{values.min():.{digits}f} to {values.max():.{digits}f}"


def _statements(shapes: list[Row], discs: list[Row]) -> list[Statement]:
    low, *examples = column(shapes, "last_over_first_rate")
    travel, stress = column(discs, "travel_over_belleville"), column(discs, "clover_stress_MPa")
    softer = column(discs, "clover_rate_N_per_mm") / column(discs, "belleville_rate_N_per_mm")
    uncut = column(discs, "uncut_rate_N_per_mm") / column(discs, "clover_rate_N_per_mm")
    relief = stress / column(discs, "uncut_stress_MPa")
    ends = "The rate at 75 % travel over the first rate is"
    return [
        Statement(
            "From h/t = 3.5 up, the curve is regressive.",
            max(examples[1:]) < 1,
            f"{ends} {examples[1]:.2f} at h/t 3.5 and {examples[2]:.2f} at 4.7.",
        ),
        Statement(
            "A thicker part is nearer to linear.",
            bool(np.all(np.diff(np.abs(np.array(examples) - 1)) > 0)),
            f"{ends} {', '.join(f'{each:.2f}' for each in examples)} from thick to thin.",
        ),
        Statement("At h/t = 0.5 the curve is progressive.", low > 1, f"{ends} {low:.2f}."),
        Statement(
            "It has two to three times a Belleville washer's travel.",
            bool(np.all((travel >= 2) & (travel <= 3))),
            f"{_range(travel, 1)} times, by the listed travels alone.",
        ),
        Statement(
            "It is softer than a Belleville washer of its size.",
            bool(np.all(softer < 1)),
            f"{_range(softer)} of its rate. Uncut, the cone is {_range(uncut, 1)} times as stiff.",
        ),
        Statement(
            "The cutouts relieve the stress.",
            bool(np.all(relief < 1)),
            f"The elastic peak is {_range(relief)} of the uncut cone's, but still "
            f"{_range(stress, 0)} MPa with the assumed outline.",
        ),
    ]


def run() -> Study:
    parts = brochure_parts("clover")
    solved = [_shape(parts[-1], *sizes) for sizes in _SHAPES]
    shapes, curves = [row for row, _ in solved], [row for _, curve in solved for row in curve]
    discs = [_beside_discs(*pair) for pair in zip(parts, brochure_parts("belleville"), strict=True)]
    return Study.of(
        "The CloverDome's curve, and the plain disc beside it",
        "The brochure's three example parts of 0.896 in, and one with a cone of h/t = 0.5, are "
        "pressed to 75 % of their travel. Each part of its table is then set beside the listed "
        "Belleville washer of its size, and beside its own cone without cutouts.",
        cited("cloverdome_brochure", "catalogue"),
        Input("given", "Diameters, thickness and travel; h is 0.070 in, not the misprinted 0.066."),
        ASSUMED,
        Input("calibrated", "The default ribbon width, which was chosen on the table's parts."),
        *_statements(shapes, discs),
        Table("shapes", "The curve's shape against h/t.", shapes),
        Table("discs", "Secant rate and peak stress at the listed deflection.", discs),
        Table("curves", "The curves, as fractions of the travel and of the last force.", curves),
        Plot(
            "The curve's shape.",
            curves,
            "travel_share",
            "force_share",
            ["force_share"],
            by="h/t",
        ),
        Plot(
            "The secant rate by finite elements.",
            discs,
            "part",
            "rate_N_per_mm",
            marks=[f"{kind}rate_N_per_mm" for kind in ("clover_", "belleville_", "uncut_")],
        ),
    )
