"""Warnings and notes for a page, whose reader has not seen the case file: words for its keys.

The terminal and JSON keep the keys, since whoever reads them there can type them.
"""

import re
from functools import partial

from springfem.case import Case
from springfem.core.amounts import System
from springfem.core.messages import sentence_case
from springfem.inputs.bundle import TABLES
from springfem.report.inputs import key_unit, key_words
from springfem.report.summary import in_units

_TABLE = "|".join(("spring", *TABLES))
_PHRASES = {
    r"[Ss]et mesh\.symmetry = false to check that": "a solve of the whole spring would check that",
    r"[Ss]et mesh\.symmetry = true": "solve one sector",
    r"[Ss]et load\.unload = true": "solve the unloading too",
    r'[Ss]et load\.bearing_contact = "point"': "choose point contact",
    r'"circle" to keep': "the circle to keep",
    r"Add \[preset\] to solve it as preset, or": "solve it as preset, or with",
    r"Add \[preset\] for": "a solve with presetting gives",
    r'\w+\.model = "plastic"': "a plastic material",
    r" \(use solve\)": "",
    r"\buse solve": "use finite elements",
    r"With spring\.fingers = 0": "without fingers",
    r" \(see spring\.ends\)": "",
    r"\[preset\]": "presetting",
    r"\[spring\]": "the input",
    r"\[outer_material\]": "the outer rings' material",
    rf"\[({_TABLE})\]": r"the \1",
}
_WORDS = {
    "load.friction": "coefficient of friction",
    "load.points": "number of points",
    "mesh.level": "mesh level",
    "mesh.tolerance": "mesh tolerance",
    "preset.deflection": "presetting stroke",
    "preset.force": "presetting force",
    "service.cycles": "required life",
    "tolerances.min_share": "required fraction of parts",
    "spring.outline": "drawn outline",
}
_KEY = re.compile(
    r"(?P<article>\b(?:[Tt]he|an?|higher|another) )?"
    rf'(?<![\w./\\"])(?P<table>{_TABLE})\.(?P<key>\w+)'
    r"(?: (?:= )?(?P<value>-?\d+(?:\.\d+)?(?:e[+-]\d+)?)(?P<unit> (?:mm|N|MPa|°C)\b)?)?"
)


def in_words(text: str, case: Case, system: System) -> str:
    """With its amounts in this system. What is no key, such as a file's name, is left alone."""

    def for_key(found: re.Match[str]) -> str:
        title, key = found["table"], found["key"]
        table = TABLES.get(title, type(case.spring))
        if key not in table.model_fields:
            return found[0]
        words = _WORDS.get(f"{title}.{key}", key_words(key))
        words = re.sub(r"^(min|max) ", r"\1imum ", words).replace("stress strain", "tensile test")
        words = "outer rings' " * (title == "outer_material") + words
        if found["value"]:
            unit = found["unit"] or f" {key_unit(key, table)}".rstrip()
            words += f" of {found['value']}{unit}"
        article = "a " if found["value"] and words[0].isupper() else "the " * words[0].islower()
        return _placed((found["article"] or article) + words, found)

    for pattern, words in _PHRASES.items():
        text = re.sub(pattern, partial(_placed, words), text)
    return in_units(_KEY.sub(for_key, text), system)


def _placed(template: str, found: re.Match[str]) -> str:
    """With a capital where a sentence starts."""
    words, before = found.expand(template), found.string[: found.start()]
    return sentence_case(words) if not before or before.endswith(". ") else words
