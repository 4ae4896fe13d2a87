import sys
from pathlib import Path
from typing import Annotated

import typer

from springfem.cli import shared
from springfem.core.errors import InputError

_MOST_FRAMES = {"": 201, ".gif": 41, ".png": 1, ".html": 1}  # by suffix; a window has none


def view(
    case: shared.CaseFile,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a file, in place of a window.")
    ] = None,
    field: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="von_mises, hoop_stress, displacement, plastic_strain or martensite.",
        ),
    ] = "von_mises",
    point: Annotated[
        int | None,
        typer.Option(metavar="N", help="Of the curve, from 0; by default the largest deflection."),
    ] = None,
    settings: shared.Settings = None,
    units: Annotated[
        shared.Units, typer.Option(case_sensitive=False, help="Units for display.")
    ] = shared.Units.mm,
) -> None:
    """Solve, and show the spring in three dimensions.

    \b
    no --out   a window, with a slider for the stroke and a choice of field
    .png       a picture of one point
    .gif       an animation of the stroke
    .html      a page on which it turns, and which needs no network
    """
    from springfem.viewer import painter, points, request

    suffix = out.suffix.lower() if out else ""
    request.require_target(out)
    if suffix == ".gif" and point is not None:
        raise InputError("--point does not apply to a .gif, which shows the stroke. Remove it.")
    request.require_case_file(case)
    loaded = shared.load_case(case, settings)
    field = request.field_name(field, {each.model for each in loaded.family.materials.values()})
    if point is not None:
        steps = 2 * loaded.load.points if loaded.load.unload else loaded.load.points
        points.point_index(point, steps + 1, "--point")
    with painter.painter(on_screen=out is None) as drawing:
        with shared.progress_line() as progress:
            with shared.loading():
                from springfem import analysis
                from springfem.viewer.staging import stage
            drawing.wait_until_ready()
            result = analysis.solve(loaded, progress=progress)
            shown, first = points.points_to_show(result.fem, point, _MOST_FRAMES[suffix])
            scene = stage(result, shown, first, field, units.value)
            if out:
                progress(f"Drawing {out.name}")
                drawing.draw(scene, out)
        if result.status != "ok":
            print(f"Incomplete: {result.assessment.shortfall}", file=sys.stderr)
        if out:
            print(f"Wrote {out}")
        else:
            drawing.draw(scene, None)
    raise typer.Exit(int(result.status != "ok"))
