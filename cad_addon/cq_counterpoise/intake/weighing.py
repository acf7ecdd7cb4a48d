"""From bodies to parts: which material each has, and what it weighs."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from counterpoise.errors import InputError
from counterpoise.model.inertia import MassProperties
from cq_counterpoise.intake.body import Body
from cq_counterpoise.intake.names import Index, named_apart
from cq_counterpoise.intake.printed import Printed, printed_bulk
from cq_counterpoise.intake.quantities import positive
from cq_counterpoise.materials import Material, MaterialLike, find_material
from cq_counterpoise.part import MM, Part

LIGHTEST, DENSEST = 20.0, 23_000.0
"""Densities of solid matter, from foam to osmium, in kg/m³."""


@dataclass(frozen=True)
class Makeup:
    """What the user says the parts are made of. Keys name links, assemblies or parts."""

    material: MaterialLike | None = None
    materials: Mapping[str, MaterialLike] = field(default_factory=dict)
    masses: Mapping[str, float] = field(default_factory=dict)
    printed: Mapping[str, Printed] = field(default_factory=dict)


def weigh_parts(links: Mapping[str, list[Body]], makeup: Makeup) -> tuple[list[Part], list[str]]:
    """A part for each body of ``links``, and warnings. A link's only part has the link's name."""
    owners = [link for link, members in links.items() for _ in members]
    shared = [link for link, members in links.items() if len(members) != 1]
    bodies = named_apart([body for members in links.values() for body in members], shared)
    index = Index(bodies, owners)
    default = None if makeup.material is None else find_material(makeup.material)
    named = {key: find_material(m, f"materials.{key}") for key, m in makeup.materials.items()}
    chosen = index.assign(named, "materials")
    materials = [chosen.get(i) or _stated(body, default) for i, body in enumerate(bodies)]
    printed = index.assign(makeup.printed, "printed")
    bulks = [printed_bulk(b, printed[i]) if i in printed else b.bulk for i, b in enumerate(bodies)]
    masses = [m.density * b.mass if m else None for m, b in zip(materials, bulks, strict=True)]
    settled: set[int] = set()
    for key, members in index.narrowest_first(makeup.masses, "masses"):
        kg = positive(f"masses.{key}", makeup.masses[key])
        _share_out(key, kg, members, settled, bulks, masses)
        settled |= members
    rows = zip(_part_names(bodies, owners), owners, bodies, materials, bulks, masses, strict=True)
    parts = [_part(*row) for row in rows]
    warnings = [warning for body in bodies for warning in body.warnings]
    return parts, list(dict.fromkeys(warnings + _doubts(parts)))


def _part_names(bodies: Sequence[Body], owners: Sequence[str]) -> list[str]:
    sizes = Counter(owners)
    others = [body for body, link in zip(bodies, owners, strict=True) if sizes[link] > 1]
    names = (body.name for body in named_apart(others, reserved=sizes))
    return [next(names) if sizes[link] > 1 else link for link in owners]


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


def _share_out(
    key: str,
    kg: float,
    members: frozenset[int],
    settled: set[int],
    bulks: Sequence[MassProperties],
    masses: list[float | None],
) -> None:
    """Change ``masses`` so that ``members`` weigh ``kg`` together.

    What the ``settled`` ones leave goes by volume to those of unknown material, or if there are
    none, to all the others in proportion.
    """
    shares = {i: bulks[i].mass for i in members if masses[i] is None}
    shares = shares or {i: masses[i] or 0.0 for i in members - settled}
    known = sum(masses[i] or 0.0 for i in members if i not in shares)
    if kg <= known if shares else not math.isclose(kg, known):
        raise InputError(
            f"masses.{key}",
            f"is {kg:g} kg, but its parts of known mass weigh {known:g} kg. Correct one of them.",
        )
    total = sum(shares.values())
    for i, share in shares.items():
        masses[i] = (kg - known) * share / total


def _part(
    name: str,
    link: str,
    body: Body,
    material: Material | None,
    bulk: MassProperties,
    mass: float | None,
) -> Part:
    if mass is None:
        stated = f"its material {body.material.name!r} has" if body.material else "it has"
        raise InputError(
            f"part {name!r}",
            f"{stated} no density. Give `material` for all parts, as in material='aluminium', or "
            "this part's entry in `materials` (a name or kg/m³) or `masses` (kg).",
        )
    density = mass / body.bulk.mass
    return Part(
        name,
        link,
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
        if not LIGHTEST <= part.density <= DENSEST
    ]
