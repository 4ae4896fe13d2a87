"""The reader of a page, who has not seen the case file: words for its keys and tables.

The terminal and JSON keep the keys, since whoever reads them there can type them.
"""

from springfem.case import Case
from springfem.core.amounts import System
from springfem.core.messages import Reader
from springfem.inputs.bundle import TABLES
from springfem.report.inputs import key_words

_WORDS = {f"[{title}]": f"the {title}" for title in TABLES} | {
    "[preset]": "presetting",
    "[impact]": "the energy of the impact",
    "[spring]": "the input",
    "[outer_material]": "the outer rings' material",
    "load.friction": "the coefficient of friction",
    "load.points": "the number of points",
    "material.stress_strain": "the tensile test",
    "mesh.level": "the mesh level",
    "mesh.tolerance": "the mesh tolerance",
    "preset.deflection": "the presetting stroke",
    "preset.force": "the presetting force",
    "service.cycles": "the required life",
    "tolerances.min_share": "the required fraction of parts",
    "spring.outline": "the drawn outline",
}
_BOUNDS = {"min": "minimum", "max": "maximum"}


def page_reader(case: Case, system: System) -> Reader:
    def in_words(name: str) -> str | None:
        """None for what is no key, such as a file's name."""
        title, _, key = name.partition(".")
        table = type(case.spring) if title == "spring" else TABLES.get(title)
        if name in _WORDS or table is None or key not in table.model_fields:
            return _WORDS.get(name)
        words = key_words("_".join(_BOUNDS.get(part, part) for part in key.split("_")))
        if title == "outer_material":
            return f"the outer rings' {words}"
        return f"the {words}" if words[0].islower() else words

    return Reader(system, in_words)
