"""Run the gRPC server."""

from __future__ import annotations

import asyncio
import os
import ssl
from argparse import ArgumentParser, Namespace
from pathlib import Path

from counterpoise.cli.connection import silence_grpc
from counterpoise.errors import InputError
from counterpoise.model.validation import check_number, check_positive
from counterpoise.service.address import DEFAULT_ADDRESS, Address
from counterpoise.service.credentials import authorization, read_pem
from counterpoise.service.settings import Settings

_LEAST_MEMORY = 512
_MOST_WORKERS = 256
_MOST_DEFAULT_WORKERS = 8


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--listen",
        metavar="HOST:PORT",
        default=DEFAULT_ADDRESS,
        help="where to listen; port 0 takes a free one (default %(default)s)",
    )
    add(
        "--workers",
        type=int,
        metavar="N",
        default=min(_cores(), _MOST_DEFAULT_WORKERS),
        help="processes that solve (default %(default)s)",
    )
    add(
        "--queue",
        type=int,
        metavar="N",
        default=Settings.queue,
        help="calls that may wait for a worker (default %(default)s)",
    )
    add(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        default=Settings.time_limit,
        help="the longest that one solve may run (default %(default)g)",
    )
    add(
        "--memory-limit",
        type=int,
        metavar="MIB",
        default=Settings.memory_limit,
        help="the most memory that one worker may take, on Linux (default %(default)s)",
    )
    add(
        "--grace",
        type=float,
        metavar="SECONDS",
        default=Settings.grace,
        help="how long calls may run on after SIGTERM (default %(default)g)",
    )
    add("--tls-cert", metavar="FILE", help="the certificate chain, as PEM")
    add("--tls-key", metavar="FILE", help="its private key, as PEM")
    add(
        "--token-file",
        metavar="FILE",
        help="holds the bearer token that calls must carry (default: COUNTERPOISE_TOKEN)",
    )


def run(arguments: Namespace) -> None:
    settings = read_settings(arguments)
    silence_grpc()
    os.environ["GRPC_ENABLE_FORK_SUPPORT"] = "0"  # workers are spawned, and never use gRPC
    from counterpoise.service.server import serve

    asyncio.run(serve(settings))


def read_settings(arguments: Namespace) -> Settings:
    """The settings that the arguments describe, checked."""
    if not 1 <= arguments.workers <= _MOST_WORKERS:
        raise InputError("--workers", f"is {arguments.workers}. Give 1 to {_MOST_WORKERS}.")
    check_number("--queue", arguments.queue, least=0)
    check_positive("--time-limit", arguments.time_limit)
    check_number("--memory-limit", arguments.memory_limit, least=_LEAST_MEMORY)
    check_number("--grace", arguments.grace, least=0)
    return Settings(
        Address.parse(arguments.listen, "--listen"),
        arguments.workers,
        arguments.queue,
        arguments.time_limit,
        arguments.memory_limit,
        arguments.grace,
        _read_tls(arguments.tls_cert, arguments.tls_key),
        _read_token(arguments.token_file),
    )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _read_tls(chain: str | None, key: str | None) -> tuple[bytes, bytes] | None:
    if chain is None and key is None:
        return None
    if chain is None or key is None:
        missing = "--tls-key" if key is None else "--tls-cert"
        raise InputError(missing, "is missing. Give both --tls-cert and --tls-key.")
    pair = read_pem(key, "PRIVATE KEY"), read_pem(chain, "CERTIFICATE")
    try:  # gRPC would only say that it cannot bind
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(chain, key, password="")
    except ssl.SSLError:
        raise InputError(
            "--tls-key", f"does not open {chain}. Give that certificate's key, with no password."
        ) from None
    return pair


def _read_token(path: str | None) -> str | None:
    if path is None:
        return authorization(None)
    try:
        return authorization(Path(path).read_text("utf-8-sig", errors="replace"))
    except OSError as error:
        raise InputError(path, f"cannot be read: {error.strerror}. Give a text file.") from None
