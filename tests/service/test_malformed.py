"""Seeded damage to real requests: each gets an answer or a refusal, never a fault or a hang."""

import math
import random

import grpc
import pytest
from google.protobuf.message import Message

from counterpoise.service.calls import CALLS
from support.paths import load_case

CASES = ("lever", "arm-2r", "four-bar", "slider-crank", "spring-to-spring", "spatial-rsr-chain")
NUMBERS = (math.nan, math.inf, -math.inf, 1e308, 1e15, -1e15, 1e9, 1e-15, 1e-300, 5e-324, 0.0, -1.0)
TEXTS = ("", " ", "ground", "nobody", "\0", "__import__('os')", "../x", "é" * 999)
ANSWERS = {
    grpc.StatusCode.OK,
    grpc.StatusCode.INVALID_ARGUMENT,
    grpc.StatusCode.FAILED_PRECONDITION,
}
SEEDS = range(80)


def places(message):
    """Every field of a message and of the messages inside it, set or not."""
    for field in message.DESCRIPTOR.fields:
        yield message, field
    for field, content in message.ListFields():
        if field.message_type:
            for inner in content if field.is_repeated else [content]:
                yield from places(inner)


def odd_value(field, names, generator):
    if field.type == field.TYPE_DOUBLE:
        return generator.choice(NUMBERS)
    if field.type == field.TYPE_STRING:
        return generator.choice(generator.choice([TEXTS, names]))  # makes repeats and self-joints
    if field.type == field.TYPE_BOOL:
        return generator.random() < 0.7
    return generator.choice([*range(10), 2**31 - 1])


def damage(message, field, names, generator):
    content = getattr(message, field.name)
    if generator.random() < 0.15:
        message.ClearField(field.name)
    elif isinstance(content, Message):
        content.SetInParent()
    elif not field.is_repeated:
        setattr(message, field.name, odd_value(field, names, generator))
    elif field.message_type:
        added = content.add()
        if len(content) > 1:
            added.CopyFrom(content[0])
    elif content and generator.random() < 0.8:
        content[generator.randrange(len(content))] = odd_value(field, names, generator)
    else:
        content.append(odd_value(field, names, generator))


def malformed(call, seed):
    generator = random.Random(f"{call.name} {seed}")
    mechanism = load_case(generator.choice(CASES))
    names = [*mechanism.link_names, *(joint.name for joint in mechanism.joints)]
    request = call.request(mechanism, call.options())
    for _ in range(generator.randint(1, 3)):
        part = request.options if generator.random() < 0.25 else request.mechanism
        damage(*generator.choice(list(places(part))), names, generator)
    return request


def numbers_in(message):
    for holder, field in places(message):
        if field.type == field.TYPE_DOUBLE:
            content = getattr(holder, field.name)
            yield from content if field.is_repeated else [content]


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.name)
def test_a_malformed_request_is_answered_or_refused(stub, call):
    for seed in SEEDS:
        request = malformed(call, seed)
        sent = getattr(stub, call.name).future(request, timeout=60)
        assert sent.code() in ANSWERS, f"seed {seed}: {sent.details()}\n{request}"
        if sent.code() == grpc.StatusCode.OK:
            assert all(map(math.isfinite, numbers_in(sent.result()))), f"seed {seed}\n{request}"
        else:
            assert sent.details()
            assert "Traceback" not in sent.details()
