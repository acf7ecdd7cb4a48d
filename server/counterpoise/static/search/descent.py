"""Levenberg-Marquardt steps inside bounds, for many layouts at once."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from counterpoise.arrays import Array
from counterpoise.static.search.space import END, RATE, START, Layouts, Space


class State(NamedTuple):
    """Springs as the terms see them: (L, N) each, and (L, N, 3) for the anchors ``a``, ``b``."""

    rate: Array
    a: Array
    b: Array
    values: Array


class Terms(NamedTuple):
    """Residuals whose squares add up to the cost, with slopes along ``log k, a, b, free length``.

    Attributes:
        shared, shared_slopes: (L, m) and (L, N, V, m), to which every spring contributes.
        own, own_slopes: (L, N, o) and (L, N, V, o), which each depend on one spring.
    """

    shared: Array
    shared_slopes: Array
    own: Array
    own_slopes: Array

    def with_own(self, residuals: Array, slopes: Array, weight: Array | float) -> Terms:
        """These terms and more of the springs' own."""
        return self._replace(
            own=np.concatenate([self.own, weight * residuals], axis=2),
            own_slopes=np.concatenate(
                [self.own_slopes, np.expand_dims(weight, -1) * slopes], axis=3
            ),
        )


def state_of(space: Space, layouts: Layouts) -> State:
    """The stiffness and anchors of every spring."""
    ends = space.anchors(layouts)
    return State(np.exp(layouts.values[..., RATE]), ends[:, :, 0], ends[:, :, 1], layouts.values)


def descend(
    space: Space,
    layouts: Layouts,
    terms: Callable[[State], Terms],
    steps: int,
    damping: float = 1e-2,
    enough: float = 0.0,
) -> Layouts:
    """Lower each layout's cost, for ``steps`` steps or until each is below ``enough`` or stuck."""
    count, springs, width = shape = layouts.values.shape
    low, high = (bound.reshape(count, -1) for bound in space.bounds(layouts))
    turn = np.tile(np.eye(width), (count, springs, 1, 1))
    turn[..., START, START] = space.axes[layouts.sites[..., 0]]
    turn[..., END, END] = space.axes[layouts.sites[..., 1]]
    each, diagonal = np.arange(springs), np.arange(springs * width)

    def model(values: Array) -> tuple[Array, Array, Array]:
        found = terms(state_of(space, Layouts(layouts.sites, values.reshape(shape))))
        shared, own = (
            (turn @ found.shared_slopes).reshape(count, springs * width, -1),
            turn @ found.own_slopes,
        )
        cost = (found.shared**2).sum(axis=1) + (found.own**2).sum(axis=(1, 2))
        slope = shared @ found.shared[..., None] + (own @ found.own[..., None]).reshape(
            count, -1, 1
        )
        bend = shared @ shared.swapaxes(1, 2)
        blocks = bend.reshape(count, springs, width, springs, width)
        blocks[:, each, :, each] += (own @ own.swapaxes(2, 3)).swapaxes(0, 1)
        return cost, slope[..., 0], bend

    values = np.clip(layouts.values.reshape(count, -1), low, high)
    cost, slope, bend = model(values)
    dampings = np.full(count, damping)
    for _ in range(steps):
        if ((cost <= enough) | (dampings > 1e3)).all():
            break
        free = ~((values <= low) & (slope >= 0) | (values >= high) & (slope <= 0))
        sizes = bend[:, diagonal, diagonal].reshape(shape).mean(axis=2)
        sizes = np.repeat(sizes + 1e-9 * sizes.max(axis=1, keepdims=True) + 1e-200, width, axis=1)
        matrix = bend * (free[:, None] & free[..., None])
        matrix[:, diagonal, diagonal] += dampings[:, None] * sizes
        step = np.linalg.solve(matrix, (-slope * free)[..., None])[..., 0]
        step /= np.maximum(np.abs(step).max(axis=1, keepdims=True), 1.0)
        trial = np.clip(values + step, low, high)
        new_cost, new_slope, new_bend = model(trial)
        better = new_cost < cost
        stuck = better & (new_cost > (1 - 1e-9) * cost)
        values[better], cost[better] = trial[better], new_cost[better]
        slope[better], bend[better] = new_slope[better], new_bend[better]
        dampings = np.clip(dampings * np.where(better & ~stuck, 0.25, 6.0), 1e-13, 1e6)
    return Layouts(layouts.sites, values.reshape(shape))
