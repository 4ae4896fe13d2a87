"""The rules that the dimensions of several conical springs have in common."""

import numpy as np

from springfem.inputs.spring import RoundSpring


def require_overall_height(
    spring: RoundSpring, valid: bool, height: float, thickness: float
) -> None:
    """A free height that is too low was likely meant as the cone height."""
    spring.require(
        valid,
        "{free_height} is not more than {thickness}. It is the overall height: "
        "if <{cone_mm!b:g} mm|{cone_mm:g}> is the cone height, give {overall_mm!b:g}.",
        cone_mm=height,
        overall_mm=height + thickness,
    )


def require_shallow(spring: RoundSpring, height: float, width: float) -> None:
    spring.require(
        height < 0.9 * width,
        "{free_height} is too high for a disc only {width_mm:g} wide. "
        "Keep it under {most_mm:.4g}, or widen the ring.",
        width_mm=width,
        most_mm=0.9 * width,
    )


def require_sheet(spring: RoundSpring, thickness: float, width: float) -> None:
    most = np.minimum(width, spring.inner_diameter) / 2
    spring.require(
        thickness <= most,
        "{thickness} is too much for a sheet between {inner_diameter} and {outer_diameter}. "
        "Keep it under {most_mm:.4g}, and check its unit.",
        most_mm=most,
    )
