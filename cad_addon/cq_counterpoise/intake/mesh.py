"""Parts from STL, OBJ, 3MF and PLY files."""

from __future__ import annotations

import io
import zipfile
import zlib
from os import PathLike
from pathlib import Path

import cadquery as cq
import numpy as np

from counterpoise.errors import InputError
from counterpoise.files.units import per_si
from counterpoise.model import unused_name
from cq_counterpoise.intake.body import Body
from cq_counterpoise.intake.mass import placement, weigh_mesh
from cq_counterpoise.intake.names import plain_name
from cq_counterpoise.intake.source import EXPORT_AGAIN, LARGEST_CAD_FILE, as_utf8, read_bytes
from cq_counterpoise.part import MM, Triangles

MESH_SUFFIXES = (".stl", ".obj", ".3mf", ".ply")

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
    from cq_counterpoise.intake.mending import mend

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

    Objects that are not each closed are taken as patches of one surface.
    """
    import trimesh

    kind = file.suffix.lower()
    if kind not in MESH_SUFFIXES:
        raise InputError(
            str(file), "is not a kind of mesh that is read. Give STL, OBJ, 3MF or PLY."
        )
    data = _tidied(file, kind, read_bytes(file))
    options = {"skip_materials": True, "split_objects": True, "group_material": False}
    try:
        scene = trimesh.load_scene(io.BytesIO(data), kind[1:], process=False, **options)
        units = {geometry.units for geometry in scene.geometry.values()}
        pieces = [piece for piece in scene.dump() if len(getattr(piece, "faces", ()))]
        names = [str(piece.metadata.get("name", "")) for piece in pieces]
        pieces = [trimesh.Trimesh(piece.vertices, piece.faces, process=False) for piece in pieces]
        sound = all(np.isfinite(p.triangles).all() and p.faces.min() >= 0 for p in pieces)
    except ImportError:
        raise
    except Exception as error:  # trimesh raises whatever its parser trips on
        raise InputError(
            str(file), f"is damaged ({plain_name(str(error))}). {EXPORT_AGAIN}"
        ) from None
    if not pieces or not sound:
        fault = (
            "has points that are not numbers" if pieces else "holds no triangles, or is cut short"
        )
        raise InputError(str(file), f"{fault}. {EXPORT_AGAIN}")
    for piece in pieces:
        piece.remove_unreferenced_vertices()
    if len(pieces) == 1 or not (
        kind == ".3mf" or all(p.copy().process().is_watertight for p in pieces)
    ):
        names, pieces = [file.stem], [trimesh.util.concatenate(pieces)]
    meshes: dict[str, Triangles] = {}
    for name, piece in zip(names, pieces, strict=True):
        mesh = Triangles(
            np.array(piece.vertices, dtype=float), np.array(piece.faces, dtype=np.intp)
        )
        meshes[unused_name(plain_name(name) or plain_name(file.stem) or "mesh", meshes)] = mesh
    stated = (
        _MM_IN_3MF_UNIT.get(str(units.pop()).removesuffix("s"), 1.0) if kind == ".3mf" else None
    )
    return meshes, stated


def _tidied(file: Path, kind: str, data: bytes) -> bytes:
    """Text as UTF-8, a binary STL without bytes after its end, and no archive that blows up."""
    if kind == ".3mf":
        _check_archive(file, data)
    elif (
        kind == ".stl"
        and 84 < (end := 84 + 50 * int.from_bytes(data[80:84], "little")) <= len(data) < end + 4096
    ):
        return data[:end]
    elif kind != ".ply":
        return as_utf8(file, data)[0].replace(b"\r\n", b"\n").replace(b"\r", b"\n")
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
