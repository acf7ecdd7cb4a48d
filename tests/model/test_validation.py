from dataclasses import replace

import pytest

from counterpoise import (
    Anchor,
    Coupling,
    Force,
    InputError,
    JointType,
    Link,
    Spring,
    TorsionSpring,
    Zone,
)
from counterpoise.model import validate
from support.paths import load_case

ARM = load_case("arm-2r")
ORIGIN = (0.0, 0.0, 0.0)


def link(**changes):
    return replace(ARM, links=(ARM.links[0], replace(ARM.links[1], **changes)))


def joint(planar=False, **changes):
    return replace(ARM, planar=planar, joints=(ARM.joints[0], replace(ARM.joints[1], **changes)))


def spring(end="link1", stiffness=1.0):
    return replace(ARM, springs=(Spring(Anchor("ground", ORIGIN), Anchor(end, ORIGIN), stiffness),))


@pytest.mark.parametrize(
    ("mechanism", "field", "words"),
    [
        (replace(ARM, gravity=(0.0, 9.81)), "gravity", "Give 3 numbers"),
        (replace(ARM, links=(*ARM.links, Link("loose"))), "links[2]", "joined to nothing"),
        (replace(ARM, links=(*ARM.links, Link("ground"), Link("b")), ground="b"), "ground", "'b'"),
        (link(name="link1"), "links[1].name", "also the name of links[0]"),
        (link(name=" "), "links[1].name", "missing"),
        (link(mass=-1.0), "links[1].mass", "0 or more"),
        (link(mass=float("nan")), "links[1].mass", "finite"),
        (link(com=()), "links[1].com", "missing"),
        (link(com=(0.0, 1e300, 0.0)), "links[1].com[1]", "finite"),
        (link(inertia=(1.0, 1.0, 1.0)), "links[1].inertia", "xx, yy, zz"),
        (joint(child="lnik2"), "joints[1].child", "Did you mean 'link2'"),
        (joint(child="link1"), "joints[1].child", "to itself"),
        (joint(axis=ORIGIN), "joints[1].axis", "no length"),
        (joint(point=()), "joints[1].point", "missing"),
        (joint(range=(1.0, -1.0)), "joints[1].range", "lower limit first"),
        (joint(pitch=0.1), "joints[1].pitch", "helical joints only"),
        (joint(type=JointType.HELICAL), "joints[1].pitch", "m/rad"),
        (joint(type=JointType.SPHERICAL), "joints[1].range", "one-freedom"),
        (joint(type=JointType.UNIVERSAL, axis2=(0.0, 0.0, -2.0)), "joints[1].axis2", "parallel"),
        (joint(planar=True, axis=(0.0, 1.0, 0.0)), "joints[1].axis", "along Z"),
        (replace(ARM, couplings=(Coupling("j1", "j1"),)), "couplings[0].follows", "itself"),
        (replace(ARM, couplings=(Coupling("j3", "j1"),)), "couplings[0].joint", "j1, j2"),
        (replace(ARM, forces=(Force("link1", ORIGIN, ()),)), "forces[0].force", "missing"),
        (spring(end="hand"), "springs[0].b.link", "no link 'hand'"),
        (spring(stiffness=0.0), "springs[0].stiffness", "above zero"),
        (replace(ARM, torsion_springs=(TorsionSpring("", 1),)), "torsion_springs[0].joint", "j1"),
        (replace(ARM, zones=(Zone("link1", (0.0, 1.0, 0.0), ORIGIN),)), "zones[0].max", "Swap"),
        (replace(ARM, links=(), joints=()), "joints", "nothing moves"),
    ],
)
def test_a_fault_is_named_with_its_field(mechanism, field, words):
    with pytest.raises(InputError) as caught:
        validate(mechanism)
    assert caught.value.field == field
    assert words in caught.value.problem
