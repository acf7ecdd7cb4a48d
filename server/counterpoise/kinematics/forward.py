"""Where every body and every joint screw is, for given joint coordinates."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from counterpoise.arrays import Array, Indices, Mask
from counterpoise.kinematics.screws import Displacement, about_point, along_screw
from counterpoise.kinematics.skeleton import Edge, Skeleton
from counterpoise.model import JointType


@dataclass(frozen=True, eq=False)
class Poses:
    """P poses of a mechanism.

    Attributes:
        coordinates: (P, F) in rad or m. A spherical joint's three are its rotation vector.
    """

    skeleton: Skeleton
    coordinates: Array

    def __len__(self) -> int:
        return len(self.coordinates)

    @cached_property
    def bodies(self) -> tuple[Displacement, ...]:
        """Each body's displacement from the reference pose, measured about the centre.

        It is the product of exponentials, worked out on first use.
        """
        bodies = [Displacement.identity(len(self))] * len(self.skeleton.bodies)
        for branch in self.skeleton.tree:
            step = across(self.skeleton, branch.edge, self.coordinates)
            step = step if branch.sign > 0 else step.inverse()
            bodies[branch.body] = bodies[branch.carrier].after(step) if branch.carrier else step
        return tuple(bodies)

    def take(self, which: Indices | Mask | slice) -> Poses:
        """Some of the poses."""
        some = Poses(self.skeleton, self.coordinates[which])
        if placed := vars(self).get("bodies"):
            vars(some)["bodies"] = tuple(Displacement(r[which], s[which]) for r, s in placed)
        return some

    def arm(self, body: int, point: ArrayLike) -> Array:
        """(P, 3) from the centre to a body's point, given in the world at the reference pose."""
        rotation, shift = self.bodies[body]
        turned = rotation.reshape(-1, 3) @ np.subtract(point, self.skeleton.centre)
        return np.asarray(turned.reshape(-1, 3) + shift)

    def locate(self, link: str, point: ArrayLike) -> Array:
        """(P, 3) world positions of a link's point, given in the world at the reference pose."""
        return self.arm(self.skeleton.body_of[link], point) + self.skeleton.centre

    def placement(self, link: str) -> Displacement:
        """A link's displacement from the reference pose, about the world origin."""
        rotation = self.bodies[self.skeleton.body_of[link]].rotation
        return Displacement(rotation, self.locate(link, np.zeros(3)))

    @cached_property
    def screws(self) -> Array:
        """(P, F, 6) the unit twist of each freedom, child relative to parent.

        A spherical joint's three stay fixed in its parent, so they never lose a direction and
        their efforts are the components of the joint's moment.
        """
        screws = np.empty((*self.coordinates.shape, 6))
        for edge in self.skeleton.edges:
            frame = self.bodies[edge.parent]
            for index in edge.freedoms:
                screw = self.skeleton.freedoms[index].screw
                screws[:, index] = frame.carry(screw)
                if index != edge.freedoms[-1] and edge.joint.type != JointType.SPHERICAL:
                    frame = frame.after(along_screw(screw, self.coordinates[:, index]))
        return screws


def forward(skeleton: Skeleton, coordinates: ArrayLike) -> Poses:
    """Poses for coordinates (P, F), which are copied. Loops are not checked."""
    return Poses(skeleton, np.array(coordinates, dtype=float, ndmin=2))


def across(skeleton: Skeleton, edge: Edge, coordinates: Array) -> Displacement:
    """The displacement of a joint's child relative to its parent."""
    if edge.joint.type == JointType.SPHERICAL:
        return about_point(edge.joint.point - skeleton.centre, coordinates[:, edge.freedoms])
    first, *rest = (
        along_screw(skeleton.freedoms[i].screw, coordinates[:, i]) for i in edge.freedoms
    )
    for step in rest:
        first = first.after(step)
    return first
