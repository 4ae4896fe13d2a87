"""The plan of a CloverDome's ribbon. Needs no mesher, and takes arrays of designs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

_STEPS = 64  # over half a lobe
_FOLDED = 0.999  # half the width over the radius of a bend; under 1 for what lies between steps


@dataclass(frozen=True)
class Ribbon:
    """A band of constant width about r = (OD + ID)/4 + (b - w)/2 cos(lobes theta)."""

    outer_diameter: Any
    inner_diameter: Any
    lobes: Any
    width: Any

    @property
    def span(self) -> Any:
        """b, the radial room between the two diameters."""
        return (self.outer_diameter - self.inner_diameter) / 2

    def _radius(self, fraction: Any) -> tuple[Any, Any, Any]:
        """r and its two derivatives by theta, at this fraction of the way from crest to trough."""
        n, swing, phase = self.lobes, (self.span - self.width) / 2, np.pi * fraction
        r = (self.outer_diameter + self.inner_diameter) / 4 + swing * np.cos(phase)
        return r, -swing * n * np.sin(phase), -swing * n**2 * np.cos(phase)

    def _curvature(self, fraction: Any) -> Any:
        r, dr, ddr = self._radius(fraction)
        return (r**2 + 2 * dr**2 - r * ddr) / np.hypot(r, dr) ** 3

    def centre_line(self, fraction: Any) -> tuple[Any, Any, Any]:
        """Points x + iy, their outward normals, and the curvature there."""
        (r, dr, _), radial = self._radius(fraction), np.exp(1j * np.pi * fraction / self.lobes)
        return r * radial, (r - 1j * dr) / np.hypot(r, dr) * radial, self._curvature(fraction)

    def folds(self) -> Any:
        """Whether the centre line bends more tightly than half the width."""
        sharpest = 0.0
        for fraction in np.linspace(0, 1, _STEPS + 1):
            sharpest = np.maximum(sharpest, np.abs(self._curvature(fraction)))
        return sharpest * self.width / 2 >= _FOLDED

    def area(self) -> Any:
        """Of the whole plan: the width times the length of the centre line."""
        fractions = (np.arange(_STEPS) + 0.5) / _STEPS
        speed = sum(np.hypot(*self._radius(fraction)[:2]) for fraction in fractions) / _STEPS
        return 2 * np.pi * speed * self.width
