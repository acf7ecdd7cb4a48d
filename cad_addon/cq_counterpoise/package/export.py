"""A design as a folder of files."""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from counterpoise.model import unused_name
from cq_counterpoise.package.folder import write_folder
from cq_counterpoise.package.items import color_of, list_items
from cq_counterpoise.package.record import write_record
from cq_counterpoise.package.step import Named, write_step
from cq_counterpoise.part import mesh_shape

if TYPE_CHECKING:
    from cq_counterpoise.design import Design


def export(design: Design, folder: str | PathLike[str]) -> Path:
    """Write the fabrication package, whole or not at all, and give its folder."""
    items = list_items(design.parts)
    products = [
        Named(p.name, mesh_shape(p.triangles) if p.shape is None else p.shape, color_of(p))
        for p in design.parts
    ]
    name = unused_name(design.mechanism.name or "design", {part.name for part in design.parts})
    files = {
        "assembly.step": write_step(products, name),
        "design.json": write_record(design, items, {item: [] for item in items}).encode(),
    }
    write_folder(Path(folder), files)
    return Path(folder)
