"""Spring layouts as arrays, and the space that they live in.

Lengths are dimensionless, as in ``conditions``. A spring's variables are the logarithm of its
stiffness, the place of each anchor in its site, and for ordinary springs the free length.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from counterpoise.arrays import Array, Indices, Mask, apply
from counterpoise.kinematics import Motion, Poses
from counterpoise.model import Spring
from counterpoise.static.conditions import Pair
from counterpoise.static.frames import bases, common_axis, depths
from counterpoise.static.messages import StaticOptions
from counterpoise.static.search.levelling import level_ends
from counterpoise.static.sites import Site

RATE, START, END, FREE = 0, slice(1, 4), slice(4, 7), 7

_RATE_RANGE = 30.0


@dataclass(frozen=True, eq=False)
class Layouts:
    """``sites`` (L, N, 2) indexes the space's sites; ``values`` is (L, N, V)."""

    sites: Indices
    values: Array

    def __len__(self) -> int:
        return len(self.sites)

    def take(self, which: Indices | Mask | slice) -> Layouts:
        """Some of the layouts."""
        return Layouts(self.sites[which], self.values[which])

    @staticmethod
    def join(groups: Sequence[Layouts], axis: int = 0) -> Layouts:
        """All the layouts of ``groups``; or with ``axis=1``, layouts with all their springs."""
        sites = np.concatenate([group.sites for group in groups], axis)
        return Layouts(sites, np.concatenate([group.values for group in groups], axis))


def few_poses(motion: Motion, count: int = 64) -> Poses:
    """Poses spread over the ranges; with loops, some of the sample that is closed already."""
    if not motion.skeleton.chords:
        return motion.sample(count)
    sample = motion.sample()
    return sample.take(np.unique(np.linspace(0, len(sample) - 1, count).astype(np.intp)))


