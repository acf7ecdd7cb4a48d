"""A mechanism's geometry in an exact field: rationals, symbols, or residues of a large prime."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
import sympy
from sympy.polys.matrices import DomainMatrix

from counterpoise.arrays import Array, cross
from counterpoise.dynamic.messages import GeometrySymbol
from counterpoise.dynamic.parameters import Layout
from counterpoise.dynamic.series import Origin
from counterpoise.errors import InputError
from counterpoise.kinematics import Skeleton
from counterpoise.model import Joint, JointType, Mechanism

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,31}")
_QUANTITY = re.compile(
    r"(joints)\[([0-9]{1,4})\]\.(?:(point|axis|axis2)\[([0-2])\]|(pitch))"
    r"|(couplings)\[([0-9]{1,4})\]\.(ratio)"
)

Place = tuple[str, int, str, int]
"""A number in a mechanism: its list, the index there, the field, and the index in a vector."""


def rational(value: float) -> Fraction:
    """The simple fraction that rounds to ``value``, or else its shortest decimal."""
    simple = Fraction(value).limit_denominator(10**6)
    return simple if float(simple) == value else Fraction(repr(value))


def find_symbols(
    mechanism: Mechanism, symbols: tuple[GeometrySymbol, ...]
) -> dict[Place, tuple[str, Fraction]]:
    """For each quantity that is a symbol, the symbol's name and the factor before it."""
    found: dict[Place, tuple[str, Fraction]] = {}
    first: dict[str, Fraction] = {}
    for index, symbol in enumerate(symbols):
        field = f"options.symbols[{index}]"
        if not _NAME.fullmatch(symbol.name):
            raise InputError(f"{field}.name", "is no name. Give a letter, then letters or digits.")
        place = _place(f"{field}.quantity", mechanism, symbol.quantity)
        if place in found:
            raise InputError(f"{field}.quantity", "is a symbol already. Remove one of the two.")
        value = rational(_value(mechanism, place))
        base = first.setdefault(symbol.name, value)
        if value != base and not (value and base):
            raise InputError(
                f"{field}.name", "is shared by a zero and another value. Give each its own name."
            )
        found[place] = symbol.name, value / base if base else Fraction(1)
    return found


def generic_instance(skeleton: Skeleton, places: Mapping[Place, tuple[str, Fraction]]) -> Mechanism:
    """The mechanism with every symbol a little off its value, clear of special geometry."""
    mechanism, generator = skeleton.mechanism, np.random.default_rng(0)
    values: dict[str, float] = {}
    for place, (name, factor) in places.items():
        group, index, field, entry = place
        if name not in values:
            size = skeleton.length if field in ("point", "pitch") else 1.0
            values[name] = _value(mechanism, place) + size * generator.uniform(0.02, 0.06)
        items, new = list(getattr(mechanism, group)), float(factor) * values[name]
        old = getattr(items[index], field)
        content = (*old[:entry], new, *old[entry + 1 :]) if isinstance(old, tuple) else new
        items[index] = replace(items[index], **{field: content})
        changes: dict[str, Any] = {group: tuple(items)}
        mechanism = replace(mechanism, **changes)
    return mechanism


