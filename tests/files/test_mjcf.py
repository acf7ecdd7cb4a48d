"""MuJoCo loads what we write, and finds in it the same poses, efforts and inertia."""

from dataclasses import replace

import mujoco
import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.spatial.transform import Rotation

from counterpoise import Coupling, InputError, JointType, Link
from counterpoise.files.mjcf import Mesh, write_mjcf
from counterpoise.kinematics import Motion
from counterpoise.model.inertia import tensor
from counterpoise.static.effort import holding_effort
from support.loaded import CASE_NAMES, JOINT_TYPES, with_loads
from support.paths import load_case
from support.random_mechanisms import moved, random_rotation, random_tree, reversed_joints


def compiled(mechanism, meshes=()):
    model = mujoco.MjModel.from_xml_string(write_mjcf(mechanism, meshes)[0])
    model.opt.jacobian = mujoco.mjtJacobian.mjJAC_DENSE
    return model, mujoco.MjData(model)


def set_pose(model, data, skeleton, coordinates):
    """Every joint is found by the user's name for it."""
    for edge in skeleton.edges:
        joint, values = edge.joint, coordinates[edge.freedoms]
        if joint.type == JointType.SPHERICAL:
            carrier = model.body(model.body(model.joint(joint.name).bodyid[0]).parentid[0]).name
            sign = 1 if carrier == joint.parent else -1
            data.joint(joint.name).qpos = Rotation.from_rotvec(sign * values).as_quat(
                scalar_first=True
            )
            continue
        for index, value in zip(edge.freedoms, values, strict=True):
            data.joint(skeleton.freedoms[index].name).qpos = value
        if joint.type == JointType.HELICAL:
            data.joint(f"{joint.name}.slide").qpos = joint.pitch * values[0]
    mujoco.mj_forward(model, data)


def assert_same_efforts(mechanism):
    """Compare the power of the holding efforts along each of our motions, found in MuJoCo."""
    model, data = compiled(mechanism)
    motion = Motion(mechanism)
    skeleton = motion.skeleton
    poses = motion.sample(12).take(slice(0, None, 3))
    efforts, twists = holding_effort(motion, poses), motion.twists(poses)
    for coordinates, effort, twist in zip(poses.coordinates, efforts, twists, strict=True):
        set_pose(model, data, skeleton, coordinates)
        equalities = data.efc_type == mujoco.mjtConstraint.mjCNSTR_EQUALITY
        assert np.abs(data.efc_pos[equalities]).max(initial=0) < 1e-7
        rows = data.efc_J.reshape(-1, model.nv)[equalities]
        free = null_space(rows, rcond=1e-7) if len(rows) else np.eye(model.nv)
        assert free.shape[1] == len(motion.drivers)
        jacobians = np.zeros((len(skeleton.bodies), 6, model.nv))
        for jacobian, links in zip(jacobians[1:], skeleton.bodies[1:], strict=True):
            body = model.body(links[0]).id
            mujoco.mj_jac(model, data, jacobian[3:], jacobian[:3], skeleton.centre, body)
        wanted = twist.reshape(-1, len(effort))
        reachable = jacobians.reshape(-1, model.nv) @ free
        speeds = np.linalg.lstsq(reachable, wanted)[0]
        np.testing.assert_allclose(reachable @ speeds, wanted, atol=1e-7 * np.abs(wanted).max())
        found = (data.qfrc_bias - data.qfrc_passive) @ free @ speeds
        np.testing.assert_allclose(found, effort, rtol=0, atol=1e-9 * np.abs(efforts).max())


@pytest.mark.parametrize("name", CASE_NAMES)
def test_cases_with_every_load(name):
    assert_same_efforts(with_loads(load_case(name)))


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("kind", [kind for kind in JOINT_TYPES if kind != "fixed"])
def test_every_joint_type(kind, backwards):
    mechanism = with_loads(random_tree(1, 3, (kind,), chain=True))
    assert_same_efforts(reversed_joints(mechanism) if backwards else mechanism)


@pytest.mark.parametrize("seed", range(5))
def test_mixed_trees_in_any_frame_and_size(seed):
    mechanism = with_loads(random_tree(seed, 7, JOINT_TYPES), seed)
    assert_same_efforts(moved(mechanism, random_rotation(seed), (3, -2, 1), 10.0 ** (seed - 3)))


@pytest.mark.parametrize("name", ["four-bar", "slider-crank", "bennett", "3-rsr"])
def test_loops_written_backwards(name):
    assert_same_efforts(reversed_joints(with_loads(load_case(name))))


def test_couplings():
    tree = with_loads(random_tree(2, 4, ("revolute", "prismatic", "helical"), chain=True))
    couplings = (Coupling("joint2", "joint1", -0.5), Coupling("joint4", "joint2", 0.3))
    assert_same_efforts(replace(tree, couplings=couplings))


