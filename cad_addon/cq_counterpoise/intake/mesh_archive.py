"""Checks on a 3MF archive for what trimesh would drop, or would weigh as if it were solid."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from xml.parsers import expat

from counterpoise.errors import InputError
from counterpoise.files.text import quoted
from cq_counterpoise.intake.source import EXPORT_AGAIN, LARGEST_CAD_FILE, MOST_PARTS

MM_IN_UNIT = {
    "micron": 1e-3,
    "millimeter": 1.0,
    "centimeter": 10.0,
    "inch": 25.4,
    "foot": 304.8,
    "meter": 1e3,
}

_SLICER_VOLUME = re.compile(
    rb'"(?:negative_part|modifier_part|support_blocker|support_enforcer'
    rb'|NegativeVolume|ParameterModifier|SupportBlocker|SupportEnforcer)"'
)
_ALONE = "Export the part alone, as a plain mesh."

_Key = tuple[str, str]
"""An object's model file and its id there."""

_BUILD: _Key = ("", "")


def check_archive(file: Path, data: bytes) -> None:
    """Refuse an archive that blows up, has lost an object, or holds more than plain parts."""
    holds: dict[_Key, list[_Key]] = {_BUILD: []}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_CAD_FILE:
                raise InputError(str(file), "unpacks to over 1 GiB. Export a coarser mesh.")
            for name in archive.namelist():
                if name.lower().endswith(".model"):
                    _read_model(file, name.lower().lstrip("/"), archive.read(name), holds)
                elif name.endswith(".config") and _SLICER_VOLUME.search(archive.read(name)):
                    raise InputError(
                        str(file), f"has a slicer's modifiers or negative volumes. {_ALONE}"
                    )
        order = list(TopologicalSorter(holds).static_order())
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, expat.ExpatError, CycleError):
        raise InputError(
            str(file), f"is not a 3MF archive, or is damaged. {EXPORT_AGAIN}"
        ) from None
    placed: dict[_Key, int] = {}
    for key in order:
        if key not in holds:
            raise InputError(
                str(file), f"places object {quoted(key[1])}, which it lacks. {EXPORT_AGAIN}"
            )
        placed[key] = sum(placed[member] for member in holds[key]) or 1
        if placed[key] > MOST_PARTS:
            raise InputError(
                str(file), f"places over {MOST_PARTS:,} parts. Export the linkage alone."
            )


def _read_model(file: Path, name: str, xml: bytes, holds: dict[_Key, list[_Key]]) -> None:
    """Add the objects of one model file to ``holds``, each with the objects that it places."""
    members: list[_Key] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal members
        if tag in ("vertex", "triangle"):
            return
        tag = tag.rpartition(":")[2]
        keys = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        if tag == "model" and keys.get("unit", "meter") not in MM_IN_UNIT:
            raise InputError(
                str(file), f"is in {quoted(keys['unit'])}, which is no unit of 3MF. {EXPORT_AGAIN}"
            )
        if tag in ("beamlattice", "booleanshape") or keys.get("type", "").endswith("support"):
            raise InputError(str(file), f"has supports, lattices or Boolean shapes. {_ALONE}")
        if tag == "object":
            members = holds.setdefault((name, keys.get("id", "")), [])
        elif tag in ("component", "item"):
            member = (keys.get("path", name).lower().lstrip("/"), keys.get("objectid", ""))
            (holds[_BUILD] if tag == "item" else members).append(member)

    def refuse_doctype(*_: object) -> None:
        raise InputError(str(file), f"has an XML DOCTYPE, which 3MF forbids. {EXPORT_AGAIN}")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse_doctype
    parser.Parse(xml, True)
