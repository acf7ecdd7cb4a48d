"""Mesh files, sound and faulty."""

import zipfile

import cadquery as cq
import numpy as np
import pytest
import trimesh

from counterpoise import InputError
from cq_counterpoise.intake.mesh import read_mesh
from cq_counterpoise.linkage import Linkage
from support.drawings import bar, cube

BOX_INERTIA = np.diag([1300, 1000, 500]) * 6e-6 / 12 * 1e-6


def box(size=(10, 20, 30), at=(0, 0, 0)):
    return trimesh.creation.box(size).apply_translation(at)


def turned(mesh, which=slice(None)):
    faces = mesh.faces.copy()
    faces[which] = faces[which, ::-1]
    return trimesh.Trimesh(mesh.vertices, faces, process=False)


def without(mesh, unwanted):
    return trimesh.Trimesh(mesh.vertices, mesh.faces[~unwanted], process=False)


@pytest.fixture
def read(tmp_path):
    def read(*meshes, name="part.stl", unit="mm"):
        trimesh.util.concatenate(meshes).export(tmp_path / name)
        (body,) = read_mesh(tmp_path / name, unit)
        return body

    return read


def volume(body):
    return body.bulk.mass * 1e9


@pytest.mark.parametrize("suffix", ["stl", "STL", "obj", "ply", "3mf"])
@pytest.mark.parametrize("x", [0, 5000])
def test_every_format_gives_the_same_mass_anywhere(read, suffix, x):
    body = read(box(at=(x, 0, 0)), name=f"part.{suffix}")
    assert (body.name, body.warnings) == ("part", ())
    assert volume(body) == pytest.approx(6000)
    assert body.bulk.com == pytest.approx([x / 1000, 0, 0], abs=1e-12)
    assert body.bulk.inertia == pytest.approx(BOX_INERTIA, abs=1e-20)


def test_a_lopsided_mesh_agrees_with_trimesh(read):
    hull = trimesh.convex.convex_hull(np.random.default_rng(0).integers(0, 90, (30, 3)))
    body = read(hull)
    assert body.bulk.com * 1e3 == pytest.approx(hull.center_mass)
    assert body.bulk.inertia * 1e15 == pytest.approx(hull.moment_inertia)


@pytest.mark.parametrize("which", [slice(None), slice(0, 1), slice(0, None, 2)])
def test_any_winding_gives_a_positive_mass(read, which):
    body = read(turned(box(), which))
    assert body.bulk.inertia == pytest.approx(BOX_INERTIA, abs=1e-20)
    assert trimesh.Trimesh(*body.mesh).volume == pytest.approx(6000)


@pytest.mark.parametrize("flip_outer", [False, True])
@pytest.mark.parametrize("flip_inner", [False, True])
def test_a_cavity_subtracts_however_it_is_wound(read, flip_outer, flip_inner):
    outer, inner = box((20, 20, 20)), box((10, 10, 10), at=(2, 0, 0))
    body = read(turned(outer) if flip_outer else outer, turned(inner) if flip_inner else inner)
    assert volume(body) == pytest.approx(7000)
    assert body.bulk.com[0] == pytest.approx(-2e-3 / 7)
    assert bool(body.warnings) == (flip_outer == flip_inner)


def test_separate_shells_add_and_so_does_a_ball_in_a_cavity(read):
    assert volume(read(box(), turned(box(at=(50, 0, 0))))) == pytest.approx(12000)
    rattle = read(box((20, 20, 20)), turned(box((10, 10, 10))), box((2, 2, 2)))
    assert (volume(rattle), rattle.warnings) == (pytest.approx(7008), ())


@pytest.mark.parametrize("at", [(10, 0, 0), (10, 20, 0), (10, 3, 4)])
def test_shells_that_touch_add(read, at):
    body = read(box(), box(at=at))
    assert (volume(body), body.warnings) == (pytest.approx(12000), ())


def test_shells_that_overlap_are_named(read):
    assert "'part' has shells that overlap" in read(box(), box(at=(5, 1, 1))).warnings[0]


def test_shells_that_cross_are_named(read):
    assert "shells that overlap" in read(box((30, 4, 4)), box((2, 30, 6))).warnings[0]


def test_a_shell_wound_inside_out_adds_to_one_that_it_touches(read):
    body = read(box(), turned(box((2, 2, 30), at=(6, 11, 0))))
    assert (volume(body), body.warnings) == (pytest.approx(6120), ())


def test_joined_pieces_that_are_wound_opposite_ways_are_refused(read):
    with pytest.raises(InputError, match="'part': has joined pieces that are wound opposite ways"):
        read(box(), turned(box((2, 20, 30), at=(6, 0, 0))))


def test_a_mesh_saved_twice_over_counts_once(read):
    assert volume(read(box(), box())) == pytest.approx(6000)


