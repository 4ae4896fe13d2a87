"""The mesh error, from the same load path on several meshes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from springfem.core.curves import Floats
from springfem.simulation.load_path import LoadPath
from springfem.simulation.stages import Stages

_SLOWEST = 2 / 3  # the rate of first order, for cells that shrink by 1.5
_STRIDE = 2  # times the usual steps, where a mesh has shown the stroke to be smooth
_FLOOR = 1e-4  # no estimate is smaller: the iterations and the plates' penalty leave about this
_LUCKY = 1 / 4  # a change counts as at least this fraction of the one before
_RIPPLE_GROWTH = 2  # a change back that is over so many times the one before is no ripple
# Calibrated: the most that two layers cost thick waves, against meshes graded to the contact. On a
# coarse mesh a third layer changes far more, but only because single nodes sink in further.
_MOST_ON_PLATES = 0.002


class MeshErrors(NamedTuple):
    """As fractions of the peak force, of the peak stress, and (for the set) of the travel."""

    force: float = 0.0
    stress: float = 0.0
    set: float = 0.0


# Assumed: changes under these come and go with the nodes in contact and the place of the peak, so
# their growth shows no trend. The first is a tenth of the default mesh.tolerance.
SCATTER = MeshErrors(force=5e-4, stress=0.02, set=5e-4)
_ROLLING_SCATTER = 1e-3  # of the force, where a sheet's contact hops from node to node
_PLASTIC_SCATTER = 0.06  # of the stress: its peak lies on the kink where the plastic zone ends


def mesh_errors(paths: list[LoadPath], of_layers: MeshErrors) -> MeshErrors:
    """Of the last of these levels. Infinite where they are not converging."""
    stress = mesh_stress_error(paths, of_layers)
    return MeshErrors(mesh_force_error(paths, of_layers), stress, mesh_set_error(paths, of_layers))


def mesh_stress_error(paths: list[LoadPath], of_layers: MeshErrors) -> float:
    scatter = _PLASTIC_SCATTER if paths[-1].family.inputs.is_plastic else SCATTER.stress
    return _error(paths, _peaks, of_layers.stress, scatter)


def mesh_set_error(paths: list[LoadPath], of_layers: MeshErrors) -> float:
    if not paths[-1].family.inputs.is_plastic:
        return 0.0
    return _error(paths, _sets, of_layers.set, SCATTER.set)


def mesh_force_error(paths: list[LoadPath], of_layers: MeshErrors) -> float:
    """This alone recovers no stresses, which a mesh that is not the last can do without."""
    hops = paths[-1].setup.sectors and paths[-1].rolls
    return _error(paths, _forces, of_layers.force, _ROLLING_SCATTER if hops else SCATTER.force)


def _error(
    paths: list[LoadPath],
    read: Callable[[list[LoadPath]], Floats],
    of_layers: float,
    scatter: float,
) -> float:
    """Once the levels differ in layers, their own changes show those."""
    unseen = of_layers if paths[-3:][0].layers == paths[-1].layers else 0.0
    if paths[-2].layers != paths[-1].layers:
        scatter += of_layers  # the step that a new layer makes was foreseen
    return float(np.hypot(remaining_error(read(paths[-4:]), scatter), unseen))


def layer_errors(coarse: LoadPath, stages: Stages) -> MeshErrors:
    """What a sheet's layers leave, from a coarse mesh with half as many again."""
    if not coarse.setup.sectors:
        return MeshErrors()
    layers = coarse.layers * 3 // 2
    thicker = stages.path(coarse.family, coarse.level, layers)
    if coarse.family.inputs.is_plastic or coarse.failure:
        pair = [coarse, thicker.follow(coarse.deflections)]
        force, stress, lost = (remaining_error(read(pair)) for read in (_forces, _peaks, _sets))
    else:
        force, stress, lost = *_at_few_points(coarse, thicker), 0.0
    capped = not coarse.setup.lines and not coarse.family.inputs.is_plastic
    return MeshErrors(min(force, _MOST_ON_PLATES) if capped else force, stress, lost)


