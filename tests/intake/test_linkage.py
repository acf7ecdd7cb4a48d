"""Joints, loads and errors of a Linkage."""

import math

import cadquery as cq
import numpy as np
import pytest

from counterpoise import Anchor, Coupling, Force, InputError, JointType, Zone
from cq_counterpoise.intake.mass import placement
from cq_counterpoise.linkage import Linkage
from cq_counterpoise.part import Payload
from support.drawings import arm, assembly, bar, cube, rod


def bare(model=None, **options):
    return Linkage(model or arm(), ground="base", material="aluminium", **options)


def jointed(**options):
    linkage = bare(**options)
    linkage.revolute("shoulder", "base", "upper_arm", range=(-40, 30))
    return linkage.revolute("elbow", "upper_arm", "forearm", at=(300, 0, 200), axis=(0, 1, 0))


def hinge(base, link, **options):
    linkage = bare(assembly(base=base, link=link)).revolute("hinge", "base", "link", **options)
    return linkage.mechanism.joints[0]


def test_the_mechanism_is_in_si():
    mechanism = jointed().payload("forearm", kg=0.5, at=(550, 0, 200)).mechanism
    shoulder, elbow, mount = mechanism.joints
    assert shoulder.point == pytest.approx((0, 0.0055, 0.2))
    assert shoulder.axis == (0, 1, 0)
    assert shoulder.range == pytest.approx(np.radians([-40, 30]))
    assert (elbow.point, elbow.range) == ((0.3, 0, 0.2), ())
    assert (mount.type, mount.parent, mount.child) == (JointType.FIXED, "forearm", "payload")
    assert mechanism.gravity == (0, 0, -9.80665)
    area = 300 * 20 + math.pi * (10**2 - 2 * 3**2)
    assert mechanism.links[1].mass == pytest.approx(area * 5 * 2700e-9)


def test_gravity_is_a_direction():
    assert jointed(gravity=(0, -5, 0)).mechanism.gravity == (0, -9.80665, 0)
    assert jointed(g=1.62).mechanism.gravity == (0, 0, -1.62)


def test_payloads_are_links_with_no_part():
    linkage = jointed().payload("forearm", 0.5, cq.Vector(550, 0, 200), range=(0.2, 0.8))
    model = linkage.payload("upper_arm", 0.1, (100, 0, 200)).model()
    assert model.payloads == (Payload("payload", 0.2, 0.8), Payload("payload_2", 0.1, 0.1))
    assert [part.name for part in model.parts] == ["base", "upper_arm", "forearm"]
    payload = model.mechanism.links[3]
    assert (payload.mass, payload.com) == (0.5, (0.55, 0, 0.2))
    assert 0 < payload.inertia[0] < 0.5 * 0.03**2


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("splines", [False, True])
def test_the_axis_is_found_in_any_frame(seed, splines):
    random = np.random.default_rng(seed)
    location = cq.Location(*random.uniform(-900, 900, 3), *random.uniform(-180, 180, 3))
    parts = [bar((0, 0), (0, 200), 0), bar((0, 200), (300, 200), 6)]
    joint = hinge(*((part.toNURBS() if splines else part).moved(location) for part in parts))
    rotation, shift = placement(location)
    axis = rotation[:, 1] * np.sign(rotation[np.argmax(np.abs(rotation[:, 1])), 1])
    assert joint.axis == pytest.approx(axis, abs=1e-9)
    assert joint.point == pytest.approx((rotation @ (0, 5.5, 200) + shift) / 1000, abs=1e-9)


def test_axis_alone_sets_the_sign():
    joint = hinge(bar((0, 0), (0, 50), 0), bar((0, 50), (80, 50), 6), axis=(0, -2, 0))
    assert joint.axis == (0, -1, 0)
    assert joint.point == pytest.approx((0, 0.0055, 0.05))


def test_a_pin_in_a_hole_with_clearance_is_an_axis():
    base = cube(40).fuse(rod(5, 7, 20, 40, radius=2.9))
    assert hinge(base, bar((5, 7), (90, 7), 25)).point == pytest.approx((0.005, 0.0275, 0.007))


def test_rounded_ends_in_line_are_not_an_axis():
    base, link = bar((0, 0), (90, 0), 0, holes=[(0, 0)]), bar((0, 0), (90, 0), 6, holes=[(0, 0)])
    assert hinge(base, link).point == pytest.approx((0, 0.0055, 0))


