"""The [spring] table of a disc."""

from contextlib import suppress
from typing import ClassVar, Literal

import numpy as np

from analytic.arrays import Values
from springfem.core.data import JsonObject, Keys
from springfem.core.errors import require
from springfem.core.units import to_number
from springfem.inputs.cones import require_overall_height, require_shallow
from springfem.inputs.schema import Clearance, Length
from springfem.inputs.spring import RoundSpring
from springfem.springs.disc.sizes import size_named, sizes

STANDARD_FLAT = 1 / 150  # of the outer diameter, as makers grind them
_SAME = 1e-9  # two lengths this close differ only by the round-off of their units
DIMENSIONS = ("outer_diameter", "inner_diameter", "thickness", "free_height")


class Disc(RoundSpring):
    """A disc (Belleville) spring. Lengths are in mm, or text with a unit.

    Parameters
    ----------
    outer_diameter, inner_diameter, thickness : float or str
    free_height : float or str
        Overall: the thickness plus the cone height. For a flat washer, the thickness.
    size : str, optional
        A standard size such as "A40", in place of those four. Any that you give overrides it.
    reduced_thickness : float or str, optional
        The real thickness of a disc with contact flats.
    flat_width : float or str, optional
        The width of the contact flats.
    edge_radius : float or str, optional

    Examples
    --------
    >>> import springfem
    >>> springfem.Disc(size="A40").free_height
    3.15
    """

    named_by = "size"
    hints: ClassVar[dict[str, str]] = {
        "cone_height": "Give free_height, which is the thickness plus the cone height."
    }

    type: Literal["disc"] = "disc"
    size: str | None = None
    thickness: Length
    free_height: Length
    reduced_thickness: Length | None = None
    flat_width: Clearance | None = None
    edge_radius: Clearance | None = None

    @classmethod
    def complete(cls, keys: Keys) -> Keys:
        if "size" not in keys:
            return keys
        size = size_named(keys["size"])
        standard = size.dimensions
        if size.reduced_thickness and "thickness" in keys:  # else the new one would hardly count
            with suppress(ValueError):  # the field's own check will say what is wrong
                fraction = to_number(keys["thickness"], "length") / size.thickness
                standard["reduced_thickness"] *= fraction
        return standard | keys | {"size": size.name}

    @classmethod
    def names(cls) -> list[str]:
        return list(sizes())

    @classmethod
    def without_named(cls, keys: Keys) -> Keys:
        """Room for another standard size, which four dimensions beside it would leave no effect."""
        if not keys.keys() >= set(DIMENSIONS):
            return keys
        flats = ("reduced_thickness", "flat_width") if "reduced_thickness" in keys else ()
        return {key: value for key, value in keys.items() if key not in (*DIMENSIONS, *flats)}

    def scattered(self, deviations: dict[str, Values]) -> dict[str, Values]:
        """With contact flats, it is the real thickness that scatters. A washer stays flat."""
        if self.is_flat:
            return deviations | {"spring.free_height": deviations.get("spring.thickness", 0.0)}
        if not (self.reduced_thickness and "spring.thickness" in deviations):
            return deviations
        own = deviations.get("spring.reduced_thickness", 0.0)
        return deviations | {"spring.reduced_thickness": own + deviations["spring.thickness"]}

    @property
    def real_thickness(self) -> float:
        return self.thickness if self.reduced_thickness is None else self.reduced_thickness

    @property
    def is_flat(self) -> bool:
        """Whether it is a flat washer."""
        return self.free_height <= self.thickness * (1 + _SAME)

    @property
    def contact_flat(self) -> float:
        if self.flat_width is not None:
            return self.flat_width
        return 0.0 if self.reduced_thickness is None else STANDARD_FLAT * self.outer_diameter

    def with_defaults(self) -> JsonObject:
        flats = {"flat_width": self.contact_flat} if self.contact_flat else {}
        return super().with_defaults() | flats

    def check_rules(self) -> None:
        super().check_rules()
        t, width = self.real_thickness, (self.outer_diameter - self.inner_diameter) / 2
        is_overall = self.free_height >= self.thickness * (1 - _SAME)
        require_overall_height(self, is_overall, self.free_height, self.thickness)
        self.require(
            (t <= self.thickness) & (t >= 0.8 * self.thickness),
            "{reduced_thickness} is not between 80 and 100 % of {thickness}. "
            "Makers reduce it to about 94 %.",
        )
        require(
            np.logical_not(self.is_flat) | (t == self.thickness),
            "spring.reduced_thickness does not apply to a flat washer. Remove it.",
        )
        require_shallow(self, self.free_height, width)
        self.require(
            self.inner_diameter >= 0.02 * self.outer_diameter,
            "{inner_diameter} is under 2 % of {outer_diameter}. Check the units of both.",
        )
        most = np.minimum(width / 8, 0.4 * t * width / np.maximum(self.free_height - t, _SAME * t))
        self._require_small("flat_width", self.contact_flat, 1e-3 * t, most)
        radius = 0.0 if self.edge_radius is None else self.edge_radius
        self._require_small("edge_radius", radius, 1e-3 * t, np.minimum(0.45 * t, width / 8))

    def _require_small(self, key: str, value: float, least: float, most: float) -> None:
        require(
            (value == 0) | (value >= least) & (value <= most),
            "{key} {value_mm:g} does not suit this section. "
            "Make it 0, or from {least_mm!n:.3g} to {most_mm:.3g}.",
            key=f"spring.{key}",
            value_mm=value,
            least_mm=least,
            most_mm=most,
        )