@dataclass(frozen=True, eq=False)
class Geometry:
    """A skeleton's numbers in the SymPy domain ``field``, where ``symbols`` have given values."""

    skeleton: Skeleton
    field: Any
    places: Mapping[Place, tuple[str, Fraction]]
    symbols: Mapping[str, Any]

    def numbers(self, values: Array) -> Array:
        """Whole numbers, or a mixture with the field's own, as an array in the field."""
        convert = np.frompyfunc(lambda value: self.field.one * value, 1, 1)
        return np.asarray(convert(np.asarray(values).astype(object)))

    def matrix(self, values: Array) -> DomainMatrix:
        """The same for linear algebra."""
        return DomainMatrix(self.numbers(values).tolist(), values.shape, self.field)

    def vector(self, joint: Joint, name: str) -> Array:
        """(3,) a joint's ``point``, ``axis`` or ``axis2``; zero if it has none."""
        index = self.skeleton.mechanism.joints.index(joint)
        if not getattr(joint, name):
            return self.numbers(np.zeros(3, dtype=int))
        return np.array([self._number(("joints", index, name, entry)) for entry in range(3)])

    def origin(self) -> Origin:
        """The reference pose, with parameters about the world origin."""
        skeleton, layout = self.skeleton, Layout(self.skeleton)
        screws = np.array([screw for edge in skeleton.edges for screw in self._screws(edge.joint)])
        loops = skeleton.loops.astype(int).astype(object)[:, None] * screws.T
        rows = np.concatenate([self._couplings(), loops.reshape(-1, len(screws))])
        sides = np.eye(len(rows), dtype=int)[:, len(skeleton.couplings) :]
        reduced, pivots = self.matrix(np.hstack([rows, sides])).rref()
        followers = [pivot for pivot in pivots if pivot < len(screws)]
        drivers = [index for index in range(len(screws)) if index not in followers]
        solved = self.numbers(np.zeros((len(screws), len(screws) + sides.shape[1]), dtype=int))
        for follower, row in zip(followers, reduced.to_list(), strict=False):
            solved[follower] = row
        speeds = self.numbers(np.eye(len(screws), dtype=int)[:, drivers]) - solved[:, drivers]
        transports = self.numbers(np.stack([layout.expand] * (len(skeleton.bodies) - 1)))
        return Origin(skeleton, screws, speeds, solved[:, len(screws) :], transports)

    def _number(self, place: Place) -> Any:
        name, factor = self.places.get(
            place, ("", rational(_value(self.skeleton.mechanism, place)))
        )
        return self.symbols.get(name, self.field.one) * factor.numerator / factor.denominator

    def _screws(self, joint: Joint) -> list[Array]:
        """A joint's screws as in ``Skeleton.freedoms``, but each as long as its axis."""
        point, axis = self.vector(joint, "point"), self.vector(joint, "axis")
        pitch = self._number(("joints", self.skeleton.mechanism.joints.index(joint), "pitch", 0))
        turns, slides = [axis], []
        match joint.type:
            case JointType.PRISMATIC:
                turns, slides = [], [axis]
            case JointType.CYLINDRICAL:
                slides = [axis]
            case JointType.UNIVERSAL:
                turns = [axis, self.vector(joint, "axis2")]
            case JointType.SPHERICAL:
                turns = list(self.numbers(np.eye(3, dtype=int)))
            case JointType.PLANAR:
                across = cross(
                    axis, self.numbers(np.eye(3, dtype=int)[np.abs(joint.axis).argmin()])
                )
                slides = [across, cross(axis, across)]
        turning = [np.concatenate([n, cross(point, n) + n * pitch]) for n in turns]
        sliding = [np.concatenate([n * 0, n]) for n in slides]
        return sliding + turning if joint.type == JointType.PLANAR else turning + sliding

    def _couplings(self) -> Array:
        """(couplings, F) rows that allow for the lengths of the two axes."""
        skeleton = self.skeleton
        rows = self.numbers(np.zeros(skeleton.couplings.shape, dtype=int))
        for index, coupling in enumerate(skeleton.mechanism.couplings):
            ends = [skeleton.edge_of[name].joint for name in (coupling.joint, coupling.follows)]
            own, other = (sum(rational(part) ** 2 for part in joint.axis) for joint in ends)
            stretch = sympy.sqrt(sympy.Rational(own / other))
            axes = {("joints", skeleton.mechanism.joints.index(joint), "axis") for joint in ends}
            if not stretch.is_Rational or any(place[:3] in axes for place in self.places):
                raise InputError(
                    f"couplings[{index}]",
                    "the lengths of its joints' axes have no exact ratio. Give both as numbers, "
                    "with the same length.",
                )
            rows[index, skeleton.freedom_of(coupling.joint)] += (
                self.field.one * stretch.p / stretch.q
            )
            ratio = self._number(("couplings", index, "ratio", 0))
            rows[index, skeleton.freedom_of(coupling.follows)] -= ratio
        return rows


def _place(field: str, mechanism: Mechanism, quantity: str) -> Place:
    match = _QUANTITY.fullmatch(quantity)
    if match is None:
        raise InputError(
            field,
            "is no part of the geometry. Give joints[i].point[k], joints[i].axis[k], "
            "joints[i].axis2[k], joints[i].pitch or couplings[i].ratio.",
        )
    group, index, name, *entry = (part for part in match.groups() if part is not None)
    items = getattr(mechanism, group)
    if int(index) >= len(items) or (group == "joints" and not getattr(items[int(index)], name)):
        raise InputError(field, f"the mechanism has no {quantity}. Name a quantity that it gives.")
    return group, int(index), name, int(entry[0]) if entry else 0


def _value(mechanism: Mechanism, place: Place) -> float:
    group, index, field, entry = place
    content = getattr(getattr(mechanism, group)[index], field)
    return float(content[entry] if isinstance(content, tuple) else content)
