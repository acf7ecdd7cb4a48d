"""A crank-rocker that puts no shaking force on its frame.

The crank turns fully between the frame and the coupler, so its weight must stay in its own plane.

counterpoise design examples/crank_rocker.py -o out
"""

import math

import cadquery as cq

import cq_counterpoise as cp

# The joints, in mm.
A, B, C, D = (0, 0), (0, 40), (150, 110), (200, 0)


def bar(start: tuple, end: tuple, z: float, thickness: float) -> cq.Workplane:
    """A flat link whose lower face is at ``z``."""
    (x0, y0), (x1, y1) = start, end
    middle = cq.Workplane(origin=((x0 + x1) / 2, (y0 + y1) / 2, z))
    angle = math.degrees(math.atan2(y1 - y0, x1 - x0))
    return middle.slot2D(math.dist(start, end) + 20, 20, angle).extrude(thickness)


def pins(points: list, low: float, high: float) -> cq.Workplane:
    return cq.Workplane(origin=(0, 0, low)).pushPoints(points).circle(3).extrude(high - low)


frame = bar(A, D, 0, 10).union(pins([A, D], 10, 19))
crank = bar(A, B, 11, 8).cut(pins([A, B], 0, 30))
rocker = bar(D, C, 11, 8).cut(pins([D, C], 0, 30))
coupler = bar(B, C, 20, 5).union(pins([B, C], 11, 20))

assembly = cq.Assembly(name="crank_rocker")
assembly.add(frame, name="frame", color=cq.Color(0.3, 0.32, 0.36))
assembly.add(crank, name="crank", color=cq.Color(0.8, 0.82, 0.85))
assembly.add(coupler, name="coupler", color=cq.Color(0.45, 0.6, 0.8))
assembly.add(rocker, name="rocker", color=cq.Color(0.8, 0.82, 0.85))

linkage = cp.Linkage(assembly, ground="frame", material="aluminium")
linkage.revolute("drive", "frame", "crank")
linkage.revolute("crank_pin", "crank", "coupler")
linkage.revolute("rocker_pin", "coupler", "rocker")
linkage.revolute("rocker_pivot", "frame", "rocker")

balance_dynamic = {"force_only": True, "speed": 600}
