import springfem
from analytic.ring import Taper
from springfem.core.curves import FemCurve, FormulaCurve
from validation.solving import both
from validation.sources import case
from validation.study import (
    Input,
    Plot,
    Reference,
    Row,
    Study,
    Table,
    Validation,
    as_rows,
    column,
    worst,
)

PAPER = Reference(
    "formula",
    "Spaggiari, Scire' Mammano and Dragoni, Analytical design of superelastic ring springs for "
    "high energy dissipation, Materials Science Forum 941 (2018) 1457-1462.",
)
NITI = Input(
    "assumed",
    "NiTi as in ANSYS verification case VM251: E 60 GPa, plateaus of 520 to 600 MPa up and 300 to "
    "200 MPa down, transformation strain 0.07, at constant temperature.",
)
# Finite elements and formula, by the equation's number, its words and its unit.
Pairs = dict[tuple[int, str, str], tuple[float, float]]


def _steel(fem: FemCurve, formula: FormulaCurve) -> Pairs:
    """Read at the last step up, and halfway down, where the rings slide again."""
    up, down = len(fem.force) // 2, 3 * len(fem.force) // 4
    pairs: Pairs = {}
    for number, ring in (1, "inner"), (2, "outer"):
        ours, theirs = (curve.stress[f"{ring}_hoop"][up] for curve in (fem, formula))
        at_our_force = theirs * fem.force[up] / formula.force[up]
        pairs[number, f"{ring} ring's stress at the same force", "MPa"] = ours, at_our_force
    for number, way, i in (3, "loading", up), (4, "unloading", down):
        travel, ours, theirs = fem.deflection[i], fem.force[i], formula.force[i]
        scaled = travel * ours / theirs
        pairs[number, f"deflection at the same force, {way}", "mm"] = travel, scaled
        pairs[number + 2, f"rate, {way}", "N/mm"] = ours / travel, theirs / travel
    ours, theirs = fem.figures["damping"], formula.figures["damping"]
    return pairs | {
        (7, "restitution", ""): (1 - ours, 1 - theirs),
        (8, "damping", ""): (ours, theirs),
    }


def _niti(spring: springfem.Case, fem: FemCurve, formula: FormulaCurve) -> Pairs:
    upper, lower, damping = (
        (fem.figures[key], formula.figures[key])
        for key in ("plateau_force_N", "unloading_plateau_force_N", "plateau_damping")
    )
    turn = fem.deflection.max()
    assert fem.fields and isinstance(spring.spring, springfem.Ring)
    outer = fem.fields.mesh.point_sets["outer_ring"]
    radius = fem.fields.mesh.points[outer, 0].mean()
    strain = fem.fields.displacement[outer, 0].mean() / radius
    travel = Taper(spring.spring.taper_angle, spring.load.friction).deflection(2 * radius, strain)
    return {
        (9, "NiTi's upper plateau", "N"): upper,
        (10, "NiTi's lower plateau", "N"): lower,
        (11, "NiTi's restitution on the plateaus", ""): (1 - damping[0], 1 - damping[1]),
        (12, "NiTi's damping on the plateaus", ""): damping,
        (13, "NiTi's deflection at the same strain", "mm"): (turn, float(travel)),
    }


def _loop(name: str, fem: FemCurve, formula: FormulaCurve) -> list[Row]:
    return as_rows(
        outer_ring=[name] * len(fem.force),
        deflection_mm=fem.deflection,
        fem_N=fem.force,
        formula_N=formula.force,
    )


def run() -> Study:
    superelastic = case("ring_nitinol")
    steel, niti = both(case("ring_steel"), points=20), both(superelastic, points=20)
    rows: list[Row] = []
    each_equation = []
    pairs = _steel(*steel) | _niti(superelastic, *niti)
    for (n, words, unit), (ours, theirs) in sorted(pairs.items()):
        name, error = f"{words} ({unit})" if unit else words, ours / theirs - 1
        rows.append({"equation": n, "value": name, "fem": ours, "formula": theirs, "error": error})
        each_equation.append(Validation(f"equation {n}: {words}", "formula", error))
    loops = _loop("steel", *steel) + _loop("NiTi", *niti)
    return Study.of(
        "The ring paper's equations 1 to 13",
        "One taper in steel, and one with an outer ring of NiTi, are loaded and unloaded with "
        "friction. The errors are those of finite elements from each equation. The formula's "
        "plateaus are at the middle of the material's, and ours are the mean force while the "
        "ring transforms. NiTi carries less than equation 9 says, as its section shrinks and the "
        "contact pressure adds to its equivalent stress. Equation 13 is given the mean strain of "
        "the outer ring; it leaves out the inner ring, and that the bore stretches most.",
        PAPER,
        Input("assumed", "The cases ring_steel and ring_nitinol: the paper has no example."),
        NITI,
        *(
            Validation(f"equations {span}, worst", "formula", worst(column(some, "error")))
            for span, some in (("1 to 8 in steel", rows[:8]), ("9 to 13 in NiTi", rows[8:]))
        ),
        *each_equation,
        Table("equations", "Each equation.", rows),
        Table("loops", "The loops.", loops),
        Plot(
            "The two loops.",
            loops,
            "deflection_mm",
            "force_N",
            ["formula_N"],
            ["fem_N"],
            by="outer_ring",
        ),
    )
