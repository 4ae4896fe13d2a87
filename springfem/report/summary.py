"""A result as rows of text, for the terminal and the report alike."""

import math
import re
import textwrap
from collections.abc import Iterable, Sequence

import numpy as np

from springfem.checks.scatter import PointScatter
from springfem.checks.verdicts import Check
from springfem.core.amounts import System, amount, figure, in_system, unit_of
from springfem.core.curves import SET, SPRING_FORCE, Curve
from springfem.core.errors import printable
from springfem.core.messages import Message, Reader
from springfem.core.units import display
from springfem.results import ResultData
from springfem.springs.duty import WorkingPoint
from springfem.springs.limits import FORMULA_RANGE, LIFE

Row = list[str]
_WIDTH = 100
_PEAKS = {"peak": "peak von Mises", "peak_tensile": "peak tensile"}
_MINOR = ("deflection_mm", "energy_per_mass_J_per_kg")  # in the heading, or of rings alone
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
    "worn torque capacity": "torque capacity, worn",
    "impact capacity": "energy that the stroke can take",
    "snap force": "force at which it snaps through",
    "snap back force": "force at which it snaps back",
    "second rest deflection": "deflection of the second rest position",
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
    "travel_share": "fraction of the travel used",
    "preload_share": "preload, as a fraction of the travel",
    "cone_ratio_in_series": "cone height over thickness, in series",
    "share_in_force_window": "fraction of parts in the force window",
    "maker_relaxation_share": "relaxation, against the maker's limit",
    "relaxation_share": "fraction of the force lost by relaxation",
}


def percent(fraction: float | None, sign: str = "") -> str:
    if fraction is None:
        return ""
    return f"{100 * fraction:{sign}z.{1 if sign or abs(fraction) >= 0.01 else 2}f} %"


def in_words(key: str, system: System) -> tuple[str, str, float]:
    """The words for a result's key, its unit, and the factor to that unit."""
    words, unit, factor = display(key, system)
    if key == LIFE:
        return "fatigue life", "cycles", 1.0
    if key.endswith("_C"):  # a factor cannot convert it: `check_cells` does
        return words.removesuffix(" C"), in_system(0, "°C", system)[1], 1.0
    if found := re.fullmatch(r"(residual_)?stress_(.+)_MPa", key):
        place = place_name(found[2], system)
        is_kind = found[2] in (*_PEAKS, "bending") or found[2].endswith("_hoop")
        words = f"{place} stress" if is_kind else f"stress {place}"
        return f"residual {words}" if found[1] else words, unit, factor
    return _CHECK_WORDS.get(key) or _FIGURE_WORDS.get(words, words), unit, factor


def label(key: str, system: System) -> tuple[str, float]:
    """Words and unit for a result's key, and the factor to that unit."""
    words, unit, factor = in_words(key, system)
    return f"{words} ({unit})" if unit else words, factor


def place_name(name: str, system: System) -> str:
    """For a key of `Curve.stress`."""
    match name.split("_"):
        case ["gauge", diameter, face]:
            return f"at the {face} gauge on Ø{amount(float(diameter), 'mm', system, 6)}"
        case ["finger", percentage]:
            return f"{percentage} % along the finger"
        case ["window", "root", face]:
            return f"at the window's {face} root"
    return _PEAKS.get(name, name.replace("_", " "))


def is_sold_by_formula(result: ResultData) -> bool:
    """Whether finite elements are only a bound."""
    return result.assessment.by_formula and not result.assessment.provisional


def answer_names(result: ResultData) -> tuple[str, str]:
    """Of the finite-element answer and the formula's."""
    if is_sold_by_formula(result):
        return "finite elements, upper bound", "makers' formula"
    return "finite elements", result.formula.name if result.formula else ""


