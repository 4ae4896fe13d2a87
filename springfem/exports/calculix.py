"""A CalculiX deck of the model that `solve` solves: the same mesh, supports and points."""

from collections.abc import Iterable, Iterator

import numpy as np

import fem
from springfem.core.errors import InputError
from springfem.core.files import write_text
from springfem.exports.calculix_contact import Contacts
from springfem.exports.calculix_text import cards, node_cards, node_set, number
from springfem.exports.job import ExportJob
from springfem.simulation.model import make_model, make_setup
from springfem.simulation.refinement import refuse_too_large

_LARGEST_STEP = 0.1  # of the travel
# Gaps open one by one at first touch, however small the increment, which CalculiX would take for
# divergence. Far more iterations than these let it converge on cells turned inside out.
_PATIENCE = "*CONTROLS, PARAMETERS=TIME INCREMENTATION\n12, 16, 20, 30, 10, 4, , 10"
_SECTION_SHARE = 180  # CalculiX gives the reactions of 2 degrees of an axisymmetric model


def write_deck(job: ExportJob) -> list[str]:
    case = job.case
    family, load = case.family, case.family.load
    if any(material.model != "elastic" for material in family.materials):
        raise InputError(
            'CalculiX has no material for model = "superelastic", so no deck can be written. '
            "Export the mesh (.msh or .vtu) for another solver."
        )
    family.model_setup(0)  # a progressive stack has none, and says so before a solve
    level, deflection = case.mesh.level, load.deflection
    notes: list[str] = []
    if level is None or deflection is None:
        result, notes = job.solve()
        assert result.fem is not None
        level, deflection = result.fem.level, result.formula.deflection.max()
    refuse_too_large(family, level)
    setup = make_setup(family, level)
    model = make_model(family, setup)
    scale = (setup.sectors or _SECTION_SHARE) * family.parallel / setup.springs
    axis = "y" if setup.sectors == 0 else "z"
    head = [
        "** Written by springfem, in mm, N and MPa. Run NAME.inp with: ccx -i NAME",
        f"** {family.title}, mesh level {level}.",
        f"** The force is the total {axis} force of the set BASE in NAME.dat, times {scale:g}.",
        f"** The deflection is {deflection:.12g} times the time up to 1, and goes back by time 2.",
    ]
    deck = _Deck(model, deflection / family.series)
    steps = deck.steps(load.points, load.unload)
    write_text(job.path, "\n".join([*head, *deck.definitions(load.points), *steps]) + "\n")
    return [line.removeprefix("** ") for line in head if "NAME" in line] + notes


class _Deck:
    def __init__(self, model: fem.Model, travel: float) -> None:
        self._model, self._travel = model, travel
        self._axis = model.points.shape[1]  # CalculiX's number of the axial direction
        self._contacts = Contacts(model)
        axial = [(hold.nodes, hold.rate) for hold in model.holds if hold.direction[-1]]
        axial += self._contacts.plates
        self._base = np.concatenate([nodes for nodes, rate in axial if not rate])
        self._driven = np.concatenate([nodes for nodes, rate in axial if rate])

    def definitions(self, points: int) -> Iterator[str]:
        model = self._model
        yield "*NODE, NSET=SPRING"
        yield from node_cards(model.points, 0)
        first = 1
        for index, body in enumerate(model.bodies, 1):
            assert isinstance(body.material, fem.Elastic)
            yield f"*ELEMENT, TYPE={'C3D20R' if self._axis == 3 else 'CAX8R'}, ELSET=BODY{index}"
            for tag, cell in enumerate(body.cells + 1, first):
                yield from cards([tag, *cell], continued=True)
            first += len(body.cells)
            yield f"*MATERIAL, NAME=MATERIAL{index}\n*ELASTIC"
            yield f"{number(body.material.youngs_modulus)}, {number(body.material.poisson_ratio)}"
            yield f"*SOLID SECTION, ELSET=BODY{index}, MATERIAL=MATERIAL{index}"
        yield from self._contacts.lines
        yield from node_set("BASE", self._base)
        yield from node_set("DRIVEN", self._driven)
        yield from self._mirrors(hold for hold in model.holds if not hold.direction[-1])
        yield f"*BOUNDARY\nBASE, {self._axis}, {self._axis}"
        yield f"*TIME POINTS, NAME=POINTS, GENERATE\n{number(1 / points)}, 1, {number(1 / points)}"

    def _mirrors(self, holds: Iterable[fem.Hold]) -> Iterator[str]:
        """Nodes that stay on a plane through the axis."""
        for hold in holds:
            x, y = hold.direction[:2]
            terms = sorted([(1, x), (2, y)], key=lambda term: -abs(term[1]))
            if abs(terms[1][1]) < 1e-12:
                yield "*BOUNDARY"
                yield from (f"{node + 1}, {terms[0][0]}, {terms[0][0]}" for node in hold.nodes)
                continue
            yield "*EQUATION"
            for node in hold.nodes + 1:
                yield "2\n" + ", ".join(f"{node}, {way}, {number(share)}" for way, share in terms)

    def steps(self, points: int, unload: bool) -> Iterator[str]:
        """Time runs from 0 to 1 while loading, and on to 2 while unloading."""
        # After a retry in surface contact CalculiX 2.20 can crash on its time points.
        parts = points if self._contacts.has_surfaces else 1
        when = ", FREQUENCY=10000" if self._contacts.has_surfaces else ", TIME POINTS=POINTS"
        # A little over a point, or round-off leaves an increment of zero behind it.
        largest = 1.01 * min(1 / points, _LARGEST_STEP)
        for index in range(parts * (1 + unload)):
            gentle = self._contacts.gentle_starts.get(index / parts, 1.0)
            first, goal = min(gentle * largest, 1 / parts), 1 - abs(1 - (index + 1) / parts)
            yield "*STEP, NLGEOM, INC=10000\n*STATIC"
            yield ", ".join(map(number, (first, 1 / parts, 1e-7, largest)))
            yield from [_PATIENCE] * self._contacts.has_gaps
            yield f"*BOUNDARY\nDRIVEN, {self._axis}, {self._axis}, {number(-goal * self._travel)}"
            yield f"*NODE PRINT, NSET=BASE, TOTALS=ONLY{when}\nRF"
            yield f"*NODE FILE{when}\nU\n*EL FILE{when}\nS\n*END STEP"
