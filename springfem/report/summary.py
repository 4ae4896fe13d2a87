"""A result as rows of text, for the terminal and the report alike."""

import math
import re
import textwrap
from collections.abc import Iterable, Sequence

import numpy as np

from springfem.checks.verdicts import OR_MORE, Check, is_lower_bound, upper_bound
from springfem.core.amounts import System, amount, figure
from springfem.core.curves import SET, SPRING_FORCE
from springfem.core.messages import sentence_case
from springfem.core.units import display
from springfem.results import ResultData
from springfem.springs.limits import LIFE

Row = list[str]
_WIDTH = 100
_STRESS_NAMES = {"peak": "peak von Mises stress", "peak_tensile": "peak tensile stress"}
_MINOR = ("deflection_mm", "energy_per_mass_J_per_kg")  # in the heading, or of rings alone
_PLACES = (  # of stresses, whose names would not read as words
    (r"gauge_([\d.]+)_(\w+)", r"stress at the \2 gauge on Ø\1 mm"),
    (r"finger_(\d+)", r"stress \1 % along the finger"),
    (r"window_root_(\w+)", r"stress at the window's \1 root"),
    (r"(bending|\w+_hoop)", r"\1 stress"),
)
_FIGURE_WORDS = {  # of figures and curves whose keys say too little
    "beam force": "force of a straight beam",
    "deflection for force": "deflection at the given force",
    "flat force": "force at flat",
    "flat deflection": "deflection at flat",
    "worn force": "installed force, worn",
    "worn release force": "release force, worn",
    "worn peak release force": "peak release force, worn",
    "worn plate lift": "plate lift, worn",
    "worn dynamic stress II": "dynamic stress II, worn",
    "worn dynamic stress III": "dynamic stress III, worn",
    "released energy": "energy stored when released",
    "stroke upper stress": "upper stress of the stroke",
    "stroke lower stress": "lower stress of the stroke",
    "worn stroke upper stress": "upper stress of the stroke, worn",
    "worn stroke lower stress": "lower stress of the stroke, worn",
    "service peak stress": "peak stress up to released",
    "service tensile stress": "peak tension up to released",
    "preset set": "set by presetting",
    "cycle energy lost": "energy lost in a cycle",
    "cycle damping": "damping of a cycle",
    "martensite": "martensite fraction",
}
_NEAR_ZERO = 0.02  # of the highest stress: a difference relative to less than this says nothing
_CHECK_WORDS = {
    "fatigue_life_cycles": "fatigue life (cycles)",
    "travel_share": "fraction of the travel used",
    "preload_share": "preload, as a fraction of the travel",
    "cone_ratio_in_series": "cone height over thickness, in series",
    "share_in_force_window": "fraction of parts in the force window",
    "maker_relaxation_share": "relaxation, against the maker's limit",
    "relaxation_share": "fraction of the force lost by relaxation",
}
_NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[+-]\d+)?"
_AMOUNT = re.compile(
    rf'(?<![\w."])(?<!in \()(?:({_NUMBER})( to | and ))?({_NUMBER}) (N/mm|mm|N|MPa|kg/m³|kg|J|°C)'
    r'(?![\w/²³"]|\.\w)|(?<=Ø)([\d.]+) mm'
)
_AS_TYPED = re.compile(r"bare number|, give [\d.]+\.$")  # about a number in the case file


def percent(fraction: float | None, sign: str = "") -> str:
    if fraction is None:
        return ""
    return f"{100 * fraction:{sign}z.{1 if sign or abs(fraction) >= 0.01 else 2}f} %"


def in_units(text: str, system: System, digits: int = 4) -> str:
    """A warning or a note, which is stored in mm, N and MPa, with its amounts in this system."""

    def converted(found: re.Match[str]) -> str:
        first, link, last, unit, diameter = found.groups("")
        low, high = (
            amount(float(each.replace(",", "") or 0), unit or "mm", system, digits)
            for each in (first, last or diameter)
        )
        return (low.split()[0] + link) * bool(first) + high

    return text if system == "mm" or _AS_TYPED.search(text) else _AMOUNT.sub(converted, text)


def label(key: str, system: System) -> tuple[str, float]:
    """Words and unit for a result's key, and the factor to that unit."""
    words, unit, factor = display(key, system)
    words = _CHECK_WORDS.get(key, words)
    words = in_units(_FIGURE_WORDS.get(words, words), system)
    return f"{words} ({unit})" if unit else words, factor


def stress_name(name: str) -> str:
    for pattern, words in _PLACES:
        if found := re.fullmatch(pattern, name):
            return found.expand(words).replace("_", " ")
    return _STRESS_NAMES.get(name, f"stress {name.replace('_', ' ')}")


