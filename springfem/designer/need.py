"""A need file: a case file with ranges for dimensions, and force windows for a load."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import isclose
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, create_model

from analytic.arrays import as_input
from springfem.case import Case, checked_name
from springfem.case.changes import as_table
from springfem.core.data import Keys
from springfem.core.errors import InputError, shown, suggestion
from springfem.designer.scale import Scale
from springfem.designer.window import Window, read_windows, require_scale
from springfem.inputs.bundle import TABLES
from springfem.inputs.load import Load
from springfem.inputs.materials import Material
from springfem.inputs.preset import Preset
from springfem.inputs.schema import WORD, Count, InputTable, Ratio, plain_keys, plain_word
from springfem.inputs.service import Service
from springfem.inputs.stack import Stack
from springfem.inputs.temperature import ROOM
from springfem.inputs.window import ends
from springfem.springs import DEFAULT_TYPE, family_named
from springfem.springs.design_space import Catalogue, DesignSpace, StandardSize
from springfem.springs.family import Family
from springfem.springs.formula import no_formula

MOST_DESIGNS = 10
_FEWEST_POINTS = 20  # windows are read between them: with 4, a force can be 3 % off
_IF_GIVEN = ("outer_material", "impact", "clutch")
_PASSED_ON = ("material", "mesh", *_IF_GIVEN)
_KNOWN = ("window", "design", "spring", "stack", "load", "service", "preset", *_PASSED_ON)
_MEANINGLESS = {
    "load.deflection": "Give it in a [[window]].",
    "load.force": "Give it in a [[window]].",
    "load.height": "Give it in a [[window]].",
    "service.preload_force": "Give a [[window]] there, or service.preload_deflection.",
    "stack.sets": "Only stacks of equal springs are searched. Remove it.",
}


class Goal(InputTable):
    table_name = "design"

    minimize: Annotated[Literal["height", "mass", "cost"], WORD] = "height"
    count: Annotated[Count, Field(le=MOST_DESIGNS)] = 3
    sizes: Annotated[Literal["standard", "free", "both"], WORD] | None = None
    max_travel: Annotated[Ratio, Field(ge=0.05, le=3)] | None = None


class _LooseSpring(InputTable):
    table_name = "spring"


@dataclass(frozen=True)
class Need:
    windows: list[Window]
    goal: Goal
    design_space: DesignSpace
    base: Case  # unchecked: its spring has only the keys that are words
    ranges: dict[str, tuple[float, float]]  # the user's, by `table.key`; equal ends fix a value
    stock: dict[str, list[float]]  # the only values that some of those may take, rising
    temperatures: list[float]
    standard: list[StandardSize]  # those to try
    free: bool  # whether to search free dimensions
    notes: list[str]  # what was assumed
    scale: Scale
    plasticity: Keys  # the changes to a chosen case for its last check, if it has one
    most_travel: float  # as a fraction of what the handbook rates the spring by

    @property
    def service(self) -> Service:
        assert self.base.service is not None
        return self.base.service

    @property
    def family_class(self) -> type[Family]:
        return family_named(self.base.spring.type)

    @property
    def top(self) -> float:
        """The last position on `scale`."""
        return max(window.span[1] for window in self.windows)

    @property
    def preload(self) -> float | None:
        """The position of the lower working point, if there is one."""
        return _preload(self.service)[1] if self.service.has_preload else None

    @property
    def first(self) -> float:
        """The least position that is stated."""
        return min(_first(self.windows), self.preload or self.top)

    @property
    def largest_stack(self) -> tuple[int, int]:
        """In series and in parallel. Nested springs are solved only with symmetry."""
        series, parallel = self.design_space.stack
        return series, parallel if self.base.mesh.symmetry else 1

    def allows(self, key: str, value: float) -> bool:
        """For a key of `ranges`."""
        if key in self.stock:
            return any(isclose(value, each) for each in self.stock[key])
        return self.ranges[key][0] <= value <= self.ranges[key][1]

    def case(self, values: Mapping[str, object]) -> Case:
        """The checked case of one design, at the temperature nearest to the room's."""
        case = self.base.replace(values)
        changes = self.duty_changes(case)
        return case.replace(changes) if changes else case

    def duty_changes(self, case: Case) -> Keys:
        """What the windows tell of the duty of this design or batch, such as a clutch's wear."""
        if self.design_space.duty is None:
            return {}
        least, most = (
            as_input(self.scale.deflections(case.family, position, self.first))
            for position in _working_span(self.windows)
        )
        return self.design_space.duty(case.family.inputs, least, most)