def heading(result: ResultData, system: System, named: bool = True) -> str:
    case, fem, (_, unit, factor) = result.case, result.fem, display("deflection_mm", system)
    at = (fem or result.answers.governing).figures["deflection_mm"] * factor
    words = f"{case.family.title}, at a deflection of {at:.4g} {unit}"
    if named and case.heading.lower() not in case.family.title.lower():
        words = f"{case.heading}: {words}"
    if fem and SPRING_FORCE in fem.curves:
        words += ", pressed solid"
    if is_sold_by_formula(result):
        words += ", by the makers' formula"
    return words if result.status == "ok" else f"{words} (INCOMPLETE)"


def stresses_at(curve: Curve | None, index: int) -> dict[str, float]:
    """By key. A peak is the highest on the whole way."""
    stresses = curve.stress.items() if curve else ()
    return {f"stress_{x}_MPa": at.max() if x in _PEAKS else at[index] for x, at in stresses}


def comparison_rows(result: ResultData, system: System) -> list[Row]:
    """The header, then each figure and stress at the largest deflection."""
    fem, formula = result.fem, result.formula
    reversal = (fem or result.answers.governing).reversal
    ours, theirs, errors = dict[str, float](), dict[str, float](), {}
    if formula:  # a curve that stopped short is compared at the deflection that it reached
        is_whole = reversal == formula.reversal
        theirs = dict(formula.figures) if is_whole else {"force_N": formula.force[reversal]}
        theirs |= {key: x[reversal] for key, x in formula.curves.items() if key.endswith("force_N")}
        theirs |= stresses_at(formula, reversal)
    if fem:
        ours = fem.figures | stresses_at(fem, reversal)
        errors = {"force_N": fem.force_error, "stress_peak_MPa": fem.peak_stress.error}
        if fem.set_error is not None and fem.figures.get(SET):
            errors[SET] = fem.set_error / abs(fem.figures[SET])
    rows = [["", *answer_names(result), "difference", "mesh error"]]
    base, second = (theirs, ours) if result.assessment.by_formula else (ours, theirs)
    highest = np.abs(fem.stress["peak"]).max() if fem else 0.0
    for key in sorted(ours | theirs, key=lambda key: (key.endswith("_MPa"), "force_N" not in key)):
        if key in _MINOR and not (key.startswith("energy") and result.case.load.unload):
            continue
        words, factor = label(key, system)
        one, other = (side[key] * factor if key in side else None for side in (ours, theirs))
        gap = difference(key, second.get(key), base.get(key), highest)
        rows.append(
            [words, figure(one), figure(other), percent(gap, "+"), percent(errors.get(key))]
        )
    if fem and formula:
        return _governing_first(result, rows)
    return [[row[0], row[1], row[4]] if fem else [row[0], row[2]] for row in rows]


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
    if result.fem and result.assessment.by_formula:
        return [[words, formula, fem, *rest] for words, fem, formula, *rest in rows]
    return rows


def curve_rows(result: ResultData, system: System, most: int) -> list[Row]:
    """The header, then the force at `most` deflections on each branch, or fewer."""
    named = zip(answer_names(result), (result.fem, result.formula), strict=True)
    curves = {name: curve for name, curve in named if curve}
    first = next(iter(curves.values()))
    longest = result.formula or first  # finite elements may have fallen short
    (travel, to_length), (_, unit, to_force) = (
        label("deflection_mm", system),
        display("f_N", system),
    )
    rows = [[travel, *(f"{name} ({unit})" for name in curves)]]
    solid = np.flatnonzero(first.is_solid)
    mark = " (a set solid)" if result.case.stack.sets else " (solid)"
    stride = max(math.ceil(longest.reversal / most), 1)
    for i, deflection in enumerate(longest.deflection):
        if deflection and not (i - longest.reversal) % stride:
            forces = (x.spring_force[i] if i < len(x.force) else np.nan for x in curves.values())
            at = figure(deflection * to_length) + (mark if i in solid else "")
            rows.append([at, *(figure(force * to_force) for force in forces)])
    return _governing_first(result, rows)


def check_cells(check: Check, system: System) -> tuple[str, str]:
    """Its value and its limit."""
    unit, numbers = unit_of(check.name), (check.value, check.limit)
    value, limit = ("" if x is None else figure(in_system(x, unit, system)[0]) for x in numbers)
    return f"under {figure(check.under)}" if check.under else value, limit


