"""The calculator's inputs: their ranges, their values in a case, and the rules between them."""

from dataclasses import dataclass
from typing import Any

from springfem.case import Case
from springfem.exports.workbook.database import bare, material_name
from springfem.exports.workbook.equations import Given, growth, modulus_ratio, real_thickness
from springfem.exports.workbook.switch import Unit
from springfem.exports.workbook.terms import AND, IF, INT, ISNUMBER, NOT, OR, Content, Term
from springfem.inputs.schema import LONGEST_MM
from springfem.springs.disc.sizes import size_named

_TINY, _HUGE = 1e-9, 1e12


@dataclass(frozen=True)
class Field:
    """`key` ends in its unit. It takes a number within `limits`, or one of `choices`."""

    key: str
    hint: str = ""
    limits: tuple[float, float] = (_TINY, LONGEST_MM)
    optional: bool = False
    whole: bool = False
    choices: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return bare(self.key)

    @property
    def is_word(self) -> bool:
        return bool(self.choices) or self.name in ("size", "material")


def _extra(key: str, hint: str, low: float = _TINY, high: float = _HUGE) -> Field:
    return Field(key, hint, (low, high), optional=True)


GROUPS = {
    "spring": [
        Field("size", "A standard size replaces the next five. Empty for your own.", optional=True),
        Field("outer_diameter_mm", "De"),
        Field("inner_diameter_mm", "Di"),
        Field("thickness_mm", "t"),
        _extra("reduced_thickness_mm", "t', of a disc with contact flats. Else empty."),
        Field("free_height_mm", "l0, overall: the thickness plus the cone height."),
        _extra("flat_width_mm", "For the mass alone. With t', De / 150 if empty.", 0, LONGEST_MM),
        _extra("edge_radius_mm", "For the mass alone.", 0, LONGEST_MM),
    ],
    "material": [
        Field("material", "From the sheet Database."),
        _extra("youngs_modulus_MPa", "At 20 °C. The material's if empty.", 500, 1.2e6),
        _extra("poisson_ratio", "The material's if empty.", 0, 0.49),
        _extra("yield_strength_MPa", "The material's if empty."),
    ],
    "stack": [
        Field("parallel", "Discs nested in a set.", (1, 20), whole=True),
        Field("series", "Sets face to face.", (1, 1000), whole=True),
        Field("friction", "yes takes the handbook's factors for h0 / t.", choices=("no", "yes")),
        _extra("face_factor", "Your own wM, between nested faces.", 0, 0.04),
        _extra("edge_factor", "Your own wR, at the edges.", 0, 0.2),
    ],
    "load": [
        Field("deflection_mm", "Of the whole stack: the upper working point."),
        _extra("preload_deflection_mm", "The lower working point, for the fatigue life.", 0),
        Field("temperature_degC", "Dimensions are given at 20 °C.", (-273, 1000)),
        Field("support", "lines can drive a disc past flat.", choices=("plates", "lines")),
    ],
    "service": [
        _extra("cycles", "The life that is needed.", 1),
        _extra("max_stress_MPa", "Your limit, for either sign."),
        _extra("max_tensile_stress_MPa", "Your limit."),
        _extra("max_height_mm", "Your limit for the unloaded stack."),
        _extra("moving_mass_kg", "For the natural frequency.", 0),
        _extra("min_frequency_Hz", "Your limit."),
        _extra("price_per_kg_currency", "In any currency."),
        _extra("price_per_piece", "Of one disc."),
    ],
}
FIELDS = {field.name: field for fields in GROUPS.values() for field in fields}


def case_values(case: Case, deflection: float, preload: float | None) -> dict[str, Content]:
    """By a field's name. A material's own values are in the Database."""
    values = {
        field.name: case.inputs.value(f"{table}.{field.name}")
        for table in ("spring", "stack", "load", "service")
        for field in GROUPS[table]
    }
    values |= dict.fromkeys(field.name for field in GROUPS["material"])
    return values | {
        "size": _standard_size(case.spring),
        "material": material_name(case.material),
        "friction": "yes" if case.load.friction else "no",
        "support": case.family.support,
        "deflection": deflection,
        "preload_deflection": preload,
    }


