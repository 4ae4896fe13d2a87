"""A case: a spring, its material, its load and how to solve it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from springfem.case.changes import as_table, changed, spring_table
from springfem.case.sets import COUNTS, set_families
from springfem.case.tolerance_bands import bands
from springfem.core.data import Keys
from springfem.core.errors import InputError, bad_input, reason, shown, suggestion
from springfem.core.files import write_text
from springfem.core.notebook import VIEWS
from springfem.core.toml_file import read_toml
from springfem.inputs.assembly import ClutchDuty, Housing, Impact
from springfem.inputs.bundle import TABLES, Inputs
from springfem.inputs.load import Load
from springfem.inputs.materials import Material, OuterMaterial
from springfem.inputs.mesh import Mesh
from springfem.inputs.points import POINT_KEYS, amount, stated_keys
from springfem.inputs.preset import Preset
from springfem.inputs.schema import home_of, plain_keys
from springfem.inputs.service import Service
from springfem.inputs.spring import RoundSpring, Spring
from springfem.inputs.stack import Stack
from springfem.inputs.tolerances import Tolerances
from springfem.inputs.window import ForceWindow, force_windows
from springfem.springs import families, family_named
from springfem.springs.duty import check_service
from springfem.springs.family import Family
from springfem.springs.presetting import check_preset
from springfem.springs.progressive import ProgressiveStack
from springfem.springs.windows import check_windows
from springfem.springs.working_points import check_points

_ALWAYS = ("material", "load", "mesh", "stack")  # the other tables are None unless given
_READ_ELSEWHERE = ("sweep",)
_LOAD_POINT = set(POINT_KEYS["load"])
_LONGEST_NAME = 200


@dataclass(frozen=True, eq=False)
class Case:
    """A spring with its material and load. It is checked when made, and never changes.

    Make one with `read_case` or `Case.from_dict`.

    Attributes
    ----------
    spring, material, load, mesh, stack
        The tables of the case file, with each key as an attribute, in mm, N, MPa, degrees and °C.
        A deflection that is given as a percentage stays text, such as "75%".
    outer_material, service, tolerances, preset, housing, impact, clutch
        The same, or None if the table is not given.
    window : tuple
        One for each [[window]], with `min_force`, `max_force` and `stroke`.
    name : str or None

    Examples
    --------
    >>> import springfem
    >>> tables = {"spring": {"type": "disc", "size": "A40"}, "load": {"deflection": "0.02 in"}}
    >>> case = springfem.Case.from_dict(tables)
    >>> case.load.deflection, case.replace({"stack.series": 4}).stack.series
    (0.508, 4)
    """

    spring: Spring
    material: Material
    load: Load
    mesh: Mesh
    stack: Stack
    outer_material: OuterMaterial | None = None
    name: str | None = None
    service: Service | None = None
    tolerances: Tolerances | None = None
    path: Path | None = field(default=None, repr=False)
    preset: Preset | None = None
    housing: Housing | None = None
    impact: Impact | None = None
    clutch: ClutchDuty | None = None
    window: tuple[ForceWindow, ...] = ()

    def __eq__(self, other: object) -> bool:
        """A default that is written out is the same as one that is not."""
        return isinstance(other, Case) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.spring, self.material))

    def __repr__(self) -> str:
        key = stated_keys(self.load)[0]
        to, spring = amount(self.load, key), self.spring
        parts = [
            spring.type,
            f"loaded to a height of {to}" if key == "height" else f"loaded to {to}",
        ]
        if isinstance(spring, RoundSpring):
            parts.insert(1, f"{spring.outer_diameter:g} x {spring.inner_diameter:g} mm")
        return f"<Case {self.heading[:40]!r}: {', '.join(parts)}>"

    def _repr_html_(self) -> str:
        return VIEWS["case"](self)

    @classmethod
    def from_dict(cls, tables: Mapping[str, Any]) -> "Case":
        """From the tables of a case file: `{"spring": {...}, "load": {...}}`."""
        return build_case(tables, None)

    def to_dict(self) -> dict[str, Any]:
        """The tables in mm, N and MPa, with their defaults filled in."""
        tables = {title: table.with_defaults() for title, table in self.inputs.tables.items()}
        for key, default in {"load.support": self.family.support, **self.family.own_keys}.items():
            if default is not None:
                title, name = key.split(".")
                tables[title].setdefault(name, default)
        if self.tolerances and self.load.height is not None:
            tables["tolerances"]["fixed"] = "height"
        return ({"name": self.name} if self.name else {}) | tables | self._windows

    @property
    def _windows(self) -> Keys:
        return {"window": [each.to_dict() for each in self.window]} if self.window else {}

    @property
    def as_given(self) -> Keys:
        """The tables without their defaults, to be changed and built again."""
        return {"name": self.name, **self.inputs.tables, **self._windows}

    def replace(self, changes: Mapping[str, object]) -> "Case":
        """A copy with other values, such as `{"spring.thickness": 2}`. None removes a key."""
        return build_case(changed(self.as_given, changes), self.path)

    def save(self, path: str | Path) -> None:
        """Write it as a case file."""
        import tomli_w

        write_text(Path(path), tomli_w.dumps(self.to_dict()))

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs(**{title: getattr(self, title) for title in ("spring", "window", *TABLES)})

    @cached_property
    def family(self) -> Family:
        if self.stack.sets:
            return ProgressiveStack(self.inputs, set_families(self.inputs, self.path))
        return family_named(self.spring.type)(self.inputs)

    def check_rules(self) -> None:
        """The rules across tables."""
        check_points(self.family)
        self.family.check()
        if self.outer_material:
            self.outer_material.check_beside(self.material)
        check_service(self.family)
        check_preset(self.family)
        check_windows(self.family)
        for title in "housing", "impact":
            if getattr(self, title) and not self.family.duty.on_curve:
                raise InputError(f"[{title}] does not apply to a clutch. Remove it.")
        for title in ("tolerances", "impact") if self.housing else ():
            if getattr(self, title):
                raise InputError(
                    f"[{title}] takes the spring's supports as rigid, and [housing] does not. "
                    "Solve the case once with each."
                )
        if self.tolerances:
            bands(self.family)

    def with_arrays(self, values: Mapping[str, object]) -> "Case":
        """An unchecked copy whose `table.key` values may be arrays of designs."""
        tables: dict[str, Any] = self.inputs.unchecked(values).tables
        return replace(self, **tables)

    @property
    def heading(self) -> str:
        return self.name or (self.path.stem if self.path else self.family.title)


def read_case(path: str | Path) -> Case:
    """Read and check a case file.

    Parameters
    ----------
    path : str or Path
        A TOML file. Its bare numbers are mm, N, MPa, degrees and °C.

    Returns
    -------
    Case

    Raises
    ------
    InputError
        If anything in it is wrong.

    Examples
    --------
    >>> import springfem
    >>> springfem.read_case("examples/disc.toml").spring.outer_diameter
    40.0
    """
    return build_case(read_toml(Path(path)), Path(path))


def build_case(given: Mapping[str, Any], path: Path | None) -> Case:
    """Check the tables. Files that they name are looked for beside `path`."""
    tables = plain_keys(given, "")
    name = checked_name(tables.pop("name", None))
    for title in tables:
        if title not in ("spring", "window", *TABLES, *_READ_ELSEWHERE):
            raise InputError(_unknown_table(title))
    if tables.get("window") and not as_table("load", tables.get("load")).keys() & _LOAD_POINT:
        raise InputError(
            "[[window]] without a deflection, height or force in [load] is a need. Use springfem "
            "design for this file, or add load.deflection."
        )
    spring = as_table("spring", tables.get("spring"))
    if list(spring) == ["type"] and (sets := Stack(**as_table("stack", tables.get("stack"))).sets):
        spring |= {key: value for key, value in sets[0].items() if key not in COUNTS}
    built: dict[str, Any] = {"spring": spring_table(spring, path)}
    for title, kind in TABLES.items():
        if tables.get(title) is not None or title in _ALWAYS:
            built[title] = kind(**as_table(title, tables.get(title)))
    case = Case(**built, window=force_windows(tables.get("window")), name=name, path=path)
    case.check_rules()
    if case.load.unload or not case.inputs.needs_return:
        return case
    try:
        return case.replace({"load.unload": True})
    except InputError as error:
        wording = "The duty needs the return stroke, which cannot be solved. {text}"
        raise bad_input(wording, text=reason(error)) from None


def checked_name(name: object) -> str | None:
    if name is None or (isinstance(name, str) and len(name) <= _LONGEST_NAME):
        return name
    raise InputError(f"name = {shown(name)} must be text of at most {_LONGEST_NAME} characters.")


def _unknown_table(title: str) -> str:
    families()  # the keys of every family are looked through
    if home := home_of(title):
        return f"{title} stands outside any table. It is {home}.{title}: put it under [{home}]."
    if title == "design":
        return f"[{title}] belongs in a need, which is no case. Use springfem design for this file."
    known = ["spring", "window", *TABLES, *_READ_ELSEWHERE]
    return f"[{title}] is not a known table. {suggestion(title, known)}"
