"""Stresses and gauges read from one equilibrium."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

import fem
from fem.arrays import SQUARE, Floats, Ints
from fem.elements import element
from springfem.core.fields import Snapshot
from springfem.core.messages import Message
from springfem.simulation.fibres import Fibres
from springfem.simulation.free_edges import FreeEdges
from springfem.springs.model_setup import ModelSetup, largest

_TIE = 2e-4  # of peaks this close, as at a wave's crest and trough, the lower one is named
_SAME_PEAK = 2e-3  # a probe so close to the peak gives it its name
_FEW_PAIRS = 100_000  # of nodes: measuring them all is quicker than importing a search tree
_TENSILE_CANDIDATES = (
    40  # the nodes of highest von Mises plus mean stress, a bound on the principal
)
_SHOWN_VARIABLES = ("martensite", "plastic_strain")
_SNAPSHOT_NODES = 700_000  # in all the snapshots of a load path: about 50 MB
_FEWEST_SNAPSHOTS = 41  # the default points, up and down: under a tenth of a large solve's memory


@dataclass(frozen=True)
class Readings:
    stress: dict[str, float]  # the probes, then `peak` (von Mises) and `peak_tensile`
    gauges: dict[str, float]
    where: str  # of the peak
    place: Floats  # (x, y, z)
    body_peaks: list[float]  # in the order of the model's bodies
    snapshot: Snapshot | None  # the whole field, unless the load path has no room for it


class Step(NamedTuple):
    """A state on the load path, with the stresses that depend on the states before it."""

    state: fem.State
    edge_stress: dict[str, float]


class StateReader:
    """Reads the states of one setup.

    `advance` takes each state in the order of the load path, through every reversal, and is cheap.
    `read` recovers the stress field, and takes the steps in any order or not at all.
    """

    def __init__(self, setup: ModelSetup, model: fem.Model) -> None:
        self._setup, self._model = setup, model
        self._zero: dict[str, float] = {}
        self._deferred: list[dict[str, Floats]] = []
        points = model.points
        self._points = points if points.shape[1] == 3 else np.insert(points, 1, 0.0, axis=1)
        self._preference = 1 - _TIE * points[:, -1] / np.ptp(points[:, -1])
        edges = setup.mesh.cells[0].data[:, element(points.shape[1]).edges].reshape(-1, 3)
        edges = edges[np.unique(edges[:, 2], return_index=True)[1]]
        self._halves = np.vstack([edges[:, [0, 2]], edges[:, [1, 2]]])
        self._body_nodes = [np.unique(body.cells) for body in model.bodies]
        self._singular = np.r_[_singular_nodes(setup), _dented_nodes(model)]
        self._cache: tuple[bytes, tuple[Ints, Ints, Floats]] | None = None
        self._fibres: Fibres | None = None
        self._free_edges = FreeEdges(setup, model)

    def restart(self) -> None:
        """Forget the history: the next state is on a new path from the unstrained part."""
        self._fibres, self._deferred = None, []

    def resume(self, earlier: "StateReader", state: fem.State) -> None:
        """Go on from the `state` that an earlier stage left. Travels and strains start anew."""
        while earlier._deferred:
            earlier._stretch(earlier._deferred.pop(0))
        material = self._model.bodies[0].material
        self._fibres = earlier._fibres and earlier._fibres.continued(material)
        gauges = self._setup.gauges.items()
        self._zero = {key: read(state) for key, read in gauges if key.endswith(("_mm", "_strain"))}

    def plastic_strain(self, state: fem.State) -> float:
        """The highest, clear of the supports."""
        return float(state.variables["plastic_strain"][self._samples(state)[0]].max())

    def advance(self, state: fem.State) -> Step:
        return Step(state, self._stretch(self._edge_strains(state)))

    def defer(self, state: fem.State) -> None:
        """In place of `advance`, for a stage that is read only if another one resumes it."""
        self._deferred.append(self._edge_strains(state))

    def _edge_strains(self, state: fem.State) -> dict[str, Floats]:
        probes = self._setup.probes.items()
        return {name: np.atleast_1d(each.read(state)) for name, each in probes if each.from_strain}

    def _stretch(self, edges: dict[str, Floats]) -> dict[str, float]:
        """The edges go through one set of fibres together, which is as cheap as one alone."""
        if not edges:
            return {}
        strains = np.concatenate(list(edges.values()))
        self._fibres = self._fibres or Fibres(self._model.bodies[0].material, len(strains))
        ends = np.cumsum([len(each) for each in edges.values()])[:-1]
        stresses = np.split(self._fibres.stretch(strains), ends)
        return {name: largest(each) for name, each in zip(edges, stresses, strict=True)}

    def read(self, step: Step) -> Readings:
        setup, state = self._setup, step.state
        self._free_edges.correct(state)
        inner, outer, fraction = self._samples(state)
        fraction = fraction[:, None]
        tensors = state.stress[inner] * (1 - fraction) + state.stress[outer] * fraction
        mises = fem.von_mises(tensors)
        best, peak = (mises * self._preference[inner]).argmax(), float(mises.max())
        place = (
            self._points[inner[best]] * (1 - fraction[best])
            + self._points[outer[best]] * fraction[best]
        )
        where = self._describe(inner[best], beside_support=bool(fraction[best]))
        stress = {
            name: step.edge_stress[name] if probe.from_strain else float(probe.read(state))
            for name, probe in setup.probes.items()
        }
        likely = np.argsort(2 * mises + tensors[:, :3].sum(axis=1))[-_TENSILE_CANDIDATES:]
        tensile = float(np.linalg.eigvalsh(tensors[likely][:, SQUARE]).max())
        for name, probe in setup.probes.items():
            if probe.place is not None:
                tensile = max(tensile, stress[name])
                if abs(stress[name]) > peak * (1 - _SAME_PEAK):
                    peak = max(peak, abs(stress[name]))
                    where, place = probe.where, np.array(probe.place)
        bodies = [peak]
        if len(self._body_nodes) > 1:
            bodies = [float(mises[np.isin(inner, nodes)].max()) for nodes in self._body_nodes]
        gauges = {
            name: float(read(state) - self._zero.get(name, 0.0))
            for name, read in setup.gauges.items()
        }
        if any("martensite" in body.material.variables for body in self._model.bodies):
            gauges["martensite"] = float(state.variables["martensite"].max())
        stress |= {"peak": peak, "peak_tensile": tensile}
        variables = _shown_variables(state)
        snapshot = Snapshot(state.load, state.displacement, state.stress, variables, peak, place)
        return Readings(stress, gauges, where, place, bodies, snapshot)

    def _samples(self, state: fem.State) -> tuple[Ints, Ints, Floats]:
        """Places clear of the supports, each a fraction of the way from one node to another.

        They are the clear nodes, and the points where an edge of the mesh becomes clear: without
        those, the peak would jump from level to level as nodes cross that border.
        """
        plates = zip(self._model.contacts, state.contacts, strict=True)
        pressed = [
            touch.nodes[touch.normal > 0] for kind, touch in plates if isinstance(kind, fem.Plate)
        ]
        loaded = np.concatenate([self._singular, *pressed])
        points, sliding = self._model.points, bool(self._setup.interfaces)
        if sliding or self._cache is None or self._cache[0] != loaded.tobytes():
            spare = np.ones(len(points))
            if len(loaded):
                points = points + sliding * state.displacement
                spare = _distances(points, points[loaded]) - self._setup.clearance
                spare -= min(0.0, spare.max())  # pressed from all sides: take the clearest
            clear = np.flatnonzero(spare >= 0)
            pairs = self._halves[(spare[self._halves] >= 0).sum(axis=1) == 1]
            pairs = np.where(spare[pairs[:, :1]] >= 0, pairs, pairs[:, ::-1])
            fraction = spare[pairs[:, 0]] / (spare[pairs[:, 0]] - spare[pairs[:, 1]])
            samples = (
                np.r_[clear, pairs[:, 0]],
                np.r_[clear, pairs[:, 1]],
                np.r_[0.0 * clear, fraction],
            )
            if pressed and self._free_edges:
                samples = self._resolved(samples, np.concatenate(pressed), spare)
            self._cache = loaded.tobytes(), samples
        return self._cache[1]

    def _resolved(
        self, samples: tuple[Ints, Ints, Floats], pressed: Ints, spare: Floats
    ) -> tuple[Ints, Ints, Floats]:
        """Without those just clear of a plate, but still in a cell that has its nodal force.

        There a wave spring's stress is up to 6 % over that of finer meshes.
        """
        cells = self._model.bodies[0].cells
        is_dented = np.zeros(len(spare), dtype=bool)
        is_dented[cells[np.isin(cells, pressed).any(axis=1)]] = True
        is_dented &= spare < self._setup.clearance
        inner, outer, fraction = samples
        kept = ~(is_dented[inner] | is_dented[outer])
        return (inner[kept], outer[kept], fraction[kept]) if kept.any() else samples

    def _describe(self, node: int, beside_support: bool) -> str:
        sets = self._setup.mesh.point_sets
        faces = {"top": "the upper face", "bottom": "the lower face"}
        face = next((words for name, words in faces.items() if node in sets.get(name, ())), "")
        for name, nodes in zip(self._setup.bodies, self._body_nodes, strict=False):
            if node in nodes:
                face = f"the {name.replace('_', ' ')}"
        wording = "{face}, {clearance_mm:.2g} from a support" if beside_support else "{face}"
        return Message(
            wording, face=face or "between the faces", clearance_mm=self._setup.clearance
        )


def _distances(points: Floats, targets: Floats) -> Floats:
    """From each point to the nearest target."""
    if len(points) * len(targets) <= _FEW_PAIRS:
        return np.sqrt(((points[:, None] - targets) ** 2).sum(axis=2).min(axis=1))
    from scipy.spatial import KDTree

    return KDTree(targets).query(points)[0]


def _singular_nodes(setup: ModelSetup) -> Ints:
    """Held lines, and the ends of the faces on which bodies meet."""
    sets, points = setup.mesh.point_sets, setup.mesh.points
    nodes = [sets[name] for name in setup.lines] if setup.lines and not setup.planes else []
    for face in (sets[name] for pair in setup.interfaces for name in pair):
        nodes.append(face[[points[face, 0].argmin(), points[face, 0].argmax()]])
    return np.concatenate([np.empty(0, dtype=np.int64), *nodes])


def _dented_nodes(model: fem.Model) -> Ints:
    """Where plates first touch a metal that yields. Their dents stay when the plates have gone."""
    nodes = [np.empty(0, dtype=np.int64)]
    heights = model.points[:, -1]
    for plate in model.contacts if isinstance(model.bodies[0].material, fem.VonMises) else ():
        if isinstance(plate, fem.Plate):
            face = np.asarray(plate.nodes)
            out = heights[face] * (1 if plate.side == "above" else -1)
            nodes.append(face[out > out.max() - 1e-6 * np.ptp(heights)])
    return np.concatenate(nodes)


def most_snapshots(nodes: int) -> int:
    """How many a load path keeps of a mesh of this size."""
    return max(_FEWEST_SNAPSHOTS, _SNAPSHOT_NODES // nodes)


def points_to_keep(deflections: Floats, nodes: int) -> set[int]:
    """All if there is room, else evenly spread, with the reversal and the end."""
    last = len(deflections) - 1
    step = max(1, math.ceil(last / (most_snapshots(nodes) - 1)))
    return {*range(0, last, step), int(deflections.argmax()), last}


def _shown_variables(state: fem.State) -> dict[str, Floats]:
    return {name: values for name, values in state.variables.items() if name in _SHOWN_VARIABLES}


def field_data(points: Floats, stress: Floats, variables: dict[str, Floats]) -> dict[str, Floats]:
    """The point data of fields.vtu, but for the displacement."""
    hoop = stress[:, 2]
    if points.shape[1] == 3:
        around = np.cross([0, 0, 1], points)
        hoop = np.einsum("ni,nij,nj->n", around, stress[:, SQUARE], around)
        hoop /= np.vecdot(around, around)
    data = {"von_mises_MPa": fem.von_mises(stress), "hoop_stress_MPa": hoop, "stress_MPa": stress}
    return data | variables


def state_data(points: Floats, state: fem.State) -> dict[str, Floats]:
    return field_data(points, state.stress, _shown_variables(state))
