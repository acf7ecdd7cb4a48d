"""Proofs that no exact design exists. Each solves a convex problem that any design would meet."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from counterpoise.arrays import Array
from counterpoise.static.auto.mixture import Candidates, corner_springs
from counterpoise.static.conditions import Conditions, load_energy
from counterpoise.static.cones import MET, mix, needs_negative_total
from counterpoise.static.fit.cost import Target
from counterpoise.static.proposal import Proposal
from counterpoise.static.search.space import Space, few_poses
from counterpoise.static.verify import worst_joint


def is_beyond_springs(conditions: Conditions) -> bool:
    """Whether the load varies in a way that no zero-free-length spring's energy does."""
    columns = conditions.forms.swapaxes(0, 1).reshape(len(conditions.load), -1)
    amounts = np.linalg.lstsq(columns, conditions.load, rcond=1e-10)[0]
    return bool(np.linalg.norm(columns @ amounts - conditions.load) > MET)


def needs_pushing(conditions: Conditions) -> bool:
    """Whether balance fails wherever the anchors lie, because springs can only pull."""
    return needs_negative_total(
        conditions.forms.reshape(*conditions.forms.shape[:2], 16), conditions.load
    )


def unheld_joint(space: Space, conditions: Conditions) -> str:
    """A freedom that no springs in the sites can hold even alone; else the one held worst."""
    motion, layouts = space.motion, corner_springs(space)
    target, count = Target(space, few_poses(motion)), len(motion.actuated)
    for index in reversed(range(count)):
        size = np.linalg.norm(target.load[:, index])
        if size > MET * np.abs(target.load).max():
            load, forms = target.load[:, index] / size, target.forms[:, index::count]
            alone = Candidates.of(space, replace(conditions, load=load, forms=forms), layouts)
            if mix(alone.columns, load)[1] > 100 * MET:
                return motion.effort_names[index]
    corners = Candidates.of(space, conditions, layouts)
    nearest = Proposal(space.springs(corners.mixed(mix(corners.columns, conditions.load)[0])))
    return worst_joint(motion, nearest.applied_to(motion.skeleton.mechanism))


def impossible_limits(space: Space, conditions: Conditions) -> Iterator[str]:
    """The options that, for certain, no design inside the sites can meet."""
    options, load = space.options, conditions.load
    corners = Candidates.of(space, conditions, corner_springs(space))
    spans = corners.spans * space.length
    _, routes, sizes = np.unique(
        corners.layouts.sites[:, 0], axis=0, return_inverse=True, return_counts=True
    )
    longest = np.array([spans[routes == route].max(axis=0) for route in range(len(sizes))])
    if options.min_span:
        usable = longest.min(axis=1) >= options.min_span * (1 - MET)
        if mix(corners.columns[:, usable[routes]], load)[1] > MET:
            yield "min_span"
    if options.max_span:
        usable = (sizes > 1) | (longest.max(axis=1) <= options.max_span * (1 + MET))
        if mix(corners.columns[:, usable[routes]], load)[1] > MET:
            yield "max_span"
    name, unit = "stiffness" if options.stiffness else "max_stiffness", space.stiffness_unit
    if options.stiffness and not _can_total(corners, load, min(options.stiffness) / unit, -1):
        yield name
    if options.max_springs:
        stiffest = max(options.stiffness, default=options.max_stiffness)
        if stiffest and not _can_total(corners, load, options.max_springs * stiffest / unit, 1):
            yield f"{name} with max_springs"
        swing = np.ptp(load_energy(few_poses(space.motion), space.motion.skeleton.mechanism))
        if options.max_springs * (options.max_force or np.inf) * longest.max() / 2 < swing:
            yield "max_force with max_springs"


def _can_total(corners: Candidates, load: Array, total: float, sense: int) -> bool:
    """Whether the stiffnesses can add up to at most ``total``; with ``sense`` -1, at least."""
    rows = np.pad(corners.columns, ((0, 1), (0, 1)))
    rows[-1], rows[-1, -1] = 1 / total, sense
    return not mix(rows, np.append(load, -1.0))[1] > MET
