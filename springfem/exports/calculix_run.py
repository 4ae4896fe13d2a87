"""Running CalculiX on an exported deck, for the checks and benchmarks that compare with it."""

import os
import re
import subprocess
from pathlib import Path

import numpy as np

from springfem.core.curves import Floats


def run_deck(deck: Path, timeout: float = 1800) -> Floats:
    """The force of the whole spring at each point of the case, zero first. One thread."""
    done = subprocess.run(
        ["ccx", "-i", deck.stem],
        cwd=deck.parent,
        env=os.environ | {"OMP_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        timeout=timeout,
        check=False,
    )
    if done.returncode or "*ERROR" in done.stdout:  # it can exit 0 after an error
        raise RuntimeError(f"CalculiX failed on {deck.name}:\n{done.stdout[-1500:]}")
    found = re.search(r"\*\* axis=(.) scale=(\S+)\n", deck.read_text())
    assert found, "not a deck of springfem's"
    totals = re.findall(r"total force.*\n\s*\n(.*)", deck.with_suffix(".dat").read_text())
    column = "xyz".index(found[1])
    return float(found[2]) * np.array([0.0, *(float(line.split()[column]) for line in totals)])
