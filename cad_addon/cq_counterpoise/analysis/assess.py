"""All the findings about a finished design."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from counterpoise.arrays import Array
from counterpoise.kinematics import Poses
from counterpoise.model import vector
from counterpoise.static.effort import holding_effort, peak_effort
from cq_counterpoise.analysis import loads as loading
from cq_counterpoise.analysis.adjustment import with_mass
from cq_counterpoise.analysis.effort import real_effort, without_balancers
from cq_counterpoise.analysis.findings import Duty, Findings, JointFinding, PivotLoad, Stop
from cq_counterpoise.analysis.sensitivity import Sensitivity, Springs
from cq_counterpoise.analysis.tolerance import scatter
from cq_counterpoise.part import MM
from cq_counterpoise.routing.relative import describe_pose

if TYPE_CHECKING:
    from cq_counterpoise.design import Design


def assess(design: Design) -> Findings:
    """Work out what the builder will see and feel."""
    motion, balancers = design.motion, design.balancers
    loads = without_balancers(design.mechanism, len(balancers))
    poses, few = motion.sample(), motion.sample(25)
    peak = peak_effort(motion)[0]
    left = motion.peak(lambda tried: np.linalg.norm(design.effort(tried), axis=1))[0]
    bare = loads
    for payload in design.payloads:
        bare = with_mass(bare, payload.link, 0.0)
    before, after = (
        loading.pivot_loads(motion, few, design.original, ()),
        loading.pivot_loads(motion, few, loads, balancers),
    )
    efforts = (
        holding_effort(motion, poses),
        design.effort(poses),
        loading.friction(motion, few, design.parts, balancers, *after),
        real_effort(motion, poses, bare, balancers),
    )
    freedoms = [motion.skeleton.freedoms[index] for index in motion.actuated]
    largest = np.array([np.abs(effort).max(axis=0) for effort in efforts]).T
    pivots = np.array([before[0], after[0], before[1], after[1]]).max(axis=1).T
    model = Sensitivity(motion, few)
    springs = design.mechanism.springs[len(loads.springs) :]
    return Findings(
        peak_effort=peak,
        effort_left=left / peak if peak > 1e-12 else 0.0,
        joints=tuple(
            JointFinding(freedom.name, "N" if freedom.slides else "N m", *vector(row))
            for freedom, row in zip(freedoms, largest, strict=True)
        ),
        pivots=tuple(
            PivotLoad(e.joint.name, *vector(row))
            for e, row in zip(motion.skeleton.edges, pivots, strict=True)
        ),
        base=loading.base_load(motion, poses, loads, design.parts),
        duties=_duties(design, poses),
        stored_energy=_stored_energy(design, poses),
        tolerance=scatter(
            model, loads, springs, design.effort(few).ravel(), peak, _tunable(design, model)
        ),
        stops=_stops(design),
        friction_note=loading.FRICTION_NOTE,
    )


def _duties(design: Design, poses: Poses) -> tuple[Duty, ...]:
    duties = []
    for balancer in design.balancers:
        trace = balancer.route.trace(poses)
        tension, length = balancer.tension(trace), balancer.coil_length(trace)
        ranges = vector((tension.min(), tension.max(), length.min(), length.max()))
        pose = describe_pose(design.motion, poses, int(tension.argmin()))
        duties.append(Duty(balancer.name, ranges[0], ranges[1], ranges[2], ranges[3], pose))
    return tuple(duties)


def _stored_energy(design: Design, poses: Poses) -> float:
    """The most that the coils would give up together if their cords parted."""
    energy = np.zeros(len(poses))
    for balancer in design.balancers:
        closed = balancer.coil.initial_tension**2 / (2 * balancer.coil.rate) * MM
        energy += balancer.elastic_energy(balancer.route.trace(poses)) - closed
    return float(energy.max())


def _tunable(design: Design, model: Sensitivity) -> Array:
    """(R, n) the change of effort for each mm along a slot, and of a cord's length."""
    count = len(design.balancers)
    columns = []
    jacobian = model.jacobian(Springs.of(design.mechanism.springs[-count:]))[0] if count else None
    for slot in design.slots:
        if jacobian is not None and slot.anchor:
            spring, end = slot.anchor
            columns.append(jacobian[:, spring, 3 * end : 3 * end + 3] @ slot.direction)
            continue
        part = next(part for part in design.parts if part.name == slot.part)
        ends = [part.mass.moved(np.eye(3), step * MM * np.array(slot.direction)) for step in (1, 0)]
        alone = (
            replace(
                design.original,
                links=(m.as_link(part.link or ""),),
                forces=(),
                springs=(),
                torsion_springs=(),
            )
            for m in ends
        )
        columns.append(
            np.subtract(*(holding_effort(model.motion, model.poses, m).ravel() for m in alone))
        )
    if jacobian is not None:
        columns += [jacobian[:, index, 7] for index, b in enumerate(design.balancers) if b.cord]
    return np.array(columns).T


def _stops(design: Design) -> tuple[Stop, ...]:
    stops = []
    for freedom in design.motion.skeleton.freedoms:
        if freedom.joint.range:
            low, high = np.array(freedom.joint.range) * (
                1 / MM if freedom.slides else np.degrees(1)
            )
            stops.append(
                Stop(freedom.name, float(low), float(high), "mm" if freedom.slides else "°")
            )
    return tuple(stops)
