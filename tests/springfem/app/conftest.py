import pytest

from benchmarks.app import running_app


@pytest.fixture(scope="module")
def address():
    """Of an app of the test's own, on loopback."""
    with running_app() as found:
        yield found
