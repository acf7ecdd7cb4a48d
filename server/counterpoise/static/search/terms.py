"""The parts of a layout's cost: what it leaves unbalanced, what it stores, the limits it breaks.

Each gives residuals and their slopes, in the shapes of ``descent.Terms``.
"""

from __future__ import annotations

import numpy as np

from counterpoise.arrays import Array
from counterpoise.kinematics import Poses
from counterpoise.static.search.descent import State
from counterpoise.static.search.space import END, FREE, RATE, START, Layouts, Space

Residuals = tuple[Array, Array]

MARGIN = 1e-3
"""The share by which a search stays inside the limits on span and force."""

_STIFFNESS_COST = 0.05
"""A spring counts as if its span had this much more at right angles: soft beats stiff in a tie."""
_OFF_PLANE_COST = 3.0
_OFF_LINE_COST = 0.12
_REMOTE_COST = 0.004
_WORST_POSES = 3


def homogeneous(points: Array) -> Array:
    """(..., 4, 1) columns for points (..., 3)."""
    return np.concatenate([points, np.ones((*points.shape[:-1], 1))], axis=-1)[..., None]


class Bilinear:
    """``k [a, 1] form [b, 1]`` for each spring, with its pair's ``forms`` (pairs, m, 4, 4)."""

    def __init__(self, space: Space, layouts: Layouts, forms: Array) -> None:
        self.width = space.width
        self.forms = forms.transpose(0, 2, 3, 1)[space.pairs_in(layouts)]

    def __call__(self, state: State) -> Residuals:
        """(L, N, m) and (L, N, V, m)."""
        count, springs, *_, size = self.forms.shape
        a, b = (homogeneous(end).swapaxes(2, 3) for end in (state.a, state.b))
        rate = state.rate[..., None, None]
        by_b = ((rate * a) @ self.forms.reshape(count, springs, 4, -1)).reshape(
            count, springs, 4, size
        )
        slopes = np.zeros((count, springs, self.width, size))
        slopes[:, :, RATE] = value = (b @ by_b)[:, :, 0]
        slopes[:, :, START] = ((rate * b)[:, :, None] @ self.forms[:, :, :3])[:, :, :, 0]
        slopes[:, :, END] = by_b[:, :, :3]
        return value, slopes


class Burden:
    """Residuals whose squares add up to the energy stored at the reference pose, and a little more.

    In a balanced mechanism the springs' energy differs from that by the load's alone, so the
    layout with the least here has the least peak. The rest settles ties, in favour of soft springs
    near the base that lie in one plane and, without zones, on the centre lines of their links.
    """

    def __init__(self, space: Space, layouts: Layouts) -> None:
        normals = space.normals[space.pairs_in(layouts)]
        gap = np.eye(3) + _OFF_PLANE_COST * normals[..., None] * normals[..., None, :]
        zoned = bool(space.motion.skeleton.mechanism.zones)
        across = space.axes[layouts.sites][..., 1:, :].swapaxes(3, 4) * _OFF_LINE_COST * (not zoned)
        homes = (space.origins[layouts.sites][..., None, :] @ across)[..., 0, :]
        self.matrix = np.zeros((*normals.shape[:2], space.width, 8))
        self.matrix[:, :, START, :3], self.matrix[:, :, END, :3] = gap, -gap
        self.matrix[:, :, START, 3:5], self.matrix[:, :, END, 5:7] = np.moveaxis(across, 2, 0)
        self.offset = np.full((*normals.shape[:2], 8), _STIFFNESS_COST)
        self.offset[..., :3] = normals * forced_gaps(space, layouts)[..., None] * _OFF_PLANE_COST
        self.offset[..., 3:7] = -homes.reshape(*normals.shape[:2], 4)
        self.surcharge = 1 + _REMOTE_COST * space.remoteness[space.pairs_in(layouts)]

    def __call__(self, state: State) -> Residuals:
        ends = np.concatenate([state.a, state.b], axis=2)[:, :, None]
        root = np.sqrt(self.surcharge * state.rate / 2)[..., None]
        residuals = root * ((ends @ self.matrix[:, :, 1:7])[:, :, 0] + self.offset)
        slopes = root[..., None] * self.matrix
        slopes[:, :, RATE] = residuals / 2
        return residuals, slopes

    def totals(self, state: State) -> Array:
        """(L,) the sum of the squares."""
        return np.asarray((self(state)[0] ** 2).sum(axis=(1, 2)))