def _at_few_points(coarse: LoadPath, thicker: LoadPath) -> tuple[float, float]:
    """The layers act evenly on an elastic stroke, so its peaks and its end show their errors."""
    sound = np.flatnonzero(~coarse.is_crushed)
    loading = sound[sound <= coarse.deflections.argmax()]
    peak = max(loading, key=lambda index: coarse.reading(index).stress["peak"])
    points = np.unique([0, peak, coarse.force[loading].argmax(), loading[-1]])
    if coarse.family.load.friction:  # whose answer depends on the steps
        points = loading
    thicker.follow(coarse.deflections[points], stride=1 if coarse.family.load.friction else _STRIDE)
    if thicker.failure:
        points = np.arange(len(thicker.follow(coarse.deflections).points))
    at = min(int(np.searchsorted(points, peak)), len(points) - 1)
    peaks = [[coarse.reading(points[at]).stress["peak"]], [thicker.reading(at).stress["peak"]]]
    forces = [coarse.force[points], thicker.force]
    return remaining_error(np.array(forces)), remaining_error(np.array(peaks))


def changes(coarse: LoadPath, fine: LoadPath) -> MeshErrors:
    return MeshErrors(*(_change(read([coarse, fine])) for read in (_forces, _peaks, _sets)))


def remaining_error(values: Floats, scatter: float = SCATTER.force) -> float:
    """What further refinement would still change, from the last levels' values (levels, points).

    One change is tripled, as in Roache's grid convergence index. Two give a rate, and so the sum
    of a geometric series, with a margin. A change far below the one before may be luck. Changes
    that ripple to and fro bound the error. Changes that grow past `scatter` bound nothing, and
    the error is infinite.
    """
    last = _change(values[-2:])
    if len(values) == 2:
        return max(3 * last, _FLOOR)
    before, both = _change(values[-3:-1]), _change(values[[-3, -1]])
    wanders = last > before / 2 and both < 1.25 * max(before, last)
    ripples = wanders and _turns_back(values[-3:])
    trend = max(before, _LUCKY * _change(values[-4:-2])) if len(values) > 3 else before
    if last > max(trend * (_RIPPLE_GROWTH if ripples else 1), scatter):
        return np.inf
    least = max(1.5 * max(before, last) if wanders else 0.0, _FLOOR)
    if ripples:
        return least
    last = max(last, _LUCKY * before)
    rate = min(last / before, _SLOWEST) if before else _SLOWEST
    return max(last * max(1.0, 1.25 * rate / (1 - rate)), least)


def _turns_back(three: Floats) -> bool:
    """Whether the last change, where it is largest, is against the one before."""
    before, last = np.diff(three, axis=0)
    at = np.abs(last).argmax()
    return bool(before[at] * last[at] < 0)


def _change(pair: Floats) -> float:
    """The largest, as a fraction of the second's peak."""
    return float(np.abs(pair[1] - pair[0]).max() / (np.abs(pair[1]).max() or 1.0))


def _forces(paths: list[LoadPath]) -> Floats:
    common = min(len(path.points) for path in paths)
    crushed = paths[-1].is_crushed[:common]
    return np.array([path.force[:common][~crushed] for path in paths])


def _sets(paths: list[LoadPath]) -> Floats:
    """Beside the last one's travel, of which its changes are then fractions."""
    return np.array([[path.total_set, paths[-1].travel] for path in paths])


def _peaks(paths: list[LoadPath]) -> Floats:
    """Each one's peak stress, at the point where the last one's is highest."""
    common = min(len(path.points) for path in paths)
    at = max(range(common), key=lambda index: paths[-1].reading(index).stress["peak"])
    return np.array([[path.reading(at).stress["peak"]] for path in paths])
