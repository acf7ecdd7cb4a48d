"""The arguments that say which mechanism a command works on."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from counterpoise.files.load import load_mechanism
from counterpoise.model import Mechanism


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a mechanism file (JSON or YAML) or a URDF")


def load(arguments: Namespace) -> Mechanism:
    """The mechanism that the arguments describe."""
    return load_mechanism(arguments.file)
