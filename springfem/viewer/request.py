"""What can be viewed, and what is refused before any solve."""

import ctypes
import os
import sys
from pathlib import Path
from typing import NamedTuple

from springfem.core.errors import InputError, shown, suggestion
from springfem.core.files import require_folder

SUFFIXES = (".png", ".gif", ".html")
_TO_A_FILE = "write a file with --out spring.png, .gif or .html"


class Shown(NamedTuple):
    """A field that can colour a picture."""

    key: str  # in fields.vtu
    words: str
    signed: bool = False
    model: str | None = None  # of the material that has it, unless all do


FIELDS = {
    "von_mises": Shown("von_mises_MPa", "von Mises stress"),
    "hoop_stress": Shown("hoop_stress_MPa", "hoop stress", signed=True),
    "displacement": Shown("displacement_mm", "displacement"),
    "plastic_strain": Shown("plastic_strain", "plastic strain", model="plastic"),
    "martensite": Shown("martensite", "martensite", model="superelastic"),
}


def field_name(word: str, models: set[str]) -> str:
    """The key in `FIELDS`, which may be given with its unit. `models` are the case's materials'."""
    known = {name: each for name, each in FIELDS.items() if each.model in {None, *models}}
    for name, each in FIELDS.items():
        if word.lower() not in (name, each.key.lower()):
            continue
        if name in known:
            return name
        raise InputError(
            f'--field {name} needs a material whose model is "{each.model}", and this case has '
            f"none. Choose from: {', '.join(known)}."
        )
    raise InputError(f"--field {shown(word)} is not known. {suggestion(word, known)}")


def require_target(out: Path | None) -> None:
    """A file that can be written, or without one a screen."""
    if out is None:
        _require_screen()
    elif out.suffix.lower() not in SUFFIXES:
        raise InputError(
            f"--out {out} has no suffix that view writes. End it in .png for a picture, .gif for "
            "the stroke, or .html for a page."
        )
    elif os.path.isdir(out):  # noqa: PTH112 - Path.is_dir raises for a name that is too long
        raise InputError(f"--out {out} is a folder. Name a file.")
    else:
        require_folder(out.parent)


def _require_screen() -> None:
    if sys.platform in ("win32", "darwin"):
        return
    if not (name := os.environ.get("DISPLAY")):
        raise InputError(
            f"There is no screen for a window: DISPLAY is not set. Set it, or {_TO_A_FILE}."
        )
    try:
        x11 = ctypes.CDLL("libX11.so.6")
    except OSError:  # the drawing process then says what to install
        return
    x11.XOpenDisplay.restype = ctypes.c_void_p
    if not (screen := x11.XOpenDisplay(None)):
        raise InputError(
            f"There is no screen for a window: DISPLAY {shown(name)} does not answer. Correct it, "
            f"or {_TO_A_FILE}."
        )
    x11.XCloseDisplay(ctypes.c_void_p(screen))


def require_case_file(path: Path) -> None:
    """Refuse a stored result, which is easily taken for something to view."""
    if path.suffix.lower() == ".json" or os.path.lexists(path / "result.json"):
        raise InputError(
            f"{path} is a stored result, which has no fields along its stroke. Name the case file "
            "that it was solved from."
        )
