"""What was found about a spring, as data. Code goes by the code and the values, never the words."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from typing import Any, Self

from springfem.core.messages import Message, Value


class Severity(StrEnum):
    """The gravest first, which is the order in which findings are kept."""

    SHORTFALL = "shortfall"  # why a solve is incomplete
    WARNING = "warning"  # something to act on
    FORMULA = "formula"  # a warning about the formula, not about the spring
    BREACH = "breach"  # it will not work as its curve has it: a check that warns, by this code
    DOUBT = "doubt"  # the answer rests on no data, so a design is not confirmed
    UNCHECKED = "unchecked"  # could decide whether the part serves, and stands beside the verdict
    LEFT_OUT = "left_out"  # of the model, and stands beside a design
    NOTE = "note"  # what was assumed


WARNINGS = (Severity.SHORTFALL, Severity.WARNING, Severity.FORMULA)


@dataclass(frozen=True)
class Finding:
    """`sets` numbers those of a progressive stack that it concerns, from 1."""

    severity: Severity
    code: str
    message: Message
    sets: tuple[int, ...] = ()

    @property
    def values(self) -> Mapping[str, Value]:
        """Each name ends in its unit."""
        return self.message.values

    @property
    def text(self) -> Message:
        if not self.sets:
            return self.message
        wording = "Sets {sets}: {message}" if len(self.sets) > 1 else "Set {sets}: {message}"
        return Message(wording, sets=", ".join(map(str, self.sets)), message=self.message)

    def to_dict(self) -> dict[str, object]:
        own = {"severity": self.severity.value, "code": self.code, "sets": list(self.sets)}
        return own | self.message.to_dict()

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        severity, sets = Severity(data["severity"]), tuple(data["sets"])
        return cls(severity, data["code"], Message.from_dict(data), sets)


def _finding(severity: Severity, code: str, wording: str, /, **values: object) -> Finding:
    return Finding(severity, code, Message(wording, **values))


shortfall = partial(_finding, Severity.SHORTFALL)
warning = partial(_finding, Severity.WARNING)
formula_warning = partial(_finding, Severity.FORMULA)
breach = partial(_finding, Severity.BREACH)  # a clause, with the `value` and `limit` of its check
doubt = partial(_finding, Severity.DOUBT)  # a clause
unchecked = partial(_finding, Severity.UNCHECKED)  # a phrase
left_out = partial(_finding, Severity.LEFT_OUT)  # a phrase
note = partial(_finding, Severity.NOTE)


def ranked(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Each once, the gravest first, and otherwise in their order."""
    order = list(Severity)
    return tuple(sorted(dict.fromkeys(findings), key=lambda each: order.index(each.severity)))


def texts(findings: Iterable[Finding], *severities: Severity) -> tuple[Message, ...]:
    return tuple(each.text for each in findings if each.severity in severities)


def by_set(findings: Iterable[Iterable[Finding]]) -> list[Finding]:
    """From those of each set of a stack. One that several sets have is kept once."""
    sets: dict[Finding, list[int]] = {}
    for number, own in enumerate(findings, 1):
        for finding in dict.fromkeys(own):
            sets.setdefault(finding, []).append(number)
    return [replace(finding, sets=tuple(numbers)) for finding, numbers in sets.items()]
