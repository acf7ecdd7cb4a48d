"""Pictures of parts as PNG, drawn with NumPy alone: no display or graphics driver is needed."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image, ImageDraw, ImageFont

from counterpoise.arrays import Array, Indices, Mask, cross, unit
from counterpoise.errors import InputError, unknown_name
from cq_counterpoise.part import Triangles

VIEWS = {
    "iso": (0.75, -1.0, 0.6),
    "front": (0.0, -1.0, 0.0),
    "back": (0.0, 1.0, 0.0),
    "left": (-1.0, 0.0, 0.0),
    "right": (1.0, 0.0, 0.0),
    "top": (0.0, 0.0, 1.0),
    "bottom": (0.0, 0.0, -1.0),
}
"""The direction from the model to the eye."""

_SAMPLES = 2  # along each side of a pixel
_BATCH = 100_000  # samples handled at once, few enough to stay in the cache
_MARGIN = 0.05
_GREY = (0.72, 0.74, 0.77)
_INK = (25, 25, 30)
_CREASE = np.cos(np.radians(32))
_ROUNDED = np.cos(np.radians(18))
_LIGHTS = (((-0.35, 0.6, 0.72), 0.55), ((0.7, 0.1, 0.7), 0.2))  # right, up, towards the eye
_AMBIENT = 0.5


@dataclass(frozen=True)
class Marker:
    """``text`` beside ``point`` (mm), with a line through the point if ``axis`` is given.

    ``color`` tints the text's box.
    """

    text: str
    point: ArrayLike
    axis: ArrayLike | None = None
    color: Sequence[float] = (1, 1, 1)


def render_png(
    items: Iterable[tuple[Triangles, Sequence[float] | None]],
    view: str | ArrayLike = "iso",
    size: tuple[int, int] = (1200, 900),
    up: ArrayLike = (0, 0, 1),
    markers: Sequence[Marker] = (),
) -> bytes:
    """An orthographic picture on white that just holds ``items``.

    Args:
        items: Surfaces, each with its red, green and blue from 0 to 1, or ``None`` for grey.
        view: A name in ``VIEWS``, or the direction from the model to the eye.
        size: Width and height in pixels.
        up: The direction that points up the picture.
        markers: Labels to draw over it. With any, a corner also shows the model's axes.
    """
    shown = [(mesh, _GREY if color is None else color) for mesh, color in items if len(mesh.faces)]
    if not shown:
        raise InputError("items", "there is nothing to draw.")
    frame = _camera(view, up)
    corners = np.concatenate([(mesh.vertices @ frame.T)[mesh.faces] for mesh, _ in shown])
    owners = np.repeat(np.arange(len(shown)), [len(mesh.faces) for mesh, _ in shown])
    low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    canvas = np.array(size) * _SAMPLES
    scale = (1 - 2 * _MARGIN) / np.max(np.maximum(high - low, 1e-9)[:2] / canvas)
    shift = np.append(canvas / 2, 0) - scale * (low + high) / 2
    corners = corners * scale + shift
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    seen = np.abs(normals[:, 2]) > 1e-9
    corners, normals, owners = corners[seen], unit(normals[seen] / normals[seen, 2:]), owners[seen]
    nearest, depth = _rasterise(corners, normals, *canvas)
    smooth = np.concatenate([_corner_normals(mesh) for mesh, _ in shown])[seen] @ frame.T
    colors = np.array([color[:3] for _, color in shown])[owners]
    pixels = _shade(nearest, corners, normals, smooth, colors)
    pixels[_outlines(nearest, depth, normals, owners)] //= 3
    image = Image.fromarray(pixels[::-1])
    if markers:
        _draw_markers(image, markers, frame, scale, shift)
    file = io.BytesIO()
    image.resize(size, Image.Resampling.LANCZOS).save(file, "PNG")
    return file.getvalue()


def _camera(view: str | ArrayLike, up: ArrayLike) -> Array:
    """Rows: right, up and towards the eye."""
    if isinstance(view, str) and view not in VIEWS:
        raise unknown_name("view", "view", view, VIEWS)
    eye = unit(VIEWS[view] if isinstance(view, str) else view)
    sides = (cross(unit(upward), eye) for upward in (up, (0, 1, 0), (0, 0, 1)))
    right = unit(next(side for side in sides if np.linalg.norm(side) > 1e-6))
    return np.stack([right, cross(eye, right), eye])


def _rasterise(corners: Array, normals: Array, width: int, height: int) -> tuple[Indices, Array]:
    """The nearest triangle at each sample (-1 for none) and its depth, both (height, width).

    Triangles are cut into one run of samples for each row, so a long thin one costs what it
    covers and not its bounding box.
    """
    depth, nearest = np.full(height * width, -np.inf), np.full(height * width, -1)
    corners = np.take_along_axis(corners, np.argsort(corners[:, :, 1:2], axis=1), axis=1)
    bottom, middle, top = corners.swapaxes(0, 1)
    across, upward = -normals[:, :2].T / normals[:, 2]
    at_origin = bottom[:, 2] - across * bottom[:, 0] - upward * bottom[:, 1]
    for low, high in ((bottom, middle), (middle, top)):
        first_row, last_row = np.ceil([low[:, 1], high[:, 1]]).astype(np.intp)
        sides = [_side(bottom, top, first_row), _side(low, high, first_row)]
        for triangle, step in _runs(last_row - first_row):
            a, b = (np.ceil(x[triangle] + slope[triangle] * step) for x, slope in sides)
            covers = np.flatnonzero(a != b)
            triangle, a, b = triangle[covers], a[covers], b[covers]
            row, start = first_row[triangle] + step[covers], np.minimum(a, b).astype(np.intp)
            slope = across[triangle]
            at_start = at_origin[triangle] + slope * start + upward[triangle] * row
            start += row * width
            for run, along in _runs(np.abs(a - b).astype(np.intp)):
                sample, z = start[run] + along, at_start[run] + slope[run] * along
                np.maximum.at(depth, sample, z)
                won = z >= depth[sample]
                nearest[sample[won]] = triangle[run[won]]
    return nearest.reshape(height, width), depth.reshape(height, width)


def _side(low: Array, high: Array, row: Indices) -> tuple[Array, Array]:
    """Where the line from ``low`` to ``high`` crosses ``row``, and how far it moves each row."""
    rise = high[:, 1] - low[:, 1]
    slope = (high[:, 0] - low[:, 0]) / np.where(rise == 0, 1, rise)
    return low[:, 0] + slope * (row - low[:, 1]), slope


def _runs(counts: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Every ``(i, k)`` with ``k < counts[i]``, in batches."""
    cuts = np.searchsorted(np.cumsum(counts), np.arange(_BATCH, counts.sum(), _BATCH))
    for batch in np.split(np.arange(len(counts)), cuts):
        sizes = counts[batch]
        starts = np.repeat(np.cumsum(sizes) - sizes, sizes)
        yield np.repeat(batch, sizes), np.arange(len(starts)) - starts


