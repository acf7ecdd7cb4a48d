"""Parts from STL, OBJ, 3MF and PLY files."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

import cadquery as cq
import numpy as np
import trimesh

from counterpoise.arrays import Array
from counterpoise.errors import InputError
from counterpoise.files.units import per_si
from counterpoise.model import unused_name
from cq_counterpoise.intake.body import Body
from cq_counterpoise.intake.mass import placement, weigh_mesh
from cq_counterpoise.intake.mending import mend
from cq_counterpoise.intake.names import plain_name
from cq_counterpoise.intake.source import (
    EXPORT_AGAIN,
    LARGEST_CAD_FILE,
    MESH_SUFFIXES,
    as_utf8,
    read_bytes,
)
from cq_counterpoise.part import MM, Triangles

_STL_HEADER, _STL_TRIANGLE, _STL_PADDING = 84, 50, 4096  # bytes
_MM_IN_3MF_UNIT = {"micron": 1e-3, "centimeter": 10.0, "inch": 25.4, "foot": 304.8, "meter": 1e3}


def read_mesh(
    path: str | PathLike[str], unit: str | None = None, loc: cq.Location | None = None
) -> list[Body]:
    """The parts in a mesh file, closed and wound outwards. Most files hold one.

    Args:
        unit: Of the file's numbers: mm, cm, m, in or ft. Only 3MF states its own. Without it,
            mm are assumed and a warning gives the size that results.
        loc: Where to place it, in mm.
    """
    file = Path(path)
    meshes, stated = read_triangles(file)
    asked = None if unit is None else 1 / (per_si("unit", "length", unit) * MM)
    warnings = []
    if stated is None and asked is None:
        extent = np.ptp(np.vstack([mesh.vertices for mesh in meshes.values()]), axis=0)
        size = " × ".join(f"{length:.4g}" for length in extent)
        warnings.append(
            f"{file} states no unit. Millimetres were assumed, which makes it {size} mm. "
            "Give its unit to confirm or correct that."
        )
    elif stated and asked and not np.isclose(stated, asked):
        warnings.append(f"{file} states its own unit, which was used in place of {unit!r}.")
    matrix, shift = placement(loc or cq.Location())
    bodies = []
    for name, raw in meshes.items():
        scaled = raw.vertices * (stated or asked or 1.0)
        mesh, notes = mend(name, Triangles(scaled @ matrix.T + shift, raw.faces))
        notes = [f"Part {name!r} {note}" for note in notes]
        trail = (name,) if len(meshes) == 1 else (plain_name(file.stem), name)
        bodies.append(
            Body(name, trail, weigh_mesh(mesh, 1), mesh=mesh, warnings=(*warnings, *notes))
        )
    return bodies


def read_triangles(file: Path) -> tuple[dict[str, Triangles], float | None]:
    """The file's objects by name, as they are, and the mm in its unit if it states one.

    Outside 3MF, objects that are not each a solid are taken as patches of one surface.
    """
    kind = file.suffix.lower()
    if kind not in MESH_SUFFIXES:
        raise InputError(str(file), "is not a mesh that is read. Give STL, OBJ, 3MF or PLY.")
    objects, unit = _parse(file, kind)
    if len(objects) == 1 or (kind != ".3mf" and not _are_solids(mesh for _, mesh in objects)):
        objects = [(file.stem, trimesh.util.concatenate([mesh for _, mesh in objects]))]
    meshes: dict[str, Triangles] = {}
    for name, mesh in objects:
        unique = unused_name(plain_name(name) or plain_name(file.stem) or "mesh", meshes)
        meshes[unique] = Triangles(np.array(mesh.vertices), np.array(mesh.faces, dtype=np.intp))
    return meshes, _MM_IN_3MF_UNIT.get(unit.removesuffix("s"), 1.0) if kind == ".3mf" else None


def _are_solids(meshes: Iterable[trimesh.Trimesh]) -> bool:
    """Whether all are closed and wound the same way, so that none is another's cavity."""
    sides = {bool(mesh.volume > 0) if mesh.is_watertight else None for mesh in meshes}
    return sides in ({True}, {False})


def _parse(file: Path, kind: str) -> tuple[list[tuple[str, trimesh.Trimesh]], str]:
    """Each placed object with its name, and the file's word for its unit."""
    data = _tidied(file, kind, read_bytes(file))
    options = {"skip_materials": True, "split_objects": True, "group_material": False}
    try:
        scene = trimesh.load_scene(io.BytesIO(data), kind[1:], process=False, **options)
        pieces = [piece for piece in scene.dump() if len(getattr(piece, "faces", ()))]
        is_finite = all(np.isfinite(piece.triangles).all() for piece in pieces)
    except ImportError:
        raise
    except Exception as error:  # trimesh raises whatever its parser trips on
        problem = f"is damaged ({plain_name(str(error))})"
        raise InputError(str(file), f"{problem}. {EXPORT_AGAIN}") from None
    if not pieces:
        raise InputError(str(file), f"holds no triangles, or is cut short. {EXPORT_AGAIN}")
    if not is_finite:
        raise InputError(str(file), f"has points that are not numbers. {EXPORT_AGAIN}")
    objects = [(str(piece.metadata.get("name", "")), _welded(piece.triangles)) for piece in pieces]
    return objects, str(next(iter(scene.geometry.values())).units)


def _welded(corners: Array) -> trimesh.Trimesh:
    """Triangles (T, 3, 3) joined where their corners are equal, whatever their textures."""
    vertices, numbers = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    return trimesh.Trimesh(vertices, numbers.reshape(-1, 3), process=False)


def _tidied(file: Path, kind: str, data: bytes) -> bytes:
    """Text as UTF-8, a binary STL without bytes after its end, and no archive that blows up."""
    end = _STL_HEADER + _STL_TRIANGLE * int.from_bytes(data[80:_STL_HEADER], "little")
    if kind == ".stl" and _STL_HEADER < end <= len(data) < end + _STL_PADDING:
        return data[:end]
    if kind in (".stl", ".obj"):
        return as_utf8(file, data)[0].replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if kind == ".3mf":
        _check_archive(file, data)
    return data


def _check_archive(file: Path, data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_CAD_FILE:
                raise InputError(str(file), "unpacks to over 1 GiB. Export a coarser mesh.")
            models = (name for name in archive.namelist() if name.lower().endswith(".model"))
            if any(b"<!DOCTYPE" in archive.open(name).read(4096) for name in models):
                raise InputError(
                    str(file), f"has an XML DOCTYPE, which 3MF forbids. {EXPORT_AGAIN}"
                )
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError(
            str(file), f"is not a 3MF archive, or is damaged. {EXPORT_AGAIN}"
        ) from None
