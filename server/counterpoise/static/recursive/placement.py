"""Makes the recursion's free choices so that its springs meet the zones and the limits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from counterpoise.kinematics import Motion
from counterpoise.model import JointType, Mechanism, Spring
from counterpoise.static.conditions import balance_conditions
from counterpoise.static.messages import StaticOptions
from counterpoise.static.recursive.load_sets import LoadSet, refusal
from counterpoise.static.search.exact import ExactSearch
from counterpoise.static.search.routes import MOST_BODIES
from counterpoise.static.search.space import Layouts, Space
from counterpoise.static.search.starts import Starts
from counterpoise.static.sites import NEAR, find_sites

_ROUNDS = 2


def place(
    motion: Motion, loads: LoadSet, springs: Sequence[Spring], options: StaticOptions
) -> tuple[Spring, ...]:
    """As many springs between the same bodies, which balance ``loads`` on their cut tree."""
    skeleton = motion.skeleton
    pairs = [(loads.reference, skeleton.body_of[spring.b.link]) for spring in springs]
    zoned = {site.body for site in find_sites(skeleton)}
    for body in sorted({body for pair in pairs for body in pair} - zoned):
        raise refusal(f"it needs an anchor on {skeleton.bodies[body][0]!r}, which has no zone")
    if len(skeleton.bodies) > MOST_BODIES:
        raise refusal(f"it meets zones and limits for at most {MOST_BODIES - 1} moving bodies")
    cut = Motion(_cut(motion, loads))
    distinct = list(dict.fromkeys(pairs))
    conditions = balance_conditions(cut, distinct).about(skeleton)
    for reach in (NEAR,) if skeleton.mechanism.zones else (NEAR, 3.0):
        sites = find_sites(skeleton, reach)
        space = Space(motion, sites, distinct, options, conditions.stiffness_unit)
        search, starts = ExactSearch(space, conditions, judge=cut), Starts(space)
        leaders = space.layout(springs)
        assert leaders is not None
        batch = starts.batch(len(springs), len(conditions.load))
        for _ in range(_ROUNDS):
            fresh = starts.between(np.tile(space.pairs_in(leaders)[0], (batch, 1)))
            leaders, misses = search.explore(Layouts.join([leaders, fresh]))
            if design := search.best_design(leaders, misses):
                return design.springs
    raise refusal("no choice of its springs was found inside the zones and limits")


def _cut(motion: Motion, loads: LoadSet) -> Mechanism:
    """The mechanism under ``loads`` alone, with the loops cut as in their tree."""
    skeleton, mechanism = motion.skeleton, motion.skeleton.mechanism
    group = list(range(len(skeleton.bodies)))
    kept = {joint.name for joint in mechanism.joints if joint.type == JointType.FIXED}
    for branch in (*loads.tree, *skeleton.tree):
        a, b = group[branch.body], group[branch.carrier]
        if a != b:
            kept.add(branch.edge.joint.name)
            group = [a if member == b else member for member in group]
    return replace(
        mechanism,
        gravity=(0.0, 0.0, 0.0),
        joints=tuple(joint for joint in mechanism.joints if joint.name in kept),
        couplings=(),
        forces=tuple(loads.forces),
        springs=tuple(loads.springs),
    )
