"""The geometry of a URDF's links, as plain data. Only solids need it; balancing does not."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from counterpoise.arrays import Array
from counterpoise.files.reading import Frame
from counterpoise.files.text import read_text
from counterpoise.files.urdf.elements import Element, parse_robot
from counterpoise.files.urdf.joints import read_joints
from counterpoise.files.urdf.reader import frame_of, named, place_links
from counterpoise.model import Vector

_SOLID_MESHES = (".stl", ".obj", ".3mf", ".ply")
_FOLDERS_UP = 3


@dataclass(frozen=True)
class Shape:
    """One piece of a link. ``frame`` places it in the world at the reference pose.

    Attributes:
        kind: "mesh", "box", "cylinder", "capsule" or "sphere". All but a mesh are centred on the
            frame's origin, with any length along its z.
        size: A mesh's scale along x, y and z, which turns its numbers into metres and may be
            negative; a box's three edges; radius and length; or a radius. Metres.
        filename: A mesh's name as the URDF gives it.
        path: Where that file is, or ``None`` if it was not found.
    """

    link: str
    kind: str
    size: Vector
    frame: Frame
    filename: str = ""
    path: Path | None = None


def read_shapes(path: str | PathLike[str]) -> tuple[Shape, ...]:
    """Each link's visual shapes, or its collision shapes if only those can be made into solids."""
    robot = parse_robot(read_text(path))
    links = named(robot, "link")
    placements = place_links(links, read_joints(named(robot, "joint"), links))
    folder = Path(path).absolute().parent
    shapes: list[Shape] = []
    for name, link in links.items():
        visual, collision = (
            [_shape(name, element, placements[name], folder) for element in link.all(tag)]
            for tag in ("visual", "collision")
        )
        shapes += collision if not visual or (_usable(collision) > _usable(visual)) else visual
    return tuple(shapes)


def _usable(shapes: list[Shape]) -> bool:
    meshes = [shape.path for shape in shapes if shape.kind == "mesh"]
    return bool(shapes) and all(path and path.suffix.lower() in _SOLID_MESHES for path in meshes)


def _shape(link: str, element: Element, placement: Array, folder: Path) -> Shape:
    frame = frame_of(placement @ element.placement())
    geometry = element.required("geometry")
    for form in geometry.children:
        match form.tag:
            case "mesh":
                count = 1 if len(form.attributes.get("scale", "").split()) == 1 else 3
                scale = form.numbers("scale", count, (1.0, 1.0, 1.0)) * (3 // count)
                filename = form.word("filename")
                return Shape(link, form.tag, scale, frame, filename, _find(filename, folder))
            case "box":
                return Shape(link, form.tag, form.numbers("size", 3), frame)
            case "cylinder" | "capsule":
                return Shape(link, form.tag, (form.number("radius"), form.number("length")), frame)
            case "sphere":
                return Shape(link, form.tag, (form.number("radius"),), frame)
    raise geometry.error(f"link {link!r} has no known shape. Give a mesh, box, cylinder or sphere.")


def _find(filename: str, folder: Path) -> Path | None:
    """The first candidate that exists, in any letter case, as on the system that wrote it."""
    for candidate in _candidates(filename.replace("\\", "/"), folder):
        if os.path.isfile(candidate):
            return candidate
        try:
            neighbours = sorted(candidate.parent.iterdir())
        except OSError:
            continue
        for neighbour in neighbours:
            if neighbour.name.lower() == candidate.name.lower():
                return neighbour
    return None


def _candidates(filename: str, folder: Path) -> Iterator[Path]:
    scheme, _, rest = filename.rpartition("://")
    near = [folder, *folder.parents][:_FOLDERS_UP]
    if scheme in ("package", "model"):
        rest = rest.lstrip("/")
        roots = [folder, *folder.parents]
        roots += [Path(p) for p in os.environ.get("ROS_PACKAGE_PATH", "").split(os.pathsep) if p]
        prefixes = os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep)
        roots += [Path(prefix, "share") for prefix in prefixes if prefix]
        yield from (root / rest for root in roots)
        yield from (
            root / rest.partition("/")[2] for root in near
        )  # the package under another name
    elif scheme in ("", "file"):
        yield from (root / name for root in near for name in (rest, unquote(rest)))
    for subfolder in ("", "meshes", "assets"):
        yield folder / subfolder / PurePosixPath(rest).name
