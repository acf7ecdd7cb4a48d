"""A lamp whose forearm is worked from the base by a parallelogram, so that two springs hold it.

counterpoise design examples/parallelogram_lamp.py -o out
"""

import cadquery as cq

import cq_counterpoise as cp

UPPER_ARM, FOREARM, CRANK = 300, 260, 100  # between centres, mm
RISE, DROOP = 70, -10  # the slopes of the upper arm and the forearm as drawn, degrees


def frame(parent, along, slope):
    """A frame ``along`` the x of ``parent``, turned by ``slope`` degrees."""
    return parent * cq.Location((along, 0, 0), (0, 0, 1), slope)


def link(layer, *holes, width=18):
    """A 6 mm bar along x with pivot holes. Layer 0 is the column's; higher ones are in front."""
    ends = min(holes), max(holes)
    plate = cq.Workplane(origin=(0, 0, 7 * layer - 3))
    outline = plate.center(sum(ends) / 2, 0).slot2D(ends[1] - ends[0] + width, width).extrude(6)
    return outline.cut(plate.pushPoints([(x, 0) for x in holes]).circle(3).extrude(6))


shoulder = cq.Location((0, 0, 240), (1, 0, 0), 90)  # x forward, y up
at_upper_arm, at_crank = frame(shoulder, 0, RISE), frame(shoulder, 0, DROOP)
at_forearm = frame(at_upper_arm, UPPER_ARM, DROOP - RISE)
at_tie = frame(at_crank, -CRANK, RISE - DROOP)

foot = cq.Workplane().center(20, 0).circle(140).extrude(14).faces(">Z").chamfer(5)
outline = [(-90, -226), (90, -226), (40, 0), (22, 110), (-22, 110), (-40, 0)]
column = cq.Workplane(origin=(0, 0, -3)).polyline(outline).close().moveTo().circle(3).extrude(6)
section = [
    (9, 0),
    (9, 12),
    (15, 18),
    (40, 20),
    (100, 56),
    (100, 54.5),
    (40, 18.5),
    (16, 16.5),
    (16, 0),
]
shade = cq.Workplane().polyline(section).close().revolve(360, (0, 0, 0), (1, 0, 0))
at_shade = frame(at_forearm, FOREARM, -90)

silver = cq.Color(0.8, 0.82, 0.85)
assembly = cq.Assembly(name="parallelogram lamp")
assembly.add(foot, name="foot", color=cq.Color(0.2, 0.22, 0.26))
assembly.add(column, name="base", loc=shoulder, color=cq.Color(0.42, 0.46, 0.52))
assembly.add(link(1, 0, UPPER_ARM), name="upper_arm", loc=at_upper_arm, color=silver)
assembly.add(link(0, -CRANK, 0, FOREARM), name="forearm", loc=at_forearm, color=silver)
assembly.add(link(-1, -CRANK, 0, 90), name="crank", loc=at_crank, color=silver)
assembly.add(link(-2, 0, UPPER_ARM, width=12), name="tie", loc=at_tie, color=silver)
assembly.add(shade, name="shade", loc=at_shade, color=cq.Color(0.95, 0.8, 0.3))

linkage = cp.Linkage(assembly, ground="base", material="aluminium", materials={"foot": "steel"})
linkage.attach("base", "foot").attach("forearm", "shade")
linkage.revolute("shoulder", "base", "upper_arm", range=(-30, 30))
linkage.revolute("crank", "base", "crank", range=(-30, 20))
linkage.revolute("elbow", "upper_arm", "forearm")
linkage.revolute("back", "crank", "tie")
linkage.revolute("heel", "tie", "forearm")
linkage.payload("forearm", kg=0.42, at=frame(at_shade, 45, 0).toTuple()[0], name="bulb")
