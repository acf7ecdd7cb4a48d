"""Splits the loads into sets that each act from one body on a tree of pivots (section 4.3)."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from counterpoise.errors import NoDesignError
from counterpoise.kinematics import Skeleton
from counterpoise.kinematics.skeleton import Branch, spanning_tree
from counterpoise.model import Force, JointType, Spring, vector
from counterpoise.static.frames import bases, depths

PIVOTS = (JointType.REVOLUTE, JointType.SPHERICAL, JointType.UNIVERSAL)
"""The joints whose two bodies share a point (proposition 4.1)."""


@dataclass(frozen=True)
class LoadSet:
    """Loads that ``reference`` exerts. Each spring is of zero free length, with ``a`` on it.

    ``tree`` leads from ``reference`` to every loaded body and no further, with loops cut.
    """

    reference: int
    forces: list[Force] = field(default_factory=list)
    springs: list[Spring] = field(default_factory=list)
    tree: tuple[Branch, ...] = ()


def refusal(cause: str) -> NoDesignError:
    """The error for a mechanism or a limit that this method cannot meet."""
    return NoDesignError(
        f"the recursive method gives no design: {cause}. That does not prove that none exists. "
        "Try the method auto, or fit."
    )


def free_length_cancellers(skeleton: Skeleton) -> tuple[Spring, ...]:
    """For each ordinary load spring, a parallel one that makes the two act as zero-free-length.

    Stiffnesses add, and so do the products of stiffness and free length (section 1.1).
    """
    parallel: dict[frozenset[object], list[Spring]] = defaultdict(list)
    for spring in skeleton.mechanism.springs:
        if spring.free_length and _stretches(skeleton, spring):
            parallel[frozenset((spring.a, spring.b))].append(spring)
    cancellers, depth = [], depths(skeleton)
    for group in parallel.values():
        preloads = [spring.stiffness * spring.free_length for spring in group]
        if abs(sum(preloads)) > 1e-13 * max(map(abs, preloads)):
            twin = replace(group[0], free_length=-sum(preloads) / group[0].stiffness)
            cancellers.append(from_lower_body(skeleton, depth, twin))
    return tuple(cancellers)


def from_lower_body(skeleton: Skeleton, depth: list[int], spring: Spring) -> Spring:
    """The same spring, with ``a`` on the body that is nearer the ground."""
    a, b = (skeleton.body_of[end.link] for end in (spring.a, spring.b))
    return spring if (depth[a], a) < (depth[b], b) else replace(spring, a=spring.b, b=spring.a)


def load_sets(skeleton: Skeleton, cancellers: tuple[Spring, ...]) -> list[LoadSet]:
    """The weights, forces and springs, by the body that they act from."""
    mechanism, body_of = skeleton.mechanism, skeleton.body_of
    base, depth = bases(skeleton), depths(skeleton)
    sets: dict[int, LoadSet] = {}
    weights = [
        Force(link.name, link.com, vector(link.mass * np.array(mechanism.gravity)))
        for link in mechanism.links
    ]
    for force in (*weights, *mechanism.forces):
        reference = base[body_of[force.link]]
        if any(force.force) and reference != body_of[force.link]:
            sets.setdefault(reference, LoadSet(reference)).forces.append(force)
    for given in (*mechanism.springs, *cancellers):
        if _stretches(skeleton, given):
            spring = from_lower_body(skeleton, depth, replace(given, free_length=0.0))
            reference = body_of[spring.a.link]
            sets.setdefault(reference, LoadSet(reference)).springs.append(spring)
    return [replace(sets[body], tree=_tree(skeleton, sets[body])) for body in sorted(sets)]


def _stretches(skeleton: Skeleton, spring: Spring) -> bool:
    return skeleton.body_of[spring.a.link] != skeleton.body_of[spring.b.link]


def _tree(skeleton: Skeleton, loads: LoadSet) -> tuple[Branch, ...]:
    links = [force.link for force in loads.forces] + [spring.b.link for spring in loads.springs]
    needed = {skeleton.body_of[link] for link in links}
    for free_bodies in (False, True):
        edges = tuple(
            edge
            for edge in skeleton.edges
            if edge.joint.type in PIVOTS
            or (
                free_bodies
                and edge.joint.type == JointType.PLANAR
                and loads.reference in (edge.parent, edge.child)
            )
        )
        tree = spanning_tree(edges, len(skeleton.bodies), loads.reference)
        reached = {loads.reference, *(branch.body for branch in tree)}
        if needed <= reached:
            break
    else:
        whole = spanning_tree(skeleton.edges, len(skeleton.bodies), loads.reference)
        joint = next(
            b.edge.joint for b in _pruned(whole, needed - reached) if b.body not in reached
        )
        raise refusal(
            f"it passes loads through pivots only, and {joint.name!r} is a {joint.type} joint"
        )
    return _pruned(tree, needed)


def _pruned(tree: tuple[Branch, ...], needed: set[int]) -> tuple[Branch, ...]:
    """The branches that lead to ``needed``."""
    on_the_way = set(needed)
    for branch in reversed(tree):
        if branch.body in on_the_way:
            on_the_way.add(branch.carrier)
    return tuple(branch for branch in tree if branch.body in on_the_way)
