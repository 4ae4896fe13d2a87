"""Files for other programs, chosen by suffix."""

import importlib
from collections.abc import Callable
from pathlib import Path

from meshes.session import MeshError
from springfem.case import Case
from springfem.core.amounts import System
from springfem.core.errors import InputError, suggestion
from springfem.core.files import require_folder
from springfem.core.progress import quiet
from springfem.core.units import require_system
from springfem.exports.job import ExportJob

# By suffix: the module and its function, which takes an ExportJob and returns notes for the user.
_WRITERS = {
    ".xlsx": "workbook.write_workbook",
    ".inp": "calculix.write_deck",
    ".step": "solids.write_step",
    ".stp": "solids.write_step",
    ".stl": "solids.write_stl",
    ".dxf": "drawing.write_dxf",
    ".msh": "mesh_files.write_msh",
    ".vtu": "mesh_files.write_vtu",
    ".csv": "mesh_files.write_table",
}


def export(
    case: Case,
    path: str | Path,
    *,
    units: System = "mm",
    progress: Callable[[str], None] | None = None,
) -> tuple[str, ...]:
    """Write a case as a file for another program.

    Parameters
    ----------
    case : Case
    path : str or Path
        Its suffix chooses the format: .xlsx, .inp, .step, .stl, .dxf, .msh, .vtu or .csv.
    units : "mm" or "inch"
        Those in which a workbook opens. Every other file is in mm, N and MPa.
    progress : callable, optional
        Is called with a line of text at each step.

    Returns
    -------
    tuple of str
        Notes on what the file holds.

    Examples
    --------
    >>> import springfem
    >>> springfem.export(springfem.read_case("examples/disc.toml"), "disc.dxf")
    ('The section through the axis, in mm, unloaded and at 20 °C.',)
    """
    path = Path(path)
    suffix = path.suffix.lower()
    if not isinstance(case, Case):
        raise InputError(f"Expected a case, not a {type(case).__name__}. Use springfem.read_case.")
    require_system(units)
    if suffix not in _WRITERS:
        raise InputError(
            f"{path} has no suffix that springfem writes. {suggestion(suffix, _WRITERS)}"
        )
    _check_place(case, path)
    module, function = _WRITERS[suffix].split(".")
    write = getattr(importlib.import_module(f"{__name__}.{module}"), function)
    try:
        notes = write(ExportJob(case, path, units, progress or quiet))
    except MeshError as error:
        raise InputError(str(error)) from None
    if suffix != ".inp":
        notes += _plasticity_notes(case)
    if units != "mm" and suffix != ".xlsx":
        notes.append(f"Only a workbook can be in inches: a {suffix} file is always in mm.")
    return tuple(notes)


def _plasticity_notes(case: Case) -> list[str]:
    deck = "Only a CalculiX deck (.inp) carries"
    if case.preset:
        return [
            f"This file is of the {case.preset.dimensions} dimensions in [spring], with no "
            f"residual stress and no plasticity. {deck} [preset]."
        ]
    return [f"This file leaves out plasticity. {deck} it."] if case.inputs.is_plastic else []


def _check_place(case: Case, path: Path) -> None:
    """Before any work is done."""
    require_folder(path.parent)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    inputs = {f"spring.{key}": getattr(case.spring, key) for key in case.spring.file_keys}
    for key, file in (inputs | {"the case file": case.path}).items():
        if file and Path(file).resolve() == path.resolve():
            raise InputError(f"{path} is {key}, which would be lost. Choose another name.")
