"""The arguments that say where a command's work is done."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from counterpoise.service.client import Client


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--server", metavar="HOST:PORT", help="send the work to this server")


def connect(arguments: Namespace) -> Client:
    """The client that the arguments describe."""
    return Client(arguments.server)
