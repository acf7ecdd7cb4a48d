"""The ``DeriveDesignSpace`` call: the null space in exact arithmetic.

The series of ``series.py`` first runs modulo a large prime, with random values for the symbols.
That gives the ranks, and shows which few rows and columns the closed-chain part needs. Only
those are then worked out with symbols. The open-chain part is known in closed form.
"""

from __future__ import annotations

import random

import numpy as np
import sympy

from counterpoise.arrays import Array
from counterpoise.dynamic.basis import all_elements, closed_chain_name, simplest_last
from counterpoise.dynamic.exact_geometry import Geometry, find_symbols, generic_instance
from counterpoise.dynamic.messages import DesignSpaceOptions, DesignSpaceResult, ExactVector
from counterpoise.dynamic.parameters import Layout
from counterpoise.dynamic.series import Series
from counterpoise.dynamic.space import MOST_ORDER, Expansion
from counterpoise.dynamic.transfers import transfers
from counterpoise.errors import InputError
from counterpoise.kinematics import Motion, Skeleton
from counterpoise.model import Mechanism

MOST_BODIES = 8
MOST_SYMBOLS = 24
MOST_ELIMINATED = 24
"""The most that symbols times order may be, where a closed-chain part must be solved for."""

_PRIME = 2**61 - 1
_SPATIAL = ("m", "mx", "my", "mz", "Ixx", "Iyy", "Izz", "Ixy", "Ixz", "Iyz")
_PLANAR = ("m", "mx", "my", "Izz")
_TO_TENSOR = np.diag([1] * 4 + [0] * 3 + [-1] * 3)
_TO_TENSOR[4:7, 4:7] = 1 - np.eye(3)


def derive_design_space(mechanism: Mechanism, options: DesignSpaceOptions) -> DesignSpaceResult:
    """The design space for all values of the symbols but special ones."""
    skeleton = Skeleton(mechanism)
    places = find_symbols(mechanism, options.symbols)
    names = list(dict.fromkeys(name for name, _ in places.values()))
    _limit("links", "moving bodies", len(skeleton.bodies) - 1, MOST_BODIES)
    _limit("options.symbols", "symbols", len(names), MOST_SYMBOLS)
    expansion = Expansion(Motion(generic_instance(skeleton, places)))
    numeric = expansion.design_space(options.force_only)
    draws = random.Random(0)
    residues = sympy.GF(_PRIME)
    sample = Geometry(
        skeleton, residues, places, {n: residues(draws.randrange(_PRIME)) for n in names}
    )
    field = sympy.QQ.frac_field(*map(sympy.Symbol, names)) if names else sympy.QQ
    exact = Geometry(
        skeleton, field, places, dict(zip(names, getattr(field, "gens", ()), strict=False))
    )
    layout = numeric.layout
    shape = expansion.direction_count, len(expansion.motion.drivers)
    directions = np.array([draws.randrange(1, 100) for _ in range(shape[0] * shape[1])])
    directions = directions.reshape(shape) if shape[1] > 1 else np.ones(shape, dtype=int)

    chosen = list(sample.matrix(_open_chain(layout, sample)[1]).rref()[1])
    rows, ranks = _conditions(
        layout, sample, directions, layout.size - len(chosen), numeric.ranks[-1]
    )
    labels, columns = _open_chain(layout, exact)
    basis = [_vector(layout, exact, labels[i], True, columns[:, i]) for i in chosen]
    if ranks[-1] + len(chosen) < layout.size:
        _limit("options.symbols", "symbols times orders", len(names) * len(ranks), MOST_ELIMINATED)
        basis += _closed_chain(layout, sample, exact, directions, rows)
    warning = (
        "Read as exact decimals, the geometry just misses a special one, whose design space has "
        f"dimension {numeric.basis.shape[1]}. Give numbers that meet it exactly."
    )
    return DesignSpaceResult(
        parameters=tuple(
            f"{links[0]}.{name}"
            for links in skeleton.bodies[1:]
            for name in (_PLANAR if layout.planar else _SPATIAL)
        ),
        rank_by_order=ranks,
        dimension=len(basis),
        open_chain_dimension=len(chosen),
        basis=tuple(basis),
        warnings=(warning,) if ranks[-1] > numeric.ranks[-1] else (),
    )


