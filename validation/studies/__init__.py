"""One file a study, each with a function `run` that returns a `Study`."""

from difflib import get_close_matches

from springfem.core.errors import InputError, suggestion

NAMES = (
    "solver-cantilever",
    "solver-slit-plate",
    "solver-roofs",
    "solver-le10",
    "solver-hertz",
    "solver-nl1",
    "solver-cylinder-sphere",
    "solver-circular-plate",
    "solver-calculix",
    "disc-sizes",
    "disc-belleville",
    "disc-map",
    "disc-almen-laszlo",
    "disc-friction",
    "disc-setting",
    "diaphragm-tables",
    "diaphragm-gauges",
    "clover-table",
    "clover-claims",
    "wave-paper",
    "wave-washers",
    "wave-map",
    "ring-equations",
    "ring-ringfeder",
    "ring-niti",
)


def chosen(words: list[str]) -> list[str]:
    """The studies that these words name, in whole or in part; all of them for no words."""
    wanted = set() if words else set(NAMES)
    for word in words:
        part = word.strip().lower().replace("_", "-")
        found = [name for name in NAMES if f"-{part}-" in f"-{name}-"]
        if not found:
            parts = [each for name in NAMES for each in (name, *name.split("-", 1))]
            near = get_close_matches(part, parts, n=1)
            raise InputError(f"{word} is not a study. {suggestion(part, near or NAMES)}")
        wanted.update(found)
    return [name for name in NAMES if name in wanted]
