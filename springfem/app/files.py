"""The files that come from the browser, and those that go to it."""

import re
import shutil
import tempfile
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from springfem.analysis.result import Result
from springfem.case import Case
from springfem.comparison.result import Comparison
from springfem.core.amounts import System
from springfem.core.progress import Progress

EXPORTS = {
    ".xlsx": "Workbook",
    ".step": "Solid for CAD",
    ".stl": "Surface for CAD",
    ".dxf": "Drawing",
    ".inp": "CalculiX deck",
    ".msh": "Mesh for Gmsh",
    ".vtu": "Mesh for ParaView",
    ".csv": "Mesh as a table",
}
_LONGEST_NAME = 60  # characters, of up to four bytes each


class Download(NamedTuple):
    name: str
    content: bytes
    notes: tuple[str, ...] = ()


def safe_name(name: str) -> str:
    """A user's text as the name of a file, on any system."""
    return re.sub(r"[^\w .,()+-]", "_", name)[-_LONGEST_NAME:].strip(" .") or "spring"


class Uploads:
    """Each has a folder of its own, so that a kept design keeps its file when another is loaded."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def store(self, name: str, content: bytes) -> Path:
        path = Path(tempfile.mkdtemp(dir=self.folder), safe_name(PureWindowsPath(name).name))
        path.write_bytes(content)
        return path

    def without_folders(self, message: str) -> str:
        """The user knows an upload by its name alone."""
        return re.sub(re.escape(str(self.folder)) + r"[\\/]\w+[\\/]", "", message)


def exported(case: Case, name: str, system: System, progress: Progress) -> Download:
    """An export of several files comes as a ZIP archive."""
    from springfem.exports import export

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "export")
        notes = export(case, folder / name, units=system, progress=progress)
        files = list(folder.iterdir())
        if len(files) > 1:
            files = [Path(shutil.make_archive(str(Path(scratch, name)), "zip", folder))]
        return Download(files[0].name, files[0].read_bytes(), notes)


def saved(answer: Result | Comparison, member: str, stem: str, system: System) -> Download:
    """One file of those that a result or a comparison saves."""
    with tempfile.TemporaryDirectory() as scratch:
        answer.save(scratch, units=system)
        return Download(f"{stem} {member}", Path(scratch, member).read_bytes())
