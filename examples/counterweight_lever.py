"""A lever whose counterweight holds 0.5 kg at any angle, and slides for 0.4 to 0.6 kg.

counterpoise design examples/counterweight_lever.py -o out
"""

import cadquery as cq

import cq_counterpoise as cp

PIVOT_HEIGHT = 250
LENGTH = 300


def side_view(y: float) -> cq.Workplane:
    """A sketch plane through the pivot, with x forward and y up. It extrudes towards -Y."""
    return cq.Workplane("XZ", origin=(0, y, PIVOT_HEIGHT))


foot = cq.Workplane().box(200, 120, 10, centered=(True, True, False))
post = side_view(10).center(0, 10 - PIVOT_HEIGHT / 2).rect(40, PIVOT_HEIGHT + 10).extrude(10)
stand = foot.union(post).union(side_view(0).circle(4).extrude(11))
arm = side_view(-1).center(LENGTH / 2, 0).slot2D(LENGTH + 26, 26).extrude(10)
arm = arm.cut(side_view(0).circle(4).extrude(20))

assembly = cq.Assembly(name="counterweight_lever")
assembly.add(stand, name="stand", color=cq.Color(0.3, 0.32, 0.36))
assembly.add(arm, name="arm", color=cq.Color(0.8, 0.82, 0.85))

linkage = cp.Linkage(assembly, ground="stand", material="aluminium")
linkage.revolute("pivot", "stand", "arm", range=(-45, 35))
linkage.payload("arm", kg=0.5, at=(LENGTH, -6, PIVOT_HEIGHT), range=(0.4, 0.6))

balance = {"method": "counterweights"}
