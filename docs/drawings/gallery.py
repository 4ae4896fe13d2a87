"""Draws the gallery's pictures: python docs/drawings/gallery.py [EXAMPLE...]"""

import base64
import io
import re
import sys
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import springfem
from springfem.report.page import pictures

DOCS = Path(__file__).parents[1]


def draw(example):
    result = springfem.solve(springfem.read_case(DOCS.parent / f"examples/{example}.toml"))
    figure = Figure(figsize=(8, 2.9), layout="constrained")
    part, curve = figure.subplots(1, 2, width_ratios=(3, 4))
    from_above = pictures(result, "mm")[0].views[0].partition(",")[2]
    part.imshow(Image.open(io.BytesIO(base64.b64decode(from_above))).convert("RGBA"))
    part.axis("off")
    result.plot(curve).get_legend().remove()  # the page explains the lines
    png = io.BytesIO()
    figure.savefig(png, dpi=90)
    small = Image.open(png).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    small.save(DOCS / f"gallery/{example}.png", optimize=True)


def draw_title():
    """The picture on the manual's first page."""
    result = springfem.solve(springfem.read_case(DOCS.parent / "examples/wet_clutch.toml"))
    from_above = pictures(result, "mm")[0].views[0].partition(",")[2]
    (DOCS / "drawings/wet_clutch.png").write_bytes(base64.b64decode(from_above))


if __name__ == "__main__":
    shown = re.findall(r"\(gallery/(\w+)\.png\)", (DOCS / "gallery.md").read_text("utf-8"))
    for example in sys.argv[1:] or shown:
        draw(example)
        if example == "wet_clutch":
            draw_title()
