import errno
import shutil
from pathlib import Path

import numpy as np
import pytest

import springfem
from springfem.sweeps import store
from springfem.sweeps.index import Index
from springfem.sweeps.store import Block, Log

SAMPLE = Path(__file__).parents[1] / "samples" / "sweep_format_1"


def saved(folder, *keys):
    index = Index(folder)
    index.want(np.arange(len(keys)), list(keys))
    index.refresh()
    return [row[2] for rows in index.rows(10) for row in rows]


def write(folder, *lines):
    log = Log(folder)
    log.append(b"".join(lines))
    log.close()


def good(key):
    return Block("ok", [key], ("force_N",), ["1"], []).line()


def test_a_file_cut_at_any_byte_keeps_the_designs_before_the_cut(tmp_path):
    write(tmp_path, good("a"), good("b"))
    (path,), whole = store.log_files(tmp_path), good("a") + good("b")
    for size in range(len(whole) + 1):
        path.write_bytes(whole[:size])
        count = size // len(good("a"))
        assert saved(tmp_path, "a", "b") == ["ok"] * count + ["pending"] * (2 - count)


def test_a_changed_digit_loses_that_design_alone(tmp_path):
    write(tmp_path, good("a").replace(b'["1"]', b'["7"]'), good("b"))
    assert saved(tmp_path, "a", "b") == ["pending", "ok"]


def test_a_solved_design_stays_solved_and_otherwise_the_latest_attempt_counts(tmp_path):
    write(tmp_path, good("a"), Block.failed("crashed", "x", ["b", "c"]).line())
    write(tmp_path, Block.failed("timeout", "y", ["a", "b"]).line(), good("c"))
    assert saved(tmp_path, "a", "b", "c") == ["ok", "timeout", "ok"]


def test_a_folder_of_format_1_can_still_be_read():
    sweep = springfem.read_sweep(SAMPLE)
    assert sweep.counts == {"ok": 2, "invalid": 1}
    assert sweep.column("spring.thickness").tolist() == [2, 2.25, 4]
    assert sweep.column("force_N")[1] == pytest.approx(6245.3, rel=0.005)  # by CalculiX
    assert sweep.result(1).fem.force[-1] == pytest.approx(sweep.column("force_N")[1])
    with pytest.raises(springfem.InputError, match=r"status is invalid.*free_height"):
        sweep.result(-1)


def test_a_newer_format_is_refused(tmp_path, monkeypatch):
    shutil.copytree(SAMPLE, tmp_path / "old")
    monkeypatch.setattr(store, "FORMAT", 0)
    with pytest.raises(springfem.InputError, match="Upgrade springfem"):
        springfem.read_sweep(tmp_path / "old")
    with pytest.raises(springfem.InputError, match="Upgrade springfem"):
        saved(tmp_path / "old", "a")


def test_a_disk_that_reports_being_full_only_at_the_end_gives_a_message(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    log = Log(tmp_path)
    log.append(good("a"))
    monkeypatch.setattr(store.os, "fsync", full)
    with pytest.raises(springfem.InputError, match="cannot be written: No space left"):
        log.close()
