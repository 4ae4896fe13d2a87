"""All that a picture shows, as plain data for the process that draws it."""

from dataclasses import dataclass
from typing import NamedTuple

from meshes.whole import Whole
from springfem.core.curves import Floats


class ColourScale(NamedTuple):
    """The colours of one field: equal bands, the same over the whole stroke."""

    name: str
    unit: str
    low: float
    high: float
    bands: int

    @property
    def title(self) -> str:
        return f"{self.name} ({self.unit})"


class Frame(NamedTuple):
    """One point of the stroke. The arrays are at the nodes of the sector or section."""

    point: int
    caption: str
    support_travel: float  # on the meshed part, in mm
    travel: float  # of that part, which stays behind if it has taken a set or sticks
    displacement: Floats
    values: dict[str, Floats]  # by field, in the unit of its scale
    peak_node: int | None  # None where there is no stress to speak of
    peak_label: str


class Curve2D(NamedTuple):
    """The force against the deflection, in the reader's units."""

    x: Floats
    y: Floats
    title: str


@dataclass(frozen=True)
class Scene:
    title: str  # the user's text
    notes: list[str]
    whole: Whole
    solved_cells: int  # the first bricks of the whole: the sector, or a slice of the section
    is_section: bool
    stacked: int  # as in `Mounting`
    lines: tuple[str, str] | None  # the point sets that are held and pushed; else there are plates
    scales: dict[str, ColourScale]
    field: str  # the one to show first
    frames: list[Frame]
    first: int  # the frame to show first
    curve: Curve2D

    def moved(self, frame: Frame) -> Floats:
        """The whole's points in that frame."""
        return self.whole.points + self.whole.displacement(frame.displacement, frame.travel)
