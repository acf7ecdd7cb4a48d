"""A gRPC channel to one or more replicas, with gRPC's own round-robin and retry policy."""

from __future__ import annotations

import json
import socket
from collections.abc import Sequence
from contextlib import suppress
from os import PathLike

import grpc

from counterpoise.errors import ServerError
from counterpoise.service.address import Address
from counterpoise.service.calls import SERVICE
from counterpoise.service.credentials import read_pem

RETRIED = ("UNAVAILABLE", "RESOURCE_EXHAUSTED", "CANCELLED")
"""A replica is down or full, or the call arrived just as it began to drain."""

_SERVICE_CONFIG = {
    "loadBalancingConfig": [{"round_robin": {}}],
    "methodConfig": [
        {
            "name": [{"service": SERVICE.full_name}],
            "retryPolicy": {  # safe, as a call changes nothing on the server
                "maxAttempts": 4,
                "initialBackoff": "0.1s",
                "maxBackoff": "1s",
                "backoffMultiplier": 2,
                "retryableStatusCodes": RETRIED,
            },
        }
    ],
}
_OPTIONS = {
    "grpc.service_config": json.dumps(_SERVICE_CONFIG),
    "grpc.service_config_disable_resolution": 1,
    "grpc.max_receive_message_length": -1,
    "grpc.use_local_subchannel_pool": 1,  # a new client does not inherit another's back-off
    "grpc.initial_reconnect_backoff_ms": 200,
    "grpc.max_reconnect_backoff_ms": 2_000,
    "grpc.min_reconnect_backoff_ms": 4_000,  # despite its name, the time allowed to connect
    "grpc.dns_ares_query_timeout": 4_000,
    "grpc.keepalive_time_ms": 10_000,  # pings during a call find a server that has frozen
    "grpc.http2.ping_timeout_ms": 10_000,
    "grpc.http2.max_pings_without_data": 0,
}


def open_channel(
    addresses: Sequence[Address], tls: bool | str | PathLike[str], retries: bool
) -> grpc.Channel:
    """A channel, which connects on first use. ``tls`` is as for ``Client``."""
    options = {
        **_OPTIONS,
        "grpc.default_authority": str(addresses[0]),
        "grpc.enable_retries": int(retries),
    }
    if all(address.is_loopback for address in addresses):
        options["grpc.enable_http_proxy"] = 0
    target = f"dns:///{addresses[0]}" if len(addresses) == 1 else _list_target(addresses)
    if not tls:
        return grpc.insecure_channel(target, options.items())
    roots = None if tls is True else read_pem(tls, "CERTIFICATE")
    return grpc.secure_channel(target, grpc.ssl_channel_credentials(roots), options.items())


def _list_target(addresses: Sequence[Address]) -> str:
    """gRPC takes a list only as IP addresses of one family, so names are looked up here."""
    found: dict[Address, None] = {}
    for address in addresses:
        with suppress(OSError, UnicodeError):  # an unknown name is a replica that is down
            for family, *_, place in socket.getaddrinfo(*address, type=socket.SOCK_STREAM):
                prefix = "::ffff:" if family == socket.AF_INET else ""
                found[Address(f"{prefix}{place[0]}", address.port)] = None
    if not found:
        listed = ", ".join(address.host for address in addresses)
        raise ServerError(f"cannot find any of the servers {listed}. Check the names.")
    return "ipv6:" + ",".join(map(str, found))
