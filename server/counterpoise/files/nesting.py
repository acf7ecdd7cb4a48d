"""A mechanism as URDF and MJCF want it: a tree of links on hinges and slides, loops apart."""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from counterpoise.arrays import Array
from counterpoise.kinematics import Skeleton
from counterpoise.model import Joint, JointType, Mechanism, unused_name


class Hanging(NamedTuple):
    """``link`` hangs from ``carrier`` by ``joint``, which may be written either way round."""

    joint: Joint
    carrier: str
    link: str


class Step(NamedTuple):
    """A hinge or slide along the unit ``axis`` (3,), in the world at the reference pose."""

    name: str
    slides: bool
    axis: Array


@dataclass(frozen=True, eq=False)
class Nesting:
    """The tree, each link after its carrier; the joints that close loops; each link's origin, m."""

    tree: tuple[Hanging, ...]
    closing: tuple[Joint, ...]
    origins: dict[str, Array]


def nest(mechanism: Mechanism) -> Nesting:
    """Loops are cut at the joints that matter least: not fixed, driven, geared or sprung."""
    used = {name for c in mechanism.couplings for name in (c.joint, c.follows)}
    used |= {spring.joint for spring in mechanism.torsion_springs}
    ways: dict[str, list[tuple[int, int, Hanging]]] = {name: [] for name in mechanism.link_names}
    for index, joint in enumerate(mechanism.joints):
        rank = (
            0 if joint.type == JointType.FIXED else 1 if joint.actuated or joint.name in used else 2
        )
        ways[joint.parent].append((rank, index, Hanging(joint, joint.parent, joint.child)))
        ways[joint.child].append((rank, index, Hanging(joint, joint.child, joint.parent)))
    centres = {link.name: link.com for link in mechanism.links}
    origins = {mechanism.ground: np.zeros(3)}
    frontier, tree = sorted(ways[mechanism.ground]), []
    while frontier:
        joint, carrier, link = hanging = heapq.heappop(frontier)[2]
        if link not in origins:
            origins[link] = np.array(joint.point or centres[link] or origins[carrier], dtype=float)
            tree.append(hanging)
            for way in ways[link]:
                if way[2].link not in origins:
                    heapq.heappush(frontier, way)
    in_tree = {hanging.joint.name for hanging in tree}
    closing = tuple(joint for joint in mechanism.joints if joint.name not in in_tree)
    return Nesting(tuple(tree), closing, origins)


def steps(skeleton: Skeleton, hanging: Hanging) -> list[Step]:
    """A moving joint as steps from the carrier to the link, each with the joint's own coordinate.

    A helical joint is a hinge and then a slide, which must follow it by the pitch.
    """
    joint = hanging.joint
    freedoms = [skeleton.freedoms[index] for index in skeleton.edge_of[joint.name].freedoms]
    found = [Step(f.name, f.slides, f.screw[3:] if f.slides else f.screw[:3]) for f in freedoms]
    if hanging.carrier != joint.parent:
        found = [step._replace(axis=-step.axis) for step in reversed(found)]
    if joint.type == JointType.HELICAL:
        found.append(Step(f"{joint.name}.slide", True, found[0].axis))
    taken = {other.name for other in skeleton.mechanism.joints} - {joint.name}
    return [step._replace(name=unused_name(step.name, taken)) for step in found]
