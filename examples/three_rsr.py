"""The 3-RSR study of de Jong, Müller and Herder (2021), doi:10.1016/j.mechmachtheory.2020.104059.

No physical 3-RSR is balanced over its whole workspace. The paper's masses balance it on its three
planes of symmetry, where two base joints move alike, and cancel the force everywhere.

    python examples/three_rsr.py three_rsr.png
"""

import sys

import numpy as np
from scipy.spatial.transform import Rotation

from counterpoise import (
    CheckOptions,
    Client,
    Coupling,
    DynamicOptions,
    Joint,
    JointType,
    Mechanism,
)
from counterpoise.check.messages import JointPath, Trajectory
from counterpoise.check.plot import save_figure, shaking_figure
from counterpoise.model import vector
from counterpoise.model.inertia import MassProperties

RADIUS = 3.0  # from the middle of the base, or of the platform, to its joints (table 2), m
ARM = 1.0  # m
LEAN = 0.6  # of each lower arm from the vertical in the reference pose, rad


def three_rsr() -> Mechanism:
    """The mechanism with the masses of table 4."""
    height = np.array([0, 0, 2 * ARM * np.cos(LEAN)])
    links, joints = [], []
    for leg in (1, 2, 3):
        turn = Rotation.from_euler("z", 120 * (leg - 1), degrees=True).as_matrix()
        base, axis = RADIUS * turn[:, 0], turn[:, 1]
        knee, top = base + ARM * turn @ [np.sin(LEAN), 0, np.cos(LEAN)], base + height
        lower, upper = f"lower{leg}", f"upper{leg}"
        for name, start, end, mass, behind, moments in (
            (lower, base, knee, 1.6, 0.25, (0.5, 0.5, 0.4)),
            (upper, knee, top, 0.2, 1.0, (0.6, 0.6, 0.2)),
        ):
            along = (end - start) / ARM
            axes = np.column_stack([axis, along, np.cross(axis, along)])
            body = MassProperties(mass, start - behind * along, axes * moments @ axes.T)
            links.append(body.as_link(name))
        hinge, travel = JointType.REVOLUTE, (-0.4, 0.4)
        joints += [
            Joint(f"base{leg}", hinge, "ground", lower, vector(base), vector(axis), range=travel),
            Joint(f"knee{leg}", JointType.SPHERICAL, lower, upper, vector(knee)),
            Joint(f"top{leg}", hinge, upper, "platform", vector(top), vector(axis)),
        ]
    links.append(MassProperties(0.6, height, np.diag([0.3, 0.3, 0.5])).as_link("platform"))
    return Mechanism("3-RSR", links=tuple(links), joints=tuple(joints), gravity=(0, 0, 0))


def stroke(waves: tuple[int, int, int]) -> Trajectory:
    """One second in which each base joint makes so many waves. Equal counts move alike."""
    times = np.linspace(0, 1, 201)
    swell = 0.2 * np.sin(np.pi * times) ** 3
    paths = (
        JointPath(f"base{leg}", values=vector(swell * np.sin(np.pi * count * times)))
        for leg, count in enumerate(waves, start=1)
    )
    return Trajectory(tuple(paths), vector(times))


def main(picture: str) -> None:
    mechanism, client = three_rsr(), Client()
    for motion, couplings in (("All motion", ()), ("On plane 1", (Coupling("base3", "base2"),))):
        result = client.balance_dynamic(mechanism, DynamicOptions(sub_motion=couplings))
        print(
            f"{motion}: rank {result.rank_by_order[-1]} of {result.parameters}, dimension "
            f"{result.dimension}, {'feasible' if result.feasible else 'not feasible'}"
        )
    strokes = {
        "Plane 1": (2, 1, 1),
        "Plane 2": (1, 2, 1),
        "Plane 3": (1, 1, 2),
        "Off the planes": (1, 2, 3),
    }
    runs = {}
    for title, waves in strokes.items():
        run = runs[title] = client.check(mechanism, CheckOptions(trajectory=stroke(waves))).shaking
        print(f"{title}: peak force {run.peak_force:.1e} N, peak moment {run.peak_moment:.1e} N m")
    save_figure(shaking_figure(runs), picture)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "three_rsr.png")
