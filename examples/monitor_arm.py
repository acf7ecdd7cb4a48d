"""A monitor arm on a vertical swivel. A parallelogram keeps the 5 kg screen upright, 0.3 m out.

counterpoise design examples/monitor_arm.py -o out
"""

import cadquery as cq

import cq_counterpoise as cp

REACH = 240  # the bars' length, mm
UPPER, LOWER = 370, 300  # the heights of their pivots


def plate(y):
    """A sketch plane with x forward and y up. It extrudes towards -Y."""
    return cq.Workplane("XZ", origin=(0, y, 0))


holes = plate(30).pushPoints([(x, z) for x in (0, REACH) for z in (UPPER, LOWER)])
holes = holes.circle(5).extrude(60)

clamp = cq.Workplane().box(130, 130, 12, centered=(True, True, False)).edges("|Z").fillet(15)
clamp = clamp.faces(">Z").circle(12).extrude(50)

hub = cq.Workplane(origin=(0, 0, 13)).circle(26).circle(12.1).extrude(50)
outline = [(-26, 63), (26, 63), (26, 500), (-26, 500), (-75, 400), (-75, 120)]
turntable = hub.union(plate(7).polyline(outline).close().extrude(14)).cut(holes)

upper_bar = plate(-8).center(REACH / 2, UPPER).slot2D(REACH + 32, 32).extrude(10).cut(holes)
lower_bar = plate(-8).center(REACH / 2, LOWER).slot2D(REACH + 32, 32).extrude(10).cut(holes)

middle = (UPPER + LOWER) / 2
cheek = plate(7).center(REACH + 12, middle).rect(60, UPPER - LOWER + 40).extrude(14)
vesa = cq.Workplane("YZ", origin=(REACH + 42, 0, middle)).rect(115, 115)
vesa = vesa.rarray(100, 100, 2, 2).circle(2.25).extrude(4)
head = cheek.union(vesa).cut(holes)

silver, dark = cq.Color(0.8, 0.82, 0.85), cq.Color(0.42, 0.46, 0.52)
assembly = cq.Assembly(name="monitor arm")
assembly.add(clamp, name="clamp", color=cq.Color(0.2, 0.22, 0.26))
assembly.add(turntable, name="turntable", color=dark)
assembly.add(upper_bar, name="upper_bar", color=silver)
assembly.add(lower_bar, name="lower_bar", color=silver)
assembly.add(head, name="head", color=dark)

linkage = cp.Linkage(assembly, ground="clamp", material="aluminium", materials={"clamp": "steel"})
linkage.revolute("swivel", "clamp", "turntable", range=(-90, 90))
linkage.revolute("lift", "turntable", "upper_bar", range=(-35, 35))
linkage.revolute("lower_pivot", "turntable", "lower_bar")
linkage.revolute("upper_end", "upper_bar", "head")
linkage.revolute("lower_end", "lower_bar", "head")
linkage.payload("head", kg=5, at=(300, 0, middle), range=(4, 6), name="screen")
