import doctest
import inspect
import re
import shutil
from pathlib import Path

import pytest

import springfem
from springfem.analysis.options import Options
from springfem.inputs.bundle import TABLES
from springfem.sweeps.settings import Settings, SweepOptions

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("name", springfem.__all__)
def test_a_public_name_describes_its_parameters_and_its_example_runs(name, tmp_path, monkeypatch):
    public = getattr(springfem, name)
    text = inspect.getdoc(public)
    keys = getattr(public, "model_fields", None)
    keys = keys or (inspect.signature(public).parameters if inspect.isfunction(public) else ())
    assert set(keys) - {"type"} <= set(re.findall(r"\w+", text.partition("Examples")[0]))
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed


def test_the_typed_keywords_are_the_keys_of_the_tables():
    keys = [key for title in ("load", "mesh", "stack") for key in TABLES[title].model_fields]
    assert set(Options.__annotations__) == {*keys, *TABLES} | {"window"}
    assert set(SweepOptions.__annotations__) == set(Settings.model_fields) - {"cluster"}


def test_the_package_is_marked_as_typed():
    assert (Path(springfem.__file__).parent / "py.typed").exists()
