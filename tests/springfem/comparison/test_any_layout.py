"""One curve, written in random mixes of layout, separator, units and encoding, is never misread."""

import contextlib
import csv
import io
import random
from pathlib import Path

import numpy as np
import pytest

from springfem import InputError, read_measured

LENGTHS = {"mm": 1.0, "in": 25.4, "um": 1e-3, "m": 1e3}
FORCES = {"N": 1.0, "kN": 1e3, "lbF": 4.4482216152605, "kgf": 9.80665, "grams": 9.80665e-3}
LANGUAGES = [  # time, deflection, force, and the code page of the country
    ("Time", "Displacement", "Force", "cp1252"),
    ("Running Time", "Ch 1 Displacement", "Ch 1 Load", "cp1252"),
    ("Prüfzeit", "Standardweg", "Standardkraft", "cp1252"),
    ("Czas", "Przemieszczenie", "Obciążenie", "cp1250"),
    ("Время", "Перемещение", "Нагрузка", "cp1251"),
    ("時間", "ストローク", "試験力", "cp932"),
    ("时间", "位移", "载荷", "gbk"),
]
SETTINGS = [
    [["Disc spring A40"], ["1/2/2030  9:00 AM"]],
    [["MAX FORCE = 5616", "1"], ["DATA COUNT = 13", ""], ["MARK POINT ON = ---", "---"]],
    [["Operator", "Smith"], ["Speed", "5", "mm/min"], ["Thickness", "2", "3"]],
    [["Results Table 1"], ["", "Maximum Force", "Rate"], ["", "(N)", "(mm/min)"]]
    + [[str(n), "5616", "6"] for n in range(1, 7)],
]
BLOCK_TITLE = ["Data Acquisition", "", "Time:", "4", "s", "1/2/2030 10:00:00"]


class Export:
    """A made-up machine's way of writing, drawn at random."""

    def __init__(self, rng):
        self.rng = rng
        *names, code_page = rng.choice(LANGUAGES)
        self.encoding = rng.choice([code_page, code_page, "utf-8", "utf-8-sig", "utf-16"])
        self.separator, self.mark = rng.choice(",;\t"), rng.choice(".,")
        units = ["s", rng.choice(list(LENGTHS)), rng.choice(list(FORCES))]
        sign = rng.choice([1, -1])
        self.factors = [1, sign * LENGTHS[units[1]], sign * FORCES[units[2]]]
        self.order = rng.sample(rng.choice([[0, 1, 2], [1, 2]]), k=2)
        self.order += [index for index in (1, 2) if index not in self.order]
        self.names, self.units = ([each[i] for i in self.order] for each in (names, units))
        self.units_in = rng.choice(["names", "row", "brackets", "column", "settings"])
        self.spelling = rng.choice([".8f", ".7E", ".9g"])

    def top(self):
        rows = [row for group in self.rng.sample(SETTINGS, self.rng.randrange(3)) for row in group]
        stated = [unit for unit in self.units if unit != "s"]
        return rows + [[f"UNIT = {stated[0]}", stated[1]]] * (self.units_in == "settings")

    def header(self):
        pairs = list(zip(self.names, self.units, strict=True))
        return {
            "names": [[f"{name} ({unit})" for name, unit in pairs]],
            "row": [self.names, self.units],
            "brackets": [self.names, [f"({unit})" for unit in self.units]],
            "column": [[cell for name in self.names for cell in (name, "Unit")]],
            "settings": [self.names],
        }[self.units_in]

    def body(self, points):
        rows = []
        for point in points:
            cells = [format(point[i] / self.factors[i], self.spelling) for i in self.order]
            cells = [cell.replace(".", self.mark) for cell in cells]
            with_units = [cell for pair in zip(cells, self.units, strict=True) for cell in pair]
            rows.append(with_units if self.units_in == "column" else cells)
        return rows

    def in_blocks(self, points):
        size, rows = self.rng.choice([4, 7, 100]), []
        for start in range(0, len(points), size):
            rows += [[], BLOCK_TITLE, *self.header(), *self.body(points[start : start + size])]
        return rows

    def stacked(self, tests):
        style, rows = self.rng.choice(["corner", "title", "setting"]), []
        for n, points in enumerate(tests, 1):
            if style == "corner":
                names, *rest = self.header() + self.body(points)
                rows += [[], [str(n), *names], *(["", *row] for row in rest)]
            else:
                label = [f"Specimen {n}"] if style == "title" else ["Specimen label", f"B{n}"]
                rows += [[], label, *self.in_blocks(points)]
        return rows

    def side_by_side(self, tests):
        header, bodies = self.header(), [self.body(points) for points in tests]
        width = len(header[0])
        titles = [c for n in range(len(tests)) for c in [f"Sample {n + 1}"] + [""] * (width - 1)]
        repeated = [row * len(tests) for row in header]
        rows = self.rng.choice([[titles, *repeated], repeated, [*header, titles]])
        for index in range(max(map(len, bodies))):
            parts = (body[index] if index < len(body) else [""] * width for body in bodies)
            rows.append([cell for part in parts for cell in part])
        return rows

    def encoded(self, rows):
        quoting = self.rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        ending, text = self.rng.choice(["\n", "\r\n"]), io.StringIO()
        writer = csv.writer(text, delimiter=self.separator, quoting=quoting, lineterminator=ending)
        writer.writerows(rows)
        return text.getvalue().encode(self.encoding)


