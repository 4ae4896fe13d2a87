"""The process that draws, as the command sees it. VTK ends a process that has no OpenGL."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING

from springfem.core.errors import InputError, printable
from springfem.core.files import replacing

if TYPE_CHECKING:
    from springfem.viewer.scene import Scene

# What it says once it has loaded pyvista, and once it has drawn with OpenGL.
LOADED, READY = b"loaded\n", b"ready\n"
_LIBRARIES = "libgl1 libegl1 libegl-mesa0 libgl1-mesa-dri"


class Painter:
    """Draws one scene."""

    def __init__(self, process: "subprocess.Popen[bytes]", log: IO[bytes]) -> None:
        self._process, self._log = process, log

    def wait_until_ready(self) -> None:
        assert self._process.stdout is not None
        if LOADED not in self._process.stdout:  # reads up to that line
            raise InputError(f"pyvista cannot load: {self._cause()}. Install springfem again.")
        if READY not in self._process.stdout:
            raise InputError(
                "Pictures need OpenGL, which cannot start here. On Debian or Ubuntu: "
                f"sudo apt-get install {_LIBRARIES}"
            )

    def draw(self, scene: "Scene", out: Path | None) -> None:
        """Into a file, or else in a window until that is closed."""
        if out is None:
            self._send(scene, None)
            return
        with replacing(out) as scratch:
            scratch.touch()  # so that a place that cannot be written is named as that
            self._send(scene, scratch)

    def _send(self, scene: "Scene", file: Path | None) -> None:
        assert self._process.stdin is not None
        with suppress(BrokenPipeError):  # it has ended, and its status says so
            pickle.dump((scene, file), self._process.stdin)
            self._process.stdin.flush()
        if self._process.wait():
            raise InputError(
                f"The drawing stopped: {self._cause()}. Try a lower mesh.level, or open the "
                "fields.vtu of solve --out in ParaView."
            )

    def _cause(self) -> str:
        if (status := self._process.wait()) < 0:
            return f"its process ended on signal {-status}"
        self._log.seek(0)
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        return printable(lines[-1])[:200].rstrip(".") if lines else f"exit status {status}"


@contextmanager
def painter(on_screen: bool) -> Iterator[Painter]:
    """It starts at once, so that it loads while the caller does. Its warnings are not shown."""
    words = [sys.executable, "-P", "-m", "springfem.viewer.outputs"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "MPLBACKEND": "agg"}
    if on_screen and sys.platform == "linux":  # or VTK falls back to a window that nobody sees
        environment["VTK_DEFAULT_OPENGL_WINDOW"] = "vtkXOpenGLRenderWindow"
    pipe = subprocess.PIPE
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=log, env=environment) as process,
    ):
        try:
            yield Painter(process, log)
        finally:
            process.kill()
            assert process.stdin is not None
            with suppress(BrokenPipeError):  # or what it has not read would be written on leaving
                process.stdin.close()
