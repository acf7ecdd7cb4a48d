"""Triangles as they come, made into a closed surface that is wound outwards, or refused."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from counterpoise.arrays import Array, Indices, cross, unit
from counterpoise.errors import InputError
from cq_counterpoise.intake.inside import encloses, scattered, windings
from cq_counterpoise.intake.mass import weigh_mesh
from cq_counterpoise.part import MM, Triangles

_CRACK = 1e-5
"""Open edges' ends that lie closer than this share of the mesh's size are one point."""

_MOST_PATCH = 0.25
"""The largest area of patches, as a share of the area that is there."""

_MOST_DOUBT = 0.02
"""The largest share of the volume that may hang on how bent holes are patched."""

_SLIVER = 0.002
"""A sheet with less than this share of the area may face either way."""

_PROBES = 12


def mend(name: str, mesh: Triangles) -> tuple[Triangles, list[str]]:
    """The surface of a solid with this mesh, and notes that read on from its name."""
    vertices, merged = np.unique(mesh.vertices + 0.0, axis=0, return_inverse=True)
    faces = _without_copies(_proper(merged.ravel()[mesh.faces]))
    if len(_open_edges(faces)):
        faces = _wound_alike(_without_copies(_proper(_across_cracks(vertices, faces)[faces])))
    mesh, notes = Triangles(vertices, faces), []
    doubt = 0.0
    if len(edges := _open_edges(faces)):
        mesh, share, doubt = _patched(mesh, edges)
        notes.append(
            f"was not watertight. Its {len(edges)} open edges were closed with patches of "
            f"{100 * share:.2g}% of its area; weigh the part to be sure of its mass."
        )
        doubt = np.inf if share > _MOST_PATCH else doubt
    volume = 0.0
    if len(faces):
        mesh, more = _wound_outwards(mesh)
        notes += more
        volume = weigh_mesh(mesh, 1).mass / MM**3
    if volume <= 1e-9 * np.ptp(vertices, axis=0).max() ** 3 or doubt > _MOST_DOUBT * volume:
        why = f"is not watertight ({len(edges)} open edges)" if len(edges) else "is flat"
        raise InputError(
            f"mesh {name!r}", f"{why}, so its volume cannot be told. Repair it, or export it again."
        )
    if _is_partly_inside_out(mesh):
        raise InputError(
            f"mesh {name!r}",
            "has joined pieces that are wound opposite ways, as after mirroring, so its volume "
            "cannot be told. Unite them, or turn their normals outwards.",
        )
    return mesh, notes


def _groups(count: int, pairs: Indices) -> Indices:
    """A label for each of ``count`` things, the same for those that ``pairs`` (N, 2) connect."""
    graph = coo_array((np.ones(len(pairs), dtype=bool), pairs.T), shape=(count, count))
    return np.asarray(connected_components(graph, directed=False)[1], dtype=np.intp)


def _edges(faces: Indices) -> tuple[Indices, Indices, Indices]:
    """Each triangle's edges (3T, 2), a number for each that ignores its way, and its way, ±1."""
    edges = faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)
    keys = edges.min(axis=1) * (faces.max(initial=0) + 1) + edges.max(axis=1)
    return edges, np.unique(keys, return_inverse=True)[1], np.sign(edges[:, 1] - edges[:, 0])


def _open_edges(faces: Indices) -> Indices:
    """The edges (N, 2) that no edge runs back along. A closed surface has none."""
    edges, numbers, ways = _edges(faces)
    surplus = np.bincount(numbers, ways).astype(np.intp)
    upward = np.sort(edges[np.unique(numbers, return_index=True)[1]], axis=1)
    return np.repeat(np.where(surplus[:, None] > 0, upward, upward[:, ::-1]), abs(surplus), axis=0)


def _proper(faces: Indices) -> Indices:
    return faces[np.all(faces != np.roll(faces, 1, axis=1), axis=1)]


def _without_copies(faces: Indices) -> Indices:
    turns = (faces.argmin(axis=1)[:, None] + np.arange(3)) % 3
    return np.unique(np.take_along_axis(faces, turns, axis=1), axis=0)


def _across_cracks(vertices: Array, faces: Indices) -> Indices:
    """For each vertex, the one that stands for it once hairline cracks are shut."""
    rim = np.unique(_open_edges(faces))
    reach = _CRACK * np.ptp(vertices, axis=0).max()
    labels = _groups(
        len(vertices), rim[KDTree(vertices[rim]).query_pairs(reach, output_type="ndarray")]
    )
    return np.unique(labels, return_index=True)[1][labels]


