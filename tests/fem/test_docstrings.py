import doctest
import inspect
from pathlib import Path

import pytest

import fem


@pytest.mark.parametrize("name", fem.__all__)
def test_every_public_name_describes_its_parameters_and_has_an_example_that_runs(name):
    public = getattr(fem, name)
    text = inspect.getdoc(public)
    described = {
        word.strip() for line in text.split("\n") for word in line.split(" : ")[0].split(",")
    }
    if name not in ("Material", "NoEquilibrium"):
        assert {
            each for each in inspect.signature(public).parameters if each[0] != "_"
        } <= described
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed


def test_the_package_is_marked_as_typed():
    assert (Path(fem.__file__).parent / "py.typed").exists()
