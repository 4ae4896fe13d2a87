"""A spreadsheet formula together with its value, which viewers that cannot calculate show.

Arithmetic on terms gives terms. Both branches of an IF are worked out here, so what would be an
error in a spreadsheet is nan.
"""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)  # how tightly a formula holds together


def _worked_out(function: Callable[..., object], *terms: "Term") -> object:
    try:
        return function(*(term.value for term in terms))
    except (ArithmeticError, TypeError, ValueError):
        return math.nan


def _infix(
    sign: str, rank: int, function: Callable[..., object], swap: bool = False
) -> Callable[["Term", "Operand"], "Term"]:
    def join(one: "Term", other: "Operand") -> "Term":
        left, right = (term(other), one) if swap else (one, term(other))
        text = left.within(rank + (rank == _POWER)) + sign + right.within(rank + 1)
        if rank > _COMPARISON and not all(is_number(each.value) for each in (left, right)):
            return Term(text, math.nan, rank)
        return Term(text, _worked_out(function, left, right), rank)

    return join


@dataclass(frozen=True, eq=False)
class Term:
    text: str
    value: Any  # a number, text, True or False; None for an empty cell; a list for a range
    rank: int = _ATOM

    def within(self, rank: int) -> str:
        return self.text if self.rank >= rank else f"({self.text})"

    __add__, __radd__ = (_infix("+", _SUM, operator.add, swap) for swap in (False, True))
    __sub__, __rsub__ = (_infix("-", _SUM, operator.sub, swap) for swap in (False, True))
    __mul__, __rmul__ = (_infix("*", _PRODUCT, operator.mul, swap) for swap in (False, True))
    __truediv__ = _infix("/", _PRODUCT, operator.truediv)
    __rtruediv__ = _infix("/", _PRODUCT, operator.truediv, swap=True)
    __pow__, __rpow__ = (_infix("^", _POWER, math.pow, swap) for swap in (False, True))
    __lt__, __le__ = _infix("<", _COMPARISON, operator.lt), _infix("<=", _COMPARISON, operator.le)
    __gt__, __ge__ = _infix(">", _COMPARISON, operator.gt), _infix(">=", _COMPARISON, operator.ge)
    equals = _infix("=", _COMPARISON, lambda a, b: ("" if a is None else a) == b)

    def __neg__(self) -> "Term":
        # A spreadsheet takes -x^2 for (-x)^2.
        return Term("-" + self.within(_ATOM), _worked_out(operator.neg, self), _SUM)


Operand = Term | float | str  # of a formula
Content = Operand | None  # of a cell


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def term(value: Operand) -> Term:
    if isinstance(value, Term):
        return value
    if isinstance(value, bool):
        return Term(f"{value}()".upper(), value)
    if isinstance(value, str):
        return Term('"' + value.replace('"', '""') + '"', value)
    value = value if isinstance(value, int) else float(value)  # not NumPy's, which would warn
    return Term(repr(float(value)).removesuffix(".0").upper(), value, _SUM if value < 0 else _ATOM)


def _function(name: str, function: Callable[..., object]) -> Callable[..., Term]:
    def call(*arguments: Operand) -> Term:
        terms = [term(each) for each in arguments]
        text = f"{name}({','.join(each.text for each in terms)})"
        return Term(text, _worked_out(function, *terms))

    return call


def _look_up(key: object, rows: list[list[object]], column: int, _: int) -> object:
    return next((row[column - 1] for row in rows if row[0] == key), math.nan)


IF = _function("IF", lambda test, yes, no: yes if test is True else no)
IFERROR = _function("IFERROR", lambda value, instead: instead if value != value else value)
AND = _function("AND", lambda *tests: all(test is True for test in tests))
OR = _function("OR", lambda *tests: any(test is True for test in tests))
NOT, ISNUMBER = _function("NOT", operator.not_), _function("ISNUMBER", is_number)
ABS, INT = _function("ABS", abs), _function("INT", math.floor)
MAX = _function("MAX", lambda *values: float(np.max(np.hstack(values))))
MIN = _function("MIN", lambda *values: float(np.min(np.hstack(values))))
LN, SQRT = _function("LN", math.log), _function("SQRT", math.sqrt)
SIN, COS, TAN = (_function(each.__name__.upper(), each) for each in (math.sin, math.cos, math.tan))
CHOOSE = _function("CHOOSE", lambda index, *choices: choices[index - 1])
ATAN, VLOOKUP = _function("ATAN", math.atan), _function("VLOOKUP", _look_up)
PI = _function("PI", lambda: math.pi)()


def first(*choices: tuple[Operand, Operand], otherwise: Operand) -> Term:
    """The answer of the first (test, answer) that holds."""
    result = term(otherwise)
    for test, answer in reversed(choices):
        result = IF(test, answer, result)
    return result


def number_or(value: Term, instead: Operand) -> Term:
    return IF(ISNUMBER(value), value, instead)
