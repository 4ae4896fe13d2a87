"""Records what the tests of this folder hold a later version to.

python tests/release/record.py interface RELEASE   # with that release first on the path
python tests/release/record.py stored RELEASE      # the same
python tests/release/record.py verdicts RELEASE    # the same; 6d65c8a had none, so with 66acb15
python tests/release/record.py answers             # after an answer was corrected on purpose
"""

import dataclasses
import importlib
import inspect
import json
import re
import sys
import tempfile
from pathlib import Path

import typer

import springfem

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[1] / "examples"
SOLVED = (
    *("clover", "clover_outline", "diaphragm", "diaphragm_car", "disc", "disc_checks"),
    *("progressive_stack", "ring", "ring_nitinol", "wave", "wet_clutch"),
)
NEEDS = ("need_clover", "need_clutch", "need_diaphragm", "need_ring", "need_wave")
TABLES = ("material", "load", "mesh", "stack", "service", "tolerances")
QUICK = {"mesh.level": 0, "load.points": 4}
INTERFACES = {"6d65c8a": HERE, "66acb15": HERE / "66acb15"}
STORED = {"6d65c8a": HERE / "stored/format_1", "66acb15": HERE / "stored/format_1_66acb15"}
_GAP = {"spring.ends": "gap", "spring.gap": 6}
_COIL = {"spring.turns": 3, "spring.waves": 4.5, "spring.free_height": 12}
_SETS = [{"size": "A40"}, {"size": "B40", "series": 2}]
VARIANTS = {  # stored since 66acb15: an example, and what is changed in it
    "preset_disc": ("preset_disc", {}),
    "preset_formed": ("preset_disc", {"preset.dimensions": "formed", "load.deflection": "60%"}),
    "plastic_disc": ("disc", {"material.model": "plastic", "load.unload": True}),
    "slotted": ("slotted", {}),
    "gap_wave": ("wave", _GAP),
    "closing_gap": ("wave", _GAP | {"spring.gap": 0.01}),
    "coil": ("wave", _COIL | {"service.cycles": 1e5}),
    "solid_disc": ("disc", {"load.deflection": "100%"}),
    "hot_disc": ("disc", {"load.temperature": 150, "material.name": "51CrV4"}),
    "long_life": ("disc", {"load.deflection": 0.1, "service.cycles": 1e9}),
    "short_life": ("disc", {"load.deflection": 0.85, "service.cycles": 1e6}),
    "weak_diaphragm": ("diaphragm", {"material.yield_strength": 700}),
    "scattered": ("disc", {"tolerances": {"min_force": 6000, "samples": 1000}}),
    "unlike_sets": ("progressive_stack", {"stack.sets": _SETS, "load.deflection": 1.5}),
    "too_rough": ("wave", {"mesh.level": None, "mesh.tolerance": 1e-4, "load.deflection": "97%"}),
}
BY_FORMULA = ("wave", "slotted", "diaphragm_car", "preset_disc", "coil", "weak_diaphragm")


