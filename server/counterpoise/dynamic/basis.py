"""A basis of the design space that can be read: transfers first, then what the loops add."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from counterpoise.arrays import Array
from counterpoise.dynamic.messages import BasisVector, Multipole, MultipoleKind
from counterpoise.dynamic.parameters import Layout
from counterpoise.dynamic.space import DesignSpace
from counterpoise.dynamic.transfers import Element, Transfer, complete_elements
from counterpoise.kinematics import Skeleton, mobility
from counterpoise.model import vector

_NEGLIGIBLE = 1e-9
_PLURALS = {
    MultipoleKind.POINT_MASS: "point masses",
    MultipoleKind.DISPLACEMENT: "displacements",
    MultipoleKind.ROD: "pure-inertia rods",
}


def named_basis(space: DesignSpace) -> tuple[BasisVector, ...]:
    """The matrix ``[N_O, N_C]`` of equation 50, as multipole-rod elements."""
    skeleton = space.layout.skeleton
    return (*(_open_vector(skeleton, transfer) for transfer in space.transfers), *_closed(space))


def closed_chain_name(skeleton: Skeleton, parts: Sequence[tuple[int, Element]]) -> str:
    """As in "pure-inertia rods on crank, coupler and rocker", for elements on bodies."""
    groups = []
    for kind, plural in _PLURALS.items():
        bodies = sorted({body for body, element in parts if element.kind == kind})
        if bodies:
            groups.append(f"{plural} on {_listed(skeleton.bodies[body][0] for body in bodies)}")
    return "; ".join(groups)


def all_elements(layout: Layout) -> list[tuple[int, Element]]:
    """A complete set of elements on every moving body: the paper's test matrix ``T``."""
    bodies = range(1, len(layout.skeleton.bodies))
    return [(body, element) for body in bodies for element in complete_elements(layout.planar)]


def simplest_last(elements: Sequence[tuple[int, Element]]) -> list[int]:
    """The indices of the point masses, then of the displacements, then of the rods."""
    return sorted(range(len(elements)), key=lambda i: list(_PLURALS).index(elements[i][1].kind))


def _open_vector(skeleton: Skeleton, transfer: Transfer) -> BasisVector:
    point = np.array(transfer.edge.joint.point or skeleton.centre)
    elements = tuple(
        _multipole(skeleton, body, element, point, sign)
        for body, sign in transfer.sides
        for element in transfer.elements
    )
    return BasisVector(transfer.name, True, elements)


def _closed(space: DesignSpace) -> list[BasisVector]:
    """Equation 51. Transfers take out the masses and displacements first, so that rods remain."""
    layout, skeleton = space.layout, space.layout.skeleton
    count, dimension = len(space.transfers), space.basis.shape[1]
    if count == dimension:
        return []
    elements = all_elements(layout)
    units = [layout.reduce @ element.parameters(np.zeros(3)) for _, element in elements]
    inverse = np.kron(
        np.eye(len(skeleton.bodies) - 1), np.linalg.inv(np.array(units[: layout.width]).T)
    )
    order, whole = simplest_last(elements), inverse @ space.basis
    taken = mobility.independent(inverse @ np.linalg.qr(space.open_chain)[0], order, clearly=1e-2)
    rest = whole @ np.linalg.svd(whole[taken])[2][count:].T
    amounts = rest @ np.linalg.inv(rest[mobility.independent(rest, order, clearly=1e-2)])
    vectors = []
    for column in amounts.T:
        used = np.flatnonzero(np.abs(column) > _NEGLIGIBLE * np.abs(column).max())
        powers = np.array([list(_PLURALS).index(elements[index][1].kind) for index in used])
        scaled = column[used] * skeleton.length ** (powers - powers.min())
        parts = [elements[index] for index in used]
        poles = tuple(
            _multipole(skeleton, body, element, layout.origins[body], amount)
            for (body, element), amount in zip(parts, scaled, strict=True)
        )
        vectors.append(BasisVector(closed_chain_name(skeleton, parts), False, poles))
    return vectors


def _multipole(
    skeleton: Skeleton, body: int, element: Element, point: Array, factor: float
) -> Multipole:
    link, amount = skeleton.bodies[body][0], float(factor * element.amount)
    if element.kind == MultipoleKind.POINT_MASS:
        return Multipole(link, element.kind, amount, vector(point))
    size = float(np.linalg.norm(element.direction))
    direction = vector(element.direction / size)
    if element.kind == MultipoleKind.ROD:
        return Multipole(link, element.kind, amount * size**2, (), direction)
    return Multipole(link, element.kind, amount * size, vector(point), direction)


def _listed(names: Iterable[str]) -> str:
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last
