"""Layouts to start a search from: drawn at random, or one spring away from a good one."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from counterpoise.arrays import Indices
from counterpoise.static.search.space import FREE, RATE, Layouts, Space

_FROM_BASE_ODDS = 3.0


class Starts:
    """A repeatable source of layouts."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.generator = np.random.default_rng(0)
        odds = np.where(space.on_base, _FROM_BASE_ODDS, 1.0)
        self.odds = odds / odds.sum()

    def random(self, count: int, springs: int) -> Layouts:
        """Layouts that join any pairs."""
        return self.between(self.generator.choice(len(self.odds), (count, springs), p=self.odds))

    def like(self, pairs: Sequence[int], count: int, springs: int, stray: float = 0.3) -> Layouts:
        """Layouts that join most of ``pairs``. The share ``stray`` starts from another body."""
        known = self.generator.permuted(np.tile(pairs, (count, 1)), axis=1)[:, :springs]
        ends = np.array(self.space.pairs)[:, 1]
        lots = self.generator.random((*known.shape, len(ends))) * (ends[known][..., None] == ends)
        known = np.where(self.generator.random(known.shape) < stray, lots.argmax(axis=2), known)
        return Layouts.join([self.between(known), self.random(count, springs - known.shape[1])], 1)

    def between(self, pairs: Indices) -> Layouts:
        """Layouts that join ``pairs`` (L, N), with any anchors."""
        space, generator = self.space, self.generator
        bodies = np.array([site.body for site in space.sites])
        fits = np.array(space.pairs)[pairs][..., None] == bodies
        sites = (generator.random(fits.shape) * fits).argmax(axis=3)
        values = np.zeros((*pairs.shape, space.width))
        places = generator.uniform(space.low[sites], space.high[sites])
        values[..., 1:7] = places.reshape(*pairs.shape, 6)
        values[..., RATE] = generator.normal(-0.5, 0.7, pairs.shape)
        values[..., FREE:] = 0.2
        if space.options.stiffness:
            owned = generator.choice(space.options.stiffness, pairs.shape)
            owned[::2] = owned[::2, :1]  # a mix is rarely better than all alike
            values[..., RATE] = np.log(owned / space.stiffness_unit)
        return space.inside(Layouts(sites, values))

    def batch(self, springs: int, equations: int) -> int:
        """How many layouts are worth one round: fewer, where each costs more."""
        unknowns = springs * self.space.width
        return int(np.clip(4e7 / (unknowns**2 * (equations + unknowns)), 8, 64))

    def fewer(self, layouts: Layouts) -> Layouts:
        """Each layout without each of its springs in turn."""
        springs = layouts.sites.shape[1]
        kept = np.array([np.delete(np.arange(springs), gone) for gone in range(springs)])
        sites, values = layouts.sites[:, kept], layouts.values[:, kept]
        return Layouts(np.concatenate(sites), np.concatenate(values))

    def more(self, layouts: Layouts, count: int) -> Layouts:
        """Layouts with one spring more: a weak new one, or one of theirs split in two."""
        parents = layouts.take(np.arange(count) % len(layouts))
        added = self.random(count, 1)
        if not self.space.options.stiffness:
            added.values[..., RATE] -= 1.5
        rows = np.flatnonzero(self.generator.random(count) < 0.35)
        split = self.generator.integers(parents.sites.shape[1], size=len(rows))
        parents.values[rows, split, RATE] -= np.log(2)
        added.sites[rows, 0] = parents.sites[rows, split]
        added.values[rows, 0] = parents.values[rows, split]
        added.values[rows, 0, 1:7] += self.generator.normal(0, 0.03, (len(rows), 6))
        return self.space.inside(Layouts.join([parents, added], axis=1))

    def changed(self, layouts: Layouts, count: int) -> Layouts:
        """Layouts with one spring drawn afresh, half of them between the same bodies."""
        parents = layouts.take(np.arange(count) % len(layouts))
        rows, gone = np.arange(count), self.generator.integers(parents.sites.shape[1], size=count)
        same = self.space.pairs_in(parents)[rows, gone]
        other = self.generator.choice(len(self.odds), count, p=self.odds)
        fresh = self.between(np.where(self.generator.random(count) < 0.5, same, other)[:, None])
        parents.sites[rows, gone] = fresh.sites[:, 0]
        parents.values[rows, gone, 1:] = fresh.values[:, 0, 1:]
        if self.space.options.stiffness:
            parents.values[rows, gone, RATE] = fresh.values[:, 0, RATE]
        return parents
