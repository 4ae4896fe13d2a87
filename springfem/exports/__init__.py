"""Files for other programs, chosen by suffix."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from meshes.session import MeshError
from springfem.case import Case
from springfem.errors import InputError, suggestion
from springfem.files import require_folder
from springfem.results import Result
from springfem.units import System, require_system

# By suffix: the module and its function, which takes a Job and returns what the user should know.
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


@dataclass(frozen=True)
class Job:
    case: Case
    path: Path
    units: System
    progress: Callable[[str], None]

    def solve(self) -> tuple[Result, list[str]]:
        """For a file that depends on the answer, with a note if that falls short."""
        from springfem.analysis import solve

        result = solve(self.case, progress=self.progress)
        if result.status == "ok":
            return result, []
        return result, [f"The solve that chose this mesh fell short. {result.warnings[0]}"]


def export(
    case: Case,
    path: str | Path,
    *,
    units: System = "mm",
    progress: Callable[[str], None] | None = None,
) -> tuple[str, ...]:
    """Write a case as the file that the suffix of `path` names. Returns notes on what it holds.

    A workbook opens in `units`; every other file is in mm, N and MPa.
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
        notes = write(Job(case, path, units, progress or (lambda _: None)))
    except MeshError as error:
        raise InputError(str(error)) from None
    if units != "mm" and suffix != ".xlsx":
        notes.append(f"Only a workbook can be in inches: a {suffix} file is always in mm.")
    return tuple(notes)


def _check_place(case: Case, path: Path) -> None:
    """Before any work is done."""
    require_folder(path.parent)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file.")
    inputs = {f"spring.{key}": getattr(case.spring, key) for key in case.spring._file_keys}
    for key, file in (inputs | {"the case file": case._path}).items():
        if file and Path(file).resolve() == path.resolve():
            raise InputError(f"{path} is {key}, which would be lost. Choose another name.")
