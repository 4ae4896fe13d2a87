"""What a study finds, as plain data."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from analytic.arrays import Floats, Values

Row = dict[str, Any]  # a key ends in its unit; one that ends in "error" or "change" is a fraction
Origin = Literal["measured", "catalogue", "formula", "other solver"]
T = TypeVar("T")


class FellShort(RuntimeError):
    """A study could not be finished."""


@dataclass(frozen=True)
class Reference:
    kind: Origin
    citation: str


@dataclass(frozen=True)
class Input:
    kind: Literal["given", "assumed", "calibrated"]
    text: str


@dataclass(frozen=True)
class Verification:
    """Do we solve the equations? An error beyond the tolerance fails the command."""

    name: str
    reference: Origin
    error: float
    tolerance: float
    reason: str

    @property
    def passed(self) -> bool:
        return bool(abs(self.error) <= self.tolerance)


@dataclass(frozen=True)
class Validation:
    """Does the model match a part? The error of finite elements is reported, however large."""

    name: str
    reference: Origin
    error: float
    formula_error: float | None = None
    paper_error: float | None = None  # of the source's own model


@dataclass(frozen=True)
class Statement:
    """A source's claim, in our words, tried by finite elements."""

    claim: str
    holds: bool
    evidence: str


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    rows: Sequence[Row]

    @property
    def keys(self) -> list[str]:
        return list(dict.fromkeys(key for row in self.rows for key in row))


@dataclass(frozen=True)
class Plot:
    """Columns against `x`, drawn as `lines` or `marks`, in a colour for each value of `by`."""

    caption: str
    rows: Sequence[Row]
    x: str
    y: str  # the key that names the axis
    lines: Sequence[str] = ()
    marks: Sequence[str] = ()
    by: str | None = None


@dataclass(frozen=True)
class Map:
    """The fraction `value` over `x` and `y`, in a panel for each value of `by`."""

    caption: str
    rows: Sequence[Row]
    x: str
    y: str
    by: str
    value: str


Part = Reference | Input | Verification | Validation | Statement | Table | Plot | Map


@dataclass(frozen=True)
class Study:
    title: str
    method: str
    references: Sequence[Reference] = ()
    inputs: Sequence[Input] = ()
    verifications: Sequence[Verification] = ()
    validations: Sequence[Validation] = ()
    statements: Sequence[Statement] = ()
    tables: Sequence[Table] = ()
    plots: Sequence[Plot | Map] = ()

    @classmethod
    def of(cls, title: str, method: str, *parts: Part) -> Self:
        """Each part joins those of its kind, in the order given."""

        def every(kind: type[T]) -> list[T]:
            return [part for part in parts if isinstance(part, kind)]

        found = every(Verification), every(Validation), every(Statement)
        plots = [part for part in parts if isinstance(part, Plot | Map)]
        return cls(title, method, every(Reference), every(Input), *found, every(Table), plots)


def column(rows: Sequence[Row], key: str) -> Floats:
    return np.array([row[key] for row in rows])


def as_rows(**columns: Iterable[object]) -> list[Row]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def worst(errors: ArrayLike) -> float:
    """The one furthest from zero, with its sign. A nan wins."""
    values = np.ravel(errors)
    return float(values[np.abs(values).argmax()])


def mean_size(errors: ArrayLike) -> float:
    return float(np.abs(errors).mean())


def past_rounding(ours: Values, printed: Values, last_digit: Values) -> Values:
    """The relative error that the rounding of a printed value does not explain."""
    gap = np.subtract(ours, printed)
    return np.sign(gap) * np.maximum(np.abs(gap) - last_digit / 2, 0) / printed


def mean_and_worst(
    name: str, reference: Origin, errors: ArrayLike, formula_errors: ArrayLike | None = None
) -> list[Validation]:
    return [
        Validation(
            f"{name}, {word}",
            reference,
            measure(errors),
            None if formula_errors is None else measure(formula_errors),
        )
        for word, measure in (("mean", mean_size), ("worst", worst))
    ]