def _figure_name(key: str) -> str:
    found = re.fullmatch(r"residual_stress_(.+)_MPa", key)
    return f"residual {stress_name(found[1])}_MPa" if found else key


def answer_names(result: ResultData) -> tuple[str, str]:
    """Of the finite-element answer and the formula's."""
    if result.case.family.formula_governs:
        return "finite elements, upper bound", "makers' formula"
    return "finite elements", result.formula.name


def heading(result: ResultData, system: System) -> str:
    family, (_, unit, factor) = result.case.family, display("deflection_mm", system)
    name = "" if result.case.heading.lower() in family.title.lower() else f"{result.case.heading}: "
    at = (result.fem or result.formula).figures["deflection_mm"] * factor
    state = " (INCOMPLETE)" if result.status != "ok" else ""
    solid = ", pressed solid" * (result.fem is not None and SPRING_FORCE in result.fem.curves)
    basis = ", by the makers' formula" * family.formula_governs
    return f"{name}{family.title}, at a deflection of {at:.4g} {unit}{solid}{basis}{state}"


def comparison_rows(result: ResultData, system: System) -> list[Row]:
    """The header, then each figure and stress at the largest deflection."""
    fem, formula = result.fem, result.formula
    reversal = (fem or formula).reversal
    ours = dict(fem.figures) if fem else {}
    # A curve that stopped short is compared at the deflection that it reached.
    theirs = (
        dict(formula.figures)
        if reversal == formula.reversal
        else {"force_N": formula.force[reversal]}
    )
    theirs |= {
        key: values[reversal] for key, values in formula.curves.items() if key.endswith("force_N")
    }
    for values, curve in (theirs, formula), (ours, fem):
        for name, stress in curve.stress.items() if curve else ():
            values[f"{stress_name(name)}_MPa"] = (
                stress.max() if name in _STRESS_NAMES else stress[reversal]
            )
    errors = {}
    if fem:
        errors = {"force_N": fem.force_error, f"{stress_name('peak')}_MPa": fem.peak_stress.error}
        if fem.set_error is not None and fem.figures.get(SET):
            errors[SET] = fem.set_error / abs(fem.figures[SET])
    rows = [["", *answer_names(result), "difference", "mesh error"]]
    governs = result.case.family.formula_governs
    highest = np.abs(fem.stress["peak"]).max() if fem else 0.0
    for key in sorted(ours | theirs, key=lambda key: (key.endswith("_MPa"), "force_N" not in key)):
        if key in _MINOR and not (key.startswith("energy") and result.case.load.unload):
            continue
        words, factor = label(_figure_name(key), system)
        one, other = (side[key] * factor if key in side else None for side in (ours, theirs))
        base, second = (theirs, ours) if governs else (ours, theirs)
        gap = difference(key, second.get(key), base.get(key), highest)
        rows.append(
            [words, figure(one), figure(other), percent(gap, "+"), percent(errors.get(key))]
        )
    return _governing_first(result, rows) if fem else [[row[0], row[2]] for row in rows]


def difference(key: str, value: float | None, base: float | None, peak: float) -> float | None:
    """Relative to the base. None where a ratio says nothing, as of unlike signs."""
    if value and base and value != base and value / base > 0 and is_comparable(key, base, peak):
        return value / base - 1
    return None


def is_comparable(key: str, base: float, peak: float) -> bool:
    """Whether it is far enough from zero to divide by. `peak` is the spring's peak stress."""
    return abs(base) > (_NEAR_ZERO * peak if "stress" in key else 1e-9)


def _governing_first(result: ResultData, rows: list[Row]) -> list[Row]:
    """Of rows whose second cell is by finite elements, and whose third is by the formula."""
    if result.fem and result.case.family.formula_governs:
        return [[words, formula, fem, *rest] for words, fem, formula, *rest in rows]
    return rows


def curve_rows(result: ResultData, system: System, most: int | None = None) -> list[Row]:
    """The header, then the force at each deflection, or at `most` of them on each branch."""
    fem, formula = result.fem, result.formula
    (travel, to_length), (_, unit, to_force) = (
        label("deflection_mm", system),
        display("f_N", system),
    )
    rows = [[travel, *(f"{name} ({unit})" for name in answer_names(result)[fem is None :])]]
    solid = np.flatnonzero((fem or formula).is_solid)
    mark = " (a set solid)" if result.case.stack.sets else " (solid)"
    stride = math.ceil(formula.reversal / most) if most else 1
    for i, deflection in enumerate(formula.deflection):
        if (i - formula.reversal) % stride or (most and not deflection):
            continue
        ours = [fem.spring_force[i] if i < len(fem.force) else np.nan] if fem else []
        forces = [figure(force * to_force) for force in (*ours, formula.force[i])]
        rows.append([figure(deflection * to_length) + mark * (i in solid), *forces])
    return _governing_first(result, rows)


