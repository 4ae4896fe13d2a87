"""Compiling with numba, cached wherever a cache can be written."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])
# Sums may be reordered so that they vectorise; nan and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy", "nogil": True}


def compiled(function: Function) -> Function:
    """numba misses edits across files, so a kernel uses only kernels and types of its own file."""
    kernel = numba.njit(**_OPTIONS)(function)
    # With nowhere to write, or a numba whose private classes have changed, compile in every run.
    with suppress(Exception):
        from fem.kernel_cache import KernelCache

        kernel._cache = KernelCache(function)
    return cast(Function, kernel)


def inner(function: Function) -> Function:
    """A part of a kernel that allocates nothing, and so need not count references to its arrays."""
    return cast(
        Function,
        numba.njit(_nrt=False, forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function),
    )


def on_compile(notify: Callable[[], None]) -> Any:
    """A context in which `notify` is called whenever a kernel is not in the cache."""

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            notify()

        def on_end(self, _: object) -> None:
            pass

    return event.install_listener("numba:compile", Listener())