def _corner_normals(mesh: Triangles) -> Array:
    """At each corner (T, 3, 3), the mean normal of the triangles that meet there."""
    a, b, c = mesh.vertices[mesh.faces].swapaxes(0, 1)
    sums = np.zeros(mesh.vertices.shape)
    np.add.at(sums, mesh.faces, _normalised(cross(b - a, c - a))[:, None])
    return _normalised(sums)[mesh.faces]


def _normalised(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)


def _shade(
    nearest: Indices, corners: Array, normals: Array, smooth: Array, colors: Array
) -> NDArray[np.uint8]:
    """Gouraud shading: the light at the corners, spread linearly. Creases stay sharp."""
    rounded = np.einsum("tki,ti->tk", smooth, normals) > _ROUNDED
    at_corners = np.where(rounded[..., None], smooth, normals[:, None])
    light = np.full(rounded.shape, _AMBIENT)
    for towards, power in _LIGHTS:
        light += power * np.maximum(at_corners @ unit(towards), 0)
    lit = np.dstack([corners[..., :2], light])
    plane = cross(lit[:, 1] - lit[:, 0], lit[:, 2] - lit[:, 0])
    across, upward = -plane[:, :2].T / plane[:, 2]
    at_origin = light[:, 0] - across * corners[:, 0, 0] - upward * corners[:, 0, 1]
    y, x = np.nonzero(nearest >= 0)
    hit = nearest[y, x]
    level = 255 * (at_origin[hit] + across[hit] * x + upward[hit] * y)
    pixels = np.full((*nearest.shape, 3), 255, dtype=np.uint8)
    pixels[y, x] = np.clip(colors[hit] * level[:, None], 0, 255)
    return pixels


