"""Materials by name. Strengths are those of common soft grades, to err on the safe side."""

from __future__ import annotations

from dataclasses import dataclass

from counterpoise.errors import unknown_name
from counterpoise.model.validation import check_positive


@dataclass(frozen=True)
class Material:
    """``density`` in kg/m³; Young's ``modulus`` and yield ``strength`` in MPa, 0 if unknown."""

    name: str
    density: float
    modulus: float = 0.0
    strength: float = 0.0

    def __post_init__(self) -> None:
        check_positive("density", self.density)


MATERIALS = {
    material.name: material
    for material in (
        Material("aluminium", 2700, 69_000, 160),
        Material("steel", 7850, 205_000, 235),
        Material("stainless", 8000, 193_000, 205),
        Material("brass", 8500, 97_000, 200),
        Material("copper", 8960, 115_000, 70),
        Material("titanium", 4430, 110_000, 830),
        Material("lead", 11_340, 14_000, 6),
        Material("tungsten", 19_300, 400_000, 550),
        Material("pla", 1240, 3000, 40),
        Material("petg", 1270, 1900, 35),
        Material("abs", 1040, 2000, 30),
        Material("nylon", 1140, 1700, 45),
        Material("acetal", 1410, 2800, 60),
        Material("acrylic", 1190, 3000, 45),
        Material("polycarbonate", 1200, 2300, 55),
        Material("carbon fibre", 1600, 45_000, 250),
        Material("plywood", 680, 8000, 25),
    )
}
_OTHER_NAMES = {
    "aluminum": "aluminium",
    "stainless steel": "stainless",
    "mild steel": "steel",
    "pom": "acetal",
    "pmma": "acrylic",
    "carbon fiber": "carbon fibre",
}

MaterialLike = Material | str | float
"""A material, its name in ``MATERIALS``, or a bare density in kg/m³."""


def find_material(material: MaterialLike, field: str = "material") -> Material:
    """The material for a name in any letter case, or for a density in kg/m³."""
    if isinstance(material, Material):
        return material
    if not isinstance(material, str):
        check_positive(field, material)
        return Material(f"{material:g} kg/m³", float(material))
    name = " ".join(material.lower().replace("_", " ").replace("-", " ").split())
    name = _OTHER_NAMES.get(name, name)
    if name not in MATERIALS:
        raise unknown_name(field, "material", material, MATERIALS)
    return MATERIALS[name]
