"""Links, ground and joints proposed from shapes."""

import cadquery as cq
import numpy as np
import pytest

from cq_counterpoise.intake.assembly import read_links
from cq_counterpoise.intake.mass import placement
from cq_counterpoise.intake.names import group_parts
from cq_counterpoise.intake.proposal import propose
from cq_counterpoise.intake.step import read_step
from support.drawings import arm, assembly, bar, cube, export_step, rod

POST = bar((0, 0), (0, 200), 0)


def proposed(model):
    """The proposal, and the names of each link's parts."""
    bodies = [body for members in read_links(model)[0].values() for body in members]
    proposal = propose(bodies)
    groups = group_parts(bodies, {link.name: link.parts for link in proposal.links})
    return proposal, [sorted(body.name for body in members) for members in groups.values()]


def pivots(proposal):
    return sorted((round(joint.at[0], 3), round(joint.at[2], 3)) for joint in proposal.joints)


@pytest.mark.parametrize("seed", range(4))
def test_a_four_bar_in_any_frame_and_order(seed):
    random = np.random.default_rng(seed)
    corners = [(0, 0), (20, 60), (190, 110), (200, 0)]
    names = ["crank", "coupler", "rocker", "frame"]
    bars = [bar(corners[i], corners[(i + 1) % 4], 6 * (i % 2)) for i in range(4)]
    location = cq.Location(*random.uniform(-900, 900, 3), *random.uniform(-180, 180, 3))
    shapes = [(shape.toNURBS() if seed % 2 else shape).moved(location) for shape in bars]
    proposal, links = proposed(assembly(**{names[i]: shapes[i] for i in random.permutation(4)}))
    assert (proposal.ground, len(links)) == ("frame", 4)
    rotation, shift = placement(location)
    points = sorted(tuple(np.round((joint.at - shift) @ rotation, 4)) for joint in proposal.joints)
    assert points == [(x, 5.5, z) for x, z in corners]
    assert all("a Ø6 hole in line with a Ø6 hole" in joint.evidence for joint in proposal.joints)


def test_parents_are_nearer_the_ground():
    proposal, _ = proposed(arm())
    pairs = [(joint.parent, joint.child) for joint in proposal.joints]
    assert pairs == [("base", "upper_arm"), ("upper_arm", "forearm")]
    assert "name of 'base'" in proposal.ground_evidence


def test_with_no_telling_name_the_ground_is_the_largest():
    proposal, _ = proposed(assembly(baseball=bar((0, 200), (50, 200), 6), post=POST))
    assert proposal.ground == "post"
    assert "largest volume" in proposal.ground_evidence


def test_bolts_and_pivots_of_one_size_are_told_apart():
    holes = [(0, 200), (80, 200), (100, 200)]
    proposal, links = proposed(
        assembly(
            base=POST,
            inner=bar((0, 200), (100, 200), 6, holes),
            outer=bar((80, 200), (300, 200), 12, holes[1:]),
            **{f"bolt_{x}": rod(x, 200, -2 if x == 0 else 4, 19) for x, _ in holes},
        )
    )
    assert pivots(proposal) == [(0, 200)]
    assert {"inner", "outer", "bolt_80", "bolt_100"} <= set(links[1])
    assert len(links) == 2
    assert "'inner' and 'outer' share 2 axes" in proposal.links[1].evidence[0]


def test_pins_washers_and_bearings_are_not_links():
    def ring(y0, y1, radius):
        return rod(0, 200, y0, y1, radius).cut(rod(0, 200, y0, y1))

    proposal, links = proposed(
        assembly(
            base=bar((0, 0), (0, 200), 0, radius=3.2),
            link=bar((0, 200), (200, 200), 6, radius=7),
            bearing=ring(6, 11, 7),
            washer=ring(5, 6, 6),
            screw=rod(0, 200, 0, 16).fuse(rod(0, 200, -4, 0, 5)),
            nut=ring(11, 16, 5.5),
        )
    )
    assert (len(links), pivots(proposal)) == (2, [(0, 200)])
    assert "bearing" in links[1]


