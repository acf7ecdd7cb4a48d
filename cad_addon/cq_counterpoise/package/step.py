"""Named, coloured solids as a STEP file in mm."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import cadquery as cq
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.STEPCAFControl import STEPCAFControl_Controller, STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

from counterpoise.errors import CounterpoiseError
from cq_counterpoise.hardware.component import Color
from cq_counterpoise.intake.step_document import silence
from cq_counterpoise.package.colors import color_of
from cq_counterpoise.package.facets import mesh_solid
from cq_counterpoise.part import MM, Part

_SETTINGS = {
    "xstep.cascade.unit": "MM",
    "write.step.unit": "MM",
    "write.step.schema": "AP242DIS",
    "write.step.tessellated": "OnNoBRep",
    "write.step.nonmanifold": "Off",
    "write.surfacecurve.mode": "On",
    "write.precision.mode": "Average",
}


class Product(NamedTuple):
    """One product of a STEP file."""

    name: str
    shape: cq.Shape
    color: Color

    @classmethod
    def of(cls, part: Part) -> Product:
        """A part where it lies in the assembly."""
        shape = mesh_solid(part.triangles) if part.shape is None else part.shape
        return cls(part.name, shape, color_of(part))


def write_step(products: Sequence[Product], assembly: str = "") -> bytes:
    """The products where they lie: inside an assembly of that name, or without one, alone."""
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, MM)
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    colors = XCAFDoc_DocumentTool.ColorTool_s(document.Main())
    names = [*(product.name for product in products), assembly]
    if assembly:
        _number(root := shapes.NewShape(), len(products))
    for index, product in enumerate(products):
        label = shapes.AddShape(_own_copy(product.shape).wrapped, False)
        colors.SetColor(label, cq.Color(*product.color).wrapped, XCAFDoc_ColorSurf)
        _number(label, index)
        if assembly:
            _number(shapes.AddComponent(root, label, TopLoc_Location()), index)
    shapes.UpdateAssemblies()
    stream = io.BytesIO()
    with silence(), _own_settings():
        writer = STEPCAFControl_Writer()
        if not writer.Transfer(document) or writer.WriteStream(stream) != IFSelect_RetDone:
            raise CounterpoiseError(f"{assembly or names[0]!r} could not be written as STEP.")
    return re.sub(rb"'@(\d+)@'", lambda found: _quoted(names[int(found[1])]), stream.getvalue())


def _number(label: TDF_Label, index: int) -> None:
    """Stand in for a name, which OpenCascade would trim and write in no standard encoding."""
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(f"@{index}@"))


def _quoted(text: str) -> bytes:
    """A string of ISO 10303-21. Only plain ASCII stands for itself."""

    def encoded(found: re.Match[str]) -> str:
        return f"\\X2\\{found[0].encode('utf-16-be', 'replace').hex().upper()}\\X0\\"

    return ("'" + re.sub(r"[^ -&(-\[\]-~]+", encoded, text) + "'").encode()


def _own_copy(shape: cq.Shape) -> cq.Shape:
    """The solids, with their places worked into new geometry.

    Parts that shared a shape would come back as one product, with the first one's name and colour,
    and a placed solid inside a compound would come back as a nameless part.
    """
    copies = [
        cq.Shape.cast(
            BRepBuilderAPI_Transform(
                solid.wrapped.Located(TopLoc_Location()),
                solid.wrapped.Location().Transformation(),
                True,
                True,
            ).Shape()
        )
        for solid in shape.Solids() or [shape]
    ]
    return copies[0] if len(copies) == 1 else cq.Compound.makeCompound(copies)


@contextmanager
def _own_settings() -> Iterator[None]:
    """OpenCascade's settings belong to the whole process, so the user's are put back."""
    STEPCAFControl_Controller.Init_s()
    before = {name: Interface_Static.CVal_s(name) for name in _SETTINGS}
    try:
        for name, value in _SETTINGS.items():
            Interface_Static.SetCVal_s(name, value)
        yield
    finally:
        for name, value in before.items():
            Interface_Static.SetCVal_s(name, value)
