"""Our packages have common names, which a user's own file can hide."""

from importlib.util import find_spec
from pathlib import Path


def require_ours(*packages: str) -> None:
    home = Path(__file__).resolve().parents[2]
    for name in packages:
        spec = find_spec(name)
        if spec and spec.origin and Path(spec.origin).resolve().parent != home / name:
            raise ImportError(
                f"{spec.origin} hides springfem's own package `{name}`. Rename that file or "
                "folder, or install springfem in an environment of its own."
            )
