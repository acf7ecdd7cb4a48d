"""Distances between points and line segments in a plane."""

from __future__ import annotations

import numpy as np

from counterpoise.arrays import Array


def point_distance(point: Array, start: Array, end: Array) -> Array:
    """From plan points to line segments, all (..., 2)."""
    along, out = end - start, point - start
    share = np.sum(out * along, axis=-1) / np.maximum(np.sum(along * along, axis=-1), 1e-12)
    return np.asarray(np.linalg.norm(out - np.clip(share, 0, 1)[..., None] * along, axis=-1))


def line_distance(a: Array, b: Array, c: Array, d: Array) -> Array:
    """Between the plan segments ``ab`` and ``cd``, all (..., 2); zero where they cross."""

    def side(start: Array, end: Array, point: Array) -> Array:
        along, out = end - start, point - start
        return np.asarray(along[..., 0] * out[..., 1] - along[..., 1] * out[..., 0])

    crossing = (side(a, b, c) * side(a, b, d) < 0) & (side(c, d, a) * side(c, d, b) < 0)
    first = np.minimum(point_distance(a, c, d), point_distance(b, c, d))
    second = np.minimum(point_distance(c, a, b), point_distance(d, a, b))
    return np.where(crossing, 0.0, np.minimum(first, second))
