"""The largest request that the service takes, in this process and over gRPC alike."""

from __future__ import annotations

from google.protobuf.message import Message

from counterpoise.errors import InputError

REQUEST_BYTES = 8 * 2**20
TEXT_LENGTH = 1_000
"""Characters in a name or any other text."""

LIST_LENGTH = 100_000
"""Entries in a list that ``FIELDS`` does not name."""

FIELDS = {
    "Mechanism.links": 1_000,
    "Mechanism.joints": 1_500,
    "Mechanism.couplings": 1_000,
    "Mechanism.forces": 5_000,
    "Mechanism.springs": 5_000,
    "Mechanism.torsion_springs": 5_000,
    "Mechanism.zones": 5_000,
    "CheckOptions.poses": 100_000,
    "ConditionsOptions.symbols": 64,
    "DynamicOptions.order": 24,
    "DynamicOptions.sub_motion": 1_000,
    "DesignSpaceOptions.symbols": 64,
    "RefineOptions.layouts": 10_000,
}
"""The most entries of a list, or the largest value of a number, by message and field."""


def enforce(request: Message) -> None:
    """Raise ``InputError`` for a request that is past a limit. It takes no solver and no time."""
    if (size := request.ByteSize()) > REQUEST_BYTES:
        raise InputError(
            "", f"the request has {size:,} bytes, and the limit is {REQUEST_BYTES:,}. Send less."
        )
    for descriptor, part in request.ListFields():
        _enforce_fields(part, "" if descriptor.name == "mechanism" else f"{descriptor.name}.")


def _enforce_fields(message: Message, path: str) -> None:
    for descriptor, content in message.ListFields():
        field = path + descriptor.name
        limit = FIELDS.get(f"{message.DESCRIPTOR.name}.{descriptor.name}")
        if descriptor.is_repeated:
            _refuse_past(limit or LIST_LENGTH, len(content), field, "has {:,} entries")
            if descriptor.type in (descriptor.TYPE_MESSAGE, descriptor.TYPE_STRING):
                for index, item in enumerate(content):
                    _enforce_value(item, f"{field}[{index}]")
        elif limit:
            _refuse_past(limit, content, field, "is {:,}")
        else:
            _enforce_value(content, field)


def _enforce_value(value: object, field: str) -> None:
    if isinstance(value, str):
        _refuse_past(TEXT_LENGTH, len(value), field, "has {:,} characters")
    elif isinstance(value, Message):
        _enforce_fields(value, f"{field}.")


def _refuse_past(limit: int, size: int, field: str, found: str) -> None:
    if size > limit:
        raise InputError(field, f"{found.format(size)}. Give at most {limit:,}.")
