"""Solving on ever finer meshes until the estimated error is within the tolerance."""

from dataclasses import dataclass

import numpy as np

import fem
from springfem.core.errors import InputError
from springfem.core.findings import (
    Finding,
    shortfall,
    warning,
)
from springfem.core.messages import Message
from springfem.simulation.estimate import (
    SCATTER,
    MeshErrors,
    changes,
    layer_errors,
    mesh_errors,
    mesh_force_error,
    mesh_set_error,
    mesh_stress_error,
)
from springfem.simulation.load_path import LoadPath
from springfem.simulation.model import REVOLVED_SECTORS, layers_at
from springfem.simulation.stages import Stages, require_room
from springfem.springs.family import Family
from springfem.springs.formula import Unreachable, stroke_deflections

MOST_UNKNOWNS = 600_000  # about 8 GB
_MOST_IN_CONTACT = 80_000  # with contact between bodies, which is far slower
_MOST_REFINED = 150_000  # refinement stops by itself before a mesh this large
_MOST_RUBBING = 3e7  # and before this many unknowns times nodes that rub: some minutes
_FINEST_LEVEL = 10
_FINEST_PLASTIC, _MOST_PLASTIC = 7, 60_000  # a mesh that yields takes ten times as long
_ROUGH_SET = 4  # times mesh.tolerance, of the travel: a larger error of the set gets a warning
_STRESS_GOAL = 0.02  # for the estimate of a sheet's peak stress
_REACH = 3  # times that: a larger estimate does not come down to it in a level or two
_LAYERS_FRACTION = 0.8  # of that goal: a larger part of the layers is looked at again
# Refinement goes on while the peak stress changes by more than its scatter, or that goal is near,
# but not past so many unknowns, or this level.
_MOST_FOR_STRESS, _LEVELS_FOR_STRESS = 40_000, 3
_MOST_FOR_SET = 8_000  # the same for the set, each mesh of which costs several load paths
_HIGHER_LEVEL = "a higher <mesh.level|mesh level>"
_NOT_CONVERGING = (
    "The {what} is not converging, so its mesh error is unknown: it changed by {change:.2%} on "
    f"{{mesh}}, more than on the mesh before. Compare it with {_HIGHER_LEVEL}."
)


@dataclass(frozen=True)
class Refined:
    path: LoadPath  # the finest
    force_error: float | None
    stress_error: float | None
    shortfall: Finding | None  # why the answer is incomplete
    warnings: tuple[Finding, ...] = ()
    set_error: float | None = None  # as a fraction of the travel


