"""The public result: its data, with the ways to show and to store it."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

from springfem.core.amounts import System
from springfem.core.files import MEGABYTE, decode, read_bytes
from springfem.report.text import as_text, one_line
from springfem.results import ResultData

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Result(ResultData):
    """The answer to a case, from `solve`, `formula` or `read_result`. Units are mm, N and MPa.

    Attributes
    ----------
    status : "ok" or "incomplete"
        If the solve fell short, the first warning says why.
    case : Case
    formula, fem
        The two curves; `fem` is None after `formula`. Each has the arrays `deflection` and
        `force`, the arrays `stress` by place, further `curves`, and single `figures`, whose keys
        end in their unit. `fem` also has `force_error` (the mesh error as a fraction of the peak
        force), `peak_stress`, `level` and `unknowns`.
    checks : tuple
        Each has a `name`, `value`, `limit`, `verdict` and `note`.
    warnings : tuple of str
        What to act on.
    notes : tuple of str
        What was assumed.
    scatter
        The force's distribution, for a case with [tolerances].

    Examples
    --------
    >>> import springfem
    >>> disc = springfem.Disc(size="A40")
    >>> result = springfem.formula(disc, deflection=0.6, points=2)
    >>> result.formula.deflection.tolist()
    [0.0, 0.3, 0.6]
    """

    def __str__(self) -> str:
        return as_text(self, "mm")

    def __repr__(self) -> str:
        return one_line(self)

    def _repr_html_(self) -> str:
        from springfem.report.notebook import result_view

        return result_view(self)

    def plot(self, ax: "Axes | None" = None, *, units: System = "mm") -> "Axes":
        """Draw force against deflection, in a new pyplot figure unless axes are given."""
        from springfem.report.curves import force_chart
        from springfem.report.plots import draw_chart

        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(layout="constrained")[1]
        draw_chart(ax, force_chart(self, units), units)
        return ax

    def save(self, folder: str | Path, *, units: System = "mm") -> None:
        """Write result.json, curve.csv, fields.vtu and report.html. `units` are the report's."""
        from springfem.report.folder import write_folder

        write_folder(self, Path(folder), units)


def read_result(path: str | Path) -> Result:
    """Read a stored result. The stress field stays in fields.vtu.

    Parameters
    ----------
    path : str or Path
        A result.json, or the folder that holds one.

    Returns
    -------
    Result

    Examples
    --------
    >>> import springfem
    >>> disc = springfem.Disc(size="A40")
    >>> springfem.formula(disc, deflection=0.6).save("a40")
    >>> springfem.read_result("a40").case.spring.thickness
    2.25
    """
    file = Path(path, "result.json") if Path(path).is_dir() else Path(path)
    text = decode(read_bytes(file, 100 * MEGABYTE))
    try:
        data = json.loads(text)
    except json.JSONDecodeError:
        data = None
    return Result.from_dict(data, file)
