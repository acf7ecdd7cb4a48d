"""Write a mechanism as JSON, YAML, URDF or MJCF."""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from dataclasses import dataclass

from counterpoise.cli import output, source
from counterpoise.errors import InputError
from counterpoise.files.atomic import write_whole
from counterpoise.files.save import format_mechanism
from counterpoise.model import Mechanism


@dataclass(frozen=True)
class _Converted:
    mechanism: Mechanism
    warnings: tuple[str, ...]


def add_arguments(parser: ArgumentParser) -> None:
    source.add_arguments(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="a .json, .yaml, .urdf or .xml (MJCF) file; without it, JSON is printed",
    )
    output.add_arguments(parser)


def run(arguments: Namespace) -> None:
    reading = source.read(arguments)
    target = arguments.output
    if target and os.path.exists(target) and os.path.samefile(target, arguments.file):
        raise InputError(target, "is the input, whose comments would be lost. Name another file.")
    content, warnings = format_mechanism(reading.mechanism, target or "printed.json")
    if target:
        write_whole(target, content)
    output.print_warnings(warnings)
    if arguments.json:
        output.print_json(_Converted(reading.mechanism, (*reading.warnings, *warnings)))
    else:
        print(f"Wrote {output.printable(target)}\n" if target else content, end="")
