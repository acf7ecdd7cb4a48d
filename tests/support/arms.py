"""Seeded one- and two-link arms as someone might draw them, of any size and in any frame."""

import cadquery as cq
import numpy as np

import cq_counterpoise as cp

# Each turns the drawing, which has Z up and its pivots along Y, into the user's frame.
FRAMES = [((1, 0, 0), 0), ((1, 0, 0), -90), ((0, 0, 1), 90), ((0, 1, 0), 90), ((1, 2, 3), 70)]


def random_arm(seed, links=None, payload=None):
    """A Linkage with a payload of 0.1 to 10 kg, on links that are stout enough for it."""
    draw = np.random.default_rng(seed)
    links = links or int(draw.integers(1, 3))
    payload = payload or float(np.exp(draw.uniform(np.log(0.1), np.log(10))))
    lengths = draw.uniform(140, 420) * np.array([1, draw.uniform(0.6, 1.0)])[:links]
    stout = max(1.0, (payload * lengths.sum() / 350) ** (1 / 3))
    width, thickness = round(draw.uniform(18, 30) * stout), round(draw.uniform(5, 8) * stout)
    slopes = np.cumsum([draw.uniform(-10, 60), draw.uniform(-75, 10)][:links])
    pivots = [np.array([0, draw.uniform(60, 350)])]
    for length, slope in zip(lengths, np.radians(slopes), strict=True):
        pivots.append(pivots[-1] + length * np.array([np.cos(slope), np.sin(slope)]))
    height, bore = pivots[0][1], 2 + round(stout)

    def sheet(y, at=(0, 0), slope=0):
        return cq.Workplane("XZ", origin=(at[0], y, at[1])).transformed(rotate=(0, 0, slope))

    def drilled(part, *points):
        return part.cut(sheet(200).pushPoints([tuple(p) for p in points]).circle(bore).extrude(400))

    top = height + draw.choice([0.8 * width, 0.45 * lengths[0]])
    post = sheet(1.5 * thickness).center(0, top / 2).rect(draw.uniform(1.6, 3) * width, top)
    foot = cq.Workplane().box(lengths[0] * 0.6, lengths[0] * 0.5, 10, centered=(True, True, False))
    base = post.extrude(1.5 * thickness).union(foot)
    if draw.random() < 0.2:  # a fork
        base = base.union(
            sheet(-thickness - 2).center(0, top / 2).rect(2 * width, top).extrude(thickness)
        )
    parts = {"base": drilled(base, pivots[0])}
    faces = [-1, draw.choice([thickness, -thickness - 2])]
    for index in range(links):
        outline = sheet(faces[index], pivots[index], slopes[index]).center(lengths[index] / 2, 0)
        bar = outline.slot2D(lengths[index] + width, width).extrude(thickness)
        parts[f"link{index + 1}"] = drilled(bar, *pivots[index : min(index + 2, links)])

    frame = cq.Location((0, 0, 0), *FRAMES[draw.integers(len(FRAMES))])

    def turned(*point):
        return cq.Vertex.makeVertex(*point).moved(frame).toTuple()

    assembly = cq.Assembly()
    for name, part in parts.items():
        assembly.add(part, name=name, loc=frame)
    material = draw.choice(["aluminium", "aluminium", "steel"])
    linkage = cp.Linkage(assembly, ground="base", material=str(material), gravity=turned(0, 0, -1))
    for index, (parent, child) in enumerate(zip(parts, list(parts)[1:], strict=False)):
        limits = (-draw.uniform(20, 45), draw.uniform(20, 45))
        linkage.revolute(f"joint{index + 1}", parent, child, range=limits)
    tip = turned(pivots[-1][0], faces[links - 1] - thickness / 2, pivots[-1][1])
    return linkage.payload(f"link{links}", kg=payload, at=tip)


def gimbal():
    """A boom on a yoke that rocks sideways, so that no spring from the base stays in a plane."""
    base = cq.Workplane().box(200, 200, 10, centered=(True, True, False))
    base = base.union(
        cq.Workplane(origin=(-70, 0, 0)).box(12, 200, 640, centered=(True, True, False))
    )
    yoke = (
        cq.Workplane(origin=(-27, 0, 360))
        .box(72, 30, 24)
        .cut(cq.Workplane(origin=(0, 0, 360)).box(40, 14, 40))
    )
    boom = cq.Workplane(origin=(140, 0, 360)).box(300, 12, 24)
    linkage = cp.Linkage(
        {"base": base, "yoke": yoke, "boom": boom}, ground="base", material="aluminium"
    )
    linkage.revolute("roll", "base", "yoke", range=(-20, 20), at=(0, 0, 360), axis=(1, 0, 0))
    linkage.revolute("pitch", "yoke", "boom", range=(-20, 25), at=(0, 0, 360), axis=(0, 1, 0))
    return linkage.payload("boom", kg=0.5, at=(280, 0, 360))
