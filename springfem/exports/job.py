"""What every writer is given."""

from dataclasses import dataclass
from pathlib import Path

from springfem.analysis.result import Result
from springfem.case import Case
from springfem.core.amounts import System
from springfem.core.progress import Progress


@dataclass(frozen=True)
class ExportJob:
    case: Case
    path: Path
    units: System
    progress: Progress

    def solve(self) -> tuple[Result, list[str]]:
        """For a file that depends on the answer, with a note if that falls short."""
        from springfem.analysis import solve

        result = solve(self.case, progress=self.progress)
        if result.status == "ok":
            return result, []
        return result, [f"The solve that chose this mesh fell short. {result.assessment.shortfall}"]
