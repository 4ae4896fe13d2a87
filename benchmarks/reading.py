"""How the time and memory of `read_measured` grow with a file's rows: python -m benchmarks.reading

Each file is read in a process of its own, after a file of 100 rows that loads the imports. Time is
processor time; the short file's is the mean of five readings, which evens out other work on the
machine. Memory is the peak, less that of a process that reads 100 rows.
"""

import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.measure import run, table

BASE, FEW, MANY = 100, 50_000, 500_000
_REPEATS = {BASE: 1, FEW: 5, MANY: 1}
_READ = """
import pathlib, sys, time
from springfem import read_measured
folder, base, rows, repeats = pathlib.Path(sys.argv[1]), *map(int, sys.argv[2:])
read_measured(folder / f"{base}.csv", specimen=1)
start = time.process_time()
for _ in range(repeats):
    assert len(read_measured(folder / f"{rows}.csv", specimen=1).force) >= rows // 2
(folder / "seconds").write_text(str((time.process_time() - start) / repeats))
"""


def points(rows: int) -> Iterator[tuple[int, str, str]]:
    for row in range(rows):
        yield row, f"{0.6 * row / rows:.7f}", f"{5616 * row / rows:.4f}"


def plain(rows: int) -> Iterator[str]:
    yield "Travel (mm),Load (N)"
    yield from (f"{travel},{load}" for _, travel, load in points(rows))


def blocks(rows: int) -> Iterator[str]:
    for row, travel, load in points(rows):
        if row % 1024 == 0:
            yield f"\nData Acquisition\t\tTime:\t{row}\ts\nTime\tDisplacement\tForce\ns\tmm\tN"
        yield f"{row}\t{travel}\t{load}".replace(".", ",")


def stacked(rows: int) -> Iterator[str]:
    for specimen in 1, 2:
        yield f"{specimen},Time,Displacement,Force\n,(s),(mm),(N)"
        yield from (f",{row},{travel},{load}" for row, travel, load in points(rows // 2))


def side_by_side(rows: int) -> Iterator[str]:
    yield "Force,Distance\nN,mm\nSample 1,,Sample 2,"
    yield from (f"{load},{travel},{load},{travel}" for _, travel, load in points(rows))


def unit_columns(rows: int) -> Iterator[str]:
    yield "No.,Force,Unit,Displacement,Unit"
    yield from (f"{row},{load},N,{travel},mm" for row, travel, load in points(rows))


def cost(layout: Callable[[int], Iterator[str]], folder: Path) -> list[str]:
    seconds, megabytes = {}, {}
    for rows in BASE, FEW, MANY:
        path = folder / f"{rows}.csv"
        path.write_text("\n".join(layout(rows)) + "\n", encoding="utf-8")
        words = [sys.executable, "-c", _READ, folder, BASE, rows, _REPEATS[rows]]
        megabytes[rows] = run(words).megabytes
        seconds[rows] = float((folder / "seconds").read_text())
    cells = [layout.__name__.replace("_", " ")]
    for spent, unit in (seconds, "s"), (megabytes, "MB"):
        few, many = spent[FEW] - spent[BASE], spent[MANY] - spent[BASE]
        cells += [f"{many:.3g} {unit}", f"{many / few:.1f}"]
    return cells


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        layouts = plain, blocks, stacked, side_by_side, unit_columns
        rows = [cost(layout, Path(folder)) for layout in layouts]
    ratio = f"ratio to {FEW:,} rows"
    print(table(["Layout", f"Time, {MANY:,} rows", ratio, "Memory", ratio], rows))


if __name__ == "__main__":
    main()
