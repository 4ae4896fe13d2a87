"""The whole spring or stack, unloaded and at 20 °C, as STEP solids or STL facets."""

import meshio
import numpy as np

from meshes.parts import Body, Sheet, placed, progressive_stack, revolved_stack, sheet_stack
from meshes.step import step_document
from springfem.case import Case
from springfem.core.errors import InputError, plural
from springfem.core.files import replacing, write_text
from springfem.exports.job import ExportJob
from springfem.inputs.temperature import ROOM
from springfem.springs.family import Family

_LEVEL = 2  # of the mesh whose nodes the faces pass through
_FINE_CELLS = 20_000  # in all bodies; a spring with more takes a coarser level
_MOST_CELLS = 200_000
_MOST_SPRINGS = 1000
_MOST_FACETS = 5_000_000  # 250 MB
# Radians. Neighbours are turned by this, or a reader would weld the corners where they touch.
_TWIST = 2e-5


def whole_spring(case: Case, single_sheet: bool = False) -> tuple[list[Body], list[str]]:
    """The bodies, from the lowest, and notes on them. Of sheets, one is enough for an outline."""
    family = case.with_arrays({"load.temperature": ROOM}).family
    return (_progressive if case.stack.sets else _equal_springs)(family, single_sheet)


def _equal_springs(family: Family, single_sheet: bool) -> tuple[list[Body], list[str]]:
    setup = family.model_setup(0)
    series, copies = family.series, family.parallel // setup.springs
    if setup.sectors and single_sheet:
        series = copies = 1
    cells = series * copies * setup.sectors * len(setup.mesh.cells[0].data)
    springs = series * setup.springs * (copies if setup.sectors else 1)
    if springs > _MOST_SPRINGS or cells > _MOST_CELLS:
        raise _too_large(family)
    if setup.sectors:
        level = max(k for k in range(_LEVEL + 1) if k == 0 or cells * 2.25**k <= _FINE_CELLS)
        bodies = sheet_stack(family.model_setup(level).mesh, setup.sectors, series, copies)
        split = "Half a wave is left over in each turn, so each is a split ring, not a coil's turn."
        return bodies, [split] if setup.sectors > 1 and setup.sectors % 2 else []
    section = setup.mesh if setup.planes else family.model_setup(_LEVEL).mesh
    beside = f"It is one of the {copies} springs that stack.parallel puts side by side."
    return revolved_stack(section, series, setup.planes), [beside] if copies > 1 else []


def _progressive(family: Family, single_sheet: bool) -> tuple[list[Body], list[str]]:
    """In the order of `stack.sets`, from the lowest."""
    if sum(each.series * each.parallel for each in family.parts) > _MOST_SPRINGS:
        raise _too_large(family)
    piles = [_equal_springs(each, single_sheet) for each in family.parts]
    notes = list(dict.fromkeys(note for _, own in piles for note in own))
    if single_sheet and isinstance(piles[0][0][0][0], Sheet):
        return piles[0][0], [*notes, "It is that of the first of stack.sets."]
    sets = []
    for each, (bodies, _) in zip(family.parts, piles, strict=True):
        sets += [bodies[: each.parallel]] * each.series
    return progressive_stack(sets), notes


def _too_large(family: Family) -> InputError:
    count = sum(each.series * each.parallel for each in family.parts)
    return InputError(
        f"{count:,} springs, turns or tapers of this shape are too many "
        f"for one file (at most {_MOST_SPRINGS:,}, and fewer if intricate). Export fewer, as with "
        "--set stack.series=2, and repeat them in CAD."
    )


def _described(bodies: list[Body], noun: str) -> str:
    count = len(bodies)
    return f"{count} {plural(count, noun)} in mm, unloaded and at 20 °C, standing on z = 0."


def write_step(job: ExportJob) -> list[str]:
    bodies, notes = whole_spring(job.case)
    write_text(job.path, step_document(bodies, job.case.heading))
    return [_described(bodies, "solid"), *notes]


def write_stl(job: ExportJob) -> list[str]:
    bodies, notes = whole_spring(job.case)
    facets = {part: part.facets() for part in {part for part, _ in bodies}}
    if sum(len(facets[part]) for part, _ in bodies) > _MOST_FACETS:
        raise _too_large(job.case.family)
    corners = []
    for k, (part, place) in enumerate(bodies):
        cos, sin = np.cos(_TWIST * (k % 7)), np.sin(_TWIST * (k % 7))
        corners.append(placed(facets[part], place) @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
    points = np.concatenate(corners).reshape(-1, 3)
    mesh = meshio.Mesh(points, [("triangle", np.arange(len(points)).reshape(-1, 3))])
    with replacing(job.path) as scratch:
        mesh.write(scratch, file_format="stl", binary=True)
    return [_described(bodies, "closed surface"), *notes]
