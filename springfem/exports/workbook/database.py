"""The Database sheet: materials and standard sizes, which the other sheets look up by name."""

from dataclasses import dataclass

from springfem.exports.workbook.sheet import Sheet
from springfem.exports.workbook.switch import Unit
from springfem.exports.workbook.terms import IF, IFERROR, VLOOKUP, Content, Term
from springfem.inputs import library
from springfem.inputs.materials import Material
from springfem.inputs.temperature import ROOM, yield_ratios
from springfem.springs.disc.handbook import STEEL_AT_OM
from springfem.springs.disc.sizes import sizes

OWN_MATERIAL, UNKNOWN = "as in the case", "n/a"
MATERIAL_KEYS = (
    *("youngs_modulus_MPa", "poisson_ratio", "density_kg_per_m3", "yield_strength_MPa"),
    *("tensile_strength_MPa", "fatigue_limit_MPa", "modulus_coefficient_per_K"),
    "thermal_expansion_per_K",
)
RULE_KEYS = ("limit_at_OM_MPa", "standard_steel", "model")
_TABLES = [library.modulus_ratios(each.alloy) for each in library.ENTRIES.values() if each.alloy]
# By temperature: E(T) / E(20 °C), for a material without a coefficient.
RATIO_KEYS = {at: f"modulus_ratio_at_{at:g}C" for at in max(_TABLES, key=len) if at != ROOM}
_HOT_YIELDS = {each.hot_yield for each in library.ENTRIES.values() if each.hot_yield}
# By temperature: the yield strength over that at 20 °C.
YIELD_KEYS = {
    at: f"yield_ratio_at_{at:g}C".replace("-", "minus_")
    for at in sorted({at for file in _HOT_YIELDS for at in library.yield_ratios(file)} - {ROOM})
}
SIZE_KEYS = (
    *("outer_diameter_mm", "inner_diameter_mm", "thickness_mm", "reduced_thickness_mm"),
    "free_height_mm",
)
_SPARE_ROWS = 5  # for one's own materials


def bare(key: str) -> str:
    """A key as the case file has it, without its unit."""
    return Unit.of(key).words.replace(" ", "_")


@dataclass(frozen=True)
class Lookup:
    rows: Term
    keys: tuple[str, ...]

    def value(self, name: Term, key: str) -> Term:
        """Text if there is no such name, or no such value: an empty cell would read as 0."""
        found = VLOOKUP(name, self.rows, self.keys.index(key) + 2, 0)
        return IFERROR(IF(found.equals(""), UNKNOWN, found), UNKNOWN)


def _named(name: str) -> Material:
    return Material(name=name)  # type: ignore[call-arg]


def material_name(material: Material) -> str:
    """The library's name, unless the case changes one of its values."""
    if material.name and material == _named(material.name):
        return material.name
    return OWN_MATERIAL


def write_database(sheet: Sheet, own: Material) -> tuple[Lookup, Lookup]:
    """Returns the materials and the sizes."""
    keys = (*MATERIAL_KEYS, *RULE_KEYS, *RATIO_KEYS.values(), *YIELD_KEYS.values())
    sheet.begin("Database", [20, *[13] * len(keys)])
    sheet.say(
        "Always in these units, at 20 °C. Add materials in the yellow rows, with n/a for what is "
        "not known. The sheet Sources says where the figures are from."
    )
    materials = {name: _named(name) for name in library.LIBRARY}
    materials |= {OWN_MATERIAL: own} if material_name(own) == OWN_MATERIAL else {}
    rows = [
        [name, *_cells(each, MATERIAL_KEYS), *_rules(each), *_ratios(each)]
        for name, each in materials.items()
    ]
    found = _table(sheet, "material", keys, rows, _SPARE_ROWS)
    rows = [[name, *_cells(size, SIZE_KEYS), size.group] for name, size in sizes().items()]
    return found, _table(sheet, "size", (*SIZE_KEYS, "group"), rows, 0)


def _rules(material: Material) -> list[Content]:
    steel = material.is_standard_steel
    usual = steel and not material.has_own("yield_strength")
    return [STEEL_AT_OM if usual else UNKNOWN, "yes" if steel else "no", material.model]


def _ratios(material: Material) -> list[Content]:
    moduli = [material.modulus_ratios.get(at, UNKNOWN) for at in RATIO_KEYS]
    return [*moduli, *(yield_ratios(material).get(at, UNKNOWN) for at in YIELD_KEYS)]


def _cells(item: object, keys: tuple[str, ...]) -> list[Content]:
    values = (getattr(item, bare(key)) for key in keys)
    return [UNKNOWN if value is None else value for value in values]


def _table(
    sheet: Sheet, name: str, keys: tuple[str, ...], rows: list[list[Content]], spare: int
) -> Lookup:
    units = map(Unit.of, keys)
    heads = [f"{unit.words} ({unit.metric})" if unit.metric else unit.words for unit in units]
    sheet.head([name, *heads], range(1, len(keys) + 1))
    top = sheet.row
    for row in rows:
        sheet.line(row, ["", *["right"] * len(keys)])
    for _ in range(spare):
        sheet.line([None] * (len(keys) + 1), "input")
    for title, last in (f"{name}_table", len(keys)), (f"{name}_list", 0):
        sheet.book.define_name(title, "=" + sheet.area(top, 0, sheet.row - 1, last))
    return Lookup(Term(f"{name}_table", rows), keys)
