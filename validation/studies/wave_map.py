from itertools import product

import springfem
from validation.solving import both
from validation.study import Input, Map, Reference, Row, Study, Table, column, mean_and_worst

_DIAMETER, _THICKNESS, _TRAVEL = 100.0, 1.0, 2.0
_WAVES, _NARROWNESS = (3, 4, 5, 6, 8, 10), (6, 10, 16, 30)
_TENTHS = (2, 5, 8, 9)  # of the travel
_KEYS = "waves", "Dm/b", "travel_share"
_FORMULAS = {"corrected": "corrected formula", "beam": "beam"}


def _compare(waves: int, narrowness: float) -> list[Row]:
    width = _DIAMETER / narrowness
    spring = springfem.Wave(
        outer_diameter=_DIAMETER + width,
        inner_diameter=_DIAMETER - width,
        thickness=_THICKNESS,
        free_height=_THICKNESS + _TRAVEL,
        waves=waves,
    )
    fem, formula = both(spring, deflection=0.9 * _TRAVEL, points=9, tolerance=0.02)
    return [
        dict(zip(_KEYS, (waves, narrowness, i / 10), strict=True))
        | {
            "fem_N": fem.force[i],
            "corrected_error": formula.force[i] / fem.force[i] - 1,
            "beam_error": formula.curves["beam_force_N"][i] / fem.force[i] - 1,
            "mesh_error": fem.force_error,
        }
        for i in _TENTHS
    ]


def run() -> Study:
    rows = [row for sizes in product(_WAVES, _NARROWNESS) for row in _compare(*sizes)]
    found = []
    for key, name in _FORMULAS.items():
        errors = 1 / (1 + column(rows, f"{key}_error")) - 1
        found += mean_and_worst(f"force over the map, from the {name}", "formula", errors)
    return Study.of(
        "Where the wave formulas fail",
        "Wave springs over a grid of wave count and of mean diameter over radial width, Dm/b, "
        "are pressed between frictionless plates, with a mesh tolerance of 2 %. The maps show "
        "each formula's error from finite elements at four fractions of the travel. The summary "
        "figures go the other way, as in every study: finite elements from the reference.",
        Reference("formula", "The straight beam, and the makers' formula with Rotor Clip's K."),
        Input(
            "assumed",
            "Steel, a mean diameter of 100 mm, thickness 1 mm, travel 2 mm, sine waves, no "
            "friction, no yield at any stress.",
        ),
        *found,
        Table("grid", "Every point of the maps.", rows),
        *(
            Map(f"The {name}'s error in force, in percent.", rows, *_KEYS, f"{key}_error")
            for key, name in _FORMULAS.items()
        ),
    )
