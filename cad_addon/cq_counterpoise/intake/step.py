"""The placed parts of a STEP file, with their names, nesting and colours."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

import cadquery as cq
from OCP.Quantity import Quantity_ColorRGBA, Quantity_TOC_sRGB
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.XCAFDoc import (
    XCAFDoc_ColorGen,
    XCAFDoc_ColorSurf,
    XCAFDoc_ColorTool,
    XCAFDoc_DocumentTool,
    XCAFDoc_ShapeTool,
)

from counterpoise.errors import InputError
from counterpoise.model import unused_name
from cq_counterpoise.intake.body import Body, Color, Trail
from cq_counterpoise.intake.names import named_apart, plain_name
from cq_counterpoise.intake.solids import Matter, solid_matter
from cq_counterpoise.intake.source import MOST_PARTS
from cq_counterpoise.intake.step_document import open_step

_SHAPE_TYPE = re.compile(r"SOLID|COMPSOLID|SHELL|COMPOUND|FACE|WIRE|EDGE|VERTEX")
_NO_NAME = re.compile(
    rf"|{_SHAPE_TYPE.pattern}|ASSEMBLY|NONE|=>.*|NAUO\d*|\d|Open CASCADE STEP translator.*"
    r"|(?i:next assembly \w+.*)|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}"
)


def read_step(path: str | PathLike[str], loc: cq.Location | None = None) -> list[Body]:
    """Every placed part of a STEP assembly or single part, in mm, under a name of its own.

    ``loc`` moves the whole. Materials in the file are not used: exporters write steel for parts
    that have none set.
    """
    file = Path(path)
    step = open_step(file)
    roots = TDF_LabelSequence()
    XCAFDoc_DocumentTool.ShapeTool_s(step.document.Main()).GetFreeShapes(roots)
    walk = _Walk(file)
    bodies = list(walk.place(list(roots), (), loc or cq.Location(), None))
    if not bodies:
        raise InputError(
            str(file), "holds no solid or closed surface. Export the model as solid bodies."
        )
    while all(len(body.trail) > 1 and body.trail[0] == bodies[0].trail[0] for body in bodies):
        bodies = [replace(body, trail=body.trail[1:]) for body in bodies]
    warnings = [*step.warnings, *walk.left_out]
    arrived = sum(matter.solids for matter in walk.products.values())
    if arrived < step.solids:
        warnings.append(
            f"{file} defines {step.solids} solids, and only {arrived} are whole and placed in "
            "the assembly. The others are not counted."
        )
    materials = TDF_LabelSequence()
    XCAFDoc_DocumentTool.MaterialTool_s(step.document.Main()).GetMaterialLabels(materials)
    if names := sorted({_name(label) or "unnamed" for label in materials}):
        warnings.append(
            f"{file} names materials ({', '.join(names)}). They are not used, as CAD programs "
            "write a default for parts that have none set."
        )
    return [replace(b, warnings=(*warnings, *b.warnings)) for b in named_apart(bodies)]


@dataclass
class _Walk:
    """Goes down the assembly tree. Each product is examined once, however often it is placed."""

    file: Path
    products: dict[int, Matter] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    visited: int = 0

    def place(
        self, labels: list[TDF_Label], trail: Trail, outer: cq.Location, color: Color | None
    ) -> Iterator[Body]:
        self.visited += len(labels)
        if self.visited > MOST_PARTS:
            raise InputError(
                str(self.file), f"places over {MOST_PARTS:,} parts. Export the linkage alone."
            )
        products = [_product(label) for label in labels]
        names = _sibling_names(labels, products, trail[-1] if trail else self.file.stem)
        for label, product, name in zip(labels, products, names, strict=True):
            location = outer * cq.Location(XCAFDoc_ShapeTool.GetLocation_s(label))
            own_color = _color([label, product]) or color
            components = _members(XCAFDoc_ShapeTool.GetComponents_s, product)
            if not _is_one_part(components):
                yield from self.place(components, (*trail, name), location, own_color)
                continue
            pieces = [*components, *map(_product, components)]
            pieces += _members(XCAFDoc_ShapeTool.GetSubShapes_s, product)
            matter = self._matter(product, name)
            if matter.bulk.mass == 0:
                self.left_out += matter.warnings(name)
            else:
                yield Body.of(matter, (*trail, name), location, own_color or _color(pieces))

    def _matter(self, product: TDF_Label, name: str) -> Matter:
        if product.Tag() not in self.products:
            self.products[product.Tag()] = solid_matter(_shape(product), name)
        return self.products[product.Tag()]


def _is_one_part(components: list[TDF_Label]) -> bool:
    """Whether they are only the shapes of one product, such as its solid and its surfaces."""
    products = [_product(component) for component in components]
    if all(_SHAPE_TYPE.fullmatch(_name(product)) for product in products):
        return True
    if not all(_NO_NAME.fullmatch(_name(product)) for product in products):
        return False
    if any(not _NO_NAME.fullmatch(n) and not n.isdigit() for n in map(_name, components)):
        return False
    if any(map(XCAFDoc_ShapeTool.IsAssembly_s, products)):
        return False
    return sum(bool(_shape(product).Solids()) for product in products) == 1


def _shape(product: TDF_Label) -> cq.Shape:
    shape = XCAFDoc_ShapeTool.GetShape_s(product)
    return cq.Compound.makeCompound([]) if shape.IsNull() else cq.Shape.cast(shape)


def _sibling_names(labels: list[TDF_Label], products: list[TDF_Label], holder: str) -> list[str]:
    """The name that a CAD program's tree shows: the instance's, unless it only adds a number to
    that of a product that is used once."""
    names: dict[str, None] = {}
    repeats = Counter(product.Tag() for product in products)
    for label, product in zip(labels, products, strict=True):
        instance, kind = ("" if _NO_NAME.fullmatch(n) else n for n in map(_name, (label, product)))
        instance = "" if instance.isdigit() else instance  # a count; a product's is a part number
        numbered = kind and re.fullmatch(re.escape(kind) + r"([ :._<-]+\d+>?|\d{3})", instance)
        name = kind if not instance or (numbered and repeats[product.Tag()] == 1) else instance
        names[unused_name(name or plain_name(holder), names)] = None
    return list(names)


def _product(label: TDF_Label) -> TDF_Label:
    product = TDF_Label()
    return product if XCAFDoc_ShapeTool.GetReferredShape_s(label, product) else label


def _members(getter: Callable[..., object], label: TDF_Label) -> list[TDF_Label]:
    getter(label, members := TDF_LabelSequence())
    return [members.Value(index + 1) for index in range(members.Length())]


def _name(label: TDF_Label) -> str:
    name = TDataStd_Name()
    if not label.IsAttribute(TDataStd_Name.GetID_s()):
        return ""
    label.FindAttribute(TDataStd_Name.GetID_s(), name)
    return plain_name(name.Get().ToExtString())


def _color(labels: list[TDF_Label]) -> Color | None:
    """The first colour that any of ``labels`` has."""
    color = Quantity_ColorRGBA()
    for label in labels:
        for kind in (XCAFDoc_ColorSurf, XCAFDoc_ColorGen):
            if XCAFDoc_ColorTool.GetColor_s(label, kind, color):
                red, green, blue = color.GetRGB().Values(Quantity_TOC_sRGB)
                return red, green, blue, color.Alpha()
    return None
