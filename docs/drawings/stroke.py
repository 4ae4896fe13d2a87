"""Draws the animation of a stroke. From the root of a clone: python -m docs.drawings.stroke"""

import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    settings = ["--set", "name=CloverDome", "--set", "load.points=12"]
    out = Path(__file__).with_suffix(".gif")
    view = [sys.executable, "-m", "springfem", "view", "examples/clover.toml"]
    subprocess.run([*view, *settings, "--out", out], check=True)
