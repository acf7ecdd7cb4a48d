"""Proofs that no exact design exists. Each solves a convex problem that any design would meet."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from counterpoise.arrays import Array
from counterpoise.model import Spring
from counterpoise.static.auto.mixture import Candidates, corner_springs
from counterpoise.static.conditions import Conditions, load_energy
from counterpoise.static.cones import MET, mix, needs_negative_total
from counterpoise.static.search.space import Space, few_poses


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


def nearest_mixture(space: Space, conditions: Conditions) -> tuple[Spring, ...]:
    """The springs, any number of them, that come nearest to balance from inside the sites."""
    corners = Candidates.of(space, conditions, corner_springs(space))
    return space.springs(corners.mixed(mix(corners.columns, conditions.load)[0]))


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