def check_rows(result: ResultData, reader: Reader) -> list[Row]:
    rows = [["check", "value", "limit", "verdict", ""]]
    for check in result.assessment.checks:
        words, (value, limit) = (
            label(check.name, reader.system)[0],
            check_cells(check, reader.system),
        )
        verdict, note = str(check.verdict), reader.say(check.note)
        if check.name == FORMULA_RANGE:  # it judges no spring
            words, note = f"{words}: {check.subject}", ""
            verdict = "within" if check.verdict == "pass" else "outside"
        if check.or_more:
            value += " or more"
        if value and check.limit and value != limit:
            is_over = check.value is not None and check.value > check.limit
            is_least = is_over == (check.verdict == "pass") or check.name == LIFE
            limit = f"{'min' if is_least else 'max'} {limit}"
        rows.append([words, value, limit, verdict, note])
    return rows if result.checks else []


def check_remarks(result: ResultData, system: System) -> list[str]:
    """The notes that a terminal has room for: all but those of a plain pass."""
    return [
        Message("{check!c}: {note_text}", check=in_words(each.name, system)[0], note_text=each.note)
        for each in result.assessment.checks
        if each.note
        and each.name != FORMULA_RANGE  # a warning says more
        and (each.verdict != "pass" or each.name == LIFE)
    ]


def scattered_point(result: ResultData) -> WorkingPoint | None:
    """That of the force limits and the influences. Earlier releases took the curve's end."""
    names = [each.name for each in result.scatter.points] if result.scatter else []
    return next((x for x in result.assessment.points if x.is_main and x.name in names), None)


def scatter_rows(result: ResultData, system: System) -> list[Row]:
    """The header, then each working point."""
    if not (scatter := result.scatter):
        return []
    words, factor = label("force_N", system)
    percentages = [f"{at} %" for at in scatter.percentiles]
    rows = [[f"{words}, {scatter.samples:,} samples", "mean", "std. dev.", *percentages]]
    alone = PointScatter(
        "at the load", scatter.mean, scatter.standard_deviation, scatter.percentiles
    )
    for point in scatter.points or [alone]:
        forces = point.mean, point.standard_deviation, *point.percentiles.values()
        rows.append([point.name, *(figure(force * factor) for force in forces)])
    return rows


def scatter_lines(result: ResultData) -> list[str]:
    if not result.scatter or not any(result.scatter.influence.values()):
        return []
    fractions = [
        f"{key.split('.')[1].replace('_', ' ').replace('youngs ', '')} {percent(fraction)}"
        for key, fraction in result.scatter.influence.items()
    ]
    main = scattered_point(result)
    where = f' at "{main.name}"' if main and len(result.scatter.points) > 1 else ""
    return [f"The force's variance{where} comes from: {', '.join(fractions)}."]


def mesh_lines(result: ResultData, system: System) -> list[str]:
    if not result.fem:
        return []
    peak, (_, unit, factor) = result.fem.peak_stress, display("length_mm", system)
    angle = f", {peak.angle:.3g} degrees round" if abs(peak.angle) > 0.01 else ""
    mesh = f"Mesh level {result.fem.level} has {result.fem.unknowns:,} unknowns."
    if result.case.mesh.level is not None:
        mesh += " It was fixed, so there is no error estimate."
    if result.assessment.by_formula:
        mesh += " The difference is the finite-element value relative to the formula's."
    elif result.formula:
        mesh += " The difference is the formula's value relative to that of finite elements."
    return [
        f"Place of the peak stress: {Reader(system).say(peak.where)} "
        f"(diameter {peak.diameter * factor:.4g} {unit}{angle}), at a deflection of "
        f"{peak.deflection * factor:.4g} {unit}.",
        mesh,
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
    """Each made for a terminal in this system, and wrapped."""
    wrapper = textwrap.TextWrapper(_WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    return "\n".join(wrapper.fill(lead + printable(Reader(system).say(text))) for text in texts)