def relative_placements(space: Space, poses: Poses) -> Array:
    """(pairs, P, 3, 4) the maps from ``[b, 1]`` to where ``b`` is, seen from the other body."""
    moves = [poses.bodies[a].inverse().after(poses.bodies[b]) for a, b in space.pairs]
    return np.array([np.dstack([turn, shift / space.length]) for turn, shift in moves])


class Excess:
    """By what share each spring breaks the limits on span and force, at its worst few poses.

    The least span is measured in the plane of the motion, plus any offset that the zones force,
    so that no spring meets it by leaning out of that plane.
    """

    def __init__(self, space: Space, layouts: Layouts, placements: Array) -> None:
        self.space = space
        pairs = space.pairs_in(layouts)
        self.placements, self.normals = placements[pairs], space.normals[pairs]
        self.gaps = forced_gaps(space, layouts)

    def __call__(self, state: State) -> Residuals:
        space, options = self.space, self.space.options
        count, springs, poses = self.placements.shape[:3]
        moved = self.placements.reshape(count, springs, -1, 4) @ homogeneous(state.b)
        spans = moved.reshape(count, springs, poses, 3) - state.a[:, :, None]
        squares = np.einsum("lnpi,lnpi->lnp", spans, spans)
        free = state.values[..., FREE, None] if space.width > FREE else np.zeros((1, 1, 1))
        parts = []

        def limit(
            share: Array, by_span: Array | float, slopes: Array, by_free: Array | float = 0.0
        ) -> Array:
            slopes = slopes * np.asarray(by_span)[..., None]
            slopes[..., FREE:] = np.asarray(by_free)[..., None]
            parts.append((share + MARGIN, slopes))
            return slopes

        if options.min_span or space.width > FREE:
            least, slopes = self._measure(spans, squares, shortest=True)
            if options.min_span:
                per_span = space.length / options.min_span
                limit(1 - least * per_span, -per_span, slopes)
            if space.width > FREE:
                limit(free / least - 1, -free / least**2, slopes, 1 / least)
        if options.max_force or options.max_span or options.max_stretch:
            most, slopes = self._measure(spans, -squares, shortest=False)
            if options.max_span:
                per_span = space.length / options.max_span
                limit(most * per_span - 1, per_span, slopes)
            if options.max_stretch:
                allowed = options.max_stretch / most
                limit(1 - free * allowed, free * allowed / most, slopes, -allowed)
            if options.max_force:
                force = state.rate[..., None] * space.stiffness_unit * space.length
                stretch = np.maximum(most - free, 1e-9)
                share = np.log(force * stretch / options.max_force)
                limit(share, 1 / stretch, slopes, -1 / stretch)[..., RATE] = 1
        shares, slopes = (np.concatenate(group, axis=2) for group in zip(*parts, strict=True))
        return shares, slopes.swapaxes(2, 3)

    def _measure(self, spans: Array, order: Array, shortest: bool) -> Residuals:
        """The spans (L, N, K) at the poses that come first in ``order``; slopes (L, N, K, V)."""
        worst = min(_WORST_POSES, order.shape[2])
        chosen = np.argpartition(order, worst - 1, axis=2)[..., :worst]
        index = np.arange(len(order))[:, None, None], np.arange(order.shape[1])[:, None], chosen
        span, extra = spans[index], np.full(1, 1e-18)
        if shortest:
            span = span - (span @ self.normals[..., None]) * self.normals[:, :, None]
            extra = extra + self.gaps[..., None] ** 2
        length = np.sqrt((span**2).sum(axis=3) + extra)
        direction = span / length[..., None]
        slopes = np.zeros((*length.shape, self.space.width))
        slopes[..., START] = -direction
        slopes[..., END] = (direction[..., None, :] @ self.placements[index][..., :3])[..., 0, :]
        return length, slopes


def beyond(excess: Residuals) -> Residuals:
    """The part of an ``Excess`` that is above zero."""
    shares = np.maximum(excess[0], 0.0)
    return shares, excess[1] * (shares > 0)[:, :, None]


def forced_gaps(space: Space, layouts: Layouts) -> Array:
    """(L, N) how far each spring's second site lies wholly beyond its first, along the axis."""
    normals = space.normals[space.pairs_in(layouts)][:, :, None]
    rates = (space.axes[layouts.sites] @ normals[..., None])[..., 0]
    ends = np.stack([rates * space.low[layouts.sites], rates * space.high[layouts.sites]])
    middle = (space.origins[layouts.sites] * normals).sum(axis=3)
    low, high = middle + ends.min(axis=0).sum(axis=3), middle + ends.max(axis=0).sum(axis=3)
    return np.asarray(
        np.maximum(low[..., 1] - high[..., 0], 0) - np.maximum(low[..., 0] - high[..., 1], 0)
    )
