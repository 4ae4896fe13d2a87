"""Millimetres or inches, as a cell of the workbook chooses. A key ends in its unit."""

from dataclasses import dataclass
from typing import TypeVar

from springfem.core.amounts import IN_INCHES, System
from springfem.core.units import display
from springfem.exports.workbook.terms import IF, Content, Operand, Term

Amount = TypeVar("Amount", float, Term)
_OWN = {  # a suffix that results do not have: both units, the factor and the offset to the second
    "_degC": ("°C", *IN_INCHES["°C"]),
    "_kg_per_m3": ("kg/m³", *IN_INCHES["kg/m³"]),
    "_per_K": ("1/K", "1/K", 1.0, 0.0),
    "_currency": ("", "", 1.0, 0.0),
}


@dataclass(frozen=True)
class Unit:
    words: str
    metric: str
    inch: str
    factor: float
    offset: float = 0.0

    @classmethod
    def of(cls, key: str) -> "Unit":
        for suffix, unit in _OWN.items():
            if key.endswith(suffix):
                return cls(key.removesuffix(suffix).replace("_", " "), *unit)
        words, inch, factor = display(key, "inch")
        return cls(words, display(key)[1], inch, factor)

    def to_inch(self, value: Amount) -> Amount:
        if self.offset:
            return value * self.factor + self.offset
        if self.metric == "mm":
            return value / 25.4
        return value if self.factor == 1 else value * self.factor

    def from_inch(self, value: Amount) -> Amount:
        if self.offset:
            return (value - self.offset) / self.factor
        return value * 25.4 if self.metric == "mm" else value / self.factor

    def within(self, system: System, value: Content) -> Content:
        """A plain number in that system; text and None as they are."""
        if system == "inch" and isinstance(value, int | float):
            return float(f"{self.to_inch(value):.15g}")
        return value


@dataclass(frozen=True)
class Switch:
    cell: Term

    def _either(self, inch: Operand, metric: Operand) -> Term:
        return IF(self.cell.equals("inch"), inch, metric)

    def unit(self, key: str) -> Term | str:
        unit = Unit.of(key)
        return unit.metric if unit.metric == unit.inch else self._either(unit.inch, unit.metric)

    def label(self, key: str, words: str = "") -> Term | str:
        unit = Unit.of(key)
        words = words or unit.words
        inch, metric = (f"{words} ({each})" if each else words for each in (unit.inch, unit.metric))
        return metric if inch == metric else self._either(inch, metric)

    def shown(self, key: str, value: Term) -> Term:
        unit = Unit.of(key)
        if unit.factor == 1:
            return value
        if unit.offset or (unit.metric == "mm" and value.text.isidentifier()):
            return self._either(unit.to_inch(value), value)
        return value * self._either(unit.factor, 1)

    def read(self, key: str, typed: Term) -> Term:
        unit = Unit.of(key)
        return typed if unit.factor == 1 else self._either(unit.from_inch(typed), typed)