def refine(family: Family, stages: Stages) -> Refined:
    mesh, load = family.inputs.mesh, family.load
    refuse_too_large(family, mesh.level or 0)
    # A whole ring is judged by its sector, whose fine meshes are cheap.
    by_sector = not mesh.symmetry and mesh.level is None and family.model_setup(0).sectors != 1
    judged = family.varied({"mesh.symmetry": True}) if by_sector else family
    paths = [stages.path(judged, mesh.level or 0)]
    deflection, why = paths[0].family.load.deflection, None
    if deflection is None:
        deflection, why = _find_force(paths[0], is_last=mesh.level is not None)
    deflections = stroke_deflections(load, deflection)
    paths[0].follow(deflections)
    if mesh.level is not None:
        require_room(paths[0])
        return Refined(paths[0], None, None, _stopped(paths[0]) or why)
    of_layers = layer_errors(paths[0], stages)
    while not _is_done(paths, of_layers, mesh.tolerance):
        paths.append(stages.path(judged, paths[-1].level + 1).follow(deflections))
        if paths[-2].failure and not paths[-1].failure:
            del paths[:-1]
        if paths[-1].level == 1 and _seeks_stress(paths[-1]):
            of_layers = _with_finer_layers(of_layers, paths[-1], stages)
    force_error, stress_error, set_error = mesh_errors(paths, of_layers)
    last = paths[-1]
    if by_sector:
        last = _whole_ring(family, paths, mesh.tolerance - force_error, stages)
        coarser = changes(last, paths[-1])
        force_error, stress_error = force_error + coarser.force, stress_error + coarser.stress
        set_error += coarser.set
    if load.force is not None:
        deflection, why = _find_force(last, is_last=True, near=deflection)
        last.follow(stroke_deflections(load, deflection))
    elif (own := last.family.load.deflection) and own != deflection:  # it follows from the set
        last.follow(stroke_deflections(load, own))
    require_room(last)
    wording = "the finest mesh tried (level {level}, {unknowns:,} unknowns)"
    finest = Message(wording, level=last.level, unknowns=last.unknowns)
    if np.isinf(force_error):
        values = {"what": "force", "change": changes(*paths[-2:]).force, "mesh": finest}
        why = why or shortfall("force_not_converging", _NOT_CONVERGING, **values)
    elif force_error > mesh.tolerance:
        why = why or shortfall(
            "over_tolerance",
            "The mesh error is {error:.2%} on {mesh}, over mesh.tolerance ({tolerance:.2%}). Raise "
            "that to accept this answer.",
            error=force_error,
            mesh=finest,
            tolerance=mesh.tolerance,
        )
    warnings = []
    if np.isinf(stress_error):
        values = {"what": "peak stress", "change": changes(*paths[-2:]).stress, "mesh": finest}
        warnings.append(warning("stress_not_converging", _NOT_CONVERGING, **values))
    if set_error > _ROUGH_SET * mesh.tolerance and not last.failure:
        known = "{error:.2%} of the travel" if np.isfinite(set_error) else "unknown"
        wording = f"The mesh error of the set is {known} on {{mesh}}. Compare {_HIGHER_LEVEL}."
        warnings.append(warning("rough_set", wording, error=set_error, mesh=finest))
    return Refined(
        last,
        force_error if np.isfinite(force_error) else None,
        stress_error if np.isfinite(stress_error) else None,
        _stopped(last) or why,
        tuple(warnings),
        set_error if np.isfinite(set_error) else None,
    )


def _whole_ring(family: Family, sectors: list[LoadPath], spare: float, stages: Stages) -> LoadPath:
    """On the coarsest level whose sector is within `spare` of the finest, if its size allows."""
    finest = sectors[-1]
    near = (each for each in sectors if changes(each, finest).force <= max(spare, 0))
    level = next(near).level
    while _unknowns(family, level) > MOST_UNKNOWNS and level:
        level -= 1
    return stages.path(family, level).follow(finest.deflections)


def _find_force(
    path: LoadPath, is_last: bool, near: float | None = None
) -> tuple[float, Finding | None]:
    """The deflection for `load.force`. Only the last mesh may say that it is out of reach."""
    family = path.family
    if path.preset and path.preset.failure:
        return near or family.solid_deflection() * family.series, None
    try:
        return path.deflection_at(near), None
    except Unreachable as error:
        if is_last:
            raise
        return error.deflection, None
    except fem.NoEquilibrium as error:
        reached = near or family.longest_deflection() * family.series
        wording = "The search for load.force stopped short: {cause}."
        return reached, shortfall("force_not_found", wording, cause=str(error))


