"""A CalculiX deck of the model that `solve` solves: the same mesh, supports and points."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import fem
from springfem.core.errors import InputError, bad_input
from springfem.core.files import write_text
from springfem.exports.calculix_contact import Contacts
from springfem.exports.calculix_text import cards, node_cards, node_set, number
from springfem.exports.job import ExportJob
from springfem.simulation.load_path import LoadPath
from springfem.simulation.refinement import refuse_too_large
from springfem.simulation.stages import Stages

_LARGEST_STEP = 0.1  # of the travel
# Gaps open one by one at first touch, however small the increment, which CalculiX would take for
# divergence. Far more iterations than these let it converge on cells turned inside out.
_PATIENCE = "*CONTROLS, PARAMETERS=TIME INCREMENTATION\n12, 16, 20, 30, 10, 4, , 10"
_SECTION_SHARE = 180  # CalculiX gives the reactions of 2 degrees of an axisymmetric model


def write_deck(job: ExportJob) -> list[str]:
    case = job.case
    family, load = case.family, case.family.load
    if any(material.model == "superelastic" for material in family.materials.values()):
        raise InputError(
            'CalculiX has no material for model = "superelastic", so no deck can be written. '
            "Export the mesh (.msh or .vtu) for another solver."
        )
    family.model_setup(0)  # a progressive stack has none, and says so before a solve
    level, deflection = case.mesh.level, load.deflection
    notes: list[str] = []
    if level is None or deflection is None or case.preset:
        result, notes = job.solve()
        assert result.fem is not None
        level, deflection = result.fem.level, result.answers.top
    refuse_too_large(family, level)
    path = Stages(family, job.progress).path(family, level)
    setup = path.setup
    if path.preset and path.preset.failure:
        wording = "No deck can be written. The presetting stopped: {why_text}."
        raise bad_input(wording, why_text=path.preset.failure)
    scale = (setup.sectors or _SECTION_SHARE) * family.parallel / setup.springs
    axis = "y" if setup.sectors == 0 else "z"

    def how_to_run(name: str) -> list[str]:
        return [
            f"Written by springfem, in mm, N and MPa. Run {name}.inp with: ccx -i {name}",
            f"The force is the total {axis} force of the set BASE in {name}.dat, times {scale:g}.",
        ]

    command, force = how_to_run("NAME")
    time = "the time, less 2," if path.preset else "the time"
    head = [
        f"** {command}",
        f"** {family.title}, mesh level {level}.",
        f"** {force}",
        f"** axis={axis} scale={scale:g}",
        f"** The deflection is {deflection:.12g} times {time} up to 1, and goes back by time 2.",
    ]
    deck = _Deck(path, deflection / family.series)
    if path.preset:
        head.append("** The mesh is the formed spring. Two steps preset and release it first.")
        notes.append(
            "The deck is of the formed spring, and presets it before the stroke. It releases it to "
            "the set that springfem found, and has one modulus: that at load.temperature."
        )
    steps = [*deck.presetting(), *deck.steps(load.points, load.unload)]
    write_text(job.path, "\n".join([*head, *deck.definitions(load.points), *steps]) + "\n")
    return how_to_run(job.path.stem) + notes


def _plastic(material: fem.VonMises) -> Iterator[str]:
    """Rows of stress and plastic strain. CalculiX holds the stress level beyond the last."""
    rows = [(0.0, material.yield_strength), *material.hardening_table]
    rows.append((rows[-1][0] + 1, rows[-1][1] + material.hardening_modulus))
    yield f"*PLASTIC, HARDENING={'KINEMATIC' if material.kinematic_fraction else 'ISOTROPIC'}"
    yield from (f"{number(stress)}, {number(strain)}" for strain, stress in rows)


class _Deck:
    def __init__(self, path: LoadPath, travel: float) -> None:
        model = replace(path.preset.model, bodies=path.model.bodies) if path.preset else path.model
        self._path, self._model, self._travel = path, model, travel
        self._axis = model.points.shape[1]  # CalculiX's number of the axial direction
        self._contacts = Contacts(model)
        axial = [(hold.nodes, hold.rate) for hold in model.holds if hold.direction[-1]]
        axial += self._contacts.plates
        self._base = np.concatenate([nodes for nodes, rate in axial if not rate])
        self._driven = np.concatenate([nodes for nodes, rate in axial if rate])
        # The lines of the stroke, where they are not those of the presetting.
        lines = [hold for hold in path.model.holds if hold.direction[-1]]
        self._lines = lines if path.preset and path.setup.lines != path.preset.setup.lines else []

    def definitions(self, points: int) -> Iterator[str]:
        model = self._model
        yield "*NODE, NSET=SPRING"
        yield from node_cards(model.points, 0)
        first = 1
        for index, body in enumerate(model.bodies, 1):
            assert isinstance(body.material, fem.Elastic | fem.VonMises)
            yield f"*ELEMENT, TYPE={'C3D20R' if self._axis == 3 else 'CAX8R'}, ELSET=BODY{index}"
            for tag, cell in enumerate(body.cells + 1, first):
                yield from cards([tag, *cell], continued=True)
            first += len(body.cells)
            yield f"*MATERIAL, NAME=MATERIAL{index}\n*ELASTIC"
            yield f"{number(body.material.youngs_modulus)}, {number(body.material.poisson_ratio)}"
            if isinstance(body.material, fem.VonMises):
                yield from _plastic(body.material)
            yield f"*SOLID SECTION, ELSET=BODY{index}, MATERIAL=MATERIAL{index}"
        yield from self._contacts.lines
        yield from node_set("BASE", np.asarray(self._lines[0].nodes) if self._lines else self._base)
        held = "PRESET_BASE" if self._lines else "BASE"
        yield from node_set(held, self._base) if self._lines else ()
        yield from node_set("DRIVEN", self._driven)
        yield from self._mirrors()
        yield f"*BOUNDARY\n{held}, {self._axis}, {self._axis}"
        # CalculiX refuses to generate a single point.
        times = f", GENERATE\n{number(1 / points)}, 1, {number(1 / points)}"
        yield "*TIME POINTS, NAME=POINTS" + (times if points > 1 else "\n1")

    def _mirrors(self, renewed: bool = False) -> Iterator[str]:
        """Nodes that stay on a plane through the axis. Equations need no renewing."""
        for hold in (hold for hold in self._model.holds if not hold.direction[-1]):
            x, y = hold.direction[:2]
            terms = sorted([(1, x), (2, y)], key=lambda term: -abs(term[1]))
            if abs(terms[1][1]) < 1e-12:
                if not renewed:
                    yield "*BOUNDARY"
                yield from (f"{node + 1}, {terms[0][0]}, {terms[0][0]}" for node in hold.nodes)
            elif not renewed:
                yield "*EQUATION"
                for node in hold.nodes + 1:
                    yield "2\n" + ", ".join(f"{node}, {way}, {number(part)}" for way, part in terms)

    def presetting(self) -> Iterator[str]:
        pressed = self._path.preset
        if pressed is None:
            return
        assert pressed.deepest is not None
        for load in pressed.deepest.load, pressed.own_set:
            yield "*STEP, NLGEOM, INC=10000\n*STATIC\n0.002, 1, 1e-7, 0.05"
            if self._contacts.has_gaps:
                yield _PATIENCE
            yield f"*BOUNDARY\nDRIVEN, {self._axis}, {self._axis}, {number(-load)}\n*END STEP"

    def _moved_by(self, travel: float) -> Iterator[str]:
        """The supports, at this travel of the finished spring."""
        axis, start = self._axis, self._path.start
        if not (self._lines and start):
            yield f"*BOUNDARY\nDRIVEN, {axis}, {axis}, {number(-self._path.earlier_set - travel)}"
            return
        yield "*BOUNDARY, OP=NEW"
        yield from self._mirrors(renewed=True)
        for hold in self._lines:
            for node in hold.nodes:
                moved = start.displacement[node, -1] + hold.rate * travel
                yield f"{node + 1}, {axis}, {axis}, {number(moved)}"

    def steps(self, points: int, unload: bool) -> Iterator[str]:
        """Time runs from 0 to 1 while loading, and on to 2 while unloading."""
        # After a retry in surface contact CalculiX 2.20 can crash on its time points.
        parts = points if self._contacts.has_surfaces else 1
        when = ", FREQUENCY=10000" if self._contacts.has_surfaces else ", TIME POINTS=POINTS"
        # A little over a point, or round-off leaves an increment of zero behind it.
        largest = 1.01 * min(1 / points, _LARGEST_STEP)
        for index in range(2 * parts if unload else parts):
            gentle = self._contacts.gentle_starts.get(index / parts, 1.0)
            first, goal = min(gentle * largest, 1 / parts), 1 - abs(1 - (index + 1) / parts)
            yield "*STEP, NLGEOM, INC=10000\n*STATIC"
            yield ", ".join(map(number, (first, 1 / parts, 1e-7, largest)))
            if self._contacts.has_gaps:
                yield _PATIENCE
            yield from self._moved_by(goal * self._travel)
            yield f"*NODE PRINT, NSET=BASE, TOTALS=ONLY{when}\nRF"
            yield f"*NODE FILE{when}\nU\n*EL FILE{when}\nS\n*END STEP"