@pytest.mark.parametrize("x", [0, 5000])
def test_a_flat_hole_is_patched_with_a_warning(read, x):
    whole = box(at=(x, 0, 0))
    body = read(without(whole, whole.face_normals[:, 2] > 0.5))
    assert body.bulk.inertia == pytest.approx(BOX_INERTIA, abs=1e-20)
    assert "'part' was not watertight. Its 4 open edges" in body.warnings[0]


def test_hairline_cracks_are_shut(read):
    corners = box().triangles.reshape(-1, 3) + np.random.default_rng(0).normal(0, 2e-5, (36, 3))
    body = read(trimesh.Trimesh(corners, np.arange(36).reshape(-1, 3), process=False))
    assert volume(body) == pytest.approx(6000, rel=1e-4)


@pytest.mark.parametrize(
    "mesh",
    [
        without(box(), box().face_normals @ (1, 0, 1) > 0.5),
        without(box(), box().face_normals[:, 2] < 0.5),
        without(ball := trimesh.creation.icosphere(2), ball.triangles_center[:, 2] > 0),
    ],
    ids=["two sides off", "a sheet", "half a ball"],
)
def test_a_mesh_too_open_to_weigh_is_refused_by_name(read, mesh):
    with pytest.raises(InputError, match="mesh 'part': is not watertight"):
        read(mesh)


@pytest.mark.parametrize(("unit", "scale"), [("in", 25.4), ("Metres", 1000), ("cm", 10)])
def test_the_unit_scales_it(read, unit, scale):
    assert volume(read(box(), unit=unit)) == pytest.approx(6000 * scale**3)


@pytest.mark.parametrize("name", ["part.stl", "part.obj"])
def test_without_a_unit_it_says_what_was_assumed(read, name):
    (warning,) = read(box(), name=name, unit=None).warnings
    assert "Millimetres were assumed, which makes it 10 × 20 × 30 mm" in warning


def rewrite_3mf(path, old, new):
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name).replace(old, new) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)


def test_3mf_has_its_own_unit_objects_and_placements(tmp_path):
    scene, path = trimesh.Scene(), tmp_path / "plate.3mf"
    scene.add_geometry(box(), "left", "left")
    moved = trimesh.transformations.translation_matrix((40, 0, 0))
    scene.add_geometry(box((1, 1, 1)), "right", "right", transform=moved)
    scene.export(path)
    rewrite_3mf(path, b'"millimeter"', b'"inch"')
    bodies = {body.name: body for body in read_mesh(path, "mm")}
    assert volume(bodies["left"]) == pytest.approx(6000 * 25.4**3)
    assert bodies["right"].bulk.com == pytest.approx([40 * 0.0254, 0, 0])
    assert "states its own unit" in bodies["left"].warnings[0]


@pytest.mark.parametrize("suffix", ["obj", "stl"])
@pytest.mark.parametrize(("inner", "volumes"), [(False, [8, 6000]), (True, [5992])])
def test_objects_are_parts_unless_one_is_a_cavity(tmp_path, suffix, inner, volumes):
    small = turned(box((2, 2, 2))) if inner else box((2, 2, 2), at=(50, 0, 0))
    path = tmp_path / f"two.{suffix}"
    if suffix == "obj":
        trimesh.Scene({"large": box(), "small": small}).export(path)
    else:
        path.write_text("".join(map(trimesh.exchange.stl.export_stl_ascii, (box(), small))))
    assert sorted(map(volume, read_mesh(path, "mm"))) == pytest.approx(volumes)


def test_3mf_with_entities_is_refused(tmp_path):
    box().export(path := tmp_path / "part.3mf")
    rewrite_3mf(path, b"<model", b'<!DOCTYPE model [<!ENTITY a "b">]><model')
    with pytest.raises(InputError, match="DOCTYPE"):
        read_mesh(path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"</build>", b'<item objectid="77"/></build>', "places object '77', which it lacks"),
        (b'type="model"', b'type="support"', "has supports"),
        (b'"millimeter"', b'"inches"', "'inches', which is no unit"),
    ],
)
def test_3mf_that_would_be_misread_is_refused(tmp_path, old, new, message):
    box().export(path := tmp_path / "part.3mf")
    rewrite_3mf(path, old, new)
    with pytest.raises(InputError, match=message):
        read_mesh(path)


def test_3mf_whose_components_multiply_is_refused(tmp_path):
    box().export(path := tmp_path / "part.3mf")
    twice = '<object id="{1}"><components>' + '<component objectid="{0}"/>' * 2 + "</components>"
    nested = "".join(twice.format(n, n + 1) + "</object>" for n in range(1, 40))
    rewrite_3mf(path, b"</resources>", f"{nested}</resources>".encode())
    with pytest.raises(InputError, match="places over 20,000 parts"):
        read_mesh(path)


def test_a_slicers_negative_volume_is_not_weighed(tmp_path):
    box().export(path := tmp_path / "part.3mf")
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("Metadata/model_settings.config", '<part subtype="negative_part"/>')
    with pytest.raises(InputError, match="negative volumes"):
        read_mesh(path)


