"""Balance by any number of springs, which is a convex problem.

With its anchors fixed, a spring enters the conditions in proportion to its stiffness. It enters
linearly in each anchor too, so any spring between two boxes acts as some mixture of springs
between their corners. If no such mixture balances the load, no design does.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from counterpoise.arrays import Array, Mask
from counterpoise.errors import InputError
from counterpoise.static.conditions import Conditions
from counterpoise.static.cones import mix
from counterpoise.static.search.descent import state_of
from counterpoise.static.search.space import END, RATE, START, Layouts, Space, few_poses
from counterpoise.static.search.terms import homogeneous, relative_placements

_MOST_CORNER_SPRINGS = 100_000


@dataclass(frozen=True, eq=False)
class Candidates:
    """K springs of unit stiffness, each a layout of its own.

    ``columns`` (C, K) is how they enter the conditions; ``spans`` (K, P) is dimensionless.
    """

    layouts: Layouts
    columns: Array
    spans: Array

    @classmethod
    def of(cls, space: Space, conditions: Conditions, layouts: Layouts) -> Candidates:
        """The candidates with the anchors of ``layouts``, which have one spring each."""
        state, pairs = state_of(space, layouts), space.pairs_in(layouts)[:, 0]
        a, b = homogeneous(state.a[:, 0])[..., 0], homogeneous(state.b[:, 0])[..., 0]
        placements = relative_placements(space, few_poses(space.motion))
        columns = np.empty((len(conditions.load), len(pairs)))
        spans = np.empty((len(pairs), placements.shape[1]))
        for pair in np.unique(pairs):
            own = pairs == pair
            products = (a[own, :, None] * b[own, None]).reshape(-1, 16)
            columns[:, own] = conditions.forms[pair].reshape(-1, 16) @ products.T
            spans[own] = np.linalg.norm(placements[pair] @ b[own].T - a[own, :3].T, axis=1).T
        return cls(layouts, columns, spans)

    def take(self, which: Mask) -> Candidates:
        """Some of the candidates."""
        return Candidates(self.layouts.take(which), self.columns[:, which], self.spans[which])

    def mixed(self, rates: Array) -> Layouts:
        """The one layout in which the candidates have the stiffnesses ``rates`` (K,)."""
        used = rates > 1e-10 * rates.max(initial=0)
        values = self.layouts.values[used].swapaxes(0, 1)
        values[..., RATE] = np.log(rates[used])
        return Layouts(self.layouts.sites[used].swapaxes(0, 1), values)


def corner_springs(space: Space) -> Layouts:
    """One layout of one spring for each two corners of each two sites that a spring may join."""
    corners = [(site.local(site.corners()) - site.home) / space.length for site in space.sites]
    counts = np.array([len(group) for group in corners])
    if counts @ (space.pair_of >= 0) @ counts > _MOST_CORNER_SPRINGS:
        raise InputError("zones", "there are too many to search. Merge some into larger boxes.")
    rows = [
        (first, second, 0.0, *a, *b)
        for first, second in np.argwhere(space.pair_of >= 0)
        for a, b in product(corners[first], corners[second])
    ]
    table = np.array(rows)[:, None]
    return Layouts(table[..., :2].astype(np.intp), table[..., 2:])


def gentle_mixture(space: Space, candidates: Candidates, load: Array) -> Layouts | None:
    """The mixture that balances with the least energy, among candidates whose spans are allowed."""
    options, spans = space.options, candidates.spans * space.length
    fitting = (spans.min(1) >= options.min_span) & (spans.max(1) <= (options.max_span or np.inf))
    candidates = candidates.take(fitting)
    rates, _ = mix(candidates.columns, load, (candidates.spans**2).mean(axis=1) + 1e-2)
    return candidates.mixed(rates) if rates.any() else None


def merged(layout: Layouts, springs: int) -> Layouts:
    """One layout cut down to ``springs``: the two most alike are joined, or the weakest dropped."""
    sites, values = layout.sites[0], layout.values[0].copy()
    while len(sites) > springs:
        rates = np.exp(values[:, RATE])
        a, b = (np.linalg.norm(values[:, None, e] - values[:, e], axis=2) for e in (START, END))
        harm = np.outer(rates, rates) / np.add.outer(rates, rates) * a * b
        harm[(sites[:, None] != sites).any(axis=2)] = np.inf
        np.fill_diagonal(harm, rates / 4)
        kept, gone = np.unravel_index(harm.argmin(), harm.shape)
        values[kept] = np.average(values[[kept, gone]], axis=0, weights=rates[[kept, gone]])
        values[kept, RATE] = np.log(rates[kept] + rates[gone])
        sites, values = np.delete(sites, gone, axis=0), np.delete(values, gone, axis=0)
    return Layouts(sites[None], values[None])