def _limit(field: str, what: str, count: int, most: int) -> None:
    if count > most:
        raise InputError(
            field, f"the exact design space takes {most} {what}, and this has {count}. Give fewer."
        )


def _open_chain(layout: Layout, geometry: Geometry) -> tuple[list[str], Array]:
    """The name of every transfer, and the parameters (size, transfers) of each."""
    joints = {joint.name: joint for joint in geometry.skeleton.mechanism.joints}
    listed = transfers(layout, lambda joint: geometry.vector(joints[joint.name], "axis"))
    matrix = np.zeros((layout.size, len(listed)), dtype=object)
    for column, transfer in zip(matrix.T, listed, strict=True):
        gained = transfer.parameters(geometry.vector(joints[transfer.edge.joint.name], "point"))
        for body, sign in transfer.sides:
            column[layout.columns(body)] += (sign * layout.reduce).astype(object) @ gained
    return [transfer.name for transfer in listed], matrix


def _series(geometry: Geometry, directions: Array) -> Series:
    origin = geometry.origin()
    if origin.speeds.shape[1] != directions.shape[1]:
        raise InputError(
            "joints",
            "read as exact decimals, the loops lock: they move only thanks to rounding. Give "
            "numbers that meet the linkage's special relations exactly.",
        )
    return Series(origin, directions.astype(object))


def _rows(layout: Layout, series: Series, order: int) -> Array:
    return series.momentum(order)[:, :, layout.rows].reshape(-1, layout.size)


def _conditions(
    layout: Layout, sample: Geometry, directions: Array, bound: int, expected: int
) -> tuple[list[Array], tuple[int, ...]]:
    """Each order's rows and the ranks, up to the ``bound`` or to a rank that finite poses gave.

    That rank must then stand for two more orders, as the decimals may miss a special geometry.
    """
    series = _series(sample, directions)
    rows: list[Array] = []
    ranks: list[int] = []
    for order in range(MOST_ORDER + 1):
        rows.append(_rows(layout, series, order))
        ranks.append(sample.matrix(np.concatenate(rows)).rank())
        if ranks[-1] == bound or (ranks[-1] >= expected and ranks.count(ranks[-1]) == 3):
            break
    count = ranks.index(ranks[-1]) + 1
    return rows[:count], tuple(ranks[:count])


def _closed_chain(
    layout: Layout, sample: Geometry, exact: Geometry, directions: Array, rows: list[Array]
) -> list[ExactVector]:
    """The null space on elements outside the open-chain part (equation 51), rods by preference."""
    elements = all_elements(layout)
    test = np.zeros((layout.size, len(elements)), dtype=object)
    for column, (body, element) in zip(test.T, elements, strict=True):
        column[layout.columns(body)] = layout.reduce @ element.parameters(np.zeros(3, dtype=int))
    order, taken = simplest_last(elements)[::-1], _open_chain(layout, sample)[1]
    pivots = sample.matrix(np.hstack([taken, test[:, order]])).rref()[1]
    outside = [order[pivot - taken.shape[1]] for pivot in pivots if pivot >= taken.shape[1]]
    sampled = np.concatenate(rows)
    found = sample.matrix(sampled @ test[:, outside]).nullspace().to_list()
    used = [index for index, *amounts in zip(outside, *found, strict=True) if any(amounts)]
    needed = list(sample.matrix(sampled @ test[:, used]).transpose().rref()[1])
    series = _series(exact, directions)
    orders = range(max(needed, default=0) // len(rows[0]) + 1)
    conditions = np.concatenate([_rows(layout, series, step) for step in orders])[needed]
    vectors = []
    reduced, pivots = exact.matrix(conditions @ test[:, used]).rref(method="GJ")
    for amounts in reduced.nullspace_from_rref(pivots).to_list():
        parts = [elements[index] for index, amount in zip(used, amounts, strict=True) if amount]
        column = test[:, used] @ np.array(amounts, dtype=object)
        vectors.append(
            _vector(layout, exact, closed_chain_name(layout.skeleton, parts), False, column)
        )
    return vectors


def _vector(
    layout: Layout, exact: Geometry, name: str, is_open: bool, column: Array
) -> ExactVector:
    table = column.reshape(-1, layout.width)
    if not layout.planar:
        table = table @ _TO_TENSOR.astype(object)
    matrix = exact.matrix(table).to_Matrix()
    return ExactVector(name, is_open, tuple(map(str, matrix)), sympy.latex(matrix))
