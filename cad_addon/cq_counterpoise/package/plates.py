"""The outline of a flat plate as DXF in mm, with true arcs."""

from __future__ import annotations

import io

import cadquery as cq
from cadquery.occ_impl.exporters.dxf import DxfDocument

_MILLIMETRES = 4  # the value of $INSUNITS
_ALIKE = 1e-5


def write_dxf(outline: cq.Shape) -> bytes:
    """The edges of faces that lie in the XY plane."""
    drawing = DxfDocument(doc_units=_MILLIMETRES)
    drawing.add_shape(cq.Workplane(obj=outline))
    drawing.document.write(text := io.StringIO())
    return text.getvalue().encode()


def underside(blank: cq.Shape) -> cq.Shape:
    """The lowest faces of a plate that lies flat, in the XY plane."""
    faces = blank.faces("<Z")
    return faces.translate((0, 0, -faces.Center().z))


def plate_face(shape: cq.Shape) -> cq.Shape | None:
    """If cutting through a sheet gives the whole shape, its face, with its longest side along X."""
    flats = [face for face in shape.Faces() if face.geomType() == "PLANE"]
    if len(shape.Solids()) != 1 or not flats:
        return None
    face = max(flats, key=lambda flat: flat.Area())
    sides = [edge for edge in face.Edges() if edge.geomType() == "LINE"]
    along = max(sides, key=lambda side: side.Length()).tangentAt() if sides else None
    plane = cq.Plane(face.Center(), along, face.normalAt())
    box = shape.transformShape(plane.fG).BoundingBox()
    prism = face.Area() * box.zlen
    if abs(shape.Volume() - prism) > _ALIKE * prism or box.zlen > min(box.xlen, box.ylen):
        return None
    return face.transformShape(plane.fG)
