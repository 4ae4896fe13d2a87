"""The [spring] table of a CloverDome."""

from typing import Annotated, Literal, cast

import numpy as np
from pydantic import Field

from analytic import clover as brochure
from meshes.clover_shape import Ribbon
from springfem.core.data import JsonObject
from springfem.core.errors import require
from springfem.inputs.cones import require_sheet
from springfem.inputs.schema import Count, Length
from springfem.inputs.spring import RoundSpring
from springfem.springs.drawn import FileName

DEFAULT_WIDTH = 0.45  # of b; calibrated on the brochure's four parts, see docs/clover.md


class Clover(RoundSpring):
    """A CloverDome: a cone with cutouts. Lengths are in mm, or text with a unit.

    Parameters
    ----------
    outer_diameter, inner_diameter, thickness : float or str
    cone_height : float or str, optional
        The rise of the mid-surface; by the brochure's rule unless given.
    lobes : int, default 3
    ribbon_width : float or str, optional
        The default is calibrated on the brochure's four parts.
    outline : str or Path, optional
        A DXF of the real edges, which replaces the ribbon.

    Examples
    --------
    >>> import springfem
    >>> clover = springfem.Clover(outer_diameter="1 in", inner_diameter=9, thickness=0.6)
    >>> clover.outer_diameter
    25.4
    """

    file_keys = ("outline",)

    type: Literal["clover"] = "clover"
    thickness: Length
    cone_height: Length | None = None
    lobes: Annotated[Count, Field(ge=2, le=24)] = 3
    ribbon_width: Length | None = None
    outline: FileName | None = None

    @property
    def radial_width(self) -> float:
        return (self.outer_diameter - self.inner_diameter) / 2

    @property
    def rise(self) -> float:
        if self.cone_height is not None:
            return self.cone_height
        diameters = self.outer_diameter, self.inner_diameter
        angle = brochure.cone_angle(*diameters, self.thickness)
        return cast(float, brochure.cone_height(*diameters, angle))

    @property
    def ribbon(self) -> Ribbon:
        default = DEFAULT_WIDTH * self.radial_width
        width = default if self.ribbon_width is None else self.ribbon_width
        return Ribbon(self.outer_diameter, self.inner_diameter, self.lobes, width)

    def with_defaults(self) -> JsonObject:
        filled = super().with_defaults() | {"cone_height": float(self.rise)}
        if self.outline is None:
            return filled | {"ribbon_width": self.ribbon.width}
        return {key: value for key, value in filled.items() if key not in ("lobes", "ribbon_width")}

    def check_rules(self) -> None:
        super().check_rules()
        require_sheet(self, self.thickness, self.radial_width)
        require(
            self.rise <= 0.7 * self.radial_width,
            "spring.cone_height {rise_mm:g} is too high for a ring only {width_mm:g} wide. "
            "Keep it under {most_mm:.4g}.",
            rise_mm=self.rise,
            width_mm=self.radial_width,
            most_mm=0.7 * self.radial_width,
        )
        if self.outline is None:
            self._check_ribbon(self.ribbon)

    def _check_ribbon(self, ribbon: Ribbon) -> None:
        named = "spring.ribbon_width"
        if self.ribbon_width is None:
            named += " (the default)"
        self.require(
            (ribbon.width <= self.radial_width * (1 + 1e-9)) & (ribbon.width >= self.thickness),
            named + " {width_mm:g} is not between {thickness} and the {most_mm:g} from "
            "spring.inner_diameter to spring.outer_diameter. Give a width in that range.",
            width_mm=ribbon.width,
            most_mm=self.radial_width,
        )

        def folding() -> str:
            widths, step = np.linspace(0, self.radial_width, 1001, retstep=True)
            folds = Ribbon(self.outer_diameter, self.inner_diameter, self.lobes, widths).folds()
            bad = np.append(widths[folds], ribbon.width)
            return self.message(
                named + " {width_mm:.4g} folds the ribbon's edge: with {lobes} between "
                "{inner_diameter} and {outer_diameter}, widths from {low_mm!n:.4g} to "
                "{high_mm:.4g} do. Choose one outside that range, or fewer lobes.",
                width_mm=ribbon.width,
                low_mm=bad.min() - step,
                high_mm=bad.max() + step,
            )

        require(~ribbon.folds(), folding)