def _outlines(nearest: Indices, depth: Array, normals: Array, owners: Indices) -> Mask:
    """Samples beside another part, a crease, or a step in depth that no slope explains."""
    lines = np.zeros(nearest.shape, dtype=bool)
    for down, right in ((0, 1), (1, 0)):
        height, width = nearest.shape[0] - down, nearest.shape[1] - right
        y, x = np.nonzero(nearest[:height, :width] != nearest[down:, right:])
        a, b = nearest[y, x], nearest[y + down, x + right]
        slope = np.maximum(*(np.abs(normals[t, down] / normals[t, 2]) for t in (a, b)))
        step = np.abs(depth[y, x] - depth[y + down, x + right]) > 1.5 * slope + 1
        crease = np.einsum("ij,ij->i", normals[a], normals[b]) < _CREASE
        edge = (a < 0) | (b < 0) | (owners[a] != owners[b]) | step | crease
        lines[y[edge], x[edge]] = True
    return lines


def _draw_markers(
    image: Image.Image, markers: Sequence[Marker], frame: Array, scale: float, shift: Array
) -> None:
    """Draws over the parts, with each text where it covers no earlier one."""
    from matplotlib import font_manager

    pen, em = ImageDraw.Draw(image), max(11 * _SAMPLES, image.height // 55)
    font = ImageFont.truetype(font_manager.findfont("DejaVu Sans"), em)
    corner = np.array([4 * em, image.height - 4 * em])
    for letter, towards in zip("xyz", frame[:2].T * (em, -em), strict=True):
        pen.line([*corner, *corner + 2.5 * towards], _INK, width=_SAMPLES)
        pen.text(tuple(corner + 3.2 * towards), letter, _INK, font, anchor="mm")
    boxes: list[Array] = []
    for marker in markers:
        x, y, _ = frame @ np.asarray(marker.point) * scale + shift
        spot = np.array([x, image.height - y])
        color = _INK if marker.axis is None else (200, 20, 20)
        if marker.axis is not None:
            reach = (frame @ unit(marker.axis))[:2] * (3 * em, -3 * em)
            pen.line([*spot - reach, *spot + reach], color, width=2 * _SAMPLES)
        pen.ellipse([*spot - em / 5, *spot + em / 5], color)
        text = "".join(c if c.isprintable() else "?" for c in marker.text)
        extent = np.array([pen.textlength(text, font) + em / 2, 1.4 * em])
        box = _free_place(spot, extent, boxes, np.array(image.size))
        boxes.append(box)
        pen.line([*spot, *np.clip(spot, *box)], color, width=_SAMPLES)
        tint = tuple(round(100 + 155 * share) for share in marker.color[:3])
        pen.rectangle(box.ravel().tolist(), tint, color)
        pen.text(tuple(box.mean(axis=0)), text, color, font, anchor="mm")


def _free_place(spot: Array, extent: Array, taken: Sequence[Array], canvas: Array) -> Array:
    """The corners (2, 2) of a box near ``spot``, clear of ``taken`` if it can be."""
    for step in range(2, 60):
        corner = spot + extent[1] * np.array([1, 1.1 * (step // 2) * (-1) ** (step + 1) - 0.5])
        corner = np.clip(corner, 0, np.maximum(canvas - extent, 0))
        box = np.array([corner, corner + extent])
        if not any(np.all(box[0] < other[1]) and np.all(other[0] < box[1]) for other in taken):
            break
    return box
