"""The bodies of each link, from CadQuery objects."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import cadquery as cq

from counterpoise.errors import InputError
from counterpoise.model import unused_name
from cq_counterpoise.intake.body import Body, Color, StatedMaterial, Trail
from cq_counterpoise.intake.solids import solid_matter

Pieces: TypeAlias = cq.Assembly | cq.Workplane | cq.Shape | Body | Sequence["Pieces"]
Links: TypeAlias = cq.Assembly | Mapping[str, Pieces]
"""An assembly whose children are the links, or what each link is made of, by its name."""

_UNSET = cq.Material()
_KG_PER_M3 = {"g/cm3": 1e3, "kg/m3": 1.0, "g/mm3": 1e6, "kg/mm3": 1e9, "lb/in3": 27_679.9047}


def read_links(source: Links) -> tuple[dict[str, list[Body]], list[str]]:
    """Each link's bodies, and warnings about what was left out."""
    warnings: list[str] = []
    if isinstance(source, cq.Assembly):
        links = {}
        if source.obj is not None:
            links[source.name] = _own_body(source, (source.name,), source.loc, warnings)
        for child in source.children:
            links[child.name] = list(_walk(child, (child.name,), source.loc, warnings))
    elif isinstance(source, Mapping):
        links = {name: _read_link(name, pieces, warnings) for name, pieces in source.items()}
    else:
        raise InputError(
            "assembly",
            f"is a {type(source).__name__}. Give a cq.Assembly whose children are the links.",
        )
    return links, warnings


def _read_link(link: str, pieces: Pieces, warnings: list[str]) -> list[Body]:
    bodies: list[Body] = []
    taken: set[str] = set()
    for piece in _flat(pieces):
        if isinstance(piece, Body):
            bodies.append(piece)
        elif isinstance(piece, cq.Assembly | cq.Workplane | cq.Shape):
            node = piece if isinstance(piece, cq.Assembly) else cq.Assembly(piece, name=link)
            name = unused_name(node.name, taken)
            taken.add(name)
            bodies += _walk(node, (link, name), cq.Location(), warnings)
        else:
            raise InputError(
                f"link {link!r}",
                f"is made of a {type(piece).__name__}. Give CadQuery shapes or assemblies, or "
                "what read_step and read_mesh return.",
            )
    return bodies


def _flat(pieces: object) -> list[object]:
    if isinstance(pieces, list | tuple):
        return [piece for item in pieces for piece in _flat(item)]
    return [pieces]


def _walk(node: cq.Assembly, trail: Trail, outer: cq.Location, warn: list[str]) -> Iterator[Body]:
    location = outer * node.loc
    yield from _own_body(node, (*trail, node.name) if node.children else trail, location, warn)
    for child in node.children:
        yield from _walk(child, (*trail, child.name), location, warn)


def _own_body(node: cq.Assembly, trail: Trail, at: cq.Location, warnings: list[str]) -> list[Body]:
    """The shape of ``node`` itself as a body, if it has one."""
    if node.obj is None:
        return []
    values = node.obj.vals() if isinstance(node.obj, cq.Workplane) else [node.obj]
    shapes = [value for value in values if isinstance(value, cq.Shape)]
    matter = solid_matter(cq.Compound.makeCompound(shapes), node.name)
    if matter.bulk.mass == 0:
        warnings += matter.warnings(node.name)
        return []
    return [replace(Body.of(matter, trail, at, _color(node)), material=_material(node))]


def _color(node: cq.Assembly | None) -> Color | None:
    if node is None:
        return None
    return node.color.toTuple() if node.color else _color(node.parent)


def _material(node: cq.Assembly | None) -> StatedMaterial | None:
    """CadQuery gives every material the density of steel unless told, so that is no statement."""
    if node is None:
        return None
    material = node.material
    if isinstance(material, str):
        return StatedMaterial(material)
    if material is None or material == _UNSET:
        return _material(node.parent)
    if (material.density, material.densityUnit) == (_UNSET.density, _UNSET.densityUnit):
        return StatedMaterial(material.name)
    unit = material.densityUnit.lower().replace("^", "").replace("³", "3").replace(" ", "")
    if unit not in _KG_PER_M3:
        raise InputError(
            f"part {node.name!r}",
            f"its material's densityUnit is {material.densityUnit!r}. Use g/cm^3 or kg/m^3.",
        )
    return StatedMaterial(material.name, material.density * _KG_PER_M3[unit])
