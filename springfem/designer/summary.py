"""The answer to a need as text."""

from typing import TYPE_CHECKING

from springfem.core.amounts import System, figure
from springfem.core.errors import printable
from springfem.core.messages import Message, Reader, joined
from springfem.designer.basis import by_catalogue, by_design, left_out_note
from springfem.inputs.tolerances import length_keys
from springfem.report.summary import label, paragraphs, text_table
from springfem.springs.limits import LIFE

if TYPE_CHECKING:
    from springfem.designer.designs import Design, Designs

_HIDDEN = ("type", "winding", "release", "outline")  # the same in every design
_LIFT = "plate_lift_mm"  # of a clutch, which a search for a long life will shorten
_CHECKS = ("static_stress_MPa", "fatigue_life_cycles", "natural_frequency_Hz", "travel_share")


def _dimensions(design: "Design") -> dict[str, float | str]:
    spring, stack = design.case.spring, design.case.stack
    filled, lengths = spring.with_defaults(), length_keys(spring)
    cells = {
        key + ("_mm" if key in lengths else "_deg" if key.endswith("angle") else ""): value
        for key, value in filled.items()
        if key not in _HIDDEN
    }
    return cells | {"in_series": stack.series, "in_parallel": stack.parallel}


def _figures(design: "Design") -> dict[str, float | str | None]:
    """The worst over the temperatures."""
    cells: dict[str, float | str | None] = {
        "height_mm": design.height,
        "mass_kg": design.mass,
        "cost": design.cost,
    }
    for index, pairs in enumerate(zip(*design.window_forces, strict=True)):
        cells[f"window_{index + 1},_least_force_N"] = min(low for low, _ in pairs)
        cells[f"window_{index + 1},_greatest_force_N"] = max(high for _, high in pairs)
    if not design.results[0].assessment.by_formula:
        by_formula = [each.formula.figures["force_N"] for each in design.results if each.formula]
        cells["formula's_least_force_at_full_stroke_N"] = min(by_formula)
        if by_catalogue(design.results[0]):
            solved = [each.fem.figures["force_N"] for each in design.results if each.fem]
            cells["least_finite-element_force_at_full_stroke_N"] = min(solved)
        tensile = [each.fem.stress["peak_tensile"].max() for each in design.results if each.fem]
        cells["peak_tensile_stress_MPa"] = max(tensile)
    figures = [pair for each in design.results if each.fem for pair in each.fem.figures.items()]
    cells[_LIFT] = min((value for key, value in figures if key.endswith(_LIFT)), default=None)
    checks = [check for result in design.results for check in result.assessment.checks]
    for name in _CHECKS:
        values = [each.value for each in checks if each.name == name and each.value is not None]
        cells[name] = (min if name.endswith(("cycles", "Hz")) else max)(values, default=None)
    lives = [check for check in checks if check.name == LIFE]
    if lives and all(check.or_more for check in lives):
        cells[LIFE] = f"{cells[LIFE]:,.0f} or more"
    return cells


def _rows(columns: list[dict[str, float | str | None]], system: System) -> list[list[str]]:
    rows = []
    for key in sorted({key: None for each in columns for key in each}, key=lambda k: k != "size"):
        words, factor = label(key, system)
        values = [column.get(key) for column in columns]
        if any(value is not None for value in values):
            rows.append([words, *(_cell(value, factor) for value in values)])
    return rows


def _cell(value: float | str | None, factor: float) -> str:
    if isinstance(value, float) and factor == 1 and 100 <= value == round(value, 2) < 1000:
        return f"{value:.2f}"  # a dimension, with every digit that it has
    if isinstance(value, float) and factor == 1 and value < 100:
        four, six = (float(f"{value:.{digits}g}") for digits in (4, 6))
        if four != value == six:
            return f"{value:.6g}"
    return str(value) if isinstance(value, str | int) else figure(value and value * factor)


def _no_fit(answer: "Designs", system: System) -> list[str]:
    if not answer.binding:
        return ["No design meets the need."]
    first, *others = (each.words(system) for each in answer.binding)
    if not answer.binding[0].alone:
        lead = "No design meets the need, and easing one limit is not enough. These bind together:"
        return [f"{lead} {', '.join([first, *others])}."]
    lines = [f"No design meets the need. The limit that binds: {first}."]
    return (
        [*lines, "Or ease one of these instead:", *(f"- {x}." for x in others)] if others else lines
    )


def _verdict(design: "Design") -> str:
    if design.doubts:
        return joined([f"sized by {design.basis} but not confirmed:", joined(design.doubts, "; ")])
    first, last = design.results[0], design.results[-1]
    return Message(
        "{verb} by {basis} at "
        + ("{last_C:.4g}" if first is last else "{first_C!n:.4g} and {last_C:.4g}"),
        verb="sized" if first.assessment.by_formula else "confirmed",
        basis=design.basis,
        first_C=first.case.load.temperature,
        last_C=last.case.load.temperature,
    )


def _left_out(answer: "Designs") -> str:
    return left_out_note([each.left_out for each in answer.designs])


def _heading(answer: "Designs", system: System) -> str:
    """The verdict, and beside it what was left out."""
    designs = answer.designs
    name = printable(designs[0].case.name or "")
    title = f"{name + ': ' if name else ''}{designs[0].case.family.title}s"
    verdict = joined([by_design([[_verdict(each)] for each in designs]), _left_out(answer)], ". ")
    return f"{title} of least {answer.minimize}, {Reader(system).say(verdict)}"


def as_text(answer: "Designs", system: System) -> str:
    notes = [note for note in answer.notes if note != _left_out(answer)]
    remarks = [paragraphs(notes, "", system), paragraphs(answer.warnings, "Warning: ", system)]
    if not answer.designs:
        return "\n\n".join(filter(None, [paragraphs(_no_fit(answer, system)), *remarks]))
    table = text_table(_table(answer, system))
    return "\n\n".join(filter(None, [_heading(answer, system), table, *remarks]))


def _table(answer: "Designs", system: System) -> list[list[str]]:
    designs = answer.designs
    rows = [["design", *(str(index + 1) for index in range(len(designs)))]]
    rows += _rows([dict(_dimensions(each)) for each in designs], system)
    return rows + _rows([_figures(each) for each in designs], system)


def notebook_view(answer: "Designs") -> str:
    from springfem.report.notebook import curves_picture, view

    if not answer.designs:
        title, *lines = _no_fit(answer, "mm")
        return view(title, lines, [], [], answer.warnings)
    results = {f"design {k}": each.results[0] for k, each in enumerate(answer.designs, 1)}
    tables, pictures = [_table(answer, "mm")], [curves_picture(results)]
    return view(_heading(answer, "mm"), [], tables, pictures, answer.warnings)
