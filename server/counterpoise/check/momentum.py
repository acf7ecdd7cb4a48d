"""The momentum of the moving links at finite poses, straight from their masses.

It shares no formula with the derivatives that find a design, so it can judge one.
"""

from __future__ import annotations

import numpy as np

from counterpoise.arrays import Array, skew
from counterpoise.errors import InputError
from counterpoise.kinematics import Motion, Poses
from counterpoise.model import Link, Mechanism
from counterpoise.model.inertia import MassProperties, is_physical, tensor
from counterpoise.static.effort import bodies_of

_MOST_SPEEDS = 8
_LEAST_ARM = 1e-2
"""A link whose centre stands still counts as if it were this share of the size from its pivot."""


def momentum(poses: Poses, body: int, mass: MassProperties, twists: Array) -> Array:
    """(P, 6, n) the momentum about the centre of a mass on ``body`` for its twists (P, 6, n)."""
    angular, linear = twists[:, :3], twists[:, 3:]
    rotation, lever = poses.bodies[body].rotation, skew(poses.arm(body, mass.com))
    push = mass.mass * (linear - lever @ angular)
    spin = rotation @ mass.inertia @ rotation.swapaxes(1, 2) @ angular
    return np.concatenate([spin + lever @ push, push], axis=1)


def momentum_left(
    motion: Motion, poses: Poses, masses: Mechanism | None = None
) -> tuple[float, float]:
    """The largest total linear momentum, and whole momentum, as shares of one link's.

    ``masses`` may give the bodies other links, as ``loads`` does in ``static.effort``.
    """
    skeleton = motion.skeleton
    masses = masses or skeleton.mechanism
    bodies, twists = bodies_of(skeleton, masses), _twists(motion, poses)
    weights = np.array([1.0] * 3 + [skeleton.length] * 3)[:, None]
    if masses.planar:
        weights[:2] = 0
    total, largest = np.zeros_like(twists[:, 0]), np.zeros(6)
    for link in masses.links:
        body = bodies[link.name]
        own = weights * momentum(poses, body, MassProperties.of_link(link), twists[:, body])
        floor = _LEAST_ARM * link.mass * skeleton.length**2 * np.abs(twists[:, body, :3]).max()
        total += own
        largest = np.maximum(largest, np.maximum(np.abs(own).max(axis=(0, 2)), floor))
    left = np.abs(total).max(axis=(0, 2))
    force = float(left[3:].max() / (largest[3:].max() or 1.0))
    return force, max(force, float(left.max() / (largest.max() or 1.0)))


def inertia_fault(link: Link, planar: bool) -> str | None:
    """What is wrong with a link's inertia, if anything. A planar link may give zz alone."""
    if not link.inertia:
        return "has no inertia" if link.mass else None
    xx, yy, zz, *products = link.inertia
    if is_physical(tensor(link.inertia)) or (planar and zz > 0 and not any([xx, yy, *products])):
        return None
    moments = ", ".join(f"{moment:.4g}" for moment in np.linalg.eigvalsh(tensor(link.inertia)))
    return (
        f"has an inertia that no body has (principal moments {moments} kg m²: none may be "
        "negative or exceed the other two together)"
    )


def inertia_errors(motion: Motion) -> list[InputError]:
    """An error for each link that turns and whose inertia is missing or unphysical."""
    skeleton, mechanism = motion.skeleton, motion.skeleton.mechanism
    faults = [
        (index, link, fault)
        for index, link in enumerate(mechanism.links)
        if skeleton.body_of[link.name] and (fault := inertia_fault(link, mechanism.planar))
    ]
    if not faults:
        return []
    spins = _twists(motion, motion.sample(40))[:, :, :3]
    turns = np.abs(spins).max(axis=(0, 2, 3)) > 1e-9
    return [
        InputError(
            f"links[{index}].inertia",
            f"link {link.name!r} {fault}, and the shaking moment depends on it. Give its tensor "
            "about its centre, or six zeros for a point mass.",
        )
        for index, link, fault in faults
        if turns[skeleton.body_of[link.name]]
    ]


def _twists(motion: Motion, poses: Poses) -> Array:
    """(P, B, 6, n) the bodies' twists for each actuated freedom, or for a few mixtures of many."""
    skeleton, count = motion.skeleton, len(motion.actuated)
    mixtures = np.eye(count)
    if count > _MOST_SPEEDS:
        mixtures = np.random.default_rng(0).normal(size=(count, _MOST_SPEEDS))
    speeds = motion.rates(poses) @ (skeleton.scales[motion.actuated, None] * mixtures)
    joints = (poses.screws[..., None] * speeds[:, :, None]).reshape(*speeds.shape[:2], -1)
    return (skeleton.paths @ joints).reshape(len(poses), len(skeleton.bodies), 6, -1)
