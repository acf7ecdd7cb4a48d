"""Small URDFs, and gravity torques by Pinocchio's own URDF parser."""

import numpy as np
import pinocchio as pin

from counterpoise.kinematics import Motion
from counterpoise.static.effort import holding_effort

LIMIT = '<limit lower="-2" upper="2" effort="1" velocity="1"/>'


def link(name, mass=None, origin='<origin xyz="0.3 0.1 0.05"/>', moments=(1, 2, 2.5), more=""):
    if mass is None:
        return f'<link name="{name}">{more}</link>'
    xx, yy, zz = moments
    inertia = f'<inertia ixx="{xx}" iyy="{yy}" izz="{zz}" ixy="0" ixz="0" iyz="0"/>'
    inertial = f'<inertial>{origin}<mass value="{mass}"/>{inertia}</inertial>'
    return f'<link name="{name}">{inertial}{more}</link>'


def joint(name, parent, child, kind="revolute", xyz="0 0 0", rpy="0 0 0", axis="0 1 0", more=LIMIT):
    return (
        f'<joint name="{name}" type="{kind}"><parent link="{parent}"/><child link="{child}"/>'
        f'<origin xyz="{xyz}" rpy="{rpy}"/><axis xyz="{axis}"/>{more}</joint>'
    )


def robot(folder, *elements, name="robot.urdf"):
    """A URDF with the link "base" on line 2 and each of ``elements`` on a line after it."""
    path = folder / name
    path.write_text("\n".join(['<robot name="r">', link("base"), *elements, "</robot>"]), "utf-8")
    return path


def pinocchio_pose(model, values):
    """Pinocchio's coordinates for values by joint name; a continuous joint takes two."""
    speed = np.zeros(model.nv)
    for name, value in values.items():
        speed[model.joints[model.getJointId(name)].idx_v] = value
    return pin.integrate(model, pin.neutral(model), speed)


def assert_torques_match(mechanism, path, offsets=None, count=20):
    """To 1e-9 at random poses. ``offsets`` are mimic joints' URDF values at the reference pose."""
    model = pin.buildModelFromUrdf(str(path))
    model.gravity.linear = np.array(mechanism.gravity, dtype=float)
    data = model.createData()
    motion = Motion(mechanism)
    names = [freedom.name for freedom in motion.skeleton.freedoms]
    drives = np.random.default_rng(0).uniform(motion.low, motion.high, (count, len(motion.low)))
    poses = motion.drive(drives)
    for coordinates, effort in zip(poses.coordinates, holding_effort(motion, poses), strict=True):
        values = {n: v + (offsets or {}).get(n, 0) for n, v in zip(names, coordinates, strict=True)}
        gravity = pin.computeGeneralizedGravity(model, data, pinocchio_pose(model, values))
        torques = {name: gravity[model.joints[model.getJointId(name)].idx_v] for name in names}
        for coupling in reversed(mechanism.couplings):
            torques[coupling.follows] += coupling.ratio * torques[coupling.joint]
        expected = [torques[name] for name in motion.effort_names]
        np.testing.assert_allclose(effort, expected, rtol=0, atol=1e-9)
