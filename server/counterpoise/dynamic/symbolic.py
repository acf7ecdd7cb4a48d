"""The ``DeriveDesignSpace`` call: the null space in exact arithmetic.

The series of ``series.py`` first runs modulo a large prime, with random values for the symbols.
That gives the ranks, and shows which vectors known in closed form belong to the null space. Only
what is then still missing is worked out with symbols, from the few rows and columns that it needs.
"""

from __future__ import annotations

import random
from dataclasses import dataclass
from typing import Any, NamedTuple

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
MOST_TERMS = 25
"""In one entry of the conditions that are solved with symbols. The work grows steeply with it."""

_PRIME = 2**61 - 1
_SPATIAL = ("m", "mx", "my", "mz", "Ixx", "Iyy", "Izz", "Ixy", "Ixz", "Iyz")
_PLANAR = ("m", "mx", "my", "Izz")
_TO_TENSOR = np.diag([1] * 4 + [0] * 3 + [-1] * 3)
_TO_TENSOR[4:7, 4:7] = 1 - np.eye(3)


class _Vector(NamedTuple):
    name: str
    open_chain: bool
    column: Array


@dataclass(frozen=True, eq=False)
class _Derivation:
    """One field's view of the conditions along whole-number ``directions``."""

    layout: Layout
    geometry: Geometry
    directions: Array

    def series(self) -> Series:
        origin = self.geometry.origin()
        if origin.speeds.shape[1] != self.directions.shape[1]:
            raise InputError(
                "joints",
                "read as exact decimals, the loops lock: they move only thanks to rounding. Give "
                "numbers that meet the linkage's special relations exactly.",
            )
        return Series(origin, self.directions)

    def rows(self, series: Series, order: int) -> Array:
        return series.momentum(order)[:, :, self.layout.rows].reshape(-1, self.layout.size)

    def pivots(self, matrix: Array) -> list[int]:
        return list(self.geometry.matrix(matrix).rref()[1])

    def closed_forms(self) -> list[_Vector]:
        """Every transfer; then, in a plane, each loop's own vectors turned by a right angle.

        The latter balance the force if the loop has only hinges, as its vectors add up to zero.
        """
        layout, geometry, skeleton = self.layout, self.geometry, self.geometry.skeleton
        joints = {joint.name: joint for joint in skeleton.mechanism.joints}
        vectors = []
        for transfer in transfers(layout, lambda j: geometry.vector(joints[j.name], "axis")):
            gained = transfer.parameters(geometry.vector(joints[transfer.edge.joint.name], "point"))
            column = np.zeros(layout.size, dtype=object)
            for body, sign in transfer.sides:
                column[layout.columns(body)] += (sign * layout.reduce).astype(object) @ gained
            vectors.append(_Vector(transfer.name, True, column))
        for chord, signs in zip(skeleton.chords, skeleton.loops, strict=True):
            table = np.zeros((len(skeleton.bodies), 4), dtype=object)
            for edge in skeleton.edges if layout.planar else ():
                x, y, _ = geometry.vector(edge.joint, "point") * int(signs[edge.freedoms.start])
                table[[edge.child, edge.parent], 1:3] += np.array([[-y, x], [y, -x]])
            name = f"displacements across the links round the loop of joint {chord.joint.name}"
            vectors += [_Vector(name, False, table[1:].ravel())] if layout.planar else []
        return vectors


def derive_design_space(mechanism: Mechanism, options: DesignSpaceOptions) -> DesignSpaceResult:
    """The design space for all values of the symbols but special ones."""
    skeleton = Skeleton(mechanism)
    places = find_symbols(mechanism, options.symbols)
    names = list(dict.fromkeys(name for name, _ in places.values()))
    _limit("links", "moving bodies", len(skeleton.bodies) - 1, MOST_BODIES)
    _limit("options.symbols", "symbols", len(names), MOST_SYMBOLS)
    expansion = Expansion(Motion(generic_instance(skeleton, places)))
    numeric = expansion.design_space(options.force_only)
    layout, mobility, draws = numeric.layout, len(expansion.motion.drivers), random.Random(0)
    shape = expansion.direction_count, mobility
    directions = np.random.default_rng(0).integers(1, 1000 if mobility > 1 else 2, shape)

    def derivation(field: Any, values: Any) -> _Derivation:
        geometry = Geometry(skeleton, field, places, dict(zip(names, values, strict=True)))
        return _Derivation(layout, geometry, directions.astype(object))

    residues, rationals = sympy.GF(_PRIME), sympy.QQ.frac_field(*map(sympy.Symbol, names))
    sample = derivation(residues, [residues(draws.randrange(_PRIME)) for _ in names])
    exact = derivation(rationals, rationals.gens) if names else derivation(sympy.QQ, ())
    known = sample.closed_forms()
    open_dimension = len(sample.pivots(_stacked([v for v in known if v.open_chain], layout)))
    rows, ranks = _conditions(sample, layout.size - open_dimension, numeric.ranks[-1])
    holding = [i for i, v in enumerate(known) if v.open_chain or not any(rows @ v.column)]
    chosen = [holding[i] for i in sample.pivots(_stacked([known[i] for i in holding], layout))]
    forms = exact.closed_forms()
    basis = [forms[index] for index in chosen]
    if len(basis) + ranks[-1] < layout.size:
        basis += _solved(sample, exact, rows, _stacked([known[i] for i in chosen], layout))
    warning = (
        "Read as exact decimals, the geometry just misses a special one, whose ranks are "
        f"{', '.join(map(str, numeric.ranks))}. Give numbers that meet it exactly."
    )
    labels = _PLANAR if layout.planar else _SPATIAL
    return DesignSpaceResult(
        parameters=tuple(f"{body[0]}.{label}" for body in skeleton.bodies[1:] for label in labels),
        rank_by_order=ranks,
        dimension=len(basis),
        open_chain_dimension=open_dimension,
        basis=tuple(_written(exact, vector) for vector in basis),
        warnings=() if ranks == numeric.ranks else (warning,),
    )


