"""The Sources sheet: where the formulas and figures are from, and what they leave out."""

from springfem.case import Case
from springfem.core.version import __version__
from springfem.exports.workbook.sheet import Sheet
from springfem.inputs import library
from springfem.springs.disc import sizes

_DISC = {
    "force and stress": "Almen and Laszlo, as in EN 16984 (DIN 2092), with K4 for contact flats. "
    "It takes the section for rigid and the material for elastic, so finite elements give a few "
    "percent less force.",
    "friction": "The standard's factors wM and wR. Unless you give them, they are assumed: the "
    "middle of the ranges in Schnorr's handbook for series A, B and C, by h0 / t.",
    "temperature": "The modulus and every dimension change in proportion to the distance from "
    "20 °C, where the material has a coefficient. Without one the modulus follows the ratios in "
    "the Database, linearly between them. Strengths follow the yield ratios, and where those are "
    "n/a they stay as at 20 °C.",
    "fatigue": "For standard steel, the diagrams of Schnorr's Handbook for Disc Springs (2003); "
    "under 100,000 cycles, the lines of Machinery's Handbook (31st edition), which has none for "
    "group 3. Otherwise an estimate by Goodman, with no allowance for surface or size.",
    "standard sizes": sizes.SOURCE,
}


def write_sources(sheet: Sheet, case: Case, calculator: bool) -> None:
    sheet.begin("Sources", (22, 110))
    sheet.say(f"Written by springfem {__version__}.")
    methods = {"formula": f"{case.family.handbook.name}."} if case.family.handbook else {}
    methods = _DISC if calculator else methods
    solved = "Quadratic solids with large deflections, solved when the workbook was written."
    own = [each.name for each in (case.material, case.outer_material) if each and each.name]
    names = library.ENTRIES if calculator else own
    tables = {
        "method": methods | {"finite elements": solved},
        "material": {name: library.ENTRIES[name].source for name in names},
    }
    for title, rows in tables.items():
        if rows:
            sheet.head([title, "source and limits"])
        for row in rows.items():
            sheet.line(row, ["", "wrap"])
