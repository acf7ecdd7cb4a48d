"""Repeatable points that cover a box of joint ranges, its corners included."""

from __future__ import annotations

import itertools

import numpy as np

from counterpoise.arrays import Array

_FEWEST_PER_AXIS = 5


def cover_box(low: Array, high: Array, count: int) -> Array:
    """About ``count`` points (P, M): a grid in few dimensions, else corners and a scatter."""
    free = np.flatnonzero(high > low)
    shares = np.zeros((1, len(low)))
    if free.size:
        unit_points = _cover_unit_box(len(free), count)
        shares = np.zeros((len(unit_points), len(low)))
        shares[:, free] = unit_points
    return np.asarray(low + shares * (high - low))


def _cover_unit_box(dimensions: int, count: int) -> Array:
    per_axis = round(count ** (1 / dimensions))
    if per_axis >= _FEWEST_PER_AXIS or dimensions == 1:
        ticks = np.linspace(0, 1, max(per_axis, 2))
        return np.stack(np.meshgrid(*[ticks] * dimensions, indexing="ij"), -1).reshape(
            -1, dimensions
        )
    generator = np.random.default_rng(0)
    if 2**dimensions <= count // 2:
        corners = np.array(list(itertools.product((0.0, 1.0), repeat=dimensions)))
    else:
        corners = generator.integers(0, 2, (count // 4, dimensions)).astype(float)
    return np.concatenate([corners, generator.random((count - len(corners), dimensions))])
