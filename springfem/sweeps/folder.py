"""A sweep's folder, read from Python."""

import csv
import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from springfem import analysis
from springfem.analysis.result import Result
from springfem.core.data import JsonObject
from springfem.core.errors import InputError, plural
from springfem.core.files import MEGABYTE, decode, read_bytes
from springfem.sweeps.axes import LABEL
from springfem.sweeps.columns import as_floats, column_number
from springfem.sweeps.design_batch import DesignBatch, with_files
from springfem.sweeps.fields import known_keys
from springfem.sweeps.index import Index
from springfem.sweeps.store import ABOUT, require_format

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from springfem.core.amounts import System

_TEXTS = ("status", "reason", "key")


@dataclass(frozen=True, eq=False)
class Sweep:
    """The results in a sweep's folder. The table stays on disk until it is asked for.

    Attributes
    ----------
    folder : Path
        The sweep's folder.
    table : Path
        Its CSV file. Each heading ends in its unit: mm, N or MPa.
    counts : dict
        How many rows have each status.
    varied, warnings : list of str

    Examples
    --------
    >>> import springfem
    >>> grid = {"load.deflection": [0.3, 0.6]}
    >>> case = springfem.read_case("examples/disc.toml")
    >>> done = springfem.sweep(case, "discs", grid=grid, method="formula", workers=1)
    >>> done.column("load.deflection").tolist()
    [0.3, 0.6]
    """

    folder: Path
    about: JsonObject = field(default_factory=dict, repr=False)

    @property
    def table(self) -> Path:
        """The CSV file, with a row a design."""
        return self.folder / str(self.about["table"])

    @property
    def counts(self) -> dict[str, int]:
        """How many rows have each status."""
        return dict(self.about["counts"])

    @property
    def varied(self) -> list[str]:
        return list(self.about["varied"])

    @property
    def warnings(self) -> list[str]:
        return list(self.about["warnings"])

    def __len__(self) -> int:
        return sum(self.counts.values())

    def __str__(self) -> str:
        counts = ", ".join(f"{count:,} {status}" for status, count in self.counts.items())
        return f"{len(self):,} {plural(len(self), 'design')}: {counts or 'none'}"

    def __repr__(self) -> str:
        return f"<Sweep in {self.folder.name!r}: {self}>"

    def _repr_html_(self) -> str:
        from springfem.sweeps.report import notebook_view

        return notebook_view(self)

    def rows(self) -> Iterator[JsonObject]:
        """Each row by its headings: numbers as floats, and None for an empty cell."""
        lines = self.lines()
        header = next(lines)
        return (self.typed_row(header, cells) for cells in lines)

    def column(self, name: str) -> NDArray[np.float64 | np.str_]:
        """Floats with nan for an empty cell, or else text."""
        lines = self.lines()
        place = column_number(next(lines), name)
        cells = [row[place] for row in lines]
        try:
            return np.array(cells) if self._is_text(name) else as_floats(cells)
        except ValueError:
            return np.array(cells)

    def result(self, row: int | Mapping[str, Any]) -> Result:
        """A design's whole result, with its curves: by its number from 0, or by one of `rows`."""
        if not isinstance(row, Mapping):
            row = self._row_at(row)
        if self.about["method"] == "formula" and row["status"] == "ok":
            return self._formula(row)
        data = self._index.result(row["key"])
        if data is None:
            why = row["reason"] or f"It is not saved in {self.folder}. Run the sweep again."
            raise InputError(f"This design has no curves: its status is {row['status']}. {why}")
        return Result.from_dict(data, self.folder / ABOUT)

    def plot_map(
        self,
        result: str = "force_N",
        x: str | None = None,
        y: str | None = None,
        ax: "Axes | None" = None,
        *,
        units: "System" = "mm",
    ) -> "Axes":
        """Draw a column over two varied keys. Designs that share a cell are averaged."""
        from springfem.sweeps.maps import Maps

        maps = Maps(self, [result], [key for key in (x, y) if key])
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(layout="constrained")[1]
        maps.draw(ax, result, units)
        return ax

    def lines(self, skip: int = 0) -> Iterator[list[str]]:
        """The header, then the rows from `skip` on. No cell holds a line break."""
        try:
            with self.table.open(encoding="utf-8-sig", newline="\n") as file:
                header = next(csv.reader(file), [])
                if header[-1:] != ["key"]:
                    raise InputError(f"{self.table} has been changed. Run the sweep again.")
                yield header
                yield from csv.reader(islice(file, skip, None))
        except (OSError, UnicodeDecodeError):
            raise InputError(f"{self.table} cannot be read. Run the sweep again.") from None

    def _row_at(self, number: int) -> JsonObject:
        if not -len(self) <= number < len(self):
            raise InputError(f"There is no row {number}. Give one from 0 to {len(self) - 1}.")
        return self.typed_row(*islice(self.lines(number % len(self)), 2))

    def typed_row(self, header: list[str], cells: list[str]) -> JsonObject:
        def value(name: str, cell: str) -> float | str | None:
            try:
                return (cell if self._is_text(name) else float(cell)) if cell else None
            except ValueError:
                return cell

        return {name: value(name, cell) for name, cell in zip(header, cells, strict=True)}

    def _is_text(self, name: str) -> bool:
        return name in self._texts or name.startswith(LABEL)

    @cached_property
    def _texts(self) -> set[str]:
        """The columns of words, which may look like numbers, as the material "301" does."""
        known = known_keys({})
        return {*_TEXTS, *(name for name in self.varied if name in known and known[name].is_text)}

    @cached_property
    def _index(self) -> Index:
        index = Index(self.folder)
        index.refresh()
        return index

    def _formula(self, row: Mapping[str, Any]) -> Result:
        """Working a formula's curves out again is quicker than storing them."""
        changes = {
            name: self._value(name, row[name]) for name in self.varied if row[name] is not None
        }
        designs = DesignBatch(self.about["case"], {}, 1, root=self.folder)
        result = analysis.formula(designs.case(changes))
        force = result.answers.governing.figures["force_N"]
        if not math.isclose(force, row["force_N"], rel_tol=1e-8, abs_tol=1e-8):
            raise InputError(f"{self.table} is of another version or study. Run the sweep again.")
        return result

    def _value(self, name: str, cell: object) -> object:
        value = json.loads(cell) if isinstance(cell, str) and cell[0] in "[{" else cell
        return with_files(name, value, lambda given: self.about["files"].get(given, given))


def read_sweep(folder: str | Path) -> Sweep:
    """Read the folder that `sweep` wrote.

    Parameters
    ----------
    folder : str or Path

    Returns
    -------
    Sweep
        With its table in mm, N and MPa.

    Examples
    --------
    >>> import springfem
    >>> grid = {"load.deflection": [0.3, 0.6]}
    >>> case = springfem.read_case("examples/disc.toml")
    >>> done = springfem.sweep(case, "discs", grid=grid, method="formula", workers=1)
    >>> len(springfem.read_sweep("discs"))
    2
    """
    path = Path(folder, ABOUT)
    try:
        about = json.loads(decode(read_bytes(path, 50 * MEGABYTE)))
        require_format(about["format"], path)
    except (json.JSONDecodeError, KeyError, TypeError):
        raise InputError(f"{path} is not of a springfem sweep. Name a sweep's folder.") from None
    return Sweep(Path(folder), about)