def made_up_test(rng):
    """Rows of time, deflection and force: loading, and perhaps unloading with friction."""
    up = np.linspace(0, rng.uniform(0.3, 9), rng.randrange(5, 20))
    deflection = np.concatenate([up, up[-2::-1]]) if rng.random() < 0.5 else up
    force = rng.uniform(20, 9000) * deflection * (1 - 0.2 * deflection / up[-1])
    force[len(up) :] *= 0.9
    return np.column_stack([np.arange(len(force)) / 2, deflection, force])


def check(seed, path):
    """True if the curve was read back, False if it was refused for its decimal mark."""
    rng = random.Random(seed)
    export, tests = Export(rng), [made_up_test(rng) for _ in range(rng.choice([1, 1, 2, 3]))]
    if len(tests) == 1:
        rows, chosen = export.in_blocks(tests[0]), None
    else:
        rows = rng.choice([export.stacked, export.side_by_side])(tests)
        chosen = rng.randint(1, len(tests))
    path.write_bytes(export.encoded(export.top() + rows))
    if chosen:
        with pytest.raises(InputError, match=f"{len(tests)} specimens"):
            read_measured(path)
    try:
        curve = read_measured(path, specimen=chosen)
    except InputError as error:
        assert "could mean" in str(error), seed
        return False
    _, deflection, force = tests[(chosen or 1) - 1].T
    assert curve.deflection == pytest.approx(deflection, abs=1e-5), seed  # eight places of a metre
    assert curve.force == pytest.approx(force, rel=1e-6), seed
    return True


@pytest.mark.parametrize(
    "seeds", [range(300), pytest.param(range(300, 5000), marks=pytest.mark.full)], ids=len
)
def test_a_curve_in_any_layout_is_read_back_equal_or_refused_with_the_cause(tmp_path, seeds):
    read = [check(seed, tmp_path / "export.csv") for seed in seeds]
    assert np.mean(read) > 0.95


def damaged(rng, files):
    """An export with a few lines deleted, cut short, or replaced by those of other exports."""
    lines = rng.choice(files).read_bytes().splitlines()
    for _ in range(rng.randint(1, 5)):
        at = rng.randrange(len(lines))
        other = rng.choice(rng.choice(files).read_bytes().splitlines()[:8])
        cut = lines[at][: rng.randrange(12)]
        lines[at : at + 1] = rng.choice([[], [cut], [other], [other, lines[at]]])
    return b"\n".join(lines)


def test_a_damaged_export_gives_a_curve_or_a_message(tmp_path):
    rng, files = (
        random.Random(0),
        sorted((Path(__file__).parents[1] / "faults/files").glob("[bim]*")),
    )
    read = 0
    for _ in range(300):
        (tmp_path / "export.csv").write_bytes(damaged(rng, files))
        with contextlib.suppress(InputError):
            curve = read_measured(tmp_path / "export.csv", specimen=1)
            assert np.isfinite(curve.force).all()
            read += 1
    assert read
