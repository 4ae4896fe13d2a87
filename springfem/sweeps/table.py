"""Writing results.csv, a chunk of designs at a time."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np

from springfem.core.files import inert, replacing
from springfem.sweeps.axes import Column
from springfem.sweeps.index import Index
from springfem.sweeps.rows import COLUMNS, FORMULA_COLUMNS
from springfem.sweeps.study import CHUNK, Study, cell


def write_table(path: Path, study: Study, index: Index) -> dict[str, int]:
    """Returns how many rows have each status. Saved numbers are text, and are copied as such."""
    layouts = index.layouts()
    names = list(dict.fromkeys([*COLUMNS, *(name for each in layouts.values() for name in each)]))
    hidden = FORMULA_COLUMNS if study.settings.method == "fem" else ()
    arrangers: dict[str | None, Callable[[str], str]] = {}
    counts: Counter[str] = Counter()
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join([*map(_text, study.names), "status", *names, "reason", "key"]) + "\n")
        for rows in index.rows(CHUNK):
            for layout in {row[3] for row in rows} - arrangers.keys():
                arrangers[layout] = _arranger(layout, names, hidden)
            columns = study.columns(np.array([row[0] for row in rows]))
            varied = map(",".join, zip(*map(_cells, columns.values()), strict=True))
            file.writelines(
                f"{inputs},{status},{arrangers[layout](numbers)},{_text(reason)},{key}\n"
                for inputs, (_, key, status, layout, numbers, reason) in zip(
                    varied, rows, strict=True
                )
            )
            counts.update(row[2] for row in rows)
    return dict(counts.most_common())


def _arranger(
    layout: str | None, names: list[str], hidden: tuple[str, ...]
) -> Callable[[str], str]:
    """From a design's saved numbers to the table's cells."""
    own = (layout or "").split(",")
    if own == names and not hidden:
        return str
    pattern = ",".join(
        f"{{{own.index(name)}}}" if name in own and name not in hidden else "" for name in names
    )
    return lambda numbers: pattern.format(*(numbers or "").split(","))


def _cells(column: Column) -> list[str]:
    if column.dtype == object:
        return [_text(cell(each)) if type(each) is not float else cell(each) for each in column]
    values, which = np.unique(column, return_inverse=True)
    return np.array([cell(value) for value in values.tolist()], object)[which].tolist()


def _text(text: str | None) -> str:
    if not text:
        return ""
    text = str(inert(text))
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text
