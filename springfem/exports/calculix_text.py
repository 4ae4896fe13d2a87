"""Lines of a CalculiX deck, which takes 16 entries a line and 20 characters a number."""

from collections.abc import Iterator, Sequence

from fem.arrays import Floats, Ints

_ENTRIES = 16


def number(value: float) -> str:
    return f"{value + 0.0:.12g}"


def cards(entries: Sequence[int], continued: bool = False) -> Iterator[str]:
    for start in range(0, len(entries), _ENTRIES):
        more = continued and start + _ENTRIES < len(entries)
        line = ", ".join(map(str, entries[start : start + _ENTRIES]))
        yield f"{line}," if more else line


def node_cards(points: Floats, first: int) -> Iterator[str]:
    """`first` is the index of the first point, from 0."""
    for tag, point in enumerate(points, first + 1):
        yield ", ".join([str(tag), *map(number, point)])


def node_set(name: str, nodes: Ints) -> Iterator[str]:
    yield f"*NSET, NSET={name}"
    yield from cards((nodes + 1).tolist())
