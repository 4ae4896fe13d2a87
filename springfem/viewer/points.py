"""The point of a curve that a user asks for, or why it has no field."""

import math
from numbers import Integral

from springfem.core.curves import FemCurve
from springfem.core.errors import InputError, shown
from springfem.core.fields import Fields, Snapshot


def require_fields(fem: FemCurve | None) -> tuple[FemCurve, Fields]:
    if fem is None:
        raise InputError(
            "This result is the formula's, which has no fields. Use springfem.solve(result.case)."
        )
    if fem.fields is None:
        raise InputError(
            "A stored result has no fields. Solve it again with springfem.solve(result.case), or "
            "open the fields.vtu beside it, which has those at the largest deflection."
        )
    return fem, fem.fields


def point_index(point: object, count: int, name: str = "point") -> int:
    """Counted from the start of a curve with `count` points. `name` is the user's word for it."""
    if isinstance(point, bool) or not isinstance(point, Integral):
        raise InputError(
            f"{name} {shown(point)} is not a whole number. It is an index of fem.deflection: give "
            f"one from 0 to {count - 1}, or -1 for the last."
        )
    if not -count <= int(point) < count:
        raise InputError(
            f"{name} {point} is not on the curve, whose points are 0 to {count - 1}, or from its "
            f"end -1 to {-count}. Give one of those."
        )
    return int(point) % count


def fields_at(curve: FemCurve | None, point: object) -> tuple[Fields, Snapshot]:
    fem, fields = require_fields(curve)
    return fields, fields.history.at(point_index(point, len(fem.deflection)))


def points_to_show(fem: FemCurve | None, first: int | None, most: int) -> tuple[list[int], int]:
    """Up to about `most` points that are at hand, and among them `first`, or else the reversal."""
    fem, fields = require_fields(fem)
    first = fem.reversal if first is None else point_index(first, len(fem.deflection), "--point")
    at_hand = list(fields.history.at_hand)
    if most == 1:
        return [first], first
    spread = at_hand[:: math.ceil(len(at_hand) / most)]
    return sorted({*spread, at_hand[-1], fem.reversal, first}), first
