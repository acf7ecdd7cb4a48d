"""Asks for static designs, and judges them without the product's kinematics."""

from dataclasses import replace
from itertools import product

import numpy as np

from counterpoise import Client, Joint, JointType, Link, StaticOptions
from support.judges import Judge, effort_left
from support.paths import load_case
from support.random_mechanisms import moved, random_rotation, reversed_joints, shuffled


def balance(mechanism, **options):
    return Client().balance_static(mechanism, StaticOptions(**options))


def exact(mechanism, poses=10, **options):
    """The result, once Pinocchio has confirmed it and the user's parts are seen to be untouched."""
    result = balance(mechanism, **options)
    design = result.mechanism
    assert result.exact
    assert effort_left(design, mechanism, poses) < 1e-9
    kept = {name: len(getattr(mechanism, name)) for name in ("links", "joints", "springs")}
    assert replace(design, **{n: getattr(design, n)[:k] for n, k in kept.items()}) == mechanism
    return result


def new_springs(result):
    return [result.mechanism.springs[duty.index] for duty in result.springs]


def without_zones(case):
    return replace(load_case(case), zones=())


def scrambled(mechanism, seed):
    """In a random frame, at one of three sizes from millimetres to ten metres, in another order."""
    scale = (0.003, 1.0, 30.0)[seed % 3]
    shift = 5 * scale * np.random.default_rng(seed).normal(size=3)
    mechanism = moved(mechanism, random_rotation(seed), shift, scale)
    return shuffled(reversed_joints(mechanism) if seed % 2 else mechanism, seed)


def on_turntable(arm):
    """A planar arm, with gravity along -Y, on a table that turns about a vertical axis."""
    yaw = Joint("yaw", JointType.REVOLUTE, "ground", "table", (0.03, -0.1, 0.02), (0, 1, 0))
    joints = [replace(j, parent="table") if j.parent == "ground" else j for j in arm.joints]
    table = Link("table", 1.0, (0.02, -0.05, 0.03))
    return replace(arm, planar=False, links=(*arm.links, table), joints=(yaw, *joints))


def in_zones(mechanism, link, point):
    return any(
        zone.link == link and (np.clip(point, zone.min, zone.max) == point).all()
        for zone in mechanism.zones
    )


def anchors_in_zones(result):
    ends = [end for spring in new_springs(result) for end in (spring.a, spring.b)]
    return all(in_zones(result.mechanism, end.link, end.point) for end in ends)


def grid(mechanism, ticks):
    """The judge, and its poses on a grid over the ranges of an open chain."""
    judge = Judge(mechanism)
    axes = [np.linspace(*(j.range or (-np.pi, np.pi)), ticks) for j in mechanism.joints]
    names = [joint.name for joint in mechanism.joints]
    return judge, [judge.pose(**dict(zip(names, q, strict=True))) for q in product(*axes)]


def judged_spans(judge, poses, springs):
    """(poses, springs) the distance between each spring's anchors."""

    def span(q, s):
        return judge.locate(q, s.a.link, s.a.point) - judge.locate(q, s.b.link, s.b.point)

    return np.linalg.norm([[span(q, spring) for spring in springs] for q in poses], axis=2)