def _is_done(paths: list[LoadPath], of_layers: MeshErrors, tolerance: float) -> bool:
    if len(paths) < 2:
        return False
    before, last = paths[-2:]
    following = last.unknowns**2 / before.unknowns
    most = _MOST_IN_CONTACT / 2 if last.setup.interfaces else _MOST_REFINED
    finest = _FINEST_LEVEL
    if last.family.inputs.is_plastic:
        finest, most = _FINEST_PLASTIC, min(most, _MOST_PLASTIC)
    else:  # a layer that this level added is not added again
        following *= before.layers / last.layers if last.setup.sectors else 1
    if last.level == finest or following > most:
        return True
    if last.rubbing_nodes * following**2 / last.unknowns > _MOST_RUBBING:
        return True
    if last.failure or before.failure:  # once may be the mesh's fault; twice is the spring's
        return bool(last.failure and before.failure)
    if len(paths) == 2 and last.rolls:
        return False  # where the contact hops from node to node, two meshes can agree by luck
    error = mesh_force_error(paths, of_layers)
    if np.isinf(error):
        return False
    if error > tolerance:
        # Go on only if, at the best rate, the meshes still allowed could get there.
        levels_left = np.log(most / last.unknowns) // np.log(following / last.unknowns)
        return len(paths) > 2 and bool(error / 4**levels_left > tolerance)
    if last.family.inputs.is_plastic:  # yield bounds its stresses, and it is the set that is slow
        return following > _MOST_FOR_SET or mesh_set_error(paths, of_layers) <= tolerance
    enough = following > _MOST_FOR_STRESS or last.level >= _LEVELS_FOR_STRESS
    if enough or (last.setup.sectors and not _seeks_stress(last)):
        return True
    has_settled = changes(before, last).stress < SCATTER.stress
    return has_settled and not (last.setup.sectors and _goal_is_near(paths, of_layers))


def _goal_is_near(paths: list[LoadPath], of_layers: MeshErrors) -> bool:
    """Whether another level may bring the stress's estimate to its goal, or give it one."""
    error = mesh_stress_error(paths, of_layers)
    is_within_reach = error <= _REACH * _STRESS_GOAL and of_layers.stress < _STRESS_GOAL
    return bool(np.isinf(error)) or (error > _STRESS_GOAL and is_within_reach)


def _seeks_stress(path: LoadPath) -> bool:
    """One that is loaded at its edges is solved for its force, and a crushed one has no peak."""
    family = path.family
    return not (family.inputs.is_plastic or family.seating.edge_loaded or path.is_crushed.any())


def _with_finer_layers(of_layers: MeshErrors, path: LoadPath, stages: Stages) -> MeshErrors:
    """On the coarsest mesh, a further layer can also shift a contact, and the peak beside it."""
    if of_layers.stress <= _LAYERS_FRACTION * _STRESS_GOAL:
        return of_layers
    return of_layers._replace(stress=layer_errors(path, stages).stress)


def _stopped(path: LoadPath) -> Finding | None:
    if not path.failure:
        return None
    if path.preset and path.preset.failure:
        return shortfall(
            "presetting_stopped",
            "The presetting stopped at {deflection_mm:.4g}: {cause}. The spring may snap or buckle "
            "there, so there is no finished spring to load.",
            deflection_mm=path.preset.points[-1].deflection,
            cause=path.failure,
        )
    return shortfall(
        "stopped",
        "The solve stopped after {deflection_mm:.4g}: {cause}. The spring may snap or buckle "
        "there. The curve holds the part that converged.",
        deflection_mm=path.points[-1].deflection,
        cause=path.failure,
    )


def _unknowns(family: Family, level: int) -> float:
    """Extrapolated from small meshes, so that no large one is built to find out."""
    coarsest = family.model_setup(0)
    size = coarsest.mesh.points.size
    if level:
        growth = (family.model_setup(2).mesh.points.size / size) ** 0.5
        size *= growth**level
    if coarsest.sectors:
        size *= layers_at(level, family.inputs.is_plastic) / 2
    if family.inputs.mesh.symmetry:
        return size
    return size * (coarsest.sectors or 1.5 * REVOLVED_SECTORS * (1.4 + level // 2))


def refuse_too_large(family: Family, level: int) -> None:
    if level <= 1 and family.inputs.mesh.symmetry:
        return
    most = _MOST_IN_CONTACT if family.model_setup(0).interfaces else MOST_UNKNOWNS
    if (unknowns := _unknowns(family, level)) > most:
        ways_out = ["lower mesh.level"] if level else []
        ways_out += [] if family.inputs.mesh.symmetry else ["set mesh.symmetry = true"]
        raise InputError(
            f"The mesh of level {level} would have about {unknowns:,.0f} unknowns, over the limit "
            f"of {most:,}. {', or '.join(ways_out).capitalize()}."
        )