def check_cells(check: Check, system: System) -> Row:
    """Its words, value and limit."""
    words, factor = label(check.name, system)
    numbers = [figure(None if x is None else x * factor) for x in (check.value, check.limit)]
    numbers[0] += " or more" * is_lower_bound(check)
    if bound := upper_bound(check):
        numbers[0] = f"under {figure(bound)}"
    return [words, *numbers]


def check_rows(result: ResultData, system: System) -> list[Row]:
    rows = [["check", "value", "limit", "verdict", ""]]
    for check in result.checks:
        (words, *numbers), note = check_cells(check, system), in_units(check.note, system)
        verdict: str = check.verdict
        if check.name == "formula_range":  # its note names the ratio
            words, note = f"{words}: {note.lower().rstrip('.').replace('. ', ', ')}", ""
            verdict = "within" if verdict == "pass" else "outside"  # it judges no spring
        if numbers[0] and check.limit and numbers[0] != numbers[1]:
            is_over = check.value is not None and check.value > check.limit
            is_least = is_over == (check.verdict == "pass") or check.name == LIFE
            numbers[1] = f"{'min' if is_least else 'max'} {numbers[1]}"
        rows.append([words, *numbers, verdict, note.replace(OR_MORE, "The data end there.")])
    return rows if result.checks else []


def check_remarks(result: ResultData, system: System) -> list[str]:
    """The notes that a terminal has room for: all but those of a plain pass."""
    return [
        f"{sentence_case(check_cells(check, system)[0].partition(' (')[0])}: {check.note}"
        for check in result.checks
        if check.note
        and check.name != "formula_range"  # a warning says more
        and (check.verdict != "pass" or check.name == "fatigue_life_cycles")
    ]


def scatter_rows(result: ResultData, system: System) -> list[Row]:
    if not (scatter := result.scatter):
        return []
    words, factor = label("force_N", system)
    values = {"mean": scatter.mean, "std. dev.": scatter.standard_deviation}
    values |= {f"{at} %": force for at, force in scatter.percentiles.items()}
    return [
        [f"{scatter.samples:,} samples", *values],
        [words, *(figure(force * factor) for force in values.values())],
    ]


def scatter_lines(result: ResultData) -> list[str]:
    if not result.scatter or not any(result.scatter.influence.values()):
        return []
    fractions = [
        f"{key.split('.')[1].replace('_', ' ').replace('youngs ', '')} {percent(fraction)}"
        for key, fraction in result.scatter.influence.items()
    ]
    return [f"The force's variance comes from: {', '.join(fractions)}."]


def mesh_lines(result: ResultData, system: System) -> list[str]:
    if not result.fem:
        return []
    peak, (_, unit, factor) = result.fem.peak_stress, display("length_mm", system)
    angle = f", {peak.angle:.3g} degrees round" if abs(peak.angle) > 0.01 else ""
    fixed = " It was fixed, so there is no error estimate." * (result.case.mesh.level is not None)
    difference = "the formula's value relative to that of finite elements"
    if result.case.family.formula_governs:
        difference = "the finite-element value relative to the formula's"
    return [
        f"Place of the peak stress: {in_units(peak.where, system)} "
        f"(diameter {peak.diameter * factor:.4g} {unit}{angle}), at a deflection of "
        f"{peak.deflection * factor:.4g} {unit}.",
        f"Mesh level {result.fem.level} has {result.fem.unknowns:,} unknowns.{fixed} "
        f"The difference is {difference}.",
    ]


def without_empty_columns(rows: list[Row]) -> list[Row]:
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    return [list(row) for row in zip(*columns, strict=True)]


def text_table(rows: Sequence[Sequence[str]]) -> str:
    """Words to the left, numbers to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip()
        for first, *rest in rows
    ]
    return "\n".join([lines[0], "-" * (sum(widths) + 2 * len(widths) - 2), *lines[1:]])


def paragraphs(texts: Iterable[str], lead: str = "", system: System = "mm") -> str:
    """Texts in mm, N and MPa are converted to the `system`."""
    wrapper = textwrap.TextWrapper(_WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    return "\n".join(wrapper.fill(lead + in_units(text, system)) for text in texts)
