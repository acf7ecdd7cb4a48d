"""The test that every design must pass: holding efforts at finite poses, from forces alone."""

from __future__ import annotations

import numpy as np

from counterpoise.check.holding import unbalance
from counterpoise.kinematics import Motion
from counterpoise.model import Mechanism
from counterpoise.static.effort import holding_effort

EXACT = 1e-9
"""The share of the unbalanced effort that an exact design may leave."""

_LEAST_UNBALANCE = 1e-4
"""Loads that cancel more nearly than this count as this much, as rounding error sets a floor."""


def is_balanced(motion: Motion) -> bool:
    """Whether the mechanism needs nothing added."""
    return unbalance(motion, motion.sample()) < EXACT


def share_left(motion: Motion, design: Mechanism) -> float:
    """The largest holding effort of ``design``, over that of the mechanism of ``motion``.

    ``design`` is that mechanism with more springs or masses. It is exact below ``EXACT``.
    """
    poses, scales = motion.sample(), motion.skeleton.scales[motion.actuated]
    before, after = (
        float(np.linalg.norm(holding_effort(motion, poses, loads) * scales, axis=1).max())
        for loads in (None, design)
    )
    if before == 0:
        return np.inf if after else 0.0
    return after / before * min(1.0, unbalance(motion, poses) / _LEAST_UNBALANCE)


def worst_joint(motion: Motion, design: Mechanism) -> str:
    """The name of the actuated freedom at which ``design`` does the least to lower the effort."""
    scales = motion.skeleton.scales[motion.actuated]
    before, after = (
        np.abs(holding_effort(motion, motion.sample(), loads)).max(axis=0) * scales
        for loads in (None, design)
    )
    return motion.effort_names[int((after / (before + before.max() / 20)).argmax())]
