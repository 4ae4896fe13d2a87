"""What the families share that are cut from a cone, to an outline that a DXF may give."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import BeforeValidator

from springfem.core.errors import InputError
from springfem.core.findings import Finding, warning
from springfem.springs.views import Callout, Span, View, both_sides

if TYPE_CHECKING:
    from meshes.outline import Outline
    from springfem.springs.clover.dimensions import Clover
    from springfem.springs.slotted.dimensions import Slotted

FileName = Annotated[str, BeforeValidator(lambda x: str(x) if isinstance(x, Path) else x)]
FIXED_DIAMETERS = (
    "spring.outline fixes the diameters. Give spring.outer_diameter and spring.inner_diameter as "
    "drawn, and vary other keys."
)


def drawn_outline(spring: "Clover | Slotted", with_holes: bool = False) -> "Outline":
    """That of `spring.outline`. A batch of designs must have one pair of diameters."""
    outer, inner = (np.ravel(x) for x in (spring.outer_diameter, spring.inner_diameter))
    if not (np.allclose(outer, outer[0]) and np.allclose(inner, inner[0])):
        raise InputError(FIXED_DIAMETERS)
    name, version = spring.outline or "", None
    with suppress(OSError, ValueError):  # the reader says what is wrong
        found = Path(name).stat()
        version = found.st_dev, found.st_ino, found.st_ctime_ns, found.st_mtime_ns, found.st_size
    return _read(name, float(outer[0]), float(inner[0]), with_holes, version)


@lru_cache(maxsize=8)
def _read(name: str, outer: float, inner: float, with_holes: bool, version: object) -> "Outline":
    """A design search asks thousands of times. Another `version` of the file is read afresh."""
    from meshes.outline import read_outline
    from meshes.outline_dxf import OutlineError

    try:
        return read_outline(Path(name), outer, inner, with_holes)
    except OutlineError as error:
        raise InputError(f"spring.outline {name} {error}") from None


def outline_findings(
    spring: "Clover | Slotted", outline: "Outline", replaces: Sequence[str]
) -> Iterator[Finding]:
    """About how the drawing was read, and the keys that it leaves without effect."""
    file = Path(spring.outline or "").name
    for remark in outline.notes:
        yield warning("drawing", "spring.outline {file} {remark}", file=file, remark=remark)
    if unused := [f"spring.{key}" for key in replaces if key in spring.given]:
        wording = "spring.outline replaces {keys_text}."
        yield warning("keys_replaced", wording, keys_text=" and ".join(unused))


def cone_view(spring: "Clover | Slotted", rise: float, overall: bool = False) -> View:
    """With the mid-surface's rise as `cone_height`, or the `overall` height as `free_height`."""
    rim, bore = spring.outer_diameter / 2 + 0j, spring.inner_diameter / 2 + 1j * rise
    up = 0.5j * spring.thickness * (rim - bore) / abs(rim - bore)
    height = Span("free_height", rim - up, bore + up) if overall else Span("cone_height", rim, bore)
    return View(
        "The cone that it is cut from",
        both_sides([bore + up, rim + up, rim - up, bore - up]),
        heights=[height],
        callouts=[Callout("thickness", (rim + bore) / 2 + up, spring.thickness)],
    )
