"""The designs that a need allows, as a cube: each free value runs from 0 to 1 across its range."""

from types import SimpleNamespace

import numpy as np

from analytic.arrays import Values
from springfem.core.curves import Floats
from springfem.designer.need import Need
from springfem.designer.scale import Scale
from springfem.springs.design_space import Bounds, Known

LARGEST_MM = 500.0  # the outer diameter that is searched to, if the need sets none
_DIGITS, _DECIMALS = 4, 2  # of an offered dimension, at least: a force moves by about 0.1 %
_TRAVELS_MM = (0.1, 200.0)  # likewise, the travel of a wave or a ring spring
_TRAVEL = "whole.travel"  # a free value that is no key of a case
_WIDER = 4  # times a limit of the space, to find out how much room would do


def _open_travel(need: Need) -> tuple[float, float]:
    """The whole's least and greatest travel to solid, where no window gives a deflection."""
    least, most = need.service.min_travel or _TRAVELS_MM[0], _TRAVELS_MM[1]
    if need.scale is Scale.HEIGHT:
        least = max(least, (need.top - need.first) / need.most_travel)
    return least, need.service.max_height or max(most, _WIDER * least)


class Space:
    """`without` names a limit of [service] that is not to bound the dimensions.

    A `wide` space also searches proportions that are otherwise assumed.
    """

    def __init__(self, need: Need, without: str = "", wide: bool = False) -> None:
        self.wide = wide
        self._need, design_space, service = need, need.design_space, need.service
        self._largest = service.max_outer_diameter or LARGEST_MM
        self._largest *= _WIDER if without == "service.max_outer_diameter" else 1
        self._bore = (
            0.0 if without == "service.min_inner_diameter" else service.min_inner_diameter or 0.0
        )
        self._bounds: dict[str, Bounds] = {
            "stack.series": lambda d: (1, need.largest_stack[0]),
            "stack.parallel": lambda d: (1, need.largest_stack[1]),
        }
        if need.scale is not Scale.DEFLECTION and design_space.by_stroke:
            self._bounds[_TRAVEL] = lambda d: _open_travel(need)
        self._bounds |= {f"spring.{key}": bounds for key, bounds in design_space.spring.items()}
        self._bounds |= {key: lambda d, ends=ends: ends for key, ends in need.ranges.items()}
        self._counts = ("series", "parallel", *design_space.counts)
        self.free = list(self._bounds)
        corners = np.random.default_rng(0).random((len(self.free), 64))
        spans = [(key, high > low) for key, _, low, high in self._walk(corners)]
        self.free = [key for key, wide in spans if np.any(wide)]
        steps = [key in need.stock or key.split(".")[1] in self._counts for key in self.free]
        self.whole = np.array(steps, dtype=bool)

    def values(self, places: Floats, digits: int = 0) -> dict[str, Floats]:
        """By `table.key`. `places` has a row for each of `free`, and a column for each design."""
        return {key: value for key, value, _, _ in self._walk(places, digits) if key != _TRAVEL}

    def design(self, place: Floats, more_digits: int = 0) -> dict[str, float]:
        """One design's values, rounded as a drawing would have them."""
        values = self.values(place[:, None], _DIGITS + more_digits)
        return {key: value.item() for key, value in values.items()}

    def counts(self, places: Floats) -> Floats:
        """The whole numbers among the free values. A stock size counts by its place in the list."""
        values = {key: value for key, value, _, _ in self._walk(places)}
        for key, stock in self._need.stock.items():
            values[key] = np.searchsorted(stock, values[key]).astype(float)
        return np.array([values[key] for key in self.free]).reshape(places.shape)[self.whole]

    def neighbours(self, place: Floats) -> list[Floats]:
        """The places at which one whole number is one or two more or less."""
        found, grid = [], np.linspace(0, 1, 2001)
        for row, axis in enumerate(np.flatnonzero(self.whole)):
            line = np.repeat(place[:, None], len(grid), axis=1)
            line[axis] = grid
            steps = self.counts(line)[row] - self.counts(place[:, None])[row]
            for step in -2, -1, 1, 2:
                if (same := np.abs(steps - step) < 0.6).any():
                    found.append(line[:, same].mean(axis=1))
        return found

    def _walk(self, places: Floats, digits: int = 0) -> list[tuple[str, Floats, Values, Values]]:
        """Each key with its values and its bounds, which may follow from the values before it."""
        known, rows = SimpleNamespace(largest=self._largest, bore=self._bore, wide=self.wide), []
        vars(known).update(self._need.base.spring.given)
        for key, bounds in self._bounds.items():
            name = key.split(".")[1]
            low, high = bounds(known)
            high = np.maximum(low, high)
            at = places[self.free.index(key)] if key in self.free else np.zeros(places.shape[1])
            if stock := self._need.stock.get(key):
                value = np.array(stock)[np.minimum(at * len(stock), len(stock) - 1).astype(int)]
            elif name in self._counts:
                value = self._whole(key, at, low, high, known)
            else:
                value = _between(at, low, high)
                value = (
                    _round(value, low, high, key in self._need.ranges, digits) if digits else value
                )
            setattr(known, name, value)
            if name == "series":
                need = self._need
                known.stroke = np.maximum(
                    need.top / value / need.most_travel, (need.service.min_travel or 0) / value
                )
            elif key == _TRAVEL:
                known.stroke = value / known.series
            rows.append((key, value, low, high))
        return rows

    def _whole(self, key: str, at: Floats, low: Values, high: Values, known: Known) -> Floats:
        if low == high:
            return np.full(len(at), low)
        low, high = np.ceil(low), np.floor(high)
        value = np.minimum(np.floor(_between(at, low, high + 1)), high).astype(int)
        counted = self._need.design_space.counts.get(key.split(".")[1])
        return counted(value, high, known) if counted else value


def _between(at: Floats, low: Values, high: Values) -> Floats:
    """Evenly in the logarithm, unless the range starts at zero."""
    if np.any(low <= 0):
        return np.asarray(low + at * (high - low))
    return np.asarray(np.minimum(low * (high / low) ** at, high))


def _round(value: Floats, low: Values, high: Values, is_given: bool, significant: int) -> Floats:
    """To the nearest figure within the bounds. A value that the user fixed stays as it is."""
    if not value.item():
        return value
    digits = max(significant - 1 - int(np.floor(np.log10(value.item()))), _DECIMALS)
    figures = [round(value.item() + step * 10.0**-digits, digits) for step in (0, -1, 1)]
    inside = [each for each in figures if low * (1 - 1e-12) <= each <= high * (1 + 1e-12)]
    return np.array([inside[0] if inside else value.item() if is_given else figures[0]])
