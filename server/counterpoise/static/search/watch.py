"""The poses at which a search enforces the limits. They grow until no other pose breaks one."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from counterpoise.kinematics import forward
from counterpoise.model import Spring
from counterpoise.static.limits import broken_limits, limits_spans, span_extremes, spans
from counterpoise.static.search.descent import State, Terms, descend
from counterpoise.static.search.space import Layouts, Space, few_poses
from counterpoise.static.search.terms import Excess, beyond, relative_placements


class Watch:
    """Keeps the watched poses of one space."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.poses = few_poses(space.motion) if limits_spans(space.options) else None
        self.placements = relative_placements(space, self.poses) if self.poses else None

    def excess(self, layouts: Layouts) -> Excess | None:
        """The term for the limits on span and force, if there are any."""
        return None if self.placements is None else Excess(self.space, layouts, self.placements)

    def enforce(self, layouts: Layouts) -> Layouts:
        """The layouts, moved just inside the limits without regard to anything else."""
        excess = self.excess(layouts)
        if excess is None:
            return layouts

        def terms(state: State) -> Terms:
            shares, slopes = beyond(excess(state))
            return Terms(shares[:, 0, :0], slopes[..., :0], shares, slopes)

        return descend(self.space, layouts, terms, 30, enough=1e-14)

    def passes(self, springs: Sequence[Spring]) -> bool:
        """Whether the springs keep the limits everywhere. If not, their worst poses are watched."""
        if self.poses is None:
            return True
        motion, options = self.space.motion, self.space.options
        sampled = spans(motion.sample(), springs)
        worst = motion.sample().take(np.append(sampled.argmax(axis=0), sampled.argmin(axis=0)))
        if not broken_limits(worst, springs, options):
            worst = span_extremes(motion, springs)
            if not broken_limits(worst, springs, options):
                return True
        both = np.concatenate([self.poses.coordinates, worst.coordinates])
        self.poses = forward(motion.skeleton, np.unique(both, axis=0))
        self.placements = relative_placements(self.space, self.poses)
        return False