def test_at_chooses_among_several_axes():
    base, link = bar((0, 0), (90, 0), 0), bar((0, 0), (90, 0), 6)
    with pytest.raises(InputError, match=r"share 2 axes: .*\(90, 5.5, 0\).*Choose one with `at`"):
        hinge(base, link)
    assert hinge(base, link, at=(89, 2, 0)).point == pytest.approx((0.09, 0.002, 0))


def test_of_several_axes_the_one_with_a_pin_is_taken_with_a_warning():
    base = bar((0, 0), (90, 0), 0).fuse(rod(90, 0, 0, 12))
    model = bare(assembly(base=base, link=bar((0, 0), (90, 0), 6))).revolute("h", "base", "link")
    assert model.mechanism.joints[0].point[0] == pytest.approx(0.09)
    assert "a Ø6 pin in a Ø6 hole. Give `at` to confirm" in model.model().warnings[0]


def test_round_parts_that_are_only_in_line_raise_a_warning():
    model = bare(assembly(base=rod(0, 0, 0, 9, 40), link=rod(0, 0, 9, 90))).revolute(
        "h", "base", "link"
    )
    assert "a Ø6 pin in line with a Ø80 pin" in model.model().warnings[0]


@pytest.mark.parametrize("how", ["attach", "fixed"])
def test_a_pin_that_is_a_child_of_its_own(how):
    linkage = bare(assembly(base=cube(40), link=bar((0, 0), (90, 0), 22), pin=rod(0, 0, 20, 30)))
    linkage.attach("base", "pin") if how == "attach" else linkage.fixed("weld", "base", "pin")
    model = linkage.revolute("hinge", "base", "link").model()
    assert model.mechanism.joints[-1].point == pytest.approx((0, 0.0245, 0))
    assert model.parts[2].link == ("base" if how == "attach" else "pin")
    assert sum(link.mass for link in model.mechanism.links) == pytest.approx(
        sum(part.mass.mass for part in model.parts)
    )


def test_every_joint_type_and_load():
    linkage = Linkage(
        {name: cube(at=(20 * i, 0, 0)) for i, name in enumerate("abcdefgh")}, material=1000
    )
    here = {"at": (10, 20, 30), "axis": (0, 0, 2)}
    linkage.revolute("turn", "ground", "a", **here, actuated=True)
    linkage.prismatic("slide", "a", "b", axis=(1, 0, 0), range=(-10, 50))
    linkage.helical("screw", "b", "c", lead=8, range=(0, 720), **here)
    linkage.cylindrical("sleeve", "c", "d", **here)
    linkage.universal("cross", "d", "e", axis2=(1, 0, 0), **here)
    linkage.spherical("ball", "e", "f", at=(1, 2, 3))
    linkage.planar("puck", "f", "g", axis=(0, 0, 1))
    linkage.fixed("weld", "g", "h")
    linkage.coupling("slide", "turn", ratio=0.5).limit("turn", (0, 90))
    linkage.force("a", (0, 0, -4), at=(100, 0, 0))
    linkage.spring(("ground", (0, 0, 50)), ("a", (80, 0, 0)), n_per_mm=0.4, free_length=30)
    linkage.torsion_spring("turn", nmm_per_degree=2, rest=45)
    linkage.torsion_spring("slide", n_per_mm=3, rest=5)
    linkage.zone("a", (50, -5, 0), (0, 5, 0))
    mechanism = linkage.mechanism

    assert [joint.type for joint in mechanism.joints] == list(JointType)
    turn, slide, screw = mechanism.joints[:3]
    assert (turn.actuated, turn.range) == (True, (0, math.pi / 2))
    assert slide.range == (-0.01, 0.05)
    assert screw.pitch * screw.range[1] == pytest.approx(0.016)
    assert mechanism.couplings == (Coupling("slide", "turn", pytest.approx(0.09 / math.pi)),)
    assert mechanism.forces == (Force("a", (0.1, 0, 0), (0, 0, -4)),)
    spring = mechanism.springs[0]
    assert (spring.a, spring.stiffness, spring.free_length) == (
        Anchor("ground", (0, 0, 0.05)),
        400,
        0.03,
    )
    flexure, cushion = mechanism.torsion_springs
    assert flexure.stiffness * flexure.rest == pytest.approx(0.09)
    assert (cushion.stiffness, cushion.rest) == (3000, 0.005)
    assert mechanism.zones == (Zone("a", (0, -0.005, 0), (0.05, 0.005, 0)),)