@pytest.mark.parametrize("name", ["arm-3r", "four-bar"])
@pytest.mark.parametrize("index", range(3))
def test_massless_links_and_point_masses(name, index):
    mechanism = with_loads(load_case(name))
    links = [replace(link, inertia=()) for link in mechanism.links]
    links[index] = Link(links[index].name)
    mechanism = replace(mechanism, links=tuple(links))
    assert_same_efforts(mechanism)
    warnings = " ".join(write_mjcf(mechanism)[1])
    assert f"{links[index].name!r} moves but has no mass" in warnings
    assert "point mass" in warnings


def test_masses_inertias_ranges_and_motors():
    tree = random_tree(3, 3, ("revolute",))
    ranges = [(-1.0, 2.0), (0.5, 0.7), (0.25, 0.25)]
    joints = [replace(j, range=r, actuated=True) for j, r in zip(tree.joints, ranges, strict=True)]
    model, data = compiled(replace(tree, joints=tuple(joints)))
    mujoco.mj_forward(model, data)
    for link, joint in zip(tree.links, joints, strict=True):
        body, axes = model.body(link.name), data.body(link.name).ximat.reshape(3, 3)
        assert body.mass[0] == link.mass
        np.testing.assert_allclose(data.body(link.name).xipos, link.com, atol=1e-14)
        np.testing.assert_allclose(axes * body.inertia @ axes.T, tensor(link.inertia), atol=1e-14)
        np.testing.assert_allclose(model.joint(joint.name).range, joint.range, atol=1e-12)
        assert model.actuator(joint.name).trnid[0] == model.joint(joint.name).id


@pytest.mark.parametrize("kind", ["spherical", "universal", "helical"])
def test_an_actuated_joint_gets_a_motor_for_each_freedom(kind):
    tree = random_tree(0, 1, (kind,))
    tree = replace(tree, joints=(replace(tree.joints[0], actuated=True),))
    model, _ = compiled(tree)
    assert tuple(model.actuator(i).name for i in range(model.nu)) == Motion(tree).effort_names


@pytest.mark.parametrize("name", ["four-bar", "slider-crank", "bennett"])
def test_a_loop_stays_closed_and_keeps_its_energy_as_it_falls(name):
    case = load_case(name)
    free = replace(case, joints=tuple(replace(joint, range=()) for joint in case.joints))
    model, data = compiled(free)
    model.opt.enableflags |= mujoco.mjtEnableBit.mjENBL_ENERGY
    mujoco.mj_forward(model, data)
    start = data.energy[0]
    mujoco.mj_step(model, data, 150)
    mujoco.mj_forward(model, data)
    assert model.body_mass.sum() == pytest.approx(sum(link.mass for link in case.links))
    assert np.abs(data.efc_pos).max() < 1e-4
    assert data.energy[1] == pytest.approx(start - data.energy[0], rel=0.02)
    assert data.energy[1] > 1e-5


def test_an_impossible_inertia_loads_with_a_warning():
    tree = random_tree(0, 1)
    tree = replace(tree, links=(replace(tree.links[0], inertia=(1, 1, 3, 0, 0, 0)),))
    assert sorted(compiled(tree)[0].body("link1").inertia) == pytest.approx([1.5, 1.5, 3])
    assert "'link1'" in write_mjcf(tree)[1][0]


def test_meshes_stand_where_they_were_given_and_weigh_nothing():
    tree = random_tree(0, 2, chain=True)
    corners = np.array([[0, 0, 0], [0.1, 0, 0], [0, 0.2, 0], [0, 0, 0.3]]) + 0.5
    faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]
    meshes = [Mesh("link2", "part", corners, faces), Mesh("ground", "part", corners, faces[:3])]
    model, data = compiled(tree, meshes)
    mujoco.mj_forward(model, data)
    for name, vertices in zip(("part", "part_2"), model.mesh_vert.reshape(2, 4, 3), strict=True):
        placed = vertices @ data.geom(name).xmat.reshape(3, 3).T + data.geom(name).xpos
        np.testing.assert_allclose(placed, corners, atol=1e-6)
    assert model.body("link2").mass[0] == tree.links[1].mass
    assert data.ncon == 0


def test_a_flat_mesh_loads():
    square = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]]
    assert (
        compiled(random_tree(0), [Mesh("link1", "", square, [[0, 1, 2], [0, 2, 3]])])[0].ngeom == 1
    )


def test_names_stay_text():
    tree = random_tree(0, 1)
    name = '<a & "b"> é'
    joint = replace(tree.joints[0], name=name, parent="world", child=name)
    odd = replace(tree, ground="world", links=(replace(tree.links[0], name=name),), joints=(joint,))
    model, _ = compiled(odd)
    assert model.joint(name).bodyid[0] == model.body(name).id
    with pytest.raises(InputError, match="cannot hold the name"):
        write_mjcf(replace(odd, name="bell\a"))


def test_the_longest_chain_that_mujoco_reads():
    assert compiled(random_tree(0, 490, chain=True))[0].nv == 490
    with pytest.raises(InputError, match="chains of up to 490"):
        write_mjcf(random_tree(0, 491, chain=True))
