"""The answer to a need, and its stored form."""

import json
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal

import tomli_w

from springfem.analysis.result import Result
from springfem.case import Case
from springfem.core.data import JsonObject
from springfem.core.errors import InputError
from springfem.core.files import replacing, require_folder
from springfem.designer.basis import ELEMENTS
from springfem.designer.binding import Binding
from springfem.designer.need import MOST_DESIGNS
from springfem.designer.summary import as_text, notebook_view

FORMAT = 1
_OF_A_RESULT = ("fem", "checks", "warnings", "assessment")
_INDEX = "designs.json"


@dataclass(frozen=True, eq=False)
class Design:
    """A spring that meets the need. `results` has its solve at each temperature.

    `basis` names the answer that was held against the need. `doubts` says why the design is not
    confirmed, if it is not, and `left_out` what the model lacks that could change the verdict.
    `case` can be loaded to any point. Its saved file, like `results`, also has the need's windows.
    """

    case: Case
    height: float
    mass: float | None
    cost: float | None
    results: tuple[Result, ...]
    # For each of `results` and each window: the least and the greatest force.
    window_forces: tuple[tuple[tuple[float, float], ...], ...]
    basis: str = ELEMENTS
    doubts: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Design: {self.height:.4g} mm high, by {self.basis}: {self.case!r}>"

    def _repr_html_(self) -> str:
        return self.results[0]._repr_html_()

    def to_dict(self) -> JsonObject:
        confirmed = [
            {
                "temperature_C": result.case.load.temperature,
                "window_forces_N": [list(pair) for pair in forces],
            }
            | {key: each for key, each in result.to_dict().items() if key in _OF_A_RESULT}
            for result, forces in zip(self.results, self.window_forces, strict=True)
        ]
        figures = {"height_mm": self.height, "mass_kg": self.mass, "cost": self.cost}
        basis = {
            "basis": self.basis,
            "doubts": list(map(str, self.doubts)),
            "left_out": list(map(str, self.left_out)),
        }
        case = {"case": self.case.to_dict(), "windows": _windows(self)}
        return {**case, **figures, **basis, "confirmed": confirmed}


def _windows(design: Design) -> list[JsonObject]:
    return [each.to_dict() for each in design.results[0].case.window]


def _case_file(case: JsonObject, windows: list[JsonObject]) -> str:
    return tomli_w.dumps(case | {"window": windows} if windows else case)


@dataclass(frozen=True, eq=False)
class Designs:
    """The answer to a need, from `design`.

    Attributes
    ----------
    status : "ok" or "no_fit"
    minimize : "height", "mass" or "cost"
    designs : tuple
        The best first. Each has its `case`, `height` in mm, `mass` in kg, `cost` and `results`.
    binding : tuple
        If there is no design, the limits that would have to give.
    warnings, notes : tuple of str

    Examples
    --------
    >>> import springfem
    >>> window = {"deflection": 0.6, "force": 5500, "tolerance": "10%"}
    >>> need = {"window": [window], "spring": {"size": ["A40", "B40"]}, "design": {"count": 1}}
    >>> found = springfem.design(need)
    >>> found.status, found.designs[0].height
    ('ok', 3.15)
    """

    status: Literal["ok", "no_fit"]
    minimize: str
    designs: tuple[Design, ...]
    binding: tuple[Binding, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]  # what was assumed

    def __repr__(self) -> str:
        return f"<Designs: {self.status}, {len(self.designs)} of least {self.minimize}>"

    def _repr_html_(self) -> str:
        return notebook_view(self)

    def __str__(self) -> str:
        return as_text(self, "mm")

    def to_dict(self) -> JsonObject:
        """What `--json` prints."""
        return {
            "format": FORMAT,
            "status": self.status,
            "minimize": self.minimize,
            "designs": [
                {"file": _file(index)} | each.to_dict() for index, each in enumerate(self.designs)
            ],
            "binding": [asdict(each) for each in self.binding],
            "warnings": list(map(str, self.warnings)),
            "notes": list(map(str, self.notes)),
        }

    def save(self, folder: str | Path) -> None:
        """Write design_1.toml and so on, and designs.json, in place of those of an earlier run."""
        earlier = replaceable_files(Path(folder))
        texts = {
            _file(i): _case_file(each.case.to_dict(), _windows(each))
            for i, each in enumerate(self.designs)
        }
        texts[_INDEX] = json.dumps(self.to_dict(), indent=1, allow_nan=False) + "\n"
        with ExitStack() as files:
            for name, text in texts.items():
                files.enter_context(replacing(Path(folder, name))).write_text(text, "utf-8")
        for file in earlier:
            if file.name not in texts:
                file.unlink()


def _file(index: int) -> str:
    return f"design_{index + 1}.toml"


def replaceable_files(folder: Path) -> list[Path]:
    """The case files of an earlier run. Refuses a folder in which one is the user's own work."""
    require_folder(folder)
    index, written = folder / _INDEX, {}
    if index.exists():
        try:
            stored = json.loads(index.read_text("utf-8"))["designs"]
            written = {
                each["file"]: _case_file(each["case"], each.get("windows", [])) for each in stored
            }
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            raise _not_ours(index) from None
    files = [file for k in range(MOST_DESIGNS + 1) if (file := folder / _file(k)).exists()]
    for file in files:
        # By its text: read as a case it would lose comments and [sweep], and gain newer defaults.
        with suppress(OSError, ValueError):
            if file.read_text("utf-8") == written.get(file.name):
                continue
        raise _not_ours(file)
    return files


def _not_ours(file: Path) -> InputError:
    return InputError(
        f"{file} is not as a search left it, and would be replaced. Move it, or name another "
        "folder with --out."
    )
