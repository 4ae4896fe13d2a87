"""The keywords of `solve` and `formula`."""

from collections.abc import Mapping, Sequence
from typing import Literal, TypedDict

from springfem.case import Case, build_case
from springfem.case.changes import changed
from springfem.core.errors import InputError, suggestion
from springfem.inputs.bundle import TABLES
from springfem.inputs.materials import Material
from springfem.inputs.schema import home_of
from springfem.inputs.spring import Spring

Quantity = float | str  # a number in mm, N, MPa, degrees or °C, or text with its unit
Keys = Mapping[str, object]


class Options(TypedDict, total=False):
    """The keys of [load], [mesh] and [stack], and whole tables. None removes one from a case."""

    deflection: Quantity | None
    height: Quantity | None
    force: Quantity | None
    points: int | None
    support: Literal["plates", "lines"] | None
    friction: float | None
    unload: bool | None
    temperature: Quantity | None
    support_diameters: Sequence[Quantity] | None
    reversed: bool | None
    at: Literal["plate", "bearing"] | None
    installed_deflection: Quantity | None
    wear: Quantity | None
    release_travel: Quantity | None
    bearing_contact: Literal["circle", "point"] | None
    gauges: Sequence[Quantity] | Quantity | None
    gauge_line: Literal["finger", "window"] | None

    tolerance: float | None
    level: int | None
    symmetry: bool | None

    parallel: int | None
    series: int | None
    face_factor: float | None
    edge_factor: float | None
    sets: Sequence[Keys] | None

    material: Material | Keys | str | None
    outer_material: Material | Keys | str | None
    load: Keys | None
    mesh: Keys | None
    stack: Keys | None
    service: Keys | None
    tolerances: Keys | None
    preset: Keys | None
    housing: Keys | None
    impact: Keys | None
    clutch: Keys | None
    window: Sequence[Keys] | Keys | None


def as_case(subject: Case | Spring, options: Keys) -> Case:
    """The case of a spring or case with keyword options, each put in the table that has it."""
    homes = {
        key: f"{title}.{key}"
        for title in ("load", "mesh", "stack")
        for key in TABLES[title].model_fields
    } | {title: title for title in (*TABLES, "window")}
    for key in options:
        if key not in homes:
            home = home_of(key)
            way_out = f"It is {home}.{key}: give it there." if home else suggestion(key, homes)
            raise InputError(f"{key} is not a known option. {way_out}")
    changes = {homes[key]: value for key, value in options.items()}
    if isinstance(subject, Case):
        return subject.replace(changes) if changes else subject
    if isinstance(subject, Spring):
        return build_case(changed({"spring": subject}, changes), None)
    raise InputError(
        f"Expected a case or a spring, not a {type(subject).__name__}. "
        "Use springfem.read_case(path), or a class such as springfem.Disc."
    )
