"""Small CAD models for the tests of reading them. Sizes are in mm, and hinges run along Y."""

import re

import cadquery as cq
import numpy as np


def cube(size=10, at=(0, 0, 0)):
    return cq.Workplane().box(size, size, size).val().translate(at)


def rod(x, z, y0, y1, radius=3):
    return cq.Solid.makeCylinder(radius, y1 - y0, (x, y0, z), (0, 1, 0))


def bar(start, end, y, holes=None, radius=3):
    """A flat bar from ``y`` to ``y + 5``, with rounded ends and by default a hole in each."""
    span = np.subtract(end, start)
    plane = cq.Workplane("XZ", origin=(0, y + 5, 0)).center(*(np.add(start, end) / 2))
    angle = np.degrees(np.arctan2(span[1], span[0]))
    solid = plane.slot2D(np.hypot(*span) + 20, 20, angle).extrude(5).val()
    for x, z in (start, end) if holes is None else holes:
        solid = solid.cut(rod(x, z, y - 1, y + 6, radius))
    return solid.Solids()[0]


def assembly(**parts):
    whole = cq.Assembly(name="model")
    for name, part in parts.items():
        whole.add(part, name=name)
    return whole


def arm():
    """A base and two links, with hinges at x = 0 and x = 300, z = 200."""
    return assembly(
        base=bar((0, 0), (0, 200), 0),
        upper_arm=bar((0, 200), (300, 200), 6),
        forearm=bar((300, 200), (550, 200), 12),
    )


def export_step(model, path):
    model.export(str(path), "STEP")
    return path


def edit(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text())
    assert count
    path.write_text(text)


def volumes(bodies):
    return [body.bulk.mass * 1e9 for body in bodies]
