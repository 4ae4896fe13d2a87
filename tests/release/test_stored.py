"""What release 6d65c8a stored opens whole, and its JSON keys are still written."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest

import springfem
from tests.release import record

STORED = Path(__file__).parent / "stored/format_1"


def stored(name):
    return json.loads((STORED / name).read_text("utf-8"))


def assert_holds(now, released):
    """Whatever else it has."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert_holds(now[key], value)
    elif isinstance(released, str) and released.endswith(".dxf"):  # found beside the file
        assert Path(now).name == released
    else:
        assert now == released


@pytest.mark.parametrize("name", record.SOLVED)
def test_a_result_opens_whole(name):
    result = springfem.read_result(STORED / f"results/{name}.json")
    assert_holds(result.to_dict(), stored(f"results/{name}.json"))
    assert "finite elements" in str(result)


@pytest.mark.parametrize("name", record.SOLVED)
def test_a_result_keeps_every_key(name):
    now = record.key_paths(record.coarse_answer(name).to_dict())
    assert record.key_paths(stored(f"results/{name}.json")) - now == set()


@pytest.mark.parametrize("path", sorted(STORED.rglob("*.toml")), ids=lambda path: path.stem)
def test_a_case_file_means_what_it_meant(path):
    assert_holds(springfem.read_case(path).to_dict(), tomllib.loads(path.read_text("utf-8")))


def test_a_comparison_keeps_every_key():
    now = record.key_paths(record.compared().to_dict())
    assert record.key_paths(stored("comparison.json")) - now == set()


def test_designs_keep_every_key_and_may_replace_their_folder(tmp_path):
    shutil.copytree(STORED / "designs", tmp_path / "designs")
    record.designed().save(tmp_path / "designs")
    now = record.key_paths(json.loads((tmp_path / "designs/designs.json").read_text("utf-8")))
    assert record.key_paths(stored("designs/designs.json")) - now == set()


@pytest.mark.parametrize("method", ["both", "formula"])
def test_a_sweep_opens_whole_and_resumes_with_every_column(method, tmp_path):
    folder = shutil.copytree(STORED / f"sweep_{method}", tmp_path / "sweep")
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
