"""A program written against any release keeps working."""

import json

import pytest

import springfem
from tests.release import record

each_release = pytest.mark.parametrize("release", record.INTERFACES)


def recorded(release, kind):
    return json.loads((record.INTERFACES[release] / f"{kind}.json").read_text())


NAMES = [(release, name) for release in record.INTERFACES for name in recorded(release, "names")]


def assert_takes(released, now):
    """Every call that the released parameters allowed still binds, with the same defaults."""
    by_name = {name: (kind, default) for name, kind, default in now}
    for place, (name, kind, default) in enumerate(released):
        if kind == "VAR_KEYWORD":  # its keys are tried one by one below
            continue
        if kind != "KEYWORD_ONLY":
            assert now[place][1] != "KEYWORD_ONLY", name
            assert kind == "POSITIONAL_ONLY" or now[place][:2] == [name, kind]
        if default is not None:
            assert by_name[name][1] == default, name
        assert kind == "POSITIONAL_ONLY" or name in by_name
    for name, kind, default in now[len([p for p in released if "POSITIONAL" in p[1]]) :]:
        is_released = name in [each[0] for each in released]
        assert is_released or default is not None or kind.startswith("VAR"), name


def assert_keeps(released, now, constructed=True):
    assert set(released.get("keys", ())) <= set(now.get("keys", ()))
    if constructed:
        assert_takes(released.get("parameters", []), now.get("parameters", []))
    for name, parameters in released.get("members", {}).items():
        assert name in now["members"]
        assert_takes(parameters or [], now["members"][name] or [])


@pytest.fixture(scope="module")
def names():
    return record.public_names()


@pytest.mark.parametrize(("release", "name"), NAMES)
def test_a_public_name_keeps_its_parameters_and_members(release, name, names):
    assert_keeps(recorded(release, "names")[name], names[name])


@each_release
def test_what_the_functions_hand_out_keeps_its_members(release):
    now = record.reached_types()
    for name, released in recorded(release, "types").items():
        assert_keeps(released, now[name], constructed=False)


@each_release
def test_every_command_keeps_its_flags(release):
    now = record.flags()
    for command, flags in recorded(release, "flags").items():
        assert set(flags) <= set(now[command])


@each_release
@pytest.mark.parametrize("function", [springfem.formula, springfem.solve])
def test_every_released_option_is_still_taken(release, function):
    types = recorded(release, "types")
    keys = [key for title in ("load", "mesh", "stack") for key in types[f"case.{title}"]["keys"]]
    options = dict.fromkeys([*keys, "outer_material", "service", "tolerances"])
    options |= {"deflection": 0.5, "level": 0, "points": 2, "series": 2, "material": "51CrV4"}
    result = function(springfem.Disc(size="A40"), **options, load={}, mesh={}, stack={})
    assert (result.case.stack.series, result.case.material.name) == (2, "51CrV4")
    assert result.formula.deflection.tolist() == [0, 0.25, 0.5]