def test_twin_plates_on_the_same_two_pivots_are_one_link():
    proposal, links = proposed(
        assembly(
            base=bar((0, 0), (0, 200), 0).fuse(rod(0, 200, 0, 50, 8).cut(rod(0, 200, 0, 50))),
            left=bar((0, 200), (300, 200), -6),
            right=bar((0, 200), (300, 200), 51),
            head=cube(50, at=(300, 25, 190)).cut(rod(300, 200, 0, 50)),
        )
    )
    assert links == [["base"], ["left", "right"], ["head"]]
    assert pivots(proposal) == [(0, 200), (300, 200)]


def test_three_links_on_one_pin_give_two_joints():
    model = assembly(base=POST, a=bar((0, 200), (90, 200), 6), b=bar((0, 200), (-90, 230), -6))
    assert [(j.parent, j.child) for j in proposed(model)[0].joints] == [
        ("base", "a"),
        ("base", "b"),
    ]


def test_a_round_base_under_a_turntable_is_not_taken_for_a_washer():
    foot = rod(0, 0, -10, -1, 40).cut(rod(0, 0, -10, 0))
    proposal, _ = proposed(assembly(disc=foot, boom=bar((0, 0), (900, 0), 0)))
    assert pivots(proposal) == [(0, 0)]


def test_parts_with_no_axis_go_with_what_they_touch_or_are_nearest():
    model = arm().add(cube(20, at=(450, 27, 200)), name="head")
    proposal, links = proposed(model.add(cube(at=(0, -20, 100)), name="label"))
    assert links == [["base", "label"], ["upper_arm"], ["forearm", "head"]]
    assert "are nearest, 15 mm apart" in proposal.links[0].evidence[0]
    assert "share no axis, but touch" in proposal.links[2].evidence[0]


@pytest.mark.parametrize("off", [0.4, 3.3])
def test_a_part_that_sits_off_its_axis_is_still_hinged(off):
    proposal, _ = proposed(assembly(base=POST, link=bar((off, 200), (300, 200), 6)))
    (joint,) = proposal.joints
    assert f"{off} mm off axis" in joint.evidence


def test_a_pivot_that_is_off_axis_still_closes_its_loop():
    ends = [((0, 0), (200, 0)), ((0, 0), (20, 60)), ((20, 60), (190, 110)), ((191, 110), (200, 0))]
    model = assembly(**{f"bar_{i}": bar(*end, 6 * (i % 2)) for i, end in enumerate(ends)})
    assert len(proposed(model)[0].joints) == 4


def test_holes_in_line_across_a_gap_are_a_hinge():
    proposal, _ = proposed(assembly(base=POST, link=bar((0, 200), (300, 200), 40)))
    assert "35 mm apart" in proposal.joints[0].evidence


@pytest.mark.parametrize("clearance", [True, False])
def test_a_motor_drawn_in_one_piece_with_its_horn(clearance):
    bolts = [(6, 0), (0, 6), (-6, 0), (0, -6)]
    motor = cube(40, at=(8, -20, 0))
    motor = motor.cut(rod(0, 0, -2, 0, 9.2)) if clearance else motor
    motor = motor.fuse(rod(0, 0, -2, 2, 9)).cut(*(rod(x, z, -1, 2, 1) for x, z in bolts))
    proposal, _ = proposed(assembly(motor=motor, link=bar((0, 0), (90, 0), 2, bolts, radius=1.1)))
    assert pivots(proposal) == [(0, 0)] * clearance
    assert all("looks like a motor" in joint.evidence for joint in proposal.joints)


def test_one_part_may_hold_the_bodies_of_several_links(tmp_path):
    bodies = read_step(export_step(assembly(lamp=arm().toCompound()), tmp_path / "lamp.step"))
    proposal = propose(bodies)
    assert (len(bodies), len(proposal.links)) == (1, 3)
    assert pivots(proposal) == [(0, 200), (300, 200)]
    groups = group_parts(bodies, {link.name: link.parts for link in proposal.links})
    assert sorted(body.name for (body,) in groups.values()) == ["lamp#1", "lamp#2", "lamp#3"]