class Space:
    """Every spring that may be added: between ``pairs`` of bodies, with its ends in ``sites``.

    Attributes:
        pair_of: (sites, sites) the index of the pair for a spring's two sites, or -1.
        normals: (pairs, 3) the axis about which the pair moves, or zero if it is not planar.
        on_base: (pairs,) the pair's first body is the ground or stands in for it.
        remoteness: (pairs,) a rank that grows with the pair's distance from that base.
        origins, axes, low, high: The sites, stacked, each measured from its home.
    """

    def __init__(
        self,
        motion: Motion,
        sites: Sequence[Site],
        pairs: Sequence[Pair],
        options: StaticOptions,
        stiffness_unit: float,
    ) -> None:
        self.motion, self.sites, self.pairs, self.options = motion, sites, pairs, options
        self.stiffness_unit = stiffness_unit
        self.centre, self.length = motion.skeleton.centre, motion.skeleton.length
        self.width = FREE + bool(options.free_length or options.max_stretch)
        index = {pair: place for place, pair in enumerate(pairs)}
        self.pair_of = np.array([[index.get((a.body, b.body), -1) for b in sites] for a in sites])
        self.normals = np.array([common_axis(motion.sample(), pair) for pair in pairs])
        if self.width > FREE:  # an offset changes an ordinary spring's pull, so it must be known
            for normal, pair in zip(self.normals, pairs, strict=True):
                rates = [np.abs(site.axes @ normal).max() for site in sites if site.body in pair]
                normal *= min(rates) > 1 - 1e-12
        base, depth = bases(motion.skeleton), depths(motion.skeleton)
        self.on_base = np.array([base[a] == a for a, _ in pairs])
        self.remoteness = (
            np.array([depth[b] - depth[base[b]] for _, b in pairs]) + 5 * ~self.on_base
        )
        self.origins = np.array([site.point(site.home) - self.centre for site in sites])
        self.origins /= self.length
        self.axes = np.array([site.axes for site in sites])
        self.low = np.array([site.low - site.home for site in sites]) / self.length
        self.high = np.array([site.high - site.home for site in sites]) / self.length

    def varied(self, sites: Sequence[Site] = (), options: StaticOptions | None = None) -> Space:
        """The same space with other sites or other limits."""
        sites, options = sites or self.sites, options or self.options
        return Space(self.motion, sites, self.pairs, options, self.stiffness_unit)

    def pairs_in(self, layouts: Layouts) -> Indices:
        """(L, N) the index of each spring's pair."""
        return np.asarray(self.pair_of[layouts.sites[..., 0], layouts.sites[..., 1]])

    def bounds(self, layouts: Layouts) -> tuple[Array, Array]:
        """(L, N, V) the least and greatest value of each variable."""
        options, shape = self.options, layouts.values.shape
        low, high = np.zeros(shape), np.full(shape, np.inf)
        low[..., 1:7] = self.low[layouts.sites].reshape(*shape[:2], 6)
        high[..., 1:7] = self.high[layouts.sites].reshape(*shape[:2], 6)
        stiffest = np.log((options.max_stiffness or np.inf) / self.stiffness_unit)
        high[..., RATE] = min(stiffest, _RATE_RANGE)
        low[..., RATE] = min(stiffest, -_RATE_RANGE)
        if options.stiffness:
            owned = np.log(np.array(options.stiffness) / self.stiffness_unit)
            nearest = np.abs(layouts.values[..., RATE, None] - owned).argmin(axis=-1)
            low[..., RATE] = high[..., RATE] = owned[nearest]
        if options.free_length:
            low[..., FREE] = high[..., FREE] = options.free_length / self.length
        return low, high

    def anchors(self, layouts: Layouts) -> Array:
        """(L, N, 2, 3) the two ends of each spring."""
        places = layouts.values[..., 1:7].reshape(*layouts.sites.shape, 3)
        return self.origins[layouts.sites] + apply(self.axes[layouts.sites].swapaxes(3, 4), places)

    def springs(self, layout: Layouts) -> tuple[Spring, ...]:
        """The springs of the first layout, in SI units, each in one plane where it can be."""
        options, springs = self.options, []
        values = np.clip(layout.values, *self.bounds(layout))
        points = self.centre + self.length * self.anchors(Layouts(layout.sites, values))[0]
        for (first, second), ends, row in zip(layout.sites[0], points, values[0], strict=True):
            a, b = self.sites[first], self.sites[second]
            start, end = level_ends((a, b), ends, self.normals[self.pair_of[first, second]])
            rate = min(np.exp(row[RATE]) * self.stiffness_unit, options.max_stiffness or np.inf)
            rate = min(options.stiffness or [rate], key=lambda owned: abs(owned - rate))
            free = options.free_length or (row[FREE] * self.length if options.max_stretch else 0)
            springs.append(Spring(a.anchor(start), b.anchor(end), float(rate), float(free)))
        return tuple(springs)

    def layout(self, springs: Sequence[Spring]) -> Layouts | None:
        """The layout nearest to ``springs``; ``None`` if they join bodies that no pair does."""
        body_of = self.motion.skeleton.body_of
        if any((body_of[s.a.link], body_of[s.b.link]) not in self.pairs for s in springs):
            return None
        sites = np.zeros((1, len(springs), 2), dtype=np.intp)
        values = np.zeros((1, len(springs), self.width))
        for row, spring in enumerate(springs):
            values[0, row, RATE] = np.log(spring.stiffness / self.stiffness_unit)
            for side, (end, part) in enumerate(((spring.a, START), (spring.b, END))):
                point = np.array(end.point)
                _, index = min(
                    (float(np.linalg.norm(site.point(site.local(point)) - point)), index)
                    for index, site in enumerate(self.sites)
                    if site.body == body_of[end.link]
                )
                site, sites[0, row, side] = self.sites[index], index
                values[0, row, part] = (site.local(point) - site.home) / self.length
        return self.inside(Layouts(sites, values))

    def inside(self, layouts: Layouts) -> Layouts:
        """The layouts with every variable moved into its bounds."""
        return replace(layouts, values=np.clip(layouts.values, *self.bounds(layouts)))
