"""Independent verdicts on dynamic balance, by Pinocchio at finite poses."""

from dataclasses import replace

import numpy as np
import pinocchio as pin

from counterpoise.model.inertia import tensor
from support.judges import Judge


def momentum_left(mechanism, force_only=False, count=8):
    """The largest total momentum over the motion, as a share of one body's."""
    judge = Judge(mechanism)
    momenta = np.array(
        [judge.momentum(q, speed) for q in judge.poses(count) for speed in judge.speeds(q).T]
    )
    momenta[..., 3:] *= 0 if force_only else 1 / judge.size
    if mechanism.planar:
        momenta[..., 3:5] = 0
    return np.abs(momenta.sum(axis=1)).max() / np.abs(momenta).max()


def sampled_dimension(mechanism, force_only=False, count=30):
    """The dimension of the design space by brute force; every link must be a body of its own."""
    judge = Judge(mechanism)
    model, joints = judge.model, [judge.frames[link.name][0] for link in mechanism.links]
    units = [pin.Inertia.FromDynamicParameters(np.eye(10)[0] + row) for row in np.eye(10)]
    rows = []
    for q in judge.poses(count):
        for speed in judge.speeds(q).T:
            pin.forwardKinematics(model, judge.data, q, speed)
            motions = [(judge.data.oMi[joint], judge.data.v[joint]) for joint in joints]
            columns = [at.act(unit * twist).vector for at, twist in motions for unit in units]
            rows.append(np.array(columns).T[[0, 1, 5] if mechanism.planar else range(6)])
    rows = np.array(rows)[:, : 2 if mechanism.planar else 3] if force_only else np.array(rows)
    values = np.linalg.svd(np.vstack(rows), compute_uv=False)
    return (4 if mechanism.planar else 10) * len(joints) - int(np.sum(values > 1e-10 * values[0]))


def assert_physical(links):
    for link in links:
        low, middle, high = np.linalg.eigvalsh(tensor(link.inertia))
        assert link.mass > 0, link.name
        assert low + middle > high, link.name


def without_inertia(mechanism, name, inertia=()):
    links = (replace(k, inertia=inertia) if k.name == name else k for k in mechanism.links)
    return replace(mechanism, links=tuple(links))
