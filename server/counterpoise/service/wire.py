"""Dataclasses to and from the protobuf messages that they mirror field for field.

A tuple mirrors a repeated field, ``None`` an unset one, and a ``StrEnum`` an enum whose values
are its own in capitals after the usual prefix. A field that is unset on the wire takes the
dataclass's default.
"""

from __future__ import annotations

import dataclasses
import re
import typing
from enum import StrEnum
from functools import cache
from typing import Any, NamedTuple, TypeVar

from google.protobuf.message import Message

from counterpoise.errors import InputError, unknown_name

Value = TypeVar("Value")

_IN_WORDS: dict[type, str] = {
    bool: "true or false",
    int: f"a whole number from 0 to {2**32 - 1:,}",
    float: "a number",
    str: "a text",
}


class Slot(NamedTuple):
    """A dataclass field. ``kind`` is its type without ``tuple[...]`` or ``| None``."""

    name: str
    kind: type
    repeated: bool
    required: bool


@cache
def slots(mirror: type) -> tuple[Slot, ...]:
    """The fields of a dataclass that mirrors a message."""
    hints = typing.get_type_hints(mirror)
    found = []
    for field in dataclasses.fields(mirror):
        hint = hints[field.name]
        kind = next(iter(typing.get_args(hint)), hint)
        required = field.default is field.default_factory is dataclasses.MISSING
        found.append(Slot(field.name, kind, typing.get_origin(hint) is tuple, required))
    return tuple(found)


def write(value: Any, message: Message, path: str = "") -> None:
    """Copy a dataclass into its message. ``path`` is the prefix of field names in errors."""
    message.SetInParent()
    mirror: type = type(value)
    for slot in slots(mirror):
        content, field = getattr(value, slot.name), path + slot.name
        if content is None:
            continue
        try:
            _write_slot(slot, content, message, field)
        except InputError:
            raise
        except (TypeError, ValueError, OverflowError):
            kind = _IN_WORDS.get(slot.kind, f"a {slot.kind.__name__}")
            wanted = f"a list, each entry {kind}" if slot.repeated else kind
            raise InputError(field, f"cannot be {content!r:.60}. Give {wanted}.") from None


def _write_slot(slot: Slot, content: Any, message: Message, field: str) -> None:
    if dataclasses.is_dataclass(slot.kind):
        if not all(
            isinstance(item, slot.kind) for item in (content if slot.repeated else [content])
        ):
            raise TypeError
        if slot.repeated:
            for index, item in enumerate(content):
                write(item, getattr(message, slot.name).add(), f"{field}[{index}].")
        else:
            write(content, getattr(message, slot.name), f"{field}.")
    elif slot.repeated:
        if isinstance(content, str):
            raise TypeError
        getattr(message, slot.name).extend(content)
    elif issubclass(slot.kind, StrEnum):
        if content not in list(slot.kind):
            raise unknown_name(field, slot.name, str(content), slot.kind)
        enum = message.DESCRIPTOR.fields_by_name[slot.name].enum_type
        assert enum is not None
        setattr(message, slot.name, _enum_prefix(enum.name) + content.upper())
    else:
        setattr(message, slot.name, content)


def read(message: Message, mirror: type[Value], path: str = "") -> Value:
    """The dataclass for a message. ``path`` is the prefix of field names in errors."""
    given = {descriptor.name for descriptor, _ in message.ListFields()}
    values: dict[str, Any] = {}
    for slot in slots(typing.cast(type, mirror)):
        if slot.name not in given and not slot.required:
            continue
        content, field = getattr(message, slot.name), path + slot.name
        if not dataclasses.is_dataclass(slot.kind):
            if issubclass(slot.kind, StrEnum):
                content = _read_enum(message, slot, field)
            values[slot.name] = tuple(content) if slot.repeated else content
        elif slot.repeated:
            items = enumerate(content)
            values[slot.name] = tuple(read(item, slot.kind, f"{field}[{i}].") for i, item in items)
        else:
            values[slot.name] = read(content, slot.kind, f"{field}.")
    return mirror(**values)


def _read_enum(message: Message, slot: Slot, field: str) -> StrEnum:
    assert issubclass(slot.kind, StrEnum)
    enum, number = (
        message.DESCRIPTOR.fields_by_name[slot.name].enum_type,
        getattr(message, slot.name),
    )
    assert enum is not None
    if not number or number not in enum.values_by_number:
        found = f"is {number}" if number else "is missing"
        raise InputError(field, f"{found}. Give one of: {', '.join(slot.kind)}.")
    name = enum.values_by_number[number].name
    return slot.kind(name.removeprefix(_enum_prefix(enum.name)).lower())


def snake_case(name: str) -> str:
    """``BalanceStatic`` as ``balance_static``."""
    return re.sub(r"(?<!^)(?=[A-Z])", "_", name).lower()


def _enum_prefix(name: str) -> str:
    return snake_case(name).upper() + "_"
