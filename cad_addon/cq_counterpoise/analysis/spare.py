"""How wrong a coil's rate may still be, once the slots are set for another payload."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from counterpoise.arrays import Array, Mask
from cq_counterpoise.analysis.adjustment import RATE_ERROR, Case, Tuner
from cq_counterpoise.analysis.sensitivity import Sensitivity, Springs, spans
from cq_counterpoise.analysis.states import cases_of, comes_off, stops_on
from cq_counterpoise.part import MM

if TYPE_CHECKING:
    from cq_counterpoise.design import Design

_STEPS = 10
_WORSE = 0.005  # of the peak effort: what may be left beyond the payload's own share
_ROUNDING = 1 + 1e-3


def spare_rate_errors(design: Design) -> dict[int, tuple[float, float]]:
    """By the index of a payload's setting: the shares by which any one coil may be weak and stiff.

    The pins must stay in their slots and the cords on their wheels. No coil may close, or be longer
    or pull harder than in the design's own settings, for which the parts were sized.
    """
    model, count = Sensitivity(design.motion, design.motion.sample(25)), len(design.balancers)
    offered = cases_of(design, model)
    rows = [index for index, case in enumerate(offered) if case.masses]
    if not rows or not count:
        return {}
    errors = np.outer((-1, 1), np.linspace(0, RATE_ERROR, _STEPS + 1)[1:])
    factors = 1 + errors.reshape(-1, 1, 1) * np.eye(count)
    both = [replace(offered[row], factors=f) for row in rows for f in factors.reshape(-1, count)]
    fits, left = _tried(design, model, offered, both)
    fits &= left[len(offered) :] <= np.repeat(left[rows], len(both) // len(rows)) + _WORSE
    steps = fits.reshape(len(rows), 2, _STEPS, count).all(axis=-1).cumprod(axis=-1).sum(axis=-1)
    shares = (steps * RATE_ERROR / _STEPS).tolist()
    return {row: (weak, stiff) for row, (weak, stiff) in zip(rows, shares, strict=True)}


def _tried(
    design: Design, model: Sensitivity, offered: list[Case], others: list[Case]
) -> tuple[Mask, Array]:
    """Whether the hardware allows each of ``others``, and the share left in every case."""
    balancers, known = design.balancers, len(offered)
    springs = Springs.of(design.mechanism.springs[-len(balancers) :])
    directions, travel = np.zeros(springs.points.shape[1:]), np.zeros((len(balancers), 2))
    for slot in design.slots:
        directions[slot.anchor], travel[slot.anchor] = slot.direction, slot.travel
    size = 2 * design.motion.skeleton.length / MM
    tuner = Tuner(model, springs, [*offered, *others], design.findings.peak_effort, size)
    found = tuner.slots(directions[None], passes=8)
    moved = replace(springs, points=springs.points + found.offsets[0])
    stretch = np.linalg.norm(spans(model.poses, moved), axis=-1) - springs.free_lengths[..., None]
    longest = stretch.max(axis=-1)
    fits = (np.abs(found.moves[0]) <= travel).all(axis=-1)
    fits &= stretch.min(axis=-1) >= [b.coil.initial_tension / b.rate / b.falls for b in balancers]
    for duty in (longest, longest * found.factors):
        fits &= duty <= _ROUNDING * duty[:known].max(axis=0)
    poses = model.poses.take(np.tile(np.arange(len(model.poses)), len(fits)))
    for index, spring in enumerate(springs.layout()):
        held = np.array([stops_on(design, balancers[index], end) for end in (spring.a, spring.b)])
        offsets = np.repeat(held.T @ found.offsets[0, :, index], len(model.poses), axis=0)
        lost = comes_off(balancers[index].route.trace(poses, offsets))
        fits[:, index] &= ~lost.reshape(len(fits), -1).any(axis=1)
    return fits[known:].all(axis=-1), found.left[0]
