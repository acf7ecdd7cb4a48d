"""Parts that fill the same space, as when one was inserted twice or was never moved into place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from counterpoise.arrays import Array
from cq_counterpoise.intake.body import Body
from cq_counterpoise.intake.inside import encloses, scattered
from cq_counterpoise.part import MM

_ALIKE = 0.25
"""Parts are compared if their boxes share this much of the larger. A screw in a plate is not."""

_NOTABLE = 0.2
"""The share of the smaller part's volume. Threads and press fits overlap by less."""

_POINTS = 64
_LISTED = 5


def overlap_warnings(bodies: Sequence[Body]) -> list[str]:
    """A warning for each of the first few pairs of parts that overlap widely."""
    return [
        f"Parts {a.name!r} and {b.name!r} overlap, and the overlap counts twice. Move one, or put "
        "it in the setup's `ignore`."
        for a, b in islice(_overlapping(bodies), _LISTED)
    ]


def _overlapping(bodies: Sequence[Body]) -> Iterator[tuple[Body, Body]]:
    low, high = np.reshape([body.box for body in bodies], (-1, 2, 3)).swapaxes(0, 1)
    sizes = np.prod(high - low, axis=1)
    for i, body in enumerate(bodies):
        starts, ends = np.maximum(low, low[i]), np.minimum(high, high[i])
        shared = np.prod(np.maximum(ends - starts, 0), axis=1)
        for j in np.flatnonzero(shared[:i] > _ALIKE * np.maximum(sizes[:i], sizes[i])).tolist():
            both = len(_within(bodies[j], _within(body, scattered(starts[j], ends[j], _POINTS))))
            smaller = min(body.bulk.mass, bodies[j].bulk.mass) / MM**3
            if _is_copy(body, bodies[j]) or (
                both > 1 and both / _POINTS * shared[j] > _NOTABLE * smaller
            ):
                yield bodies[j], body


def _within(body: Body, points: Array) -> Array:
    vertices, faces = body.triangles
    return np.asarray(points[encloses(vertices[faces], points)])


def _is_copy(a: Body, b: Body) -> bool:
    """Sampling can miss a thin part, but not one that has the same mass in the same place."""
    inertia = np.abs(a.bulk.inertia - b.bulk.inertia).max() <= 1e-6 * a.bulk.inertia.max()
    return bool(inertia and np.allclose(a.bulk.com, b.bulk.com, rtol=0, atol=1e-6))
