"""What a design rests on, and what was left out that could change its verdict."""

from collections.abc import Sequence

from springfem.analysis.result import Result
from springfem.checks.validity import BUCKLING
from springfem.inputs.temperature import heat_left_out, stiffness_doubt
from springfem.springs.design_space import DesignSpace

ELEMENTS, FORMULA = "finite elements", "the makers' formula"
LEFT_OUT = "Left out: "  # starts the note that belongs beside the verdict


def basis(result: Result) -> str:
    """The answer by which this spring is held against a need."""
    return FORMULA if result.case.family.formula_governs else ELEMENTS


def doubts(results: Sequence[Result]) -> list[str]:
    """Why a design is not confirmed although it keeps every limit: a clause each."""
    found = []
    for result in results:
        temperature = result.case.load.temperature
        clauses = [stiffness_doubt(each, temperature) for each in result.case.family.materials]
        found += [f"at {temperature:.4g} °C {clause}" for clause in clauses if clause]
        if any(check.name == BUCKLING for check in result.checks):
            found.append("it buckles before the end of its stroke")
        if result.fem:  # a coil that yields takes a set, too
            found += [each.clause for each in result.case.family.rules.breaches(result.fem)]
        found += [
            "service.cycles is past the end of the fatigue data"
            for check in result.checks
            if check.name == "fatigue_life_cycles" and check.limit and check.verdict != "pass"
        ]
    return list(dict.fromkeys(found))


def left_out(results: Sequence[Result], design_space: DesignSpace) -> list[str]:
    """What the model lacks that matters to this design: a phrase each."""
    case = results[0].case
    family, service = case.family, case.service
    assert service is not None
    found = design_space.left_out(family)
    if family.parallel > 1 and not (design_space.nested_friction and case.load.friction):
        way_out = " (give load.friction)" * design_space.nested_friction
        found.append(f"friction between the nested springs, which raises the force{way_out}")
    if case.stack.series > 1:
        found.append("friction on the stack's guide")
    found += heat_left_out(family.materials, max(each.case.load.temperature for each in results))
    if not (service.max_stress or service.max_tensile_stress):
        found += [
            f"the strength, which is not known (give {each.table_name}.yield_strength)"
            for each in family.materials
            if each.model == "elastic" and not (each.yield_strength or each.tensile_strength)
        ]
    return list(dict.fromkeys(found))


def by_design(phrases: list[Sequence[str]]) -> str:
    """Each phrase once, with the numbers of its designs unless it holds for all."""
    parts = []
    for phrase in dict.fromkeys(phrase for each in phrases for phrase in each):
        numbers = [str(number) for number, each in enumerate(phrases, 1) if phrase in each]
        some = len(numbers) < len(phrases)
        parts.append(f"for design {', '.join(numbers)}, " * some + phrase)
    return "; ".join(parts)