def read_need(given: Mapping[str, object], path: Path | None) -> Need:
    tables = plain_keys(given, "")
    name = checked_name(tables.pop("name", None))
    for title in tables:
        if title == "housing":
            raise InputError(
                "A need cannot hold [housing]. Give the windows as assembled, and add it to the "
                "design's case file."
            )
        if title not in _KNOWN:
            raise InputError(f"[{title}] is not a table of a need. {suggestion(title, _KNOWN)}")
    keys = {title: as_table(title, tables.get(title)) for title in _KNOWN[1:]}
    for key, way_out in _MEANINGLESS.items():
        if key.split(".")[1] in keys[key.split(".")[0]]:
            raise InputError(f"{key} has no place in a need. {way_out}")
    family = family_named(kind := keys["spring"].pop("type", DEFAULT_TYPE))
    if not (handbook := family.handbook_class):
        raise no_formula(kind, "A design search needs one: size it with a sweep.")
    design_space, goal, rated = handbook.design_space, Goal(**keys["design"]), handbook.rated_travel
    most_travel = goal.max_travel or (rated.fraction if rated else design_space.max_travel)
    scale, windows = read_windows(tables.get("window"), most_travel)
    standard, free = _sources(design_space.catalogue, goal, keys["spring"])
    loose = _loose(family.table)
    stock = _stock(loose, keys["spring"]) | _stock(Stack, keys["stack"])
    words, ranges = _spring_keys(family.table, loose, keys["spring"], path)
    spring = family.table.unchecked(words)
    stack, counts = _stack(keys["stack"])
    given_keys = {f"{title}.{key}" for title, table in keys.items() for key in table}
    assumed = {key: each for key, each in design_space.assumed.items() if key not in given_keys}
    defaults = {
        key.removeprefix("load."): x for key, x in assumed.items() if not isinstance(x, str)
    }
    returns = any(True in window.unloading for window in windows)
    unload = {"unload": returns or "min_energy_lost" in keys["service"]}
    load, temperatures = _load(
        defaults | unload | keys["load"] | scale.stated(max(each.span[1] for each in windows))
    )
    if returns and not load.unload:
        raise InputError(
            "A window on the return stroke needs that stroke, and load.unload is false. Remove it."
        )
    plasticity = _plasticity(keys, tables.get("preset") is not None)
    others: Keys = {
        title: TABLES[title](**keys[title])
        for title in _PASSED_ON
        if title in tables or title not in _IF_GIVEN
    }
    if impact := others.get("impact"):  # both count from the preload
        least = Service(**keys["service"]).min_energy or 0.0
        keys["service"]["min_energy"] = max(least, impact.energy)
    service = _service(keys["service"], scale, windows, goal)
    base = Case(spring, load=load, stack=stack, service=service, name=name, path=path, **others)
    notes = [
        each if isinstance(each, str) else f"Assumed: {key} = {shown(each)}."
        for key, each in assumed.items()
    ]
    if not any(window.min_force for window in windows):
        notes.append("No window has a least force: only the limits of [service] keep it up.")
    if not any(window.span[0] for window in windows):
        notes.append(f"Assumed: the stroke ends at {load.deflection} of the travel.")
    return Need(
        windows,
        goal,
        design_space,
        base,
        ranges | counts,
        stock,
        temperatures,
        standard,
        free,
        notes,
        scale,
        plasticity,
        most_travel,
    )


def _first(windows: list[Window]) -> float:
    return min(position for window in windows for position in window.span if position)


def _working_span(windows: list[Window]) -> tuple[float, float]:
    """Of the windows that keep the force up: of their spans, if any has one."""
    floors = [each.span for each in windows if each.min_force]
    spans = [span for span in floors if span[0] < span[1]] or floors
    ends = [end for span in spans or [each.span for each in windows] for end in span if end]
    return min(ends), max(ends)


def _preload(service: Service) -> tuple[Scale, float]:
    return Scale.position(service.preload_deflection, service.preload_height)


def _plasticity(keys: dict[str, Keys], is_preset: bool) -> Keys:
    """Takes it out of the `keys`, since the search is elastic."""
    changes: Keys = {"preset": Preset(**keys["preset"])} if is_preset else {}
    if is_preset and changes["preset"].dimensions == "formed":
        raise InputError('preset.dimensions = "formed" has no place in a need. Remove it.')
    if is_preset:
        keys["service"]["preset"] = True
    for title in ("material", "outer_material"):
        if is_preset and (keys[title] or title == "material"):
            changes["preset"].check_beside(Material(**keys[title]))
        if plain_word(keys[title].get("model")) == "plastic":
            changes[title] = TABLES[title](**keys[title])
            keys[title] = keys[title] | {"model": "elastic"}
    return changes


def _sources(
    catalogue: Catalogue | None, goal: Goal, spring: Keys
) -> tuple[list[StandardSize], bool]:
    """The standard sizes to try, and whether to search free dimensions."""
    if catalogue is None:
        if goal.sizes in ("standard", "both"):
            raise InputError(f'design.sizes = "{goal.sizes}" is for discs alone. Remove it.')
        return [], True
    if (names := spring.pop("size", None)) is not None:
        names = _one_of("spring.size", names) if isinstance(names, Mapping) else names
        if goal.sizes in ("free", "both") or names == []:
            raise InputError(
                f"spring.size = {shown(names)} leaves no dimension free. Remove it, or name "
                "sizes and remove design.sizes."
            )
        names = names if isinstance(names, list | tuple) else [names]
        return list(dict.fromkeys(map(catalogue.named, names))), False
    return [] if goal.sizes == "free" else list(
        catalogue.sizes().values()
    ), goal.sizes != "standard"


