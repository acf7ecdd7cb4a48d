"""A two-link desk lamp with a 0.5 kg head.

counterpoise design examples/lamp.py -o out
"""

import math

import cadquery as cq

import cq_counterpoise as cp

UPPER_ARM, FOREARM = 170, 150  # between centres, mm
RISE, DROOP = 50, -10  # the links' slopes as drawn, degrees

SHOULDER = (0, 420)
ELBOW = (
    SHOULDER[0] + UPPER_ARM * math.cos(math.radians(RISE)),
    SHOULDER[1] + UPPER_ARM * math.sin(math.radians(RISE)),
)
WRIST = (
    ELBOW[0] + FOREARM * math.cos(math.radians(DROOP)),
    ELBOW[1] + FOREARM * math.sin(math.radians(DROOP)),
)


def side(y: float, at: tuple[float, float] = (0, 0), slope: float = 0) -> cq.Workplane:
    """A sketch plane seen from the front, with its origin at ``at``. It extrudes towards -Y."""
    return cq.Workplane("XZ", origin=(at[0], y, at[1])).transformed(rotate=(0, 0, slope))


def bar(
    y: float, at: tuple[float, float], slope: float, length: float, tail: float
) -> cq.Workplane:
    """A flat link from ``tail`` behind its pivot to ``length`` ahead of it."""
    middle = side(y, at, slope).center((length - tail) / 2, 0)
    return middle.slot2D(length + tail + 18, 18).extrude(6)


def drilled(part: cq.Workplane, *pivots: tuple[float, float]) -> cq.Workplane:
    return part.cut(side(50).pushPoints(pivots).circle(3).extrude(100))


foot = cq.Workplane().center(45, 0).circle(115).extrude(14).faces(">Z").chamfer(5)
column = side(6).polyline([(-60, 10), (45, 10), (24, 590), (-36, 590)]).close().extrude(8)
column = drilled(column.edges("|Y and >Z").fillet(15), SHOULDER)

upper_arm = drilled(bar(-3, SHOULDER, RISE, UPPER_ARM, 0), SHOULDER, ELBOW)
forearm = drilled(bar(4, ELBOW, DROOP, FOREARM, 45), ELBOW)

outline = [
    (0, 0),
    (14, 0),
    (22, -8),
    (24, -38),
    (58, -95),
    (56.5, -95),
    (22.5, -38),
    (20, -9),
    (0, -9),
]
shade = cq.Workplane("XZ").polyline(outline).close().revolve(360, (0, 0, 0), (0, 1, 0))
shade = (
    shade.translate((0, 0, -9))
    .rotate((0, 0, 0), (0, 1, 0), -DROOP)
    .translate((WRIST[0] - 8, 1, WRIST[1] + 1.4))
)

assembly = cq.Assembly(name="lamp")
base = cq.Assembly(name="base")
base.add(foot, name="foot", color=cq.Color(0.2, 0.22, 0.26))
base.add(column.cut(foot), name="column", color=cq.Color(0.3, 0.33, 0.38))
assembly.add(base)
assembly.add(upper_arm, name="upper_arm", color=cq.Color(0.8, 0.82, 0.85))
assembly.add(forearm, name="forearm", color=cq.Color(0.8, 0.82, 0.85))
assembly.add(shade.cut(forearm), name="shade", color=cq.Color(0.95, 0.8, 0.3))

linkage = cp.Linkage(assembly, ground="base", material="aluminium", materials={"foot": "steel"})
linkage.attach("forearm", "shade")
linkage.revolute("shoulder", "base", "upper_arm", range=(-25, 45))
linkage.revolute("elbow", "upper_arm", "forearm", range=(-40, 35))
linkage.payload("forearm", kg=0.4, at=(WRIST[0] - 16, 1, WRIST[1] - 50), name="bulb")
