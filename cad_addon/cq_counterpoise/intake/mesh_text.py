"""The triangles of OBJ and text STL files.

trimesh's own parsers pass over a solid that is cut short, and count an OBJ's relative indices
from the end of the file.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from counterpoise.arrays import Array
from counterpoise.errors import InputError
from counterpoise.files.text import quoted
from cq_counterpoise.intake.source import EXPORT_AGAIN, as_utf8


def stl_objects(file: Path, data: bytes) -> list[tuple[str, Array]]:
    """Each solid's name and its triangles (T, 3, 3). Normals are not read."""
    solids: list[tuple[str, list[list[float]]]] = []
    facet: list[list[float]] = []
    line, is_open = 1, False
    for line, keyword, words in _statements(as_utf8(file, data)[0].decode()):
        keyword += "".join(words[:1]).lower() if keyword == "end" else ""
        if keyword == "solid" or (keyword == "vertex" and not is_open):
            solids.append((" ".join(words) if keyword == "solid" else "", []))
            is_open = True
        if keyword == "vertex":
            facet.append(_point(file, line, words))
        elif facet:
            if len(facet) < 3:
                raise _damaged(file, line, "a facet has under three corners")
            solids[-1][1].extend(facet[i] for i in _fan(range(len(facet))))
            facet = []
        is_open = is_open and keyword != "endsolid"
    if is_open:
        raise InputError(f"{file}:{line}", f"is cut short: `endsolid` is missing. {EXPORT_AGAIN}")
    return [(name, np.reshape(points, (-1, 3, 3))) for name, points in solids if points]


def obj_objects(file: Path, data: bytes) -> list[tuple[str, Array]]:
    """The name and the triangles (T, 3, 3) of each object, or of each group if it has none."""
    text = as_utf8(file, data)[0].decode()
    divider = "o" if re.search(r"(?<![^\r\n])[ \t]*o\s", text) else "g"
    points: list[list[float]] = []
    objects: dict[str, list[int]] = defaultdict(list)
    name, highest = "", (-1, 0)
    for line, keyword, words in _statements(re.sub(r"#[^\r\n]*|\\\r?\n", " ", text)):
        if keyword == "v":
            points.append(_point(file, line, words))
        elif keyword == divider:
            name = " ".join(words)
        elif keyword == "f":
            corners = _corners(file, line, words, len(points))
            objects[name] += _fan(corners)
            highest = max(highest, (max(corners), line))
        elif keyword == "surf":
            raise InputError(f"{file}:{line}", "has a free-form surface. Export it as polygons.")
    if highest[0] >= len(points):
        raise _damaged(file, highest[1], f"there is no vertex {highest[0] + 1}")
    vertices = np.array(points)
    return [(name, vertices[corners].reshape(-1, 3, 3)) for name, corners in objects.items()]


def _statements(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """Each line's number, its first word in lower case, and its other words."""
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        if words := line.split():
            yield number, words[0].lower(), words[1:]


def _point(file: Path, line: int, words: Sequence[str]) -> list[float]:
    try:
        x, y, z = map(float, words[:3])
    except ValueError:
        problem = f"{quoted(' '.join(words))} is not three numbers with decimal points"
        raise _damaged(file, line, problem) from None
    return [x, y, z]


def _corners(file: Path, line: int, words: Sequence[str], count: int) -> list[int]:
    """A face's vertices from 0. A negative index counts back from the ``count`` read so far."""
    try:
        indices = [int(word.partition("/")[0]) for word in words]
    except ValueError:
        indices = []
    corners = [count + index if index < 0 else index - 1 for index in indices]
    if len(corners) < 3 or min(corners) < 0:
        raise _damaged(file, line, f"{quoted(' '.join(words))} is not three or more vertices")
    return corners


def _fan(corners: Sequence[int]) -> list[int]:
    """A polygon as triangles. Their signed volumes add up rightly also if it is not convex."""
    return [corners[i] for k in range(1, len(corners) - 1) for i in (0, k, k + 1)]


def _damaged(file: Path, line: int, problem: str) -> InputError:
    return InputError(f"{file}:{line}", f"{problem}. {EXPORT_AGAIN}")
