"""Mechanisms with every kind of load, and the command run in this process."""

import json
from dataclasses import replace

import numpy as np

from counterpoise import Anchor, Force, JointType, Spring, TorsionSpring
from counterpoise.cli.main import main
from counterpoise.model import vector
from support.paths import CASES

CASE_NAMES = sorted(path.stem for path in CASES.glob("*.json") if path.stem != "expected")
JOINT_TYPES = tuple(str(kind) for kind in JointType)


def with_loads(mechanism, seed=0):
    """With forces, springs of zero, positive and negative free length, and torsion springs."""
    generator = np.random.default_rng(seed)

    def anchor(link):
        return Anchor(str(link), vector(generator.uniform(-0.4, 0.4, 3)))

    def pair():
        return map(anchor, generator.choice(mechanism.link_names, 2, replace=False))

    springs = [Spring(*pair(), generator.uniform(5, 40), free) for free in (0, 0.1, -0.2, -1.0)]
    forces = [Force(a.link, a.point, vector(generator.normal(size=3) * 5)) for a in pair()]
    hinges = [joint.name for joint in mechanism.joints if joint.type.has_one_freedom]
    torsion = [
        TorsionSpring(name, generator.uniform(1, 3), generator.uniform(-1, 1))
        for name in hinges[-2:] + hinges[-1:]
    ]
    return replace(
        mechanism,
        springs=(*mechanism.springs, *springs),
        forces=(*mechanism.forces, *forces),
        torsion_springs=(*mechanism.torsion_springs, *torsion),
    )


def run(capsys, *words):
    """The exit status, the JSON printed (or None) and standard error of a command."""
    status = main([*map(str, words), "--json"])
    printed = capsys.readouterr()
    return status, json.loads(printed.out) if printed.out else None, printed.err
