"""A one-link lever that holds 1 kg at any angle.

counterpoise design examples/lever.py -o out
"""

import cadquery as cq

import cq_counterpoise as cp

PIVOT_HEIGHT = 280
LENGTH = 300


def side_view(y: float) -> cq.Workplane:
    """A sketch plane through the pivot, with x forward and y up. It extrudes towards -Y."""
    return cq.Workplane("XZ", origin=(0, y, PIVOT_HEIGHT))


foot = cq.Workplane().center(60, 0).box(260, 120, 10, centered=(True, True, False))
post = side_view(10).center(-10, -80).rect(80, 380).extrude(10)
stand = foot.union(post).cut(side_view(20).circle(4).extrude(40))

bar = side_view(-1).center(LENGTH / 2, 0).slot2D(LENGTH + 24, 24).extrude(8)
lever = bar.cut(side_view(20).circle(4).extrude(40))

assembly = cq.Assembly(name="lever")
assembly.add(stand, name="stand", color=cq.Color(0.42, 0.46, 0.52))
assembly.add(lever, name="arm", color=cq.Color(0.8, 0.82, 0.85))

linkage = cp.Linkage(assembly, ground="stand", material="aluminium")
linkage.revolute("pivot", "stand", "arm", range=(-45, 35))
linkage.payload("arm", kg=1.0, at=(LENGTH, -5, PIVOT_HEIGHT), range=(0.8, 1.2))
