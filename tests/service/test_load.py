"""Many clients at once, with good and bad requests mixed."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import grpc
import pytest

from counterpoise import CheckOptions, StaticOptions
from counterpoise.service.calls import BALANCE_STATIC, CHECK
from support.levers import lever, lever_effort
from support.processes import needs_proc, resident_megabytes
from support.servers import Server

CLIENTS, REQUESTS, WARM_UP = 32, 5000, 1000
FEW_POSES = CheckOptions(poses=10)


def ask(channel, number):
    """Send request ``number``, make sure that the answer is its own, and give the status."""
    mass = 1 + number / 100
    good = lever(mass)
    call, mechanism, options, complaint = [
        (CHECK, good, FEW_POSES, None),
        (CHECK, lever(-mass), FEW_POSES, f"links[0].mass: is {-mass:g}"),
        (BALANCE_STATIC, good, StaticOptions(method="recursive"), None),
        (BALANCE_STATIC, replace(good, joints=good.joints * 2), None, "joints[1].name"),
        (CHECK, good, CheckOptions(poses=10**6 + number), f"is {10**6 + number:,}"),
        (CHECK, None, None, "is not a counterpoise.v1.CheckRequest"),
        (BALANCE_STATIC, replace(good, ground=f"base{number}"), None, f"base{number}"),
    ][number % 7]
    message = call.request(mechanism, options).SerializeToString() if mechanism else b"\xff" * 9999
    try:
        method = channel.unary_unary(f"/counterpoise.v1.BalancingService/{call.name}")
        response = call.response_type.FromString(method(message, timeout=120))
    except grpc.RpcError as error:
        assert error.code() == grpc.StatusCode.INVALID_ARGUMENT
        assert complaint in error.details()
        return error.code().name
    assert complaint is None
    effort = response.peak_effort if call is CHECK else response.peak_effort_before
    assert effort == pytest.approx(lever_effort(mass), rel=1e-4)
    return "OK"


def storm(address, numbers):
    def client(share):
        with grpc.insecure_channel(address, [("grpc.use_local_subchannel_pool", 1)]) as channel:
            return Counter(ask(channel, number) for number in share)

    with ThreadPoolExecutor(CLIENTS) as pool:
        return sum(pool.map(client, (numbers[i::CLIENTS] for i in range(CLIENTS))), Counter())


@needs_proc
def test_many_clients_get_right_answers_or_clean_refusals_with_flat_memory():
    with Server(workers=2) as server:
        processes = [server.process.pid, *server.workers()]
        codes = storm(server.address, range(WARM_UP))
        before = [resident_megabytes(pid) for pid in processes]
        codes += storm(server.address, range(WARM_UP, REQUESTS))
        after = [resident_megabytes(pid) for pid in processes]
        assert after == pytest.approx(before, abs=5)
        assert codes["OK"] == sum(number % 7 in (0, 2) for number in range(REQUESTS))
        assert Counter(line["code"] for line in server.events("request")) == codes
