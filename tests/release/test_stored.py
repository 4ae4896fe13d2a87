"""What each release stored opens whole, and its JSON keys are still written."""

import json
import shutil
import tomllib
from functools import cache
from pathlib import Path

import pytest

import springfem
from tests.release import record

RESULTS = [(release, name) for release in record.STORED for name in record.stored_names(release)]
CASES = sorted((record.HERE / "stored").rglob("*.toml"))
each_release = pytest.mark.parametrize("release", record.STORED)


def stored(release, name):
    return json.loads((record.STORED[release] / name).read_text("utf-8"))


@cache
def keys_now(name):
    return record.key_paths(record.coarse_answer(name).to_dict())


def assert_holds(now, released):
    """Whatever else it has."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert_holds(now[key], value)
    elif isinstance(released, str) and released.endswith(".dxf"):  # found beside the file
        assert Path(now).name == released
    else:
        assert now == released


@pytest.mark.parametrize(("release", "name"), RESULTS)
def test_a_result_opens_whole(release, name):
    result = springfem.read_result(record.STORED[release] / f"results/{name}.json")
    assert_holds(result.to_dict(), stored(release, f"results/{name}.json"))
    assert ("finite elements" if result.fem else result.formula.name) in str(result)


@each_release
def test_every_stored_result_has_the_verdict_and_the_qualifiers_that_it_had(release):
    results = record.stored_results(record.STORED[release])
    lines = {name: record.verdict_line(result) for name, result in results.items()}
    assert lines == stored(release, "verdicts.json")


@pytest.mark.parametrize(("release", "name"), RESULTS)
def test_a_result_keeps_every_key(release, name):
    assert record.key_paths(stored(release, f"results/{name}.json")) - keys_now(name) == set()


@pytest.mark.parametrize("path", CASES, ids=lambda path: f"{path.parents[1].name}/{path.stem}")
def test_a_case_file_means_what_it_meant(path):
    assert_holds(springfem.read_case(path).to_dict(), tomllib.loads(path.read_text("utf-8")))


@each_release
def test_a_comparison_keeps_every_key(release):
    now = record.key_paths(record.compared().to_dict())
    assert record.key_paths(stored(release, "comparison.json")) - now == set()


@each_release
def test_designs_keep_every_key_and_may_replace_their_folder(release, tmp_path):
    shutil.copytree(record.STORED[release] / "designs", tmp_path / "designs")
    record.designed().save(tmp_path / "designs")
    now = record.key_paths(json.loads((tmp_path / "designs/designs.json").read_text("utf-8")))
    assert record.key_paths(stored(release, "designs/designs.json")) - now == set()


@each_release
@pytest.mark.parametrize("method", ["both", "formula"])
def test_a_sweep_opens_whole_and_resumes_with_every_column(release, method, tmp_path):
    folder = shutil.copytree(record.STORED[release] / f"sweep_{method}", tmp_path / "sweep")
    sweep = springfem.read_sweep(folder)
    before = list(sweep.rows())
    assert sweep.counts == {"ok": 2, "invalid": 1}
    answer = sweep.result(1)
    assert (answer.fem or answer.formula).force[-1] == pytest.approx(before[1]["force_N"])
    after = list(record.swept(folder, method).rows())
    assert set(before[0]) <= set(after[0])
    assert [row["force_N"] for row in after[:2]] == pytest.approx(
        [row["force_N"] for row in before[:2]], rel=0.003
    )
