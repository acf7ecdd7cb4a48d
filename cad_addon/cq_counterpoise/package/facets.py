"""A part that is known only as a mesh, as a shape that STEP can hold."""

from __future__ import annotations

from functools import cache

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt
from OCP.TopoDS import TopoDS_Edge, TopoDS_Shell, TopoDS_Solid, TopoDS_Wire

from counterpoise.arrays import Array, cross
from cq_counterpoise.part import Triangles, mesh_shape

MOST_FACETS = 1000
"""A face of its own costs each triangle about 2 kB of STEP."""


def mesh_solid(mesh: Triangles) -> cq.Shape:
    """A solid of flat faces, which every CAD program reads, if the mesh is small and one closed
    skin. Any other stays triangles, the tessellated geometry of AP242."""
    if len(mesh.faces) <= MOST_FACETS:
        vertices, places = np.unique(mesh.vertices.round(9), axis=0, return_inverse=True)
        faces = places.ravel()[mesh.faces]
        normals = cross(*(vertices[faces[:, side]] - vertices[faces[:, 0]] for side in (1, 2)))
        if np.linalg.norm(normals, axis=1).min() > 1e-9:
            solid = _solid(_facets(Triangles(vertices, faces), normals))
            if solid.isValid():
                return solid
    return _solid([mesh_shape(mesh)])


def _facets(mesh: Triangles, normals: Array) -> list[cq.Shape]:
    points, builder = mesh.vertices.tolist(), BRep_Builder()
    corners = [cq.Vertex.makeVertex(*point).wrapped for point in points]

    @cache
    def edge(start: int, end: int) -> TopoDS_Edge:
        if start > end:
            return edge(end, start).Reversed()
        return BRepBuilderAPI_MakeEdge(corners[start], corners[end]).Edge()

    facets = []
    for (a, b, c), normal in zip(mesh.faces.tolist(), normals.tolist(), strict=True):
        builder.MakeWire(wire := TopoDS_Wire())
        for side in (edge(a, b), edge(b, c), edge(c, a)):
            builder.Add(wire, side)
        plane = gp_Pln(gp_Pnt(*points[a]), gp_Dir(*normal))
        facets.append(cq.Face(BRepBuilderAPI_MakeFace(plane, wire, False).Face()))
    return facets


def _solid(faces: list[cq.Shape]) -> cq.Shape:
    builder = BRep_Builder()
    builder.MakeShell(shell := TopoDS_Shell())
    for face in faces:
        builder.Add(shell, face.wrapped)
    shell.Closed(True)
    builder.MakeSolid(solid := TopoDS_Solid())
    builder.Add(solid, shell)
    return cq.Solid(solid)
