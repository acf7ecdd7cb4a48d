"""Pictures."""

import io

import numpy as np
import pytest
import trimesh
from PIL import Image

from counterpoise import InputError
from cq_counterpoise.part import Triangles
from cq_counterpoise.render import VIEWS, Marker, render_png

RED, BLUE = (1, 0, 0), (0, 0, 1)


def box(size, at=(0, 0, 0)):
    mesh = trimesh.creation.box(size)
    return Triangles(np.array(mesh.vertices + at), np.array(mesh.faces))


def picture(items, view, **options):
    png = render_png(items, view, (200, 200), **options)
    return np.array(Image.open(io.BytesIO(png)), dtype=int)


def share(pixels, channel):
    """How much of the picture is clearly red (0) or blue (2)."""
    return np.mean(pixels[..., channel] - pixels[..., 1] > 60)


@pytest.mark.parametrize("order", [1, -1])
def test_the_nearer_part_hides_the_other(order):
    items = [(box((10, 1, 10)), RED), (box((5, 1, 5), (0, -3, 0)), BLUE)][::order]
    front = picture(items, "front")
    assert share(front, 2) == pytest.approx(0.45**2, abs=0.01)
    assert share(front, 0) == pytest.approx(0.9**2 - 0.45**2, abs=0.02)
    assert share(picture(items, "back"), 2) == 0


@pytest.mark.parametrize(
    ("view", "up_right"), [("front", (9, 0, 9)), ("top", (9, 9, 0)), ("right", (0, 9, 9))]
)
def test_views_are_not_mirrored(view, up_right):
    pixels = picture([(box((4, 4, 4)), RED), (box((4, 4, 4), up_right), BLUE)], view)
    assert share(pixels[:100, 100:], 2) > 0.2
    assert share(pixels[100:, :100], 0) > 0.2


@pytest.mark.parametrize("view", VIEWS)
def test_a_ball_is_a_disc_with_no_gaps(view):
    ball = trimesh.creation.icosphere(4)
    pixels = picture([(Triangles(np.array(ball.vertices), np.array(ball.faces)), RED)], view)
    assert share(pixels, 0) == pytest.approx(np.pi * 0.45**2, abs=0.015)
    assert pixels[50:150, 50:150, 1].max() == 0


def test_markers_are_drawn():
    items = [(box((9, 9, 9)), BLUE)]
    marked = picture(items, "iso", markers=[Marker("pivot\n$ü", (0, 0, 0), (0, 0, 1))] * 2)
    assert share(picture(items, "iso"), 0) == 0 < share(marked, 0)


def test_bad_requests():
    with pytest.raises(InputError, match="Did you mean 'front'"):
        picture([(box((1, 1, 1)), None)], "frnt")
    with pytest.raises(InputError, match="nothing to draw"):
        picture([], "iso")