def _wound_alike(faces: Indices) -> Indices:
    """Turns over the triangles that disagree with most of the sheet that they are in.

    Each triangle is in a graph twice, as it is and turned over; neighbours that agree are joined.
    """
    _, numbers, ways = _edges(faces)
    a, b = _neighbours(numbers).T
    count = len(faces)
    pairs = np.column_stack([a // 3, b // 3 + count * (ways[a] == ways[b])])
    labels = _groups(2 * count, np.vstack([pairs, (pairs + count) % (2 * count or 1)]))
    same, turned = labels[:count], labels[count:]
    votes = np.bincount(same, minlength=2 * count) + np.arange(2 * count) / (2 * count + 1)
    return np.where((votes[turned] > votes[same])[:, None], faces[:, ::-1], faces)


def _areas(corners: Array) -> Array:
    """The area vectors (T, 3) of triangles (T, 3, 3)."""
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def _patched(mesh: Triangles, edges: Indices) -> tuple[Triangles, float, float]:
    """A fan over each hole, the fans' share of the area, and the volume (mm³) in doubt."""
    holes = np.unique(_groups(len(mesh.vertices), edges)[edges[:, 0]], return_inverse=True)[1]
    rim, counts = mesh.vertices[edges[:, 0]], np.bincount(holes)

    def by_hole(values: Array) -> Array:
        return np.column_stack([np.bincount(holes, column) for column in values.T])

    centres = by_hole(rim) / counts[:, None]
    vertices = np.vstack([mesh.vertices, centres])
    fans = np.column_stack([edges[:, ::-1], len(mesh.vertices) + holes])
    spans = by_hole(_areas(vertices[fans]))
    heights = np.abs(np.einsum("ni,ni->n", rim - centres[holes], spans[holes]))
    there = np.linalg.norm(_areas(vertices[mesh.faces]), axis=1).sum()
    share = np.linalg.norm(spans, axis=1).sum() / (there or 1.0)
    doubt = np.sum(np.bincount(holes, heights) / counts)
    return Triangles(vertices, np.vstack([mesh.faces, fans])), float(share), float(doubt)


def _wound_outwards(mesh: Triangles) -> tuple[Triangles, list[str]]:
    """Winds each shell outwards, or inwards if it bounds a cavity in another."""
    labels = _shells(mesh.faces)
    order = np.argsort(labels, kind="stable")
    members = np.split(mesh.faces[order], np.flatnonzero(np.diff(labels[order])) + 1)
    shells = [mesh.vertices[faces] for faces in members]
    signs = np.array([np.sign(np.sum(_areas(s) * (s[:, 0] - s[0, 0]))) for s in shells])
    low, high = (np.array([end(s, axis=(0, 1)) for s in shells]) for end in (np.min, np.max))
    wanted, overlap = np.ones(len(shells)), False
    for i in np.flatnonzero(signs):
        near = np.all((low < high[i]) & (low[i] < high), axis=1) & (signs != 0)
        around = np.all((low <= low[i]) & (high[i] <= high), axis=1)
        within = np.all((low[i] <= low) & (high <= high[i]), axis=1)
        for j in np.flatnonzero(near & ~within):
            inside = encloses(shells[j], _probes(shells[i], signs[i]))
            if around[j] and inside.all():
                wanted[i] *= -1
            elif inside.any():
                overlap = True
            elif not overlap and i < j:  # they may still cross, as a pin does a plate with no hole
                points = scattered(
                    np.maximum(low[i], low[j]), np.minimum(high[i], high[j]), _PROBES
                )
                overlap = bool(encloses(shells[j], points[encloses(shells[i], points)]).any())
    turned = signs * wanted < 0
    notes = ["has shells that overlap. The overlap counts twice; unite them."] if overlap else []
    if np.any(signs[wanted < 0] == signs[np.argmax(np.prod(high - low, axis=1))]):
        notes.append("has a shell inside another, wound the same way. It was taken as a cavity.")
    faces = [faces[:, ::-1] if turn else faces for faces, turn in zip(members, turned, strict=True)]
    return Triangles(mesh.vertices, np.vstack(faces)), notes


def _is_partly_inside_out(mesh: Triangles) -> bool:
    """Whether some sheet of the surface faces into space whose volume counts as negative."""
    corners, sheets = mesh.vertices[mesh.faces], _sheets(_edges(mesh.faces)[1])
    areas = np.linalg.norm(_areas(corners), axis=1)
    large = np.flatnonzero(np.bincount(sheets, areas) > _SLIVER * areas.sum())
    if not sheets.any() or not len(large):
        return False
    widest = corners[[np.argmax(areas * (sheets == sheet)) for sheet in large]]
    depth = _CRACK * np.ptp(mesh.vertices, axis=0).max()
    return bool(np.any(windings(corners, widest.mean(axis=1) + depth * unit(_areas(widest))) < 0))


def _sheets(numbers: Indices) -> Indices:
    """A label for each triangle, the same across each edge that only two triangles have."""
    return _groups(len(numbers) // 3, _neighbours(numbers) // 3)


def _neighbours(numbers: Indices) -> Indices:
    """The places (N, 2) in ``numbers`` of each edge that only two triangles have."""
    order = np.argsort(numbers)
    return np.asarray(order[np.bincount(numbers)[numbers[order]] == 2].reshape(-1, 2))


def _shells(faces: Indices) -> Indices:
    """A label for each triangle's shell. Closed shells that only touch stay apart."""
    _, numbers, ways = _edges(faces)
    order, sheets = np.argsort(numbers), np.repeat(_sheets(numbers), 3)
    in_sheet = np.unique(sheets * len(numbers) + numbers, return_inverse=True)[1]
    rims = order[(np.bincount(in_sheet, ways)[in_sheet] != 0)[order]]
    seams = np.column_stack([rims[:-1], rims[1:]])[np.diff(numbers[rims]) == 0]
    return _groups(len(faces), np.vstack([_neighbours(numbers), seams]) // 3)


def _probes(shell: Array, sign: float) -> Array:
    """Points just inside a shell: under its outermost triangles and some of the others."""
    sound = shell[np.linalg.norm(_areas(shell), axis=1) > 0]
    middles = sound.mean(axis=1)
    spread = np.linspace(0, len(sound) - 1, _PROBES).astype(np.intp)
    chosen = np.concatenate([spread, middles.argmin(axis=0), middles.argmax(axis=0)])
    depth = 1e-3 * np.ptp(middles, axis=0).max()
    return np.asarray(middles[chosen] - sign * depth * unit(_areas(sound[chosen])))
