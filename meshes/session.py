"""The one gmsh session of a process."""

import ctypes
import locale
import os
import re
import signal
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

_LOCK = threading.RLock()
# Silent, on one thread, and raising an exception on an error.
_OPTIONS = {"General.Terminal": 0, "General.NumThreads": 1, "General.AbortOnError": 2}
_SIGACTION_BYTES = 512  # more than the C structure has on any system
_LIBRARIES = "libglu1-mesa libgl1 libxcursor1 libxinerama1 libxft2 libxrender1 libgomp1"


class MeshError(RuntimeError):
    """gmsh cannot run, or cannot mesh the shape."""


@contextmanager
def session(options: Mapping[str, float] | None = None) -> Iterator[Any]:
    """Yield the gmsh module with an empty model, and default options but for these."""
    try:
        import gmsh
    except OSError as error:
        raise MeshError(
            f"gmsh cannot load ({error}). On Debian or Ubuntu: sudo apt-get install {_LIBRARIES}"
        ) from None
    with _LOCK, ExitStack() as on_exit:
        if gmsh.isInitialized():  # a script has a session of its own open
            _set_aside(gmsh, on_exit)
        else:
            _start(gmsh, on_exit)
        for name, value in {**_OPTIONS, **(options or {})}.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add("springfem")
        on_exit.callback(gmsh.model.remove)
        yield gmsh


def _start(gmsh: Any, on_exit: ExitStack) -> None:
    """gmsh changes the locale, two search paths and SIGPIPE, which are the caller's."""
    on_exit.callback(locale.setlocale, locale.LC_ALL, locale.setlocale(locale.LC_ALL))
    with _keeping_sigpipe():
        # gmsh's Ctrl-C handler can be set from the main thread only
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    on_exit.callback(gmsh.finalize)
    for name in "PATH", "PYTHONPATH":
        if name in os.environ:
            os.putenv(name, os.environ[name])
        else:
            os.unsetenv(name)


@contextmanager
def _keeping_sigpipe() -> Iterator[None]:
    """Or a closed pipe would end the program in silence. `signal` serves the main thread only."""
    if sys.platform == "win32":
        yield
        return
    sigaction, action = ctypes.CDLL(None).sigaction, ctypes.create_string_buffer(_SIGACTION_BYTES)
    sigaction(signal.SIGPIPE, None, action)
    try:
        yield
    finally:
        sigaction(signal.SIGPIPE, action, None)


def _set_aside(gmsh: Any, on_exit: ExitStack) -> None:
    """Reset the caller's options, which all models share. They and its model return on exit."""
    option, folder = gmsh.option, Path(on_exit.enter_context(tempfile.TemporaryDirectory()))
    on_exit.callback(option.setNumber, "General.Terminal", option.getNumber("General.Terminal"))
    option.setNumber("General.Terminal", 0)
    gmsh.write(str(folder / "changed.opt"))  # gmsh lists its changed options in no other way
    listing = (folder / "changed.opt").read_text("latin-1")
    # The default size of its cells follows the model's, which gmsh measures again after a merge.
    (folder / "empty.msh").write_text("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n")
    on_exit.callback(gmsh.merge, str(folder / "empty.msh"))
    on_exit.callback(gmsh.model.setCurrent, gmsh.model.getCurrent())
    for name, opening in re.findall(r"^(\S+) = (.)(?!.*read-only)", listing, re.MULTILINE):
        if opening == '"':
            on_exit.callback(option.setString, name, option.getString(name))
        elif opening == "{":
            on_exit.callback(option.setColor, name, *option.getColor(name))
        else:
            on_exit.callback(option.setNumber, name, option.getNumber(name))
    on_exit.callback(option.restoreDefaults)
    option.restoreDefaults()
