"""The force that a spring delivers in its assembly, on loading or on the return from its load."""

from dataclasses import replace

import numpy as np

from springfem.core.curves import Curve, FemCurve, Floats
from springfem.springs.family import Family
from springfem.springs.formula import formula_force
from springfem.springs.response import Response, read_at


def catalogue_travel(family: Family) -> float | None:
    """The deflection up to which a standard size is sold by its formula's force."""
    standard = family.handbook.standard if family.handbook else None
    if standard is None or standard.preset_to is None or not standard.is_plain:
        return None
    return None if family.inputs.is_plastic else float(standard.preset_to)


def delivered_force(response: Response, at: Floats, unloading: bool = False) -> Floats:
    """What the supports feel. A standard size has its catalogue's force, as the maker ships it.

    Past the catalogue's travel that goes on in proportion to finite elements, which know of the
    plates. A curve that has no return stroke is taken to retrace itself.
    """
    family, fem = response.family, response.fem
    if fem is None:
        return formula_force(family, at, unloading)
    force, rated = solved_force(family, fem, at, unloading), catalogue_travel(family)
    if rated is None:
        return force
    listed = np.minimum(at, rated)
    solved = solved_force(family, fem, listed, unloading)
    rise = np.divide(force, solved, out=np.ones_like(force), where=at > rated)
    return formula_force(family, listed, unloading) * rise


def window_force(response: Response, at: Floats, unloading: bool, least: bool) -> Floats:
    """Against a `least` force or a greatest. Plates that crush a spring never count for it."""
    force, fem = delivered_force(response, at, unloading), response.fem
    if not (least and fem):
        return force
    edge_loaded = replace(response, fem=replace(fem, force=fem.spring_force))
    return np.minimum(force, delivered_force(edge_loaded, at, unloading))


def solved_force(family: Family, fem: FemCurve, at: Floats, unloading: bool) -> Floats:
    """That of the plates, also where they crush the spring.

    After the reversal, friction sticks over a travel that is too short for the curve's points. So
    the return stroke is taken as sliding from its start, as the formula takes it.
    """
    if not unloading or len(fem.force) < 2 * fem.reversal + 1:
        return read_at(fem, fem.force, at)
    back = fem.force[fem.reversal :][::-1].copy()
    if family.load.friction and (loaded := fem.force[fem.reversal - 1]) > 0:
        back[-1] *= back[-2] / loaded
    return read_at(fem, back, at)


def branch_force(family: Family, curve: Curve, at: Floats, unloading: bool = False) -> Floats:
    """The spring's own, by this curve's method. `family` is loaded to where the curve turns."""
    if isinstance(curve, FemCurve):
        return solved_force(family, replace(curve, force=curve.spring_force), at, unloading)
    return formula_force(family, at, unloading)
