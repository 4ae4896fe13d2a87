"""Records what the tests of this folder hold a later version to.

python tests/release/record.py interface   # with a release first on the path
python tests/release/record.py stored      # the same; a folder for that release's format
python tests/release/record.py answers     # after an answer was corrected on purpose
"""

import dataclasses
import importlib
import inspect
import json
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
    return springfem.solve(springfem.read_case(EXAMPLES / f"{name}.toml").replace(QUICK))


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


def record_stored(folder):
    for name in SOLVED:
        result = coarse_answer(name)
        data = json.dumps(result.to_dict()).replace(f"{EXAMPLES}/", "")
        write(folder / "results" / f"{name}.json", data)
        if not name.endswith("outline"):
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
        write(HERE / "names.json", one_a_line(public_names()))
        write(HERE / "types.json", one_a_line(reached_types()))
        write(HERE / "flags.json", one_a_line(flags()))
    elif what == "stored":
        record_stored(HERE / "stored" / "format_1")
    else:
        for name in names or (*SOLVED, *NEEDS):
            write(HERE / "answers" / f"{name}.json", one_a_line(answer(name)))
