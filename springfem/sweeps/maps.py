"""Results over one or two varied keys, gathered in one pass over the table."""

from collections.abc import Sequence
from itertools import islice, repeat
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from numpy.typing import NDArray

from analytic.arrays import Floats
from springfem.core.amounts import System
from springfem.core.data import JsonObject
from springfem.core.errors import InputError
from springfem.report import inputs
from springfem.report.summary import label
from springfem.sweeps.columns import as_floats, column_number
from springfem.sweeps.fields import known_keys
from springfem.sweeps.study import CHUNK

if TYPE_CHECKING:
    from springfem.sweeps.folder import Sweep

_MOST_TICKS = 9
_SHARES = ("force_error", "formula_difference")
_BORROWERS = ("outer_material", "tolerances")  # tables with the keys of another
_CURVES = 24


class _Scale:
    """One key's cells: a cell for each of a few values, or equal bins of its range."""

    def __init__(self, name: str, extent: JsonObject, bins: int) -> None:
        self.name, self.values = name, extent.get("values")
        self.size = bins if self.values is None else len(self.values)
        self.range = extent.get("low", -0.5), extent.get("high", self.size - 0.5)
        self.edges = np.linspace(*self.range, self.size + 1)
        self.middles = (self.edges[1:] + self.edges[:-1]) / 2

    def places(self, cells: Sequence[str]) -> NDArray[np.intp]:
        """-1 for a design that is in no cell."""
        if self.values is not None:
            found = {value: place for place, value in enumerate(self.values)}
            return np.fromiter(map(found.get, cells, repeat(-1)), int)
        numbers = as_floats(cells)
        places = np.minimum(np.searchsorted(self.edges, numbers, "right") - 1, self.size - 1)
        return np.where(np.isnan(numbers), -1, places)

    def numbers(self) -> Floats | None:
        """Where the cells lie on a true scale, or None if they are words."""
        try:
            return self.middles if self.values is None else np.array(self.values, float)
        except ValueError:
            return None

    def binned(self, bins: int) -> "_Scale":
        numbers = self.numbers()
        if numbers is None or self.values is None or self.size <= bins:
            return self
        return _Scale(self.name, {"low": numbers.min(), "high": numbers.max()}, bins)

    def mark(self, axis: Axis, true_scale: bool = False) -> None:
        axis.set_label_text(key_words(self.name), parse_math=False)
        if self.values is not None and not true_scale:
            ticks = range(0, self.size, -(-self.size // _MOST_TICKS))
            axis.set_ticks(
                ticks, [short_text(self.values[tick]) for tick in ticks], parse_math=False
            )


def key_words(name: str) -> str:
    """A varied key, such as `spring.thickness`, as a label."""
    title, _, key = name.rpartition(".")
    table = known_keys({}).get(name)
    words, unit = (inputs.key_words(key), inputs.key_unit(key, table.kind)) if table else (key, "")
    words = f"{words} ({unit})" if unit else words
    return f"{title.replace('_', ' ')}: {words}" if title in _BORROWERS else words


def short_text(text: str, digits: int = 4) -> str:
    try:
        return f"{float(text):.{digits}g}"
    except ValueError:
        return text[-24:] or "as in the case"


class Maps:
    """Also picks `examples`, rows that are `ok` from all over the table, and `failures`."""

    def __init__(self, sweep: "Sweep", results: list[str], keys: list[str]) -> None:
        extents = sweep.about["varied"]
        for key in keys:
            if key not in extents:
                raise InputError(f"{key} was not varied. Choose from: {', '.join(extents)}.")
        spread = [key for key, extent in extents.items() if len(extent.get("values", "..")) > 1]
        chosen = list(dict.fromkeys([*keys, *sweep.about["map"], *spread]))[:2] or list(extents)[:1]
        bins = int(np.clip(np.sqrt(len(sweep) / 8) if len(chosen) > 1 else len(sweep), 4, 60))
        self.scales = [_Scale(key, extents[key], bins) for key in chosen]
        if np.prod([scale.size for scale in self.scales]) > 4 * len(sweep):  # as in a small sample
            self.scales = [scale.binned(bins) for scale in self.scales]
        shape = [scale.size for scale in self.scales]
        self._sums = {name: np.zeros(shape) for name in results}
        self._counts = {name: np.zeros(shape) for name in results}
        self.examples: list[list[str]] = []
        self.failures: list[list[str]] = []
        lines = sweep.lines()
        self.header = next(lines)
        wanted = np.linspace(0, max(sweep.counts.get("ok", 0) - 1, 0), _CURVES).round()
        status = self.header.index("status")
        while rows := list(islice(lines, CHUNK // 10)):
            good = [row for row in rows if row[status] == "ok"]
            self.examples += [good[int(i)] for i in np.unique(wanted) if 0 <= i < len(good)]
            wanted -= len(good)
            if len(self.failures) < _CURVES:
                self.failures += [row for row in rows if row[status] not in ("ok", "pending")]
            self._add(good)
        del self.failures[_CURVES:]

    def _add(self, rows: list[list[str]]) -> None:
        columns = list(zip(*rows, strict=True)) or [()] * len(self.header)

        def cells(name: str) -> tuple[str, ...]:
            return columns[column_number(self.header, name)]

        places = np.array([scale.places(cells(scale.name)) for scale in self.scales], int)
        for name in [name for name in self._sums if any(cells(name))]:
            try:
                values = as_floats(cells(name))
            except ValueError:
                raise InputError(f"{name} is text. Map a column of numbers.") from None
            known = np.isfinite(values) & (places >= 0).all(axis=0)
            np.add.at(self._sums[name], tuple(places[:, known]), values[known])
            np.add.at(self._counts[name], tuple(places[:, known]), 1)

    def most_in_a_cell(self, name: str) -> int:
        return int(self._counts[name].max())

    def means(self, name: str) -> np.ma.MaskedArray:
        return np.ma.masked_equal(self._counts[name], 0) ** -1.0 * self._sums[name]

    def draw(self, ax: Axes, name: str, system: System) -> None:
        words, factor = label(name, system)
        if name in _SHARES:
            words, factor = f"{words} (%)", 100
        if self.most_in_a_cell(name) > 1:
            words = f"mean {words}"
        values, x = self.means(name) * factor, self.scales[0]
        if len(self.scales) == 1:
            numbers = x.numbers()
            at = x.middles if numbers is None else numbers
            ax.plot(at, values, "o" if numbers is None else "o-", ms=4)
            ax.set_ylabel(words)
            ax.grid(alpha=0.25)
            x.mark(ax.xaxis, true_scale=numbers is not None)
            return
        y = self.scales[1]
        ax.set_facecolor("0.9")
        ax.figure.colorbar(ax.pcolormesh(x.edges, y.edges, values.T), ax=ax, label=words)
        x.mark(ax.xaxis)
        y.mark(ax.yaxis)
