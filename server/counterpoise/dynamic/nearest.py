"""The physical, balanced mass distribution that is nearest to the user's.

Distance is the change of each link's pseudo-inertia matrix, taken about its present centre and
measured in its own mass and size. The margin is the share of the present link that the new one
still contains: ``J - margin * J_present`` must itself be physical.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from counterpoise.arrays import Array, Indices
from counterpoise.check.momentum import inertia_fault
from counterpoise.dynamic.conic import Program, compressed, solutions
from counterpoise.dynamic.feasibility import is_strictly_physical
from counterpoise.dynamic.messages import DynamicOptions, LinkBounds
from counterpoise.dynamic.parameters import PSEUDO_INERTIA, as_body, from_matrix, of_body
from counterpoise.dynamic.space import ZERO, DesignSpace
from counterpoise.model import Link
from counterpoise.model.inertia import MassProperties, is_physical

_LEAST_MARGIN = 1e-6
_THINNEST = 1e-3
"""The least spread of a link in any direction, as a share of its size."""
_IN_PLANE = np.array([0, 1, 2, 4, 5, 6, 7])
"""The parameters of a planar link that may change: all but its offset and tilt from the plane."""


@dataclass(frozen=True, eq=False)
class _Part:
    """A link that may change, with its parameters about ``origin`` in units of its own.

    ``present`` is a strictly physical stand-in for the link. ``placing`` maps such parameters to
    those of the whole mechanism.
    """

    link: Link
    origin: Array
    size: float
    mass: float
    present: Array
    placing: Array
    free: Indices


def nearest_design(
    space: DesignSpace, options: DynamicOptions
) -> tuple[tuple[Link, ...], float] | None:
    """The new links and their margin, or ``None`` if the holds and bounds leave no design."""
    mechanism = space.layout.skeleton.mechanism
    if not options.bounds and _needs_no_change(space):
        return mechanism.links, 1.0
    parts = _free_parts(space, options)
    family = _balanced_family(space, parts)
    if family is None:
        return None
    if not parts:
        return mechanism.links, 1.0
    margin = options.margin
    values = _solve(parts, family, options, mechanism.planar, margin)
    if values is None:
        widest = _solve(parts, family, options, mechanism.planar, None)
        if widest is None or _margin(parts, widest) < _LEAST_MARGIN:
            return None
        margin = min(margin, _margin(parts, widest) / 2)
        values = _solve(parts, family, options, mechanism.planar, margin)
    if values is None or _margin(parts, values) < margin / 2:
        return None
    changed = {
        p.link.name: _as_link(p, new, mechanism.planar)
        for p, new in zip(parts, values, strict=True)
    }
    return tuple(changed.get(link.name, link) for link in mechanism.links), _margin(parts, values)


def _needs_no_change(space: DesignSpace) -> bool:
    layout, mechanism = space.layout, space.layout.skeleton.mechanism
    faulty = any(link.inertia and inertia_fault(link, layout.planar) for link in mechanism.links)
    return space.holds_mechanism() and not faulty and is_strictly_physical(layout, layout.values())


def _free_parts(space: DesignSpace, options: DynamicOptions) -> list[_Part]:
    """The links that may change. A massless one does so only if its whole body has no mass."""
    layout, skeleton = space.layout, space.layout.skeleton
    typical = np.mean([body.mass for body in skeleton.masses[1:] if body.mass] or [1.0])
    bounded = {bounds.link for bounds in options.bounds}
    parts = []
    for link in skeleton.mechanism.links:
        body = skeleton.body_of[link.name]
        stands_in = not skeleton.masses[body].mass and link.name == skeleton.bodies[body][0]
        if not body or link.name in options.hold:
            continue
        if not (link.mass or stands_in or link.name in bounded):
            continue
        origin = np.array(link.com) if link.com else layout.origins[body]
        joints = [edge.joint for edge in skeleton.edges if body in (edge.parent, edge.child)]
        arms = [float(np.linalg.norm(joint.point - origin)) for joint in joints if joint.point]
        size = max([*arms, 0.2 * skeleton.length])
        mass = link.mass or 0.01 * float(typical)
        placing = np.zeros((layout.size, 10))
        stretch = np.eye(3) * size / skeleton.length
        placing[layout.columns(body)] = mass * layout.placing(body, origin, stretch)
        free = _IN_PLANE if layout.planar else np.arange(10)
        present = _stand_in(link, origin, size, layout.planar)
        parts.append(_Part(link, origin, size, mass, present, placing, free))
    return parts


def _stand_in(link: Link, origin: Array, size: float, planar: bool) -> Array:
    """A link's parameters for unit mass; a ball's where it has no sound inertia."""
    spread = np.eye(3) * 0.3**2
    if link.mass and link.inertia and not inertia_fault(link, planar):
        body = MassProperties.of_link(link)
        if not is_physical(body.inertia):  # a planar link that gives zz alone is taken for a disc
            body = replace(body, inertia=np.diag([0.5, 0.5, 1]) * link.inertia[2])
        spread = np.tensordot(of_body(body, origin, size), PSEUDO_INERTIA, 1)[1:, 1:] / link.mass
    values, axes = np.linalg.eigh(spread)
    matrix = np.eye(4)
    matrix[1:, 1:] = axes * np.maximum(values, _THINNEST**2) @ axes.T
    return from_matrix(matrix)


def _balanced_family(space: DesignSpace, parts: list[_Part]) -> Array | None:
    """(parts, 10, 1 + n) a balanced set of parameters, and n directions that keep it balanced."""
    layout = space.layout
    total = layout.values()
    scale = float(np.linalg.norm(total)) or 1.0
    for part in parts:
        own = of_body(MassProperties.of_link(part.link), part.origin, part.size)
        total += part.placing @ (part.present - own / part.mass)
    columns = np.hstack([np.zeros((layout.size, 0)), *(p.placing[:, p.free] for p in parts)])
    changes = solutions(space.conditions @ columns / scale, space.conditions @ total / scale, ZERO)
    if changes is None:
        return None
    family = np.zeros((len(parts), 10, changes.shape[1]))
    for index, part in enumerate(parts):
        family[index, :, 0] = part.present
        family[index, part.free] += changes[index * len(part.free) :][: len(part.free)]
    return family


def _solve(
    parts: list[_Part], family: Array, options: DynamicOptions, planar: bool, margin: float | None
) -> Array | None:
    """(parts, 10) the nearest parameters with ``margin``, or without one those with the widest."""
    program = Program(family.shape[-1])
    values = family @ np.vstack([program.one, program.variables[1:]])
    goal = program.variables[0]
    share = goal if margin is None else margin * program.one
    bounds = {limits.link: limits for limits in options.bounds}
    changes = []
    for part, new in zip(parts, values, strict=True):
        matrix, present = _matrix(new), _matrix(part.present)[..., None]
        program.semidefinite(matrix - present * share)
        changes.append((matrix - present * program.one).reshape(16, -1))
        if part.link.name in bounds:
            _keep_inside(program, part, matrix, bounds[part.link.name], planar)
    if margin is None:
        program.positive(program.one - goal)
    else:
        program.norm_at_most(compressed(np.concatenate(changes)), goal)
    best = program.minimise(-goal if margin is None else goal)
    return None if best is None else values @ best


def _keep_inside(
    program: Program, part: _Part, matrix: Array, bounds: LinkBounds, planar: bool
) -> None:
    """Mass fits in an ellipsoid exactly when the mean of its equation over the mass holds."""
    mass = matrix[0, 0]
    program.positive(mass - (1 + 1e-7) * bounds.min_mass / part.mass * program.one)
    if bounds.max_mass is not None:
        program.positive((1 - 1e-7) * bounds.max_mass / part.mass * program.one - mass)
    if bounds.min:
        low, high = ((corner - part.origin) / part.size for corner in (bounds.min, bounds.max))
        offsets = np.column_stack([-(low + high) / 2, np.eye(3)])
        axes = slice(2 if planar else 3)
        offsets = offsets[axes] / ((high - low)[axes, None] / 2)
        program.positive((1 - 1e-7) * mass - np.einsum("ai,aj,ijn->n", offsets, offsets, matrix))


def _margin(parts: list[_Part], values: Array) -> float:
    """The largest share of every link that its new parameters contain."""
    least = 1.0
    for part, new in zip(parts, values, strict=True):
        whiten = np.linalg.inv(np.linalg.cholesky(_matrix(part.present)))
        least = min(least, float(np.linalg.eigvalsh(whiten @ _matrix(new) @ whiten.T)[0]))
    return least


def _as_link(part: _Part, values: Array, planar: bool) -> Link:
    """A link whose inertia was not known, and so did not count, still has none."""
    link = as_body(part.mass * values, part.origin, part.size).as_link(part.link.name)
    return replace(link, inertia=()) if inertia_fault(part.link, planar) else link


def _matrix(values: Array) -> Array:
    return np.tensordot(PSEUDO_INERTIA, values, (0, 0))
