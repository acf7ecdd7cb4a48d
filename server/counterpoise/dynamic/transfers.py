"""The inertia that can cross a joint without changing the momentum (de Jong et al., section 7.3).

A transfer is a sum of the paper's multipole-rod elements, added to the joint's child and taken
from its parent. Directions need not have unit length, and may hold exact numbers.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from counterpoise.arrays import Array, cross
from counterpoise.dynamic.messages import MultipoleKind
from counterpoise.dynamic.parameters import Layout, from_matrix
from counterpoise.kinematics.skeleton import Edge, spanning_tree
from counterpoise.model import Joint, JointType

_AXES = np.eye(3, dtype=int)
_DIAGONALS = [a + b for a, b in itertools.combinations(_AXES, 2)]
_PARALLEL = 1e-10
_PIVOTS = (JointType.REVOLUTE, JointType.UNIVERSAL, JointType.SPHERICAL)


class Element(NamedTuple):
    """``amount`` of a point mass, or of a displacement or a rod along ``direction``."""

    kind: MultipoleKind
    direction: Array = 0 * _AXES[0]
    amount: Any = 1

    def parameters(self, point: Array) -> Array:
        """(10,) its inertia parameters when it stands at ``point`` (equation 23)."""
        at, along = np.concatenate([[1], point]), np.concatenate([[0], self.direction])
        first = along if self.kind == MultipoleKind.ROD else at
        product = first[:, None] * (at if self.kind == MultipoleKind.POINT_MASS else along)
        if self.kind == MultipoleKind.DISPLACEMENT:
            product = product + product.T
        return np.asarray(from_matrix(product) * self.amount)


@dataclass(frozen=True, eq=False)
class Transfer:
    """One column of a joint's inertia transfer matrix; ``what`` says it in words."""

    edge: Edge
    what: str
    elements: tuple[Element, ...]

    @property
    def name(self) -> str:
        """As in "a point mass moved across joint b"."""
        return f"{self.what} moved across joint {self.edge.joint.name}"

    @property
    def sides(self) -> list[tuple[int, int]]:
        """The moving bodies that it changes, each with the sign of the change."""
        ends = ((self.edge.child, 1), (self.edge.parent, -1))
        return [(body, sign) for body, sign in ends if body]

    def parameters(self, point: Array) -> Array:
        """(10,) what the child gains, for a joint at ``point``."""
        return np.asarray(sum(element.parameters(point) for element in self.elements))


def complete_elements(planar: bool) -> list[Element]:
    """Elements that together can describe any body (equation 22): rods first, the mass last."""
    rods = [_AXES[0]] if planar else [*_AXES, *_DIAGONALS]
    return [
        *(Element(MultipoleKind.ROD, along) for along in rods),
        *(Element(MultipoleKind.DISPLACEMENT, along) for along in _AXES[: 2 if planar else 3]),
        Element(MultipoleKind.POINT_MASS),
    ]


def transfers(layout: Layout, axis_of: Callable[[Joint], Array] | None = None) -> list[Transfer]:
    """Every joint's transfers. Those of a closed loop need not be independent.

    ``axis_of`` gives a joint's axis where the numbers of the mechanism are not to be used.
    """
    found = []
    for edge in layout.skeleton.edges:
        joint = edge.joint
        axis = axis_of(joint) if axis_of else _unit_axis(joint)
        listed = _first_moments(layout, joint, axis) + _rods(layout, edge, axis)
        found += [Transfer(edge, what, tuple(elements)) for what, *elements in listed]
    return found


def open_chain_matrix(layout: Layout, listed: list[Transfer]) -> Array:
    """(parameters, transfers) the matrix ``N_O`` of equation 50."""
    matrix = np.zeros((layout.size, len(listed)))
    for column, transfer in zip(matrix.T, listed, strict=True):
        point = transfer.edge.joint.point or layout.skeleton.centre
        for body, sign in transfer.sides:
            arm = (point - layout.origins[body]) / layout.skeleton.length
            column[layout.columns(body)] += sign * layout.reduce @ transfer.parameters(arm)
    return matrix


def _first_moments(layout: Layout, joint: Joint, axis: Array) -> list[tuple[Any, ...]]:
    """The point mass and the displacements that can cross a joint."""
    listed: list[tuple[Any, ...]] = []
    if joint.type in _PIVOTS:
        listed.append(("a point mass", Element(MultipoleKind.POINT_MASS)))
    if joint.type == JointType.PRISMATIC and layout.force_only:
        free = [e for e in complete_elements(layout.planar) if e.kind == MultipoleKind.DISPLACEMENT]
        return [(f"a displacement along {_label(e.direction)}", e) for e in free]
    if joint.type in (JointType.UNIVERSAL, JointType.SPHERICAL):
        return listed
    if layout.planar and joint.type != JointType.PRISMATIC:
        return listed
    if (
        layout.force_only
        or joint.type == JointType.REVOLUTE
        or (joint.type != JointType.PLANAR and _is_parallel(layout, joint))
    ):
        listed.append(("a displacement along the axis", Element(MultipoleKind.DISPLACEMENT, axis)))
    return listed


def _rods(layout: Layout, edge: Edge, axis: Array) -> list[tuple[Any, ...]]:
    """The pure-inertia rods that can cross a joint."""
    joint, rod = edge.joint, MultipoleKind.ROD
    if layout.force_only or joint.type == JointType.PRISMATIC:
        if layout.planar:
            return [("a pure-inertia rod", Element(rod, _AXES[0]))]
        free = [e for e in complete_elements(planar=False) if e.kind == rod]
        return [(f"a pure-inertia rod along {_label(e.direction)}", e) for e in free]
    if layout.planar or joint.type in (JointType.UNIVERSAL, JointType.SPHERICAL):
        return []
    listed: list[tuple[Any, ...]] = [("a pure-inertia rod along the axis", Element(rod, axis))]
    if _is_parallel(layout, joint):
        one, other = _AXES[np.argsort(np.abs(joint.axis), kind="stable")[:2]]
        for which, seed in (("a", one), ("a second", one + other)):
            across = cross(axis, seed)
            pair = Element(rod, across, axis @ axis), Element(rod, cross(axis, across), -1)
            listed.append((f"{which} pair of opposite pure-inertia rods across the axis", *pair))
    return listed


def _is_parallel(layout: Layout, joint: Joint) -> bool:
    """Whether a chain leads from the ground to the joint that turns only about the joint's axis."""
    skeleton, (x, y, z) = layout.skeleton, _unit_axis(joint).tolist()

    def keeps_direction(edge: Edge) -> bool:
        turns = (skeleton.freedoms[index].screw[:3].tolist() for index in edge.freedoms)
        return all(
            abs(y * c - z * b) + abs(z * a - x * c) + abs(x * b - y * a) < _PARALLEL
            for a, b, c in turns
        )

    aligned = tuple(filter(keeps_direction, skeleton.edges))
    reached = {0, *(branch.body for branch in spanning_tree(aligned, len(skeleton.bodies)))}
    return skeleton.body_of[joint.parent] in reached or skeleton.body_of[joint.child] in reached


def _unit_axis(joint: Joint) -> Array:
    axis = np.array(joint.axis or (0.0, 0.0, 0.0))
    return np.asarray(axis / (np.linalg.norm(axis) or 1.0))


def _label(direction: Array) -> str:
    return "+".join(name for name, part in zip("xyz", direction, strict=True) if part)
