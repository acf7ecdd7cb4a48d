"""The dataclasses, the calls and the limits all match the schema."""

import dataclasses
from enum import StrEnum

import pytest
from google.protobuf.descriptor import FieldDescriptor

from counterpoise import Mechanism
from counterpoise.service import limits, wire
from counterpoise.service.calls import CALLS, SERVICE
from counterpoise.v1.batch_pb2 import BatchRequest, BatchResponse

SCALARS = {
    FieldDescriptor.TYPE_DOUBLE: float,
    FieldDescriptor.TYPE_BOOL: bool,
    FieldDescriptor.TYPE_STRING: str,
    FieldDescriptor.TYPE_INT32: int,
    FieldDescriptor.TYPE_UINT32: int,
}


def mirrors(mirror, message):
    """A dataclass with its message, and every such pair inside them."""
    yield mirror, message
    for slot in wire.slots(mirror):
        field = message.fields_by_name.get(slot.name)
        if dataclasses.is_dataclass(slot.kind) and field and field.message_type:
            yield from mirrors(slot.kind, field.message_type)


def pairs_of(call):
    request = call.request_type.DESCRIPTOR.fields_by_name
    yield from mirrors(Mechanism, request["mechanism"].message_type)
    yield from mirrors(call.options, request["options"].message_type)
    yield from mirrors(call.result, call.response_type.DESCRIPTOR)


PAIRS = {message.name: (mirror, message) for call in CALLS for mirror, message in pairs_of(call)}
every_pair = pytest.mark.parametrize(("mirror", "message"), PAIRS.values(), ids=list(PAIRS))


@every_pair
def test_fields_have_the_same_names_and_types(mirror, message):
    assert {slot.name for slot in wire.slots(mirror)} == set(message.fields_by_name)
    for slot in wire.slots(mirror):
        field = message.fields_by_name[slot.name]
        assert slot.repeated == field.is_repeated, slot.name
        if field.enum_type:
            prefix = wire.snake_case(field.enum_type.name).upper()
            zero, *others = (value.name for value in field.enum_type.values)
            assert zero == f"{prefix}_UNSPECIFIED"
            assert set(others) == {f"{prefix}_{value.upper()}" for value in slot.kind}
            assert issubclass(slot.kind, StrEnum)
            assert not slot.repeated, "the wire format has no lists of enums"
        elif field.message_type:
            assert dataclasses.is_dataclass(slot.kind), slot.name
        else:
            assert slot.kind is SCALARS[field.type], slot.name


@every_pair
def test_a_zero_is_never_mistaken_for_a_default(mirror, message):
    for own in dataclasses.fields(mirror):
        field = message.fields_by_name[own.name]
        if field.has_presence or own.default is dataclasses.MISSING:
            continue
        # An empty name or list, or an unspecified enum, is no value: it may stand for a default.
        may_default = field.is_repeated or field.enum_type or field.type == field.TYPE_STRING
        assert own.default is not None or field.enum_type, f"{own.name} must be optional"
        assert may_default or not own.default, f"{own.name} must be optional"


def test_every_rpc_is_a_call_and_can_be_a_batch_item():
    assert {call.name for call in CALLS} | {"Batch"} == set(SERVICE.methods_by_name)
    for call in CALLS:
        assert list(call.request_type.DESCRIPTOR.fields_by_name) == ["mechanism", "options"]
        assert isinstance(getattr(BatchRequest(), call.field), call.request_type)
        assert isinstance(getattr(BatchResponse(), call.field), call.response_type)


@pytest.mark.parametrize("name", limits.FIELDS)
def test_every_limit_names_a_field(name):
    message, field = name.split(".")
    assert field in PAIRS[message][1].fields_by_name
