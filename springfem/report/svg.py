"""The few SVG elements that the sketches and the plots are made of. Points are x + iy, in px."""

from collections.abc import Iterable
from html import escape
from typing import Any

FONT = 12  # px
_LETTER = 0.56  # of the font's size: the mean width of a letter, on the wide side


def text_width(words: str) -> float:
    return _LETTER * FONT * len(words)


def _attributes(style: dict[str, Any]) -> str:
    return "".join(f' {key.replace("_", "-")}="{escape(str(to))}"' for key, to in style.items())


def group(elements: Iterable[str], **style: Any) -> str:
    return f"<g{_attributes(style)}>{''.join(elements)}</g>"


def path(*lines: Iterable[complex], closed: bool = False, **style: Any) -> str:
    strokes = (" ".join(f"{p.real:.1f},{p.imag:.1f}" for p in line) for line in lines)
    steps = "".join(f"M{stroke}{'Z' if closed else ''}" for stroke in strokes if stroke)
    return f'<path d="{steps}"{_attributes(style)}/>'


def dot(at: complex, radius: float, **style: Any) -> str:
    return f'<circle cx="{at.real:.1f}" cy="{at.imag:.1f}" r="{radius}"{_attributes(style)}/>'


def text(at: complex, words: str, anchor: str = "middle", **style: Any) -> str:
    """Centred in height on `at`."""
    place = f'x="{at.real:.1f}" y="{at.imag + 0.35 * FONT:.1f}" text-anchor="{anchor}"'
    return f"<text {place}{_attributes({'stroke': 'none'} | style)}>{escape(words)}</text>"


def picture(elements: Iterable[str], width: float, height: float, title: str) -> str:
    """On white, so that it also reads on a dark page. It shrinks with its column."""
    size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" aria-label="{escape(title)}" '
        f'font-family="Helvetica, Arial, sans-serif" font-size="{FONT}" '
        f'style="max-width:100%;height:auto;background:#fff">{"".join(elements)}</svg>'
    )
