"""One pass over a load set, from the tips of its tree to its reference body (section 4.2)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from counterpoise.arrays import Array, cross, unit
from counterpoise.kinematics import Skeleton
from counterpoise.kinematics.skeleton import Branch
from counterpoise.model import Anchor, JointType, Spring, vector
from counterpoise.static.frames import ALIGNED, upward
from counterpoise.static.messages import Step
from counterpoise.static.recursive.cancel import Setting, cancel
from counterpoise.static.recursive.energy import NO_ENERGY, Energy
from counterpoise.static.recursive.load_sets import LoadSet
from counterpoise.static.sites import body_outlines, body_sizes

_MOST_GROWTH = 300.0
"""Stiffness grows by ``1 + length / reach`` a link. Anchors move out to keep it within this."""
_REACH = 0.5
_HINGES = (JointType.REVOLUTE, JointType.PLANAR)


def sweep(
    skeleton: Skeleton, loads: LoadSet, placed: Sequence[Spring] | None = None
) -> tuple[list[Spring], list[Step]]:
    """The springs, each with ``a`` on the reference body, and a step for each body.

    With ``placed``, those springs are used instead, and the steps are their account. A step's
    ``springs`` count from the first that is returned.
    """
    names, body_of = [links[0] for links in skeleton.bodies], skeleton.body_of
    pivots = {b.body: np.array(b.edge.joint.point or skeleton.centre, float) for b in loads.tree}
    origin = pivots[loads.reference] = pivots[loads.tree[0].body]
    settings = _settings(skeleton, loads, pivots)
    energies: dict[int, Energy] = defaultdict(lambda: NO_ENERGY)
    sizes: dict[int, float] = defaultdict(float)

    def add(body: int, energy: Energy) -> None:
        energies[body] = energies[body].plus(energy)
        sizes[body] += np.linalg.norm(energy.w) + np.linalg.norm(energy.v) * skeleton.length

    def add_spring(spring: Spring) -> None:
        body = body_of[spring.b.link]
        arm = spring.b.point - pivots[body]
        add(body, Energy.of_spring(spring.stiffness, spring.a.point - origin, arm))

    for force in loads.forces:
        body = body_of[force.link]
        add(body, Energy.of_force(np.array(force.force), force.point - pivots[body]))
    for spring in loads.springs:
        add_spring(spring)
    springs: list[Spring] = []
    steps = []
    for branch in reversed(loads.tree):
        body, pivot, before = branch.body, pivots[branch.body], energies[branch.body]
        found, case = cancel(before, settings[body], sizes[body])
        new = [
            Spring(
                Anchor(names[loads.reference], vector(origin + fixed)),
                Anchor(names[body], vector(pivot + arm)),
                stiffness,
            )
            for stiffness, fixed, arm in found
        ]
        if placed is not None:
            new = [spring for spring in placed if body_of[spring.b.link] == body]
        steps.append(
            Step(
                link=names[body],
                reference=names[loads.reference],
                joint=branch.edge.joint.name,
                origin=vector(origin),
                pivot=vector(pivot),
                u=vector(before.u),
                kappa=before.kappa,
                v=vector(before.v),
                w=vector(before.w.ravel()),
                springs=tuple(range(len(springs), len(springs) + len(new))),
                note=case,
            )
        )
        for spring in new:
            add_spring(spring)
        springs += new
        offset = pivot - pivots[branch.carrier]
        add(branch.carrier, energies[body].passed_on(settings[body].axis, offset))
    return springs, steps


def _settings(skeleton: Skeleton, loads: LoadSet, pivots: dict[int, Array]) -> dict[int, Setting]:
    depth, planar, axes = {loads.reference: 0}, {loads.reference: True}, {}
    for branch in loads.tree:
        axis = axes[branch.body] = _axis(branch)
        tilt = np.linalg.norm(cross(axis, axes.get(branch.carrier, axis)))
        planar[branch.body] = planar[branch.carrier] and bool(axis.any() and tilt < ALIGNED)
        depth[branch.body] = depth[branch.carrier] + 1
    sizes, up = body_sizes(skeleton, body_outlines(skeleton)), upward(skeleton)
    reach = max(_REACH, 1 / (_MOST_GROWTH ** (1 / max(depth.values())) - 1))
    height = _REACH * sizes[loads.reference]
    weight = sum(float(np.linalg.norm(force.force)) for force in loads.forces)
    least_stiffness = weight / height / (1 + 1 / reach) ** (max(depth.values()) - 1)
    return {
        branch.body: Setting(
            axis=axes[branch.body],
            planar=planar[branch.body],
            lever=depth[branch.body] == 1 and branch.edge.joint.type != JointType.PLANAR,
            pivot=pivots[branch.body] - pivots[loads.reference],
            up=up,
            height=height,
            reach=reach * sizes[branch.body],
            least_pull=least_stiffness * reach * sizes[branch.body],
        )
        for branch in loads.tree
    }


def _axis(branch: Branch) -> Array:
    joint = branch.edge.joint
    return unit(joint.axis) if joint.type in _HINGES else np.zeros(3)