def test_parts_keep_their_colours_and_get_names_of_their_own():
    model = cq.Assembly(cube(), name="base")
    for side in ("left", "right"):
        parts = assembly(bolt=cube(at=(0, 50, 0)), **{f"{side}_plate": cube(), "base": cube(5)})
        model.add(parts, name=side, color=cq.Color(1, 0, 0, 0.5))
    linkage = bare(model, materials={"bolt": "steel"})
    linkage.spherical("a", "base", "left", at=(0, 0, 0)).fixed("b", "left", "right")
    parts = linkage.model().parts
    assert [part.name for part in parts[:4]] == ["base", "left/bolt", "left_plate", "left/base"]
    assert len({part.name for part in parts}) == 7
    assert [part.name for part in parts if part.density > 7000] == ["left/bolt", "right/bolt"]
    assert parts[0].color is None
    assert parts[1].color == pytest.approx((1, 0, 0, 0.5))


def test_the_users_assembly_is_not_changed():
    model = arm()
    model.children[1].loc = cq.Location(0, 1, 0)

    def state():
        return [
            (n, at.toTuple(), shape.location().toTuple(), shape.Volume())
            for shape, n, at, _ in model
        ]

    before = state()
    linkage = bare(model).revolute("shoulder", "base", "upper_arm").attach("upper_arm", "forearm")
    assert all(len(part.triangles.faces) for part in linkage.model().parts)
    assert state() == before


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (
            lambda: Linkage(arm(), ground="base"),
            r"^part 'base': it has no density\. Give `material`",
        ),
        (lambda: bare(materials={"forarm": "pla"}), "no part 'forarm'. Did you mean 'forearm'"),
        (lambda: bare(materials={"base": "cheese"}), "materials.base: there is no material"),
        (lambda: bare(masses={"base": -1}), "masses.base: is -1"),
        (lambda: bare(gravity=(0, 0, 0)), "gravity: has no length"),
        (lambda: Linkage(arm(), ground="bse", material=1), "ground: .* Did you mean 'base'"),
        (lambda: Linkage(cube()), "assembly: is a Solid"),
        (lambda: Linkage({"arm": "arm.stl"}), "link 'arm': is made of a str"),
        (lambda: bare().revolute("j", "base", "uper_arm"), "Did you mean 'upper_arm'"),
        (lambda: bare().revolute("j", "base", "forearm"), "'base' and 'forearm' share no axis"),
        (lambda: bare().revolute("j", "base", "upper_arm", axis=(1, 0, 0)), "They share one at"),
        (lambda: bare().revolute("j", "base", "base"), "joins 'base' to itself"),
        (
            lambda: bare().revolute("j", "base", "upper_arm").model(),
            "^link 'forearm' is joined to nothing",
        ),
        (lambda: bare().spherical("j", "base", "forearm").model(), "^joint 'j', at: is missing"),
        (lambda: bare().joint("j", "hinge", "base", "forearm"), "no joint type 'hinge'"),
        (lambda: bare().helical("j", "base", "upper_arm", lead=0), "lead: is missing"),
        (lambda: bare().revolute("j", "base", "upper_arm", rang=(0, 1)), "Did you mean 'range'"),
        (lambda: jointed().fixed("elbow", "base", "forearm"), "of that name already"),
        (lambda: jointed().limit("elbow", (30, -40)), r"is \(30, -40\). Put the lower limit first"),
        (lambda: jointed().limit("elbw", (0, 1)), "Did you mean 'elbow'"),
        (lambda: jointed().attach("base", "forearm"), "'forearm' is in use as a link"),
        (lambda: jointed().payload("forearm", 1, (0, 0)), "has 2 numbers"),
        (lambda: jointed().payload("forearm", math.nan, (0, 0, 0)), "kg: is nan"),
        (lambda: jointed().payload("forearm", 1, (0, 0, 0), range=(2, 3)), "around 1"),
        (lambda: jointed().torsion_spring("elbow", n_per_mm=1), "as `nmm_per_degree`"),
        (lambda: jointed().spring("base", "forearm", n_per_mm=1), r"Give \(link, \(x, y, z\)\)"),
    ],
)
def test_a_mistake_gets_one_clear_message(mistake, message):
    with pytest.raises(InputError, match=message):
        mistake()
