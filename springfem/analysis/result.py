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
    from pyvista import UnstructuredGrid
    from skfem import CellBasis

    from springfem.core.curves import Floats


class Result(ResultData):
    """The answer to a case, from `solve`, `formula` or `read_result`. Units are mm, N and MPa.

    Attributes
    ----------
    status : "ok" or "incomplete"
        If the solve fell short, the first warning says why.
    case : Case
    formula, fem
        The two curves; `fem` is None after `formula`, and `formula` for a spring that has none.
        Each has the arrays `deflection` and `force`, the arrays `stress` by place, further
        `curves`, and single `figures`, whose keys end in their unit. `fem` also has `force_error`
        (the mesh error as a fraction of the peak force), `peak_stress`, `level` and `unknowns`.
    assessment
        Has the `verdict` ("PASS", "CAUTION", "FAIL", "INCOMPLETE" or "NOT CHECKED"), the working
        `points`, and the `findings`, each with a `code`, a `severity`, its `values` and its `text`.
        The next three attributes are views of it.
    checks : tuple
        Each has a `name`, `value`, `limit`, `verdict` and `note`.
    warnings : tuple of str
        What to act on.
    notes : tuple of str
        What was assumed.
    scatter
        The force's distribution, for a case with [tolerances]. Its `points` are the working points.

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

    def to_pyvista(self, point: int = -1) -> "UnstructuredGrid":
        """One whole spring as a pyvista grid, with its fields at one point of the stroke.

        The grid is one spring or nested set, with all its turns or rings, so its travel is the
        deflection over `stack.series`. Of a progressive stack it is the set with the highest
        stress, at that set's share of the deflection. With [preset] it is the finished spring.

        Parameters
        ----------
        point : int, default -1
            An index of `fem.deflection`. With `load.unload`, the load is at `fem.reversal`.

        Returns
        -------
        pyvista.UnstructuredGrid
            Unloaded, in mm, with its axis along z. Its point data are `displacement_mm`,
            `von_mises_MPa`, `hoop_stress_MPa` and `stress_MPa` (Cauchy: xx, yy, zz, xy, yz, xz),
            and `plastic_strain` or `martensite` if the material has it.

        Raises
        ------
        InputError
            If the curve has no such point, or the result no fields, as a stored one.

        Examples
        --------
        >>> import springfem
        >>> result = springfem.solve(springfem.Disc(size="A40"), deflection=0.6, points=2)
        >>> grid = result.to_pyvista(point=1)
        >>> pressed = grid.warp_by_vector("displacement_mm")
        >>> round(grid.bounds.z_max, 2), round(pressed.bounds.z_max, 2)
        (3.15, 2.85)
        """
        from springfem.viewer.grid import whole_grid
        from springfem.viewer.points import fields_at

        return whole_grid(*fields_at(self.fem, point))

    def to_skfem(self, point: int = -1) -> "tuple[CellBasis, Floats]":
        """The sector or section that was solved as a scikit-fem basis, with its displacement.

        The spring has `fem.fields.sectors` such sectors. If that is 0, the mesh is a section in
        (r, z), and an integral takes the weight 2 pi r. With [preset] the mesh is the finished
        spring, so the displacement gives the strain of the working stroke, without the residual.

        Parameters
        ----------
        point : int, default -1
            An index of `fem.deflection`. With `load.unload`, the load is at `fem.reversal`.

        Returns
        -------
        basis : skfem.CellBasis
            Of vectors, on the curved, unloaded mesh in mm, with the solver's Gauss points.
        displacement : array of float
            In mm, at each degree of freedom of the basis.

        Raises
        ------
        InputError
            If the curve has no such point, or the result no fields, as a stored one.

        Examples
        --------
        >>> import numpy as np, skfem, springfem
        >>> result = springfem.solve(springfem.Disc(size="A40"), deflection=0.6, points=2)
        >>> basis, displacement = result.to_skfem()
        >>> volume = skfem.Functional(lambda w: 2 * np.pi * w.x[0]).assemble(basis)
        >>> print(volume.round(-2), displacement[basis.nodal_dofs[1]].min().round(1))
        2100.0 -0.6
        """
        from springfem.viewer.basis import solved_basis
        from springfem.viewer.points import fields_at

        return solved_basis(*fields_at(self.fem, point))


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
