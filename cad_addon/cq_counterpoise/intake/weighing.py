"""From bodies to parts: which material each has, and what it weighs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from counterpoise.errors import InputError
from counterpoise.model.inertia import MassProperties
from counterpoise.model.validation import check_positive
from cq_counterpoise.intake.body import Body, Trail, is_within, named_apart, select
from cq_counterpoise.intake.printed import Printed, printed_bulk
from cq_counterpoise.materials import Material, MaterialLike, find_material
from cq_counterpoise.part import MM, Part

T = TypeVar("T")

_LIGHTEST, _DENSEST = 20.0, 23_000.0
"""Densities of solid matter, from foam to osmium, in kg/m³."""


@dataclass(frozen=True)
class Makeup:
    """What the user says the parts are made of. Keys name links, assemblies or parts."""

    material: MaterialLike | None = None
    materials: Mapping[str, MaterialLike] = field(default_factory=dict)
    masses: Mapping[str, float] = field(default_factory=dict)
    printed: Mapping[str, Printed] = field(default_factory=dict)


def weigh_parts(links: Mapping[str, list[Body]], makeup: Makeup) -> tuple[list[Part], list[str]]:
    """A part for each body of ``links``, whose trails start with their link, and warnings."""
    bodies = [body for members in links.values() for body in members]
    default = None if makeup.material is None else find_material(makeup.material)
    named = {key: find_material(m, f"materials[{key!r}]") for key, m in makeup.materials.items()}
    for key, kg in makeup.masses.items():
        check_positive(f"masses[{key!r}]", kg)
    chosen = _by_node(bodies, named, "materials")
    printed = _by_node(bodies, makeup.printed, "printed")
    materials = [_innermost(chosen, body) or _stated(body, default) for body in bodies]
    settings = [_innermost(printed, body) for body in bodies]
    bulks = [printed_bulk(b, s) if s else b.bulk for b, s in zip(bodies, settings, strict=True)]
    masses = [m.density * b.mass if m else None for m, b in zip(materials, bulks, strict=True)]
    _apply_weighings(bodies, bulks, masses, _by_node(bodies, makeup.masses, "masses"))
    bodies = name_parts(links)
    parts = [_part(*values) for values in zip(bodies, materials, bulks, masses, strict=True)]
    warnings = [warning for body in bodies for warning in body.warnings]
    return parts, list(dict.fromkeys(warnings + _doubts(parts)))


def name_parts(links: Mapping[str, list[Body]]) -> list[Body]:
    """All bodies under unique names. A link's only body has the link's name, and no other has."""
    others = [body for members in links.values() if len(members) > 1 for body in members]
    named = iter(named_apart(others, reserved=links))
    return [
        next(named) if len(members) > 1 else replace(body, name=link)
        for link, members in links.items()
        for body in members
    ]


def _by_node(bodies: Sequence[Body], values: Mapping[str, T], name: str) -> dict[Trail, T]:
    return {node: value for key, value in values.items() for node in select(bodies, key, name)}


def _innermost(values: Mapping[Trail, T], body: Body) -> T | None:
    holders = (body.trail[:n] for n in range(len(body.trail), 0, -1))
    return next((values[node] for node in holders if node in values), None)


def _stated(body: Body, default: Material | None) -> Material | None:
    """The material in the CAD model, else ``default``; ``None`` if its density is not known."""
    if body.material is None:
        return default
    name, density = body.material.name, body.material.density
    try:
        known = find_material(name)
    except InputError:
        return Material(name, density) if density else None
    return replace(known, density=density) if density else known


def _apply_weighings(
    bodies: Sequence[Body],
    bulks: Sequence[MassProperties],
    masses: list[float | None],
    weighings: Mapping[Trail, float],
) -> None:
    """Change ``masses`` so that each weighed part or assembly has its mass, innermost first.

    What its weighed members leave goes by volume to those of unknown material, or if there are
    none, to all the others in proportion.
    """
    settled: set[int] = set()
    for node in sorted(weighings, key=len, reverse=True):
        members = [i for i, body in enumerate(bodies) if is_within(body.trail, node)]
        shares = {i: bulks[i].mass for i in members if masses[i] is None}
        shares = shares or {i: masses[i] or 0.0 for i in members if i not in settled}
        known = sum(masses[i] or 0.0 for i in members if i not in shares)
        left = weighings[node] - known
        if left <= 0 if shares else abs(left) > 1e-6 * known:
            raise InputError(
                "masses",
                f"{'/'.join(node)!r} is said to weigh {weighings[node]:g} kg, but its parts of "
                f"known mass weigh {known:g} kg. Correct one of them.",
            )
        for i, share in shares.items():
            masses[i] = left * share / sum(shares.values())
        settled.update(members)


def _part(body: Body, material: Material | None, bulk: MassProperties, mass: float | None) -> Part:
    if mass is None:
        stated = f"its material {body.material.name!r} has" if body.material else "it has"
        raise InputError(
            f"part {body.name!r}",
            f"{stated} no density. Give `material` for all parts, as in material='aluminium', or "
            "this part's entry in `materials` (a name or kg/m³) or `masses` (kg).",
        )
    density = mass / body.bulk.mass
    return Part(
        body.name,
        body.trail[0],
        body.shape,
        material or Material("unknown", density),
        density,
        bulk.scaled(mass / bulk.mass),
        mesh=body.mesh,
        color=body.color,
    )


def _doubts(parts: Sequence[Part]) -> list[str]:
    return [
        f"Part {part.name!r} weighs {part.mass.mass:.3g} kg in "
        f"{part.mass.mass / part.density / MM**3:.0f} mm³, which is {part.density:.3g} kg/m³. "
        "Check the units: lengths are in mm, masses in kg and densities in kg/m³."
        for part in parts
        if not _LIGHTEST <= part.density <= _DENSEST
    ]
