"""A picture of a survey: each link in a colour of its own, with the joints marked."""

from __future__ import annotations

import numpy as np
from matplotlib import colormaps

from counterpoise.arrays import Array, frame_about
from counterpoise.model import JointType
from cq_counterpoise.intake.survey import Survey
from cq_counterpoise.part import MM
from cq_counterpoise.render import VIEWS, Marker, render_png

_GROUND = (0.7, 0.7, 0.7)


def draw_survey(survey: Survey) -> bytes:
    """A PNG. The ground is grey."""
    mechanism = survey.mechanism
    palette = [color for color in colormaps["tab20"](range(20)) if np.ptp(color[:3]) > 0.1]
    palette = palette[::2] + palette[1::2]
    items, markers = [], []
    for number, (name, members) in enumerate(survey.surfaces.items()):
        color = _GROUND if name == mechanism.ground else palette[(number - 1) % len(palette)]
        items += [(member.triangles, color) for member in members]
        if members:
            points = np.vstack([member.triangles.vertices for member in members])
            middle = (points.min(axis=0) + points.max(axis=0)) / 2
            markers.append(Marker(name, middle, color=color))
    joints = [joint for joint in mechanism.joints if joint.type != JointType.FIXED]
    markers += [Marker(j.name, np.divide(j.point or (0, 0, 0), MM), j.axis) for j in joints]
    axes = np.array([joint.axis for joint in joints]).reshape(-1, 3)
    view = _view(axes)
    up = (0, 1, 0) if abs(view[2]) > 0.8 else (0, 0, 1)
    return render_png(items, view, (1400, 1050), up, markers)


def _view(axes: Array) -> Array:
    """From a little aside of the direction that most joints share."""
    iso = np.array(VIEWS["iso"])
    if not len(axes):
        return iso
    common = axes[np.argmax((np.abs(axes @ axes.T) > 0.99).sum(axis=1))]
    x, y, z = frame_about(common if common @ iso >= 0 else -common)
    return np.asarray(z + 0.35 * (x * np.sign(x @ iso) + y * np.sign(y @ iso)))
