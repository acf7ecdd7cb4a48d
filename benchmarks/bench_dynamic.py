"""The design space of dynamic balance against sampling poses, and its memory."""

from __future__ import annotations

import subprocess
import sys
from itertools import pairwise

import numpy as np
from harness import ROOT, Ratio, best_time

from counterpoise import Mechanism, load_mechanism
from counterpoise.dynamic.feasibility import is_feasible
from counterpoise.dynamic.space import Expansion
from counterpoise.kinematics import Motion

CASES = ROOT / "tests" / "cases"
POSES = 60
PEAK_MEMORY = """
import resource, sys
from counterpoise import Client, load_mechanism
assert Client().balance_dynamic(load_mechanism(sys.argv[1])).dimension == 48
unit = 1 if sys.platform == "darwin" else 1024
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6)
"""


def measure() -> list[Ratio]:
    mechanism = load_mechanism(CASES / "3-rsr.json")
    if derived(mechanism) != (sampled(mechanism), False):
        raise RuntimeError("the two ways disagree")
    time = best_time(lambda: derived(mechanism), 15) / best_time(lambda: sampled(mechanism), 5)
    command = [sys.executable, "-c", PEAK_MEMORY, str(CASES / "gough-stewart.json")]
    megabytes = float(subprocess.run(command, check=True, capture_output=True).stdout)
    return [
        Ratio("Design space and verdict of the 3-RSR", f"{POSES} poses and an SVD", time, 0.2),
        Ratio("Peak memory of `dynamic` on the Gough-Stewart", "500 MB", megabytes / 500, 1.0),
    ]


def derived(mechanism: Mechanism) -> tuple[int, bool]:
    """The dimension, confirmed at finite poses, and whether a physical design exists."""
    space = Expansion(Motion(mechanism)).design_space()
    return space.basis.shape[1], is_feasible(space.layout, space.basis)


def sampled(mechanism: Mechanism) -> int:
    """The 3-RSR's dimension in plain NumPy: pose by pose, with Newton's method and one SVD."""
    legs = [leg_screws(mechanism, leg) for leg in range(3)]
    driven = [0, 5, 10]
    passive = [index for index in range(15) if index not in driven]
    q, rows = np.zeros(15), []
    for step in range(POSES):
        q[driven] = 0.3 * np.sin(np.array([0.11, 0.17, 0.23]) * step)
        for _ in range(20):
            frames, screws = zip(*map(walk_leg, legs, q.reshape(3, 5)), strict=True)
            gap, jacobian = np.zeros(12), np.zeros((12, 15))
            for loop, (one, other) in enumerate(pairwise(range(3))):
                miss = frames[one][-1] @ np.linalg.inv(frames[other][-1])
                turn = (miss[:3, :3] - miss[:3, :3].T) / 2
                gap[6 * loop : 6 * loop + 6] = [turn[2, 1], turn[0, 2], turn[1, 0], *miss[:3, 3]]
                jacobian[6 * loop : 6 * loop + 6, 5 * one : 5 * one + 5] = screws[one]
                jacobian[6 * loop : 6 * loop + 6, 5 * other : 5 * other + 5] = -screws[other]
            if np.abs(gap).max() < 1e-12:
                break
            q[passive] -= np.linalg.solve(jacobian[:, passive], gap)
        speeds = np.eye(15)[:, driven]
        speeds[passive] = -np.linalg.solve(jacobian[:, passive], jacobian[:, driven])
        bodies = [(leg, joints) for leg in range(3) for joints in (1, 4)] + [(0, 5)]
        for speed in speeds.T.reshape(3, 3, 5):
            twists = [screws[leg][:, :n] @ speed[leg, :n] for leg, n in bodies]
            placed = [frames[leg][n - 1] for leg, n in bodies]
            rows.append(np.hstack(list(map(regressor, placed, twists))))
    values = np.linalg.svd(np.vstack(rows), compute_uv=False)
    return int(np.sum(values < 1e-9 * values[0]))


def leg_screws(mechanism: Mechanism, leg: int) -> list[np.ndarray]:
    base, knee, top = mechanism.joints[3 * leg : 3 * leg + 3]
    lines = [(base.point, base.axis), *((knee.point, axis) for axis in np.eye(3))]
    return [np.array([*n, *np.cross(r, n)]) for r, n in [*lines, (top.point, top.axis)]]


def walk_leg(screws: list[np.ndarray], angles: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
    """The frame after each hinge, and the hinges' screws (6, 5), by the product of exponentials."""
    frame, frames, moved = np.eye(4), [], []
    for screw, angle in zip(screws, angles, strict=True):
        moved.append(adjoint(frame) @ screw)
        turn, step = skew(screw[:3]), np.eye(4)
        step[:3, :3] += np.sin(angle) * turn + (1 - np.cos(angle)) * turn @ turn
        step[:3, 3] = (np.eye(3) - step[:3, :3]) @ turn @ screw[3:]
        frame = frame @ step
        frames.append(frame)
    return frames, np.array(moved).T


def regressor(frame: np.ndarray, twist: np.ndarray) -> np.ndarray:
    """(6, 10) a body's momentum in the world for each of its parameters."""
    back = adjoint(np.linalg.inv(frame))
    (x, y, z), linear = (back @ twist).reshape(2, 3)
    matrix = np.zeros((6, 10))
    matrix[3:, 0], matrix[3:, 1:4], matrix[:3, 1:4] = linear, skew((x, y, z)), -skew(linear)
    matrix[:3, 4:] = [[x, 0, 0, y, z, 0], [0, y, 0, x, 0, z], [0, 0, z, 0, x, y]]
    return back.T @ matrix


def adjoint(frame: np.ndarray) -> np.ndarray:
    matrix = np.zeros((6, 6))
    matrix[:3, :3] = matrix[3:, 3:] = frame[:3, :3]
    matrix[3:, :3] = skew(frame[:3, 3]) @ frame[:3, :3]
    return matrix


def skew(vector: np.ndarray | tuple[float, ...]) -> np.ndarray:
    x, y, z = vector
    return np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
