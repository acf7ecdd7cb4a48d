"""Numbers as a script gives them, checked and turned into the mechanism's SI units."""

from __future__ import annotations

import math
from collections.abc import Sequence
from numbers import Real
from typing import TypeAlias

import cadquery as cq
import numpy as np

from counterpoise.arrays import Array
from counterpoise.errors import InputError
from counterpoise.model import JointType, Vector, vector
from counterpoise.model.validation import check_number, check_numbers, check_positive
from cq_counterpoise.part import MM

Triple: TypeAlias = Sequence[float] | cq.Vector | Array
Numbers: TypeAlias = Sequence[float]

DEGREE = math.pi / 180


def number(field: str, value: object, least: float | None = None) -> float:
    """A finite number of at least ``least``."""
    if not isinstance(value, Real) or isinstance(value, bool):
        raise InputError(field, f"is {value!r}. Give a number.")
    check_number(field, float(value), least)
    return float(value)


def positive(field: str, value: object) -> float:
    """A finite number above zero."""
    check_positive(field, checked := number(field, value))
    return checked


def numbers(field: str, values: object, form: str = "x, y, z") -> Array:
    """One finite number for each name in ``form``."""
    values = values.toTuple() if isinstance(values, cq.Vector) else values
    if not isinstance(values, list | tuple | np.ndarray):
        raise InputError(field, f"is {values!r}. Give ({form}).")
    checked = vector(number(field, value) for value in values)
    check_numbers(field, checked, form)
    return np.array(checked)


def position(field: str, values: object) -> Vector:
    """A point in mm, as m."""
    return vector(numbers(field, values) * MM)


def direction(field: str, values: object) -> Array:
    """A vector that has a length, as a unit vector."""
    along = numbers(field, values)
    if not (length := math.hypot(*along)):
        raise InputError(field, "has no length. Give a direction, such as (0, 0, 1).")
    return along / length


def interval(field: str, values: object) -> Array:
    """``(low, high)``, in that order."""
    low, high = limits = numbers(field, values, "low, high")
    if low > high:
        raise InputError(field, f"is ({low:g}, {high:g}). Put the lower limit first.")
    return limits


def travel_unit(joint: JointType) -> float:
    """A script's unit for the coordinate of a one-freedom joint, a mm or a degree, in SI."""
    return MM if joint == JointType.PRISMATIC else DEGREE