def _limit(field: str, what: str, count: int, most: int) -> None:
    if count > most:
        raise InputError(
            field, f"the exact design space takes {most} {what}, and this has {count}. Give fewer."
        )


def _stacked(vectors: list[_Vector], layout: Layout) -> Array:
    return np.array([vector.column for vector in vectors], object).reshape(-1, layout.size).T


def _conditions(sample: _Derivation, bound: int, expected: int) -> tuple[Array, tuple[int, ...]]:
    """The rows and the ranks, up to the ``bound`` or to the rank that finite poses gave.

    That rank must then stand for two more orders, as the decimals may miss a special geometry.
    """
    series, rows, ranks = sample.series(), [], []
    for order in range(MOST_ORDER + 1):
        rows.append(sample.rows(series, order))
        ranks.append(len(sample.pivots(np.concatenate(rows))))
        if ranks[-1] == bound or (ranks[-1] >= expected and ranks.count(ranks[-1]) == 3):
            break
    count = ranks.index(ranks[-1]) + 1
    return np.concatenate(rows[:count]), tuple(ranks[:count])


def _solved(sample: _Derivation, exact: _Derivation, rows: Array, known: Array) -> list[_Vector]:
    """The null space on elements outside the ``known`` part (equation 51), rods by preference."""
    layout, elements = sample.layout, all_elements(sample.layout)
    test = np.zeros((layout.size, len(elements)), dtype=object)
    for column, (body, element) in zip(test.T, elements, strict=True):
        column[layout.columns(body)] = layout.reduce @ element.parameters(np.zeros(3, dtype=int))
    order, start = simplest_last(elements)[::-1], known.shape[1]
    outside = [order[i - start] for i in sample.pivots(np.hstack([known, test[:, order]]))[start:]]
    found = sample.geometry.matrix(rows @ test[:, outside]).nullspace().to_list()
    used = [index for index, *amounts in zip(outside, *found, strict=True) if any(amounts)]
    needed = sample.pivots((rows @ test[:, used]).T)
    series, blocks = exact.series(), [np.zeros((0, len(used)), dtype=object)]
    while sum(map(len, blocks)) <= max(needed, default=-1):
        blocks.append(exact.geometry.numbers(exact.rows(series, len(blocks) - 1) @ test[:, used]))
        if exact.geometry.symbols:
            terms = max(len(entry.numer) + len(entry.denom) for entry in blocks[-1].flat)
            _limit("options.symbols", "terms from the symbols in a condition", terms, MOST_TERMS)
    reduced, pivots = exact.geometry.matrix(np.concatenate(blocks)[needed]).rref(method="GJ")
    vectors = []
    for amounts in reduced.nullspace_from_rref(pivots).to_list():
        parts = [elements[index] for index, amount in zip(used, amounts, strict=True) if amount]
        column = test[:, used] @ np.array(amounts, dtype=object)
        vectors.append(_Vector(closed_chain_name(layout.skeleton, parts), False, column))
    return vectors


def _written(exact: _Derivation, vector: _Vector) -> ExactVector:
    table = vector.column.reshape(-1, exact.layout.width)
    if not exact.layout.planar:
        table = table @ _TO_TENSOR.astype(object)
    matrix = exact.geometry.matrix(table).to_Matrix()
    return ExactVector(vector.name, vector.open_chain, tuple(map(str, matrix)), sympy.latex(matrix))
