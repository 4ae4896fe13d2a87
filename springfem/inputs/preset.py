"""The [preset] table."""

from typing import Annotated, ClassVar, Literal

from springfem.core.data import Keys
from springfem.core.errors import InputError
from springfem.inputs.materials import Material
from springfem.inputs.schema import WORD, CaseTable, Force, Length

_ENDS = ("to", "deflection", "force")


class Preset(CaseTable):
    """The maker's one stroke past yield, of the whole spring or stack as it was formed."""

    table_name = "preset"
    hints: ClassVar[dict[str, str]] = {"height": "Give preset.deflection, from the formed shape."}

    to: Annotated[Literal["flat", "solid", "block"], WORD] | None = None  # all mean the same
    deflection: Length | None = None
    force: Force | None = None
    dimensions: Annotated[Literal["finished", "formed"], WORD] = "finished"

    @classmethod
    def complete(cls, keys: Keys) -> Keys:
        return keys if keys.keys() & set(_ENDS) else keys | {"to": "flat"}

    def check_rules(self) -> None:
        given = [f"preset.{key}" for key in _ENDS if getattr(self, key) is not None]
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} each say how far to preset. Keep one.")

    def check_beside(self, material: Material) -> None:
        title = material.table_name
        if material.model == "superelastic":
            raise InputError(
                f"[preset] needs a metal that yields, but [{title}] is superelastic, and NiTi "
                "springs back from any strain that is modelled here. Remove [preset]."
            )
        if material.yield_strength is None:
            raise InputError(
                f"{title}.yield_strength is missing. [preset] needs it, or {title}.stress_strain."
            )
