"""The arguments that say where a command's work is done."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace

from counterpoise.errors import InputError
from counterpoise.service.client import Client


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("server", "A token is taken from COUNTERPOISE_TOKEN.")
    group.add_argument(
        "--server",
        metavar="HOST:PORT",
        help="send the work to this server; separate several replicas with commas",
    )
    group.add_argument("--tls", action="store_true", help="connect with TLS")
    group.add_argument("--tls-ca", metavar="FILE", help="connect with TLS, trusting this PEM file")
    group.add_argument("--timeout", type=float, metavar="SECONDS", help="give up after this long")


def add_unused_server(parser: ArgumentParser) -> None:
    """For a command that solves nothing, so that a script can pass one flag to every command."""
    parser.add_argument("--server", metavar="HOST:PORT", help="ignored: files are read here")


def connect(arguments: Namespace) -> Client:
    """The client that the arguments describe."""
    tls = arguments.tls_ca or arguments.tls
    if arguments.server is None and (tls or arguments.timeout is not None):
        raise InputError("--server", "is missing, and --tls and --timeout apply to one. Add it.")
    silence_grpc()
    return Client(arguments.server, tls=tls, timeout=arguments.timeout)


def silence_grpc() -> None:
    """Keep gRPC's own log off standard error, unless it is asked for. Call before importing it."""
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