def _one_of(key: str, given: Mapping[str, object]) -> list[object]:
    table = plain_keys(given, key)
    values = table.get("one_of")
    if list(table) != ["one_of"] or not isinstance(values, list | tuple):
        raise InputError(
            f"{key} = {shown(given)} is no list of stock sizes. Write {{one_of = [0.5, 0.6]}}, or "
            "give a value or a range."
        )
    if not values:
        raise InputError(f"{key}.one_of is empty. List the sizes in stock, or remove {key}.")
    return list(values)


def _stock(table: type[InputTable], keys: Keys) -> dict[str, list[float]]:
    """The checked values of each `one_of`. In `keys`, their range takes its place."""
    stock = {}
    for name, given in keys.items():
        if isinstance(given, Mapping):
            key = f"{table.table_name}.{name}"
            values = [getattr(table(**{name: each}), name) for each in _one_of(key, given)]
            if not all(type(each) in (int, float) for each in values):
                raise InputError(f"{key}.one_of takes only numbers. Give {key} one value.")
            stock[key] = sorted(set(values))
            keys[name] = [min(values), max(values)]
    return stock


def _loose(table: type[InputTable]) -> type[InputTable]:
    """With each key checked by itself, and none required."""
    fields: Keys = {
        key: (Annotated[field.annotation, None, *field.metadata], None)
        for key, field in table.model_fields.items()
    }
    return create_model("Loose", __base__=_LooseSpring, **fields)


def _spring_keys(
    table: type[InputTable], loose: type[InputTable], keys: Keys, path: Path | None
) -> tuple[Keys, dict[str, tuple[float, float]]]:
    """The keys that are words, and the ranges of those that are numbers."""
    low, high = _both_ends(loose, keys)
    words = {key: value for key, value in low.items() if isinstance(value, str)}
    for key in words:
        if low[key] != high[key]:
            raise InputError(f"spring.{key} = {shown(keys[key])} is no range. Give one of them.")
        if path and key in getattr(table, "file_keys", ()):
            words[key] = str(path.parent.absolute() / words[key])
    numbers = [key for key in low if key not in words]
    return words, {f"spring.{key}": _ordered(low[key], high[key]) for key in numbers}


def _both_ends(table: type[InputTable], keys: Keys) -> list[Keys]:
    """The checked values at the first and at the second end of each range."""
    pairs = {key: ends(f"{table.table_name}.{key}", value) for key, value in keys.items()}
    tables = [table(**{key: pair[end] for key, pair in pairs.items()}) for end in (0, 1)]
    return [{key: getattr(each, key) for key in each.given} for each in tables]


def _ordered(one: float, other: float) -> tuple[float, float]:
    return min(one, other), max(one, other)


def _stack(keys: Keys) -> tuple[Stack, dict[str, tuple[float, float]]]:
    counts: Keys = {key: keys.pop(key) for key in ("parallel", "series") if key in keys}
    low, high = _both_ends(Stack, counts)
    return Stack(**keys), {f"stack.{key}": _ordered(low[key], high[key]) for key in low}


def _load(keys: Keys) -> tuple[Load, list[float]]:
    pair = ends("load.temperature", keys.pop("temperature", ROOM))
    extremes = sorted({Load(**keys, temperature=each).temperature for each in pair})
    keys["points"] = max(Load(**keys).points, _FEWEST_POINTS)
    return Load(**keys, temperature=min(max(ROOM, extremes[0]), extremes[-1])), extremes


def _service(keys: Keys, scale: Scale, windows: list[Window], goal: Goal) -> Service:
    """The spring works between the least and the greatest deflection of the windows."""
    service, least = Service(**keys), _first(windows)
    if service.has_preload and _preload(service)[1]:
        require_scale(scale, _preload(service)[0])
    elif not service.has_preload and any(window.span[1] > least for window in windows):
        preload: Keys = {f"preload_{key}": at for key, at in scale.stated(least).items()}
        service = Service(**keys | preload)
    if service.min_inner_diameter and service.max_outer_diameter:
        service.require(
            service.min_inner_diameter < service.max_outer_diameter,
            "{min_inner_diameter} is not less than {max_outer_diameter}. Lower it.",
        )
    if goal.minimize == "cost" and not (service.price_per_kg or service.price_per_piece):
        raise InputError(
            'design.minimize = "cost" needs service.price_per_kg or service.price_per_piece. '
            "Add one."
        )
    return service
