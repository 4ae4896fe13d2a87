"""A design's key: 128 bits from its resolved inputs and the solver's version.

The key is a sum of one well-mixed term for each input. So it does not depend on which inputs are
varied, or on their order, and the keys of a whole batch come from a few array operations.
"""

import hashlib
from collections.abc import Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from springfem.case import Case
from springfem.core.version import __version__
from springfem.sweeps.batches import Evaluation, Values
from springfem.sweeps.design_batch import DesignBatch, content_mark

Bits = TypeVar("Bits", int, NDArray[np.integer])
_BITS = 2**64 - 1
_LANES = ("high", "low")
_PACKAGES = ("analytic", "fem", "meshes", "springfem")
_NO_NUMBERS = {"cli", "report", "exports"}


@cache
def solver_version() -> str:
    """The release and a digest of its source, which tells an edited copy from the release."""
    root, digest = Path(__file__).parents[2], hashlib.blake2b(digest_size=6)
    paths = (path.relative_to(root) for name in _PACKAGES for path in (root / name).rglob("*.py"))
    for path in sorted(paths, key=Path.as_posix):
        if not _NO_NUMBERS.intersection(path.parts):
            digest.update((root / path).read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()}"


def design_keys(designs: DesignBatch, method: str) -> list[str]:
    """An invalid design has no resolved inputs: its key comes from those given."""
    context = {"solver": solver_version(), "finite elements": method != "formula"}

    def resolved(case: Case) -> Values:
        return _digest(context | _inputs(case))

    lanes = np.empty((designs.count, 2), ">u8")
    with designs.unpacked() as unpacked:
        for rows, values, *_ in Evaluation(resolved, resolved, explain=False).parts(unpacked):
            values = values or _digest(context | {"given": designs.base} | designs[rows].columns)
            lanes[rows, 0], lanes[rows, 1] = (values[lane] for lane in _LANES)
    text = lanes.tobytes().hex()
    return [text[start : start + 32] for start in range(0, len(text), 32)]


def _inputs(case: Case) -> dict[str, object]:
    inputs = {}
    for title, table in case.inputs.tables.items():
        files = getattr(table, "file_keys", ())
        for key, value in table:
            if value is not None:
                inputs[f"{title}.{key}"] = content_mark(value) if key in files else value
    inputs |= {f"window.{number}": repr(each) for number, each in enumerate(case.window, 1)}
    return inputs | {"load.support": case.family.support}


def _digest(inputs: Mapping[str, object]) -> Values:
    high = low = 0
    for name, value in inputs.items():
        one, other = _terms(name, value)
        high, low = (high + one) & _BITS, (low + other) & _BITS
    return dict(zip(_LANES, (high, low), strict=True))


def _terms(name: str, value: object) -> Any:
    if not isinstance(value, np.ndarray):
        return _term(
            name, float(value) if type(value) is int or type(value) is float else repr(value)
        )
    if value.dtype == object:
        return np.array([_terms(name, each) for each in value], np.uint64).reshape(-1, 2).T
    return _mixed(name, (value + 0.0).view(np.uint64))


@lru_cache(maxsize=4096)
def _term(name: str, value: float | str) -> tuple[int, int]:
    if isinstance(value, str):
        return _salts(f"{name}={value}")
    return _mixed(name, int(np.float64(value + 0.0).view(np.uint64)))


def _salts(text: str) -> tuple[int, int]:
    digest = hashlib.blake2b(text.encode(errors="replace"), digest_size=16).digest()
    return int.from_bytes(digest[:8]), int.from_bytes(digest[8:])


def _mixed(name: str, bits: Bits) -> tuple[Bits, Bits]:
    one, other = _salts(name)
    return _mix(_mix(bits ^ one) ^ other), _mix(_mix(bits ^ other) ^ one)


def _mix(bits: Bits) -> Bits:
    """The finaliser of SplitMix64 (Steele, Lea and Flood 2014), for an integer or an array."""
    bits = ((bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9) & _BITS
    bits = ((bits ^ (bits >> 27)) * 0x94D049BB133111EB) & _BITS
    return bits ^ (bits >> 31)
