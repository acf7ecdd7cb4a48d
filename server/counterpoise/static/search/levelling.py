"""Puts both ends of a spring in one plane of the motion, which changes no effort."""

from __future__ import annotations

import numpy as np

from counterpoise.arrays import Array
from counterpoise.static.sites import Site


def level_ends(sites: tuple[Site, Site], ends: Array, normal: Array) -> Array:
    """``ends`` (2, 3) slid along ``normal`` inside their sites, as near to one plane as they go.

    Of the planes that both can reach, it takes the one nearest to the second site's home.
    """
    if not normal.any():
        return ends
    heights = ends @ normal
    low, high = (
        heights + np.array([_room(*each, normal) for each in zip(sites, ends, strict=True)]).T
    )
    wanted = sites[1].point(sites[1].home) @ normal
    plane = np.clip(wanted, *sorted((low.max(), high.min())))
    return np.asarray(ends + np.outer(np.clip(plane, low, high) - heights, normal))


def _room(site: Site, point: Array, direction: Array) -> tuple[float, float]:
    """How far a point can move against and along ``direction`` and stay in its site."""
    rates = site.axes @ direction
    moving = np.abs(rates) > 1e-12
    limits = (np.stack([site.low, site.high]) - site.local(point))[:, moving] / rates[moving]
    return min(limits.min(axis=0).max(), 0.0), max(limits.max(axis=0).min(), 0.0)