@pytest.mark.parametrize("divider", ["o", "g"])
def test_relative_indices_count_back_from_their_own_line(tmp_path, divider):
    lines = []
    for name, mesh in {"large": box(), "small": box((2, 2, 2), at=(50, 0, 0))}.items():
        lines += [f"{divider} {name}", *("v {} {} {}".format(*point) for point in mesh.vertices)]
        lines += ["f {} {} {}".format(*face) for face in mesh.faces - 8]
    (tmp_path / "two.obj").write_text("\n".join(lines))
    bodies = read_mesh(tmp_path / "two.obj", "mm")
    assert {b.name: volume(b) for b in bodies} == pytest.approx({"large": 6000, "small": 8})


BINARY = trimesh.exchange.stl.export_stl(box())
TEXT = trimesh.exchange.stl.export_stl_ascii(box())
ARCHIVE = box().export(file_type="3mf")
QUADS = "".join(f"v {x} {y} {z}\n" for x in (0, 10) for y in (0, 20) for z in (0, 30)) + (
    "mtllib absent.mtl\no lid\nusemtl red\nf 1 2 4 3\nf 5 7 8 6\n"
    "o tub\nusemtl blue\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n"
)


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("header.stl", b"solid part".ljust(80) + BINARY[80:]),
        ("padded.stl", BINARY + bytes(2)),
        ("uncounted.stl", BINARY[:80] + bytes(4) + BINARY[84:]),
        ("undercounted.stl", BINARY[:80] + bytes([11, 0, 0, 0]) + BINARY[84:]),
        ("vertex.stl", TEXT.replace("solid", "solid frame vertex normal").encode()),
        ("normals.stl", TEXT.replace("normal 0.0", "normal -1.#IND00").encode()),
        ("spaced.stl", TEXT.replace("end", "end ").encode()),
        ("tabs.obj", QUADS.replace(" ", "\t").replace("\n", " # note\n  ").encode()),
        ("continued.obj", QUADS.replace("f 1 2", "f 1/1/1 \\\n2//1").encode()),
        ("windows.stl", TEXT.replace("\n", "\r\n").encode("utf-8-sig")),
        ("capitals.stl", TEXT.upper().encode()),
        ("named.stl", TEXT.replace("solid", "solid Träger").encode("cp1252")),
        ("quads.obj", QUADS.encode()),
        ("wide.obj", QUADS.encode("utf-16")),
        ("text.ply", trimesh.exchange.ply.export_ply(box(), "ascii").replace(b"\n", b"\r\n")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_as_other_programs_write_them(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    (body,) = read_mesh(tmp_path / name, "mm")
    assert (volume(body), body.warnings) == (pytest.approx(6000), ())


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("short.stl", BINARY[:-70]),
        ("short_text.stl", TEXT[: len(TEXT) * 11 // 12].encode()),
        ("second_short.stl", (TEXT + TEXT[:500]).encode()),
        ("commas.stl", TEXT.replace(".", ",").encode()),
        ("before.obj", QUADS.replace("f 1 2 4 3", "f 1 2 4 -9").encode()),
        ("nan.obj", QUADS.replace("v 0 0 0", "v nan 0 0").encode()),
        ("points.obj", b"v 0 0 0\nv 1 0 0\n"),
        ("beyond.obj", QUADS.replace("f 1 2 4 3", "f 1 2 4 99").encode()),
        ("noise.ply", b"noise"),
        ("noise.3mf", b"noise"),
        ("garbled.3mf", ARCHIVE[:60] + b"\xff" * 40 + ARCHIVE[100:]),
        ("scene.dae", b"<COLLADA/>"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_by_name(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=name):
        read_mesh(tmp_path / name)


def test_meshes_are_links_and_parts_of_links(tmp_path):
    bar((0, 0), (100, 0), 0).exportStl(str(tmp_path / "bar.stl"), 0.01, 0.2)
    links = {
        "base": bar((0, 0), (0, 200), 0),
        "upper": read_mesh(tmp_path / "bar.stl", "mm", cq.Location(0, 6, 200)),
        "lower": [read_mesh(tmp_path / "bar.stl", "mm", cq.Location(100, 12, 200)), cube()],
    }
    linkage = Linkage(links, "base", "pla").revolute("shoulder", "base", "upper")
    model = linkage.revolute("elbow", "upper", "lower").model()
    assert [part.shape is None for part in model.parts] == [False, True, True, False]
    assert model.mechanism.joints[1].point == pytest.approx((0.1, 0.0115, 0.2), abs=1e-7)
    assert model.mechanism.joints[1].axis == pytest.approx((0, 1, 0), abs=1e-6)
    _, upper, lower = model.mechanism.links
    assert upper.mass == pytest.approx(bar((0, 0), (100, 0), 0).Volume() * 1240e-9, rel=1e-3)
    assert lower.mass - upper.mass == pytest.approx(1.24e-3)
