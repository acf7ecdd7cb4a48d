"""Seeded mechanisms, and changes of description that must not change an answer."""

from dataclasses import replace
from itertools import product

import numpy as np
from scipy.spatial.transform import Rotation

from counterpoise import Anchor, Joint, JointType, Link, Mechanism, Zone
from counterpoise.model import vector
from counterpoise.model.inertia import entries, tensor


def random_tree(seed, links=3, types=("revolute",), planar=False, chain=False):
    """Links of about 0.3 m and 1 kg. A planar tree lies in XY, with gravity along -Y."""
    generator = np.random.default_rng(seed)
    flat = np.array([1, 1, 0 if planar else 1])
    starts, bodies, joints = {"ground": np.zeros(3)}, [], []
    for number in range(1, links + 1):
        parent = list(starts)[-1 if chain else generator.integers(len(starts))]
        name, kind = f"link{number}", JointType(generator.choice(types))
        starts[name] = starts[parent] + generator.uniform(-0.3, 0.3, 3) * flat
        mass, spread = generator.uniform(0.3, 1.5), generator.normal(size=(3, 6)) * 0.02
        second = mass * spread @ spread.T
        com = starts[name] + generator.uniform(-0.2, 0.2, 3) * flat
        bodies.append(Link(name, mass, vector(com), entries(np.trace(second) * np.eye(3) - second)))
        axis = generator.normal(size=3) * flat
        if planar and kind != "prismatic":
            axis = (0, 0, 1)
        joints.append(
            Joint(
                f"joint{number}",
                kind,
                parent,
                name,
                vector(starts[name]),
                () if kind in ("spherical", "fixed") else vector(axis),
                vector(generator.normal(size=3)) if kind == "universal" else (),
                generator.uniform(0.01, 0.1) if kind == "helical" else 0.0,
                (-0.2, 0.2) if kind == "prismatic" else (),
            )
        )
    gravity = (0.0, -9.81, 0.0) if planar else (0.0, 0.0, -9.81)
    return Mechanism(gravity=gravity, planar=planar, links=tuple(bodies), joints=tuple(joints))


def random_rotation(seed):
    return Rotation.from_rotvec(np.random.default_rng(seed).normal(size=3) * 2).as_matrix()


def moved(mechanism, rotation=None, shift=(0, 0, 0), scale=1.0):
    """The mechanism scaled about the origin, turned, and shifted; masses stay the same.

    Gravity turns with it, and spring rates change so that every torque grows by ``scale``.
    A zone becomes the box round its turned corners.
    """
    rotation = np.eye(3) if rotation is None else rotation

    def point(p):
        return vector(scale * rotation @ p + shift) if p else ()

    def direction(d):
        return vector(rotation @ d) if d else ()

    def anchor(end):
        return Anchor(end.link, point(end.point))

    def link(old):
        inertia = scale**2 * rotation @ tensor(old.inertia) @ rotation.T
        return replace(old, com=point(old.com), inertia=entries(inertia) if old.inertia else ())

    def zone(old):
        corners = np.array([point(c) for c in product(*zip(old.min, old.max, strict=True))])
        return Zone(old.link, vector(corners.min(axis=0)), vector(corners.max(axis=0)))

    unit = {j.name: scale if j.type == "prismatic" else 1.0 for j in mechanism.joints}
    return replace(
        mechanism,
        gravity=direction(mechanism.gravity),
        planar=mechanism.planar and bool(abs(rotation[2, 2]) > 1 - 1e-15),
        links=tuple(link(old) for old in mechanism.links),
        joints=tuple(
            replace(
                j,
                point=point(j.point),
                axis=direction(j.axis),
                axis2=direction(j.axis2),
                pitch=j.pitch * scale,
                range=tuple(end * unit[j.name] for end in j.range),
            )
            for j in mechanism.joints
        ),
        couplings=tuple(
            replace(c, ratio=c.ratio * unit[c.joint] / unit[c.follows]) for c in mechanism.couplings
        ),
        forces=tuple(
            replace(f, point=point(f.point), force=direction(f.force)) for f in mechanism.forces
        ),
        springs=tuple(
            replace(
                s,
                a=anchor(s.a),
                b=anchor(s.b),
                stiffness=s.stiffness / scale,
                free_length=s.free_length * scale,
            )
            for s in mechanism.springs
        ),
        torsion_springs=tuple(
            replace(
                t, stiffness=t.stiffness * scale / unit[t.joint] ** 2, rest=t.rest * unit[t.joint]
            )
            for t in mechanism.torsion_springs
        ),
        zones=tuple(zone(old) for old in mechanism.zones),
    )


def shuffled(mechanism, seed):
    """The same links and joints, listed in another order."""
    generator = np.random.default_rng(seed)
    links = tuple(mechanism.links[i] for i in generator.permutation(len(mechanism.links)))
    joints = tuple(mechanism.joints[i] for i in generator.permutation(len(mechanism.joints)))
    return replace(mechanism, links=links, joints=joints)


def reversed_joints(mechanism):
    """Every joint written from its child to its parent, with the same coordinate."""

    def back(joint):
        axes = [vector(-np.array(axis)) for axis in (joint.axis2, joint.axis) if axis]
        named = dict(zip(("axis", "axis2"), axes, strict=False))
        return replace(joint, parent=joint.child, child=joint.parent, **named)

    return replace(mechanism, joints=tuple(back(joint) for joint in mechanism.joints))
