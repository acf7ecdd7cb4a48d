"""The colour in which every file shows a part."""

from __future__ import annotations

from cq_counterpoise.hardware.component import Color
from cq_counterpoise.part import Part

_GREY = (0.75, 0.76, 0.78, 1.0)


def color_of(part: Part) -> Color:
    """Its own colour, or grey."""
    return part.color or _GREY