def _standard_size(disc: Any) -> str | None:
    """Its name, unless the disc has a dimension of its own, which the name would replace here."""
    standard = size_named(disc.size).dimensions if disc.size else {}
    own = [
        key for key in (*standard, "reduced_thickness") if getattr(disc, key) != standard.get(key)
    ]
    return None if own else disc.size


def range_problems(field: Field, value: Term, typed: Term) -> list[tuple[Term, str]]:
    """Each is a test, and what to say if it holds. `value` is the one in use, in mm, N and MPa."""
    if field.choices:
        known = OR(*(typed.equals(choice) for choice in field.choices))
        return [(NOT(known), f"Choose {' or '.join(field.choices)}")]
    low, high = field.limits
    # The slack is for a limit that was typed in inches.
    outside = OR(value < low - abs(low) * 1e-12, value > high + abs(high) * 1e-12)
    if field.optional:
        text = AND(NOT(ISNUMBER(typed)), NOT(typed.equals("")))
        return [
            (text, "Give a number, or nothing"),
            (AND(ISNUMBER(value), outside), "Out of range"),
        ]
    problems = [(NOT(ISNUMBER(value)), "Give a number"), (outside, "Out of range")]
    if field.whole:
        problems.append((INT(value) < value, "Give a whole number"))
    return problems


def rule_problems(given: Given) -> dict[str, list[tuple[Term, str]]]:
    """The rules between inputs by which a case file is refused, under the input to blame."""
    outer, inner, t = given["outer_diameter"], given["inner_diameter"], given["thickness"]
    height, real = given["free_height"], real_thickness(given)
    lines = given["support"].equals("lines")
    flat = (height - real) * growth(given, "thermal_expansion") * given["series"]
    longest = IF(lines, 4, 1) * flat
    rules = {
        "material": [
            (NOT(AND(*map(ISNUMBER, (given["youngs_modulus"], given["poisson_ratio"])))),
             "Not in the Database"),
        ],
        "inner_diameter": [
            (inner >= outer, "Not under the outer diameter"),
            (inner < 0.02 * outer, "Under 2 % of the outer diameter"),
        ],
        "thickness": [(t < 1e-4 * outer, "Too thin for the diameter")],
        "reduced_thickness": [(OR(real > t, real < 0.8 * t), "Not 80 to 100 % of the thickness")],
        "free_height": [
            (height <= t, "Not over the thickness"),
            (height >= 0.45 * (outer - inner), "Too high for the ring's width"),
        ],
        "friction": [(AND(lines, given["friction"].equals("yes")), "Lines do not rub")],
        "deflection": [
            (given["deflection"] > longest * (1 + 1e-9), "Past flat (on lines: 4 times)"),
        ],
        "temperature": [(modulus_ratio(given) <= 0.5, "Too hot for the material")],
    }  # fmt: skip
    if "preload_deflection" in given:
        preload, radius, width = (
            given[k] for k in ("preload_deflection", "edge_radius", "flat_width")
        )
        rules |= {
            "preload_deflection": [
                (AND(ISNUMBER(preload), preload >= given["deflection"]), "Not under the deflection")
            ],
            "edge_radius": [(AND(ISNUMBER(radius), radius > 0.45 * real), "Too large")],
            "flat_width": [(AND(ISNUMBER(width), width > (outer - inner) / 16), "Too wide")],
        }
    return rules


def validation(field: Field) -> dict[str, object]:
    """What a cell accepts as it is typed. Limits that depend on the unit are left to its status."""
    if field.is_word:
        return {"validate": "list", "source": list(field.choices) or f"={field.name}_list"}
    low, high = field.limits
    if Unit.of(field.key).factor != 1:
        low, high = (-460 if low < 0 else 0), _HUGE
    words = f"from {low:g} to {high:g}" if high < _HUGE else f"of {low:g} or more"
    noun = "whole number" if field.whole else "number"
    return {
        "validate": "integer" if field.whole else "decimal",
        "criteria": "between",
        "minimum": low,
        "maximum": high,
        "error_message": f"Give a {noun} {words}, without its unit.",
    }
