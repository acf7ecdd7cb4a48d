"""The loads that a design puts on the user's own pivots and on the base, and their friction."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from counterpoise.arrays import Array, apply, cross, unit
from counterpoise.kinematics import Motion, Poses
from counterpoise.model import Force, Joint, Mechanism, vector
from counterpoise.static.reactions import joint_reactions
from cq_counterpoise.analysis.findings import BaseLoad
from cq_counterpoise.intake.rounds import find_rounds
from cq_counterpoise.part import MM, Part
from cq_counterpoise.routing.balancer import Balancer
from cq_counterpoise.routing.relative import Nudged, carry, placement, seen_from
from cq_counterpoise.routing.route import Layout

_PIVOT_FRICTION = 0.1
_USUAL_PIVOT = 4.0, 12.0  # radius and length in mm, where the parts show none
_PULLEY_LOSS = 0.005
_EYELET_FRICTION = 0.12

FRICTION_NOTE = (
    f"Your pivots count as plain bushes with a friction coefficient of {_PIVOT_FRICTION}, of the "
    f"size drawn or else Ø{2 * _USUAL_PIVOT[0]:g} × {_USUAL_PIVOT[1]:g} mm; ball bearings there "
    f"remove most of it. Each pulley loses {_PULLEY_LOSS:.1%} of its cord's tension, and an eyelet "
    f"has a coefficient of {_EYELET_FRICTION}."
)


def pivot_loads(
    motion: Motion, poses: Poses, loads: Mechanism, balancers: Sequence[Balancer]
) -> tuple[Array, Array]:
    """(P, joints) the force in N and the tilting moment in N m, with every run's real pull."""
    pulls: list[tuple[str, Array, Array]] = []
    for balancer in balancers:
        route, trace = balancer.route, balancer.route.trace(poses)
        turn = placement(poses, route.carrier).rotation
        for run in range(len(route.stops) - 1):
            force = balancer.tension(trace)[:, None] * apply(turn, trace.directions[:, run])
            for stop, point, sign in ((run, trace.starts, 1), (run + 1, trace.ends, -1)):
                link = route.stops[stop].link
                pulls.append(
                    (
                        link,
                        carry(seen_from(poses, link, route.carrier), point[:, run]),
                        sign * force,
                    )
                )
    found = []
    for row in range(len(poses)) if pulls else [slice(None)]:
        forces = tuple(
            Force(link, vector(point[row] * MM), vector(force[row])) for link, point, force in pulls
        )
        chosen = poses.take(slice(row, row + 1) if isinstance(row, int) else row)
        found.append(joint_reactions(motion, chosen, replace(loads, forces=loads.forces + forces)))
    force, moment = (
        np.concatenate([getattr(r, key) for r in found]) for key in ("force", "moment")
    )
    return np.linalg.norm(force, axis=-1), np.linalg.norm(moment, axis=-1)


def base_load(motion: Motion, poses: Poses, loads: Mechanism, parts: Sequence[Part]) -> BaseLoad:
    """About the middle of the base's underside. The base's own weight counts."""
    skeleton, gravity = motion.skeleton, np.array(loads.gravity)
    fixed = [
        p.triangles.vertices
        for p in parts
        if p.kind == "link" and skeleton.body_of[p.link or ""] == 0
    ]
    vertices = np.concatenate(fixed) if fixed else skeleton.centre[None] / MM
    point = (vertices.min(axis=0) + vertices.max(axis=0)) / 2
    if gravity.any():
        point += ((vertices - point) @ unit(gravity)).max() * unit(gravity)
    reactions = joint_reactions(motion, poses, loads)
    force, moment = reactions.ground_force, reactions.ground_moment
    for link in (link for link in loads.links if link.mass and skeleton.body_of[link.name] == 0):
        force, moment = (
            force + link.mass * gravity,
            moment + cross(np.array(link.com), link.mass * gravity),
        )
    moment = moment - cross(point * MM, force)
    return BaseLoad(
        vector(point), *(float(np.linalg.norm(x, axis=1).max()) for x in (force, moment))
    )


def friction(
    motion: Motion,
    poses: Poses,
    parts: Sequence[Part],
    balancers: Sequence[Balancer],
    force: Array,
    tilt: Array,
) -> Array:
    """(P, E) the effort that friction can hold, for pivot loads as ``pivot_loads`` gives them."""
    drag = np.zeros(poses.coordinates.shape)
    for index, edge in enumerate(motion.skeleton.edges):
        radius, length = _pivot_size(edge.joint, parts)
        pressed = _PIVOT_FRICTION * np.maximum(force[:, index], 2 * tilt[:, index] / (length * MM))
        for freedom in edge.freedoms:
            drag[:, freedom] = pressed * (
                1 if motion.skeleton.freedoms[freedom].slides else radius * MM
            )
    total = np.einsum("pf,pfe->pe", drag, np.abs(motion.rates(poses)))
    nudged = Nudged(motion, poses)
    for balancer in balancers:
        trace = balancer.route.trace(poses)
        loss = np.full(len(poses), _PULLEY_LOSS * len(balancer.pulleys))
        if balancer.layout is Layout.EYELET:
            loss = np.expm1(_EYELET_FRICTION * trace.wraps[:, 0])
        speed = np.abs(nudged.slope(balancer.route.trace(nudged.poses).length)) * MM
        total += (loss * balancer.tension(trace))[:, None] * speed
    return np.asarray(total)


def _pivot_size(joint: Joint, parts: Sequence[Part]) -> tuple[float, float]:
    """The radius and the overall length of the smallest hole or pin on a joint's axis, mm."""
    if not (joint.point and joint.axis):
        return _USUAL_PIVOT
    point, axis = np.array(joint.point) / MM, unit(joint.axis)
    for link in (joint.child, joint.parent):
        own = [part for part in parts if part.link == link and part.kind == "link" and part.shape]
        rounds = [r for part in own for r in find_rounds(part.shape, None)]
        on_axis = [
            r for r in rounds if np.linalg.norm(cross(r.ends - point, axis), axis=1).max() < 0.1
        ]
        if on_axis:
            radius = min(r.radius for r in on_axis)
            return radius, float(
                np.ptp([r.ends @ axis for r in on_axis if r.radius < 1.2 * radius])
            )
    return _USUAL_PIVOT
