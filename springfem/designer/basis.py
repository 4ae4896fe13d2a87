"""What a design rests on, and what was left out that could change its verdict."""

from collections.abc import Sequence

from springfem.analysis.result import Result
from springfem.core.findings import Severity, texts
from springfem.core.messages import Message, joined
from springfem.core.units import display
from springfem.springs.delivered import catalogue_travel
from springfem.springs.limits import LIFE

ELEMENTS, FORMULA = "finite elements", "the makers' formula"


def basis(result: Result) -> str:
    """The answer by which this spring is held against a need."""
    return FORMULA if result.assessment.by_formula else ELEMENTS


def by_catalogue(result: Result) -> bool:
    """Whether its windows go by the force that a standard size is sold with."""
    return catalogue_travel(result.case.family) is not None


def doubts(results: Sequence[Result]) -> tuple[str, ...]:
    """Why a design is not confirmed although the search chose it: a clause each."""
    found: list[str] = []
    for result in results:
        found += texts(result.assessment.findings, Severity.DOUBT, Severity.BREACH)
        failed = [display(x.name)[0] for x in result.checks if x.verdict == "fail"]
        found += [f"it fails the check of {words}" for words in failed]
        if any(x.name == LIFE and x.limit and x.verdict == "warn" for x in result.checks):
            found.append("service.cycles is past the end of the fatigue data")
    return tuple(dict.fromkeys(found))


def left_out(results: Sequence[Result]) -> tuple[str, ...]:
    """What the model lacks that matters to this design, at its hottest: a phrase each."""
    return texts(results[-1].assessment.findings, Severity.LEFT_OUT)


def by_design(phrases: list[Sequence[str]]) -> str:
    """Each phrase once, with the numbers of its designs unless it holds for all."""
    parts = []
    for phrase in dict.fromkeys(phrase for each in phrases for phrase in each):
        numbers = [str(number) for number, each in enumerate(phrases, 1) if phrase in each]
        is_of_all = len(numbers) == len(phrases)
        parts.append(phrase if is_of_all else joined([f"for design {', '.join(numbers)},", phrase]))
    return joined(parts, "; ")


def left_out_note(phrases: list[Sequence[str]]) -> str:
    """It belongs beside the verdict."""
    return Message("Left out: {phrases}.", phrases=by_design(phrases)) if any(phrases) else ""
