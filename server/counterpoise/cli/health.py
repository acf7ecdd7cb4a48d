"""Ask a server whether it is serving: exit status 0 if it is, and 1 if not."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from counterpoise.cli import connection
from counterpoise.service.address import DEFAULT_ADDRESS


def add_arguments(parser: ArgumentParser) -> None:
    connection.add_arguments(parser)
    parser.set_defaults(server=DEFAULT_ADDRESS, timeout=5.0)


def run(arguments: Namespace) -> None:
    with connection.connect(arguments) as client:
        client.ping()
    print("serving")