def parameters(function):
    """Each as its name, its kind and its default."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # a built-in's
        return []
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in found
        if not each.name.startswith("_")
    ]


def described(thing):
    if hasattr(thing, "model_fields"):
        return {"keys": sorted(thing.model_fields)}
    if not inspect.isclass(thing):
        return {"parameters": parameters(thing)}
    members = {
        name: parameters(member) if callable(member := getattr(thing, name)) else None
        for name in dir(thing)
        if not name.startswith("_") and not hasattr(ValueError, name) and not hasattr(tuple, name)
    }
    if dataclasses.is_dataclass(thing):
        fields = [each.name for each in dataclasses.fields(thing)]
        members |= dict.fromkeys(name for name in fields if not name.startswith("_"))
    return {"parameters": parameters(thing), "members": members}


def public_names():
    found = {}
    for module in map(importlib.import_module, ("springfem", "fem")):
        found |= {f"{module.__name__}.{n}": described(getattr(module, n)) for n in module.__all__}
    ring = importlib.import_module("analytic.ring")
    for name, thing in vars(ring).items():
        if not name.startswith("_") and getattr(thing, "__module__", "") == ring.__name__:
            found[f"analytic.ring.{name}"] = described(thing)
    return found


def reached_types():
    """Those of the objects that public functions hand out, by the way to them."""
    case = springfem.read_case(EXAMPLES / "disc_checks.toml").replace(QUICK | {"tolerances": {}})
    result = springfem.solve(case)
    things = {f"case.{title}": getattr(case, title) for title in TABLES}
    things |= {f"result.{name}": getattr(result, name) for name in ("fem", "formula", "scatter")}
    things |= {"check": result.checks[0], "peak_stress": result.fem.peak_stress}
    return {name: described(type(thing)) for name, thing in things.items()}


def flags():
    from springfem.cli import make_app

    commands = typer.main.get_command(make_app()).commands
    return {
        name: sorted(flag for each in command.params for flag in each.opts if flag[0] == "-")
        for name, command in commands.items()
    }


def key_paths(data, lead=""):
    """Every key of nested JSON, as `fem/figures/force_N`. A check goes by its name."""
    if isinstance(data, list):
        named = [f"{lead}{x['name']}" for x in data if isinstance(x, dict) and "verdict" in x]
        return {*named, *(path for each in data for path in key_paths(each, lead))}
    if isinstance(data, dict):
        inner = (key_paths(value, f"{lead}{key}/") for key, value in data.items())
        return {lead + key for key in data}.union(*inner)
    return set()


def numbers(data, lead=""):
    """Every number, status and verdict of nested JSON, by its path."""
    if isinstance(data, dict):
        parts = [numbers(value, f"{lead}{key}/") for key, value in data.items()]
    elif isinstance(data, list) and data and isinstance(data[0], dict):
        parts = [numbers(x, f"{lead}{x.get('name', index)}/") for index, x in enumerate(data)]
    else:
        is_text = isinstance(data[0] if isinstance(data, list) and data else data, str)
        return {} if is_text and not lead.endswith(("status/", "verdict/")) else {lead[:-1]: data}
    return {path: value for part in parts for path, value in part.items()}


def coarse_answer(name):
    """Of an example or a variant; by the formula if the name says so."""
    plain = name.removesuffix("_by_formula")
    example, changes = VARIANTS.get(plain, (plain, {}))
    case = springfem.read_case(EXAMPLES / f"{example}.toml").replace(QUICK | changes)
    return springfem.solve(case) if name == plain else springfem.formula(case)


def stored_names(release):
    later = [*VARIANTS, *(f"{name}_by_formula" for name in BY_FORMULA)]
    return [*SOLVED, *([] if release == "6d65c8a" else later)]


def verdict_line(result):
    paragraphs = (" ".join(each.split()) for each in str(result).split("\n\n"))
    return next(each for each in paragraphs if re.match("[A-Z ]+: ", each))


def stored_results(folder):
    """Each by its name, those of the sweeps too."""
    found = {path.stem: springfem.read_result(path) for path in sorted(folder.glob("results/*"))}
    sweep = springfem.read_sweep(folder / "sweep_both")
    return found | {f"sweep_both/{row}": sweep.result(row) for row in (0, 1)}


def released_verdict(result):
    """66acb15 missed the qualifier of a stress past yield in older results, for a capital."""
    warnings = [
        text.replace(": a spring that was", ": A spring that was") for text in result.warnings
    ]
    return verdict_line(dataclasses.replace(result, warnings=tuple(warnings)))


def answer(name):
    """Of an example as it stands, as its command gives it."""
    path = EXAMPLES / f"{name}.toml"
    if name in NEEDS:
        designs = springfem.design(path).to_dict()
        cases = [
            {"spring": x["case"]["spring"], "stack": x["case"]["stack"]} for x in designs["designs"]
        ]
        return numbers({"status": designs["status"], "designs": cases})
    data = springfem.solve(springfem.read_case(path)).to_dict()
    return numbers({key: value for key, value in data.items() if key != "case"})


def compared():
    case = springfem.read_case(EXAMPLES / "disc.toml").replace({"mesh.level": 0})
    return springfem.compare(case, EXAMPLES / "measured_disc.csv", fit=["spring.thickness"])


def designed():
    window = {"deflection": 0.6, "force": 5500, "tolerance": "10%"}
    need = {"window": [window], "spring": {"size": "A40"}, "design": {"count": 1}}
    return springfem.design(need)


def swept(folder, method):
    case = springfem.read_case(EXAMPLES / "disc.toml").replace(QUICK | {"load.deflection": 0.5})
    grid = {"spring.thickness": [2.0, 2.25, 4.0]}
    return springfem.sweep(case, folder, grid=grid, method=method, workers=1)


def record_stored(release):
    folder = STORED[release]
    for name in stored_names(release):
        result = coarse_answer(name)
        data = json.dumps(result.to_dict()).replace(f"{EXAMPLES}/", "")
        write(folder / "results" / f"{name}.json", data)
        if not name.endswith(("outline", "formula")):
            result.case.save(folder / "cases" / f"{name}.toml")
    comparison = json.dumps(compared().to_dict()).replace(f"{EXAMPLES}/", "")
    write(folder / "comparison.json", comparison)
    designed().save(folder / "designs")
    for method in "both", "formula":
        with tempfile.TemporaryDirectory() as scratch:
            swept(scratch, method)
            for file in Path(scratch).rglob("*"):
                if file.suffix in (".json", ".csv", ".log"):
                    target = folder / f"sweep_{method}" / file.relative_to(scratch)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    target.write_bytes(file.read_bytes())


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text + "\n", encoding="utf-8")


def one_a_line(table):
    rows = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in table.items())
    return "{\n" + ",\n".join(rows) + "\n}"


if __name__ == "__main__":
    what, *names = sys.argv[1:]
    if what == "interface":
        write(INTERFACES[names[0]] / "names.json", one_a_line(public_names()))
        write(INTERFACES[names[0]] / "types.json", one_a_line(reached_types()))
        write(INTERFACES[names[0]] / "flags.json", one_a_line(flags()))
    elif what == "stored":
        record_stored(names[0])
    elif what == "verdicts":
        results = stored_results(STORED[names[0]])
        lines = {name: released_verdict(result) for name, result in results.items()}
        write(STORED[names[0]] / "verdicts.json", one_a_line(lines))
    else:
        for name in names or (*SOLVED, *NEEDS):
            write(HERE / "answers" / f"{name}.json", one_a_line(answer(name)))
