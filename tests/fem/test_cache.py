"""The cache of compiled kernels never stops a run, and never gives the wrong code."""

import errno
import importlib
import os
import sys

import numba
import pytest
from numba.core import caching, codegen

from fem.jit import on_compile

SOURCE = "from fem.jit import compiled\n@compiled\ndef double(x):\n    return 2 * x\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Define a kernel afresh, as a new process does. Gives its answer and whether it compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "kernel.py").write_text(SOURCE)

    def call(argument):
        compiles = []
        with on_compile(lambda: compiles.append(True)):
            monkeypatch.delitem(sys.modules, "kernel", raising=False)
            return importlib.import_module("kernel").double(argument), bool(compiles)

    return call


def stored(tmp_path):
    return [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


def flipped(content):
    at = content.index(b"ELF") if b"ELF" in content else len(content) // 2
    return content[:at] + bytes(8) + content[at + 8 :]


@pytest.mark.parametrize("damage", [lambda _: b"", lambda content: content[:-40], flipped])
def test_a_damaged_cache_is_compiled_again_and_mended(run, tmp_path, damage):
    assert [run(2), run(2)] == [(4, True), (4, False)]
    for path in stored(tmp_path):
        path.write_bytes(damage(path.read_bytes()))
    assert [run(2), run(2)] == [(4, True), (4, False)]


def test_a_full_disk_stops_nothing_and_leaves_no_stale_code(run, tmp_path, monkeypatch):
    def full(source, target):
        if str(target).endswith(".nbc"):
            raise OSError(errno.ENOSPC, "No space left on device")
        os.rename(source, target)  # noqa: PTH104

    run(2)
    (tmp_path / "kernel.py").write_text(SOURCE.replace("2 * x", "30 * x"))
    monkeypatch.setattr(os, "replace", full)
    assert [run(2), run(2)] == [(60, True), (60, True)]


def test_nodes_with_different_processors_write_different_files(run, tmp_path, monkeypatch):
    """Each finds the cache empty, as when they start together."""
    written = []
    for processor in "one", "other":
        monkeypatch.setattr(codegen.CPUCodegen, "magic_tuple", lambda _, name=processor: (name,))
        with monkeypatch.context() as patch:
            patch.setattr(caching.IndexDataCacheFile, "_load_index", lambda _: {})
            assert run(2) == (4, True)
        written.append({path: path.read_bytes() for path in stored(tmp_path)})
    assert written[0].items() < written[1].items()


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (caching, "FunctionCache"),
        (caching, "IndexDataCacheFile"),
        (caching.IndexDataCacheFile, "_dump"),
        (caching.IndexDataCacheFile, "_open_for_write"),
        (caching.Cache, "_load_overload"),
        (caching.Cache, "_index_key"),
    ],
)
def test_a_numba_without_a_private_name_compiles_in_every_run(run, monkeypatch, owner, name):
    run(2.0)  # numba imports the rest of itself at its first compilation
    monkeypatch.delattr(owner, name)
    monkeypatch.delitem(sys.modules, "fem.kernel_cache")
    assert [run(2), run(2)] == [(4, True), (4, True)]
