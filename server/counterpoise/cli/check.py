"""Say how far from balanced a mechanism is."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from counterpoise.check.messages import CheckOptions, CheckResult
from counterpoise.cli import connection, output, source


def add_arguments(parser: ArgumentParser) -> None:
    source.add_arguments(parser)
    parser.add_argument(
        "--poses", type=int, default=CheckOptions.poses, help="about how many poses to try"
    )
    output.add_arguments(parser)
    connection.add_arguments(parser)


def run(arguments: Namespace) -> None:
    mechanism = source.load(arguments)
    with connection.connect(arguments) as client:
        result = client.check(mechanism, CheckOptions(poses=arguments.poses))
    output.print_warnings(result.warnings)
    if arguments.json:
        output.print_json(result)
    else:
        _describe(result)


def _describe(result: CheckResult) -> None:
    rows = [(effort.name, effort.low, effort.high, effort.unit) for effort in result.efforts]
    output.print_table(("joint", "least effort", "greatest effort", "unit"), rows)
    pose = ", ".join(f"{c.name} = {c.value:.3g}" for c in result.peak_pose)
    print(f"\nPeak holding effort {result.peak_effort:.4g}, at {output.printable(pose)} (rad or m)")
    for kind, holds in (
        ("Statically", result.statically_balanced),
        ("Force", result.force_balanced),
        ("Moment", result.moment_balanced),
    ):
        print(f"{kind} balanced: {'yes' if holds else 'no'}")
