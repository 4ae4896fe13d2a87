"""The [spring] table of a CloverDome."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from analytic import clover as brochure
from meshes.clover_shape import Ribbon
from springfem.core.errors import require
from springfem.inputs.schema import Count, Length
from springfem.inputs.spring import Spring
from springfem.springs.drawn import FileName

DEFAULT_WIDTH = 0.45  # of b; calibrated on the brochure's four parts, see docs/clover.md


class Clover(Spring):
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
    def rise(self) -> Any:
        if self.cone_height is not None:
            return self.cone_height
        diameters = self.outer_diameter, self.inner_diameter
        return brochure.cone_height(*diameters, brochure.cone_angle(*diameters, self.thickness))

    @property
    def ribbon(self) -> Ribbon:
        width = (
            DEFAULT_WIDTH * self.radial_width if self.ribbon_width is None else self.ribbon_width
        )
        return Ribbon(self.outer_diameter, self.inner_diameter, self.lobes, width)

    def with_defaults(self) -> dict[str, Any]:
        filled = super().with_defaults() | {"cone_height": float(self.rise)}
        if self.outline is None:
            return filled | {"ribbon_width": self.ribbon.width}
        return {key: value for key, value in filled.items() if key not in ("lobes", "ribbon_width")}

    def check_rules(self) -> None:
        super().check_rules()
        most = np.minimum(self.radial_width, self.inner_diameter) / 2
        require(
            self.thickness <= most,
            lambda: (
                f"spring.thickness {self.thickness:g} mm is too much for a sheet between "
                f"spring.inner_diameter {self.inner_diameter:g} mm and spring.outer_diameter "
                f"{self.outer_diameter:g} mm. Keep it under {most:.4g} mm, and check its unit."
            ),
        )
        require(
            self.rise <= 0.7 * self.radial_width,
            lambda: (
                f"spring.cone_height {self.rise:g} mm is too high for a ring only "
                f"{self.radial_width:g} mm wide. Keep it under {0.7 * self.radial_width:.4g} mm."
            ),
        )
        if self.outline is None:
            self._check_ribbon(self.ribbon)

    def _check_ribbon(self, ribbon: Ribbon) -> None:
        named = "spring.ribbon_width" + " (the default)" * (self.ribbon_width is None)
        require(
            (ribbon.width <= self.radial_width * (1 + 1e-9)) & (ribbon.width >= self.thickness),
            lambda: (
                f"{named} {ribbon.width:g} mm is not between spring.thickness {self.thickness:g} "
                f"mm and the {self.radial_width:g} mm from spring.inner_diameter to "
                "spring.outer_diameter. Give a width in that range."
            ),
        )

        def folding() -> str:
            widths, step = np.linspace(0, self.radial_width, 1001, retstep=True)
            folds = Ribbon(self.outer_diameter, self.inner_diameter, self.lobes, widths).folds()
            bad = np.append(widths[folds], ribbon.width)
            return (
                f"{named} {ribbon.width:.4g} mm folds the ribbon's edge: with spring.lobes "
                f"{self.lobes} between spring.inner_diameter {self.inner_diameter:g} mm and "
                f"spring.outer_diameter {self.outer_diameter:g} mm, widths from "
                f"{bad.min() - step:.4g} to {bad.max() + step:.4g} mm do. Choose one outside that "
                "range, or fewer lobes."
            )

        require(~ribbon.folds(), folding)
