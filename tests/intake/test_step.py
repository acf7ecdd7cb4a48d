"""STEP files as different exporters write them."""

import re

import cadquery as cq
import pytest
from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Face, TopoDS_Shell, TopoDS_Solid

from counterpoise import InputError
from cq_counterpoise.intake.mass import weigh
from cq_counterpoise.intake.names import group_parts
from cq_counterpoise.intake.step import read_step
from cq_counterpoise.linkage import Linkage
from support.drawings import arm, assembly, cube, edit, export_step, volumes


def test_names_nesting_instances_and_placements_are_kept(tmp_path):
    corner = cq.Assembly().add(cube(2), name="bolt", loc=cq.Location(10, 0, 0))
    corner.add(cube(4), name="plate")
    model = cq.Assembly(name="model", loc=cq.Location(0, 0, 7)).add(corner, name="left")
    model.add(corner, name="right", loc=cq.Location((100, 0, 0), (0, 0, 90)))
    bodies = read_step(export_step(model.add(cube(2), name="spare"), tmp_path / "nested.stp"))
    assert [body.name for body in bodies] == [
        *("left/bolt", "left/plate", "right/bolt", "right/plate", "spare")
    ]
    assert volumes(bodies) == pytest.approx([8, 64, 8, 64, 8])
    assert bodies[2].bulk.com == pytest.approx([0.1, 0.01, 0.007])
    assert weigh(bodies[2].shape, 1).com == pytest.approx([0.1, 0.01, 0.007])


def test_colours_are_kept(pair):
    first, second = read_step(pair)
    assert first.color == pytest.approx((1, 0.5, 0, 1), abs=1e-4)
    assert second.color is None


def test_instances_may_share_a_name(pair):
    edit(pair, "'(first|second)'", "'bolt'")
    bodies = read_step(pair)
    assert [body.name for body in bodies] == ["bolt", "bolt_2"]
    assert volumes(bodies) == pytest.approx([1000, 8000])


@pytest.mark.parametrize("instance", ["", " ", "NAUO1", "first:1", "first001", "first <1>"])
def test_an_instance_with_no_name_of_its_own_has_its_products(pair, instance):
    edit(pair, r"(OCCURRENCE\('\d+',)'first'", rf"\1'{instance}'")
    assert read_step(pair)[0].name == "first"


def test_a_single_part_has_the_files_name(tmp_path):
    cube().exportStep(str(tmp_path / "Bracket ü.STP"))
    (body,) = read_step(tmp_path / "Bracket ü.STP")
    assert (body.name, body.warnings) == ("Bracket ü", ())
    assert volumes([body]) == pytest.approx([1000])


@pytest.mark.parametrize("leaf", ["SOLID", "SHELL", "COMPOUND"])
def test_the_real_name_may_be_above_the_leaf(tmp_path, leaf):
    model = assembly(crank=assembly(**{leaf: cube()}), frame=cube(20))
    assert [b.name for b in read_step(export_step(model, tmp_path / "a.step"))] == [
        "crank",
        "frame",
    ]


@pytest.mark.parametrize(("x", "scale"), [("1.", "1."), ("-1.", "$"), ("1.", "2.")])
def test_a_mirrored_or_scaled_instance_is_refused(pair, x, scale):
    label = re.findall(r"(#\d+) = ITEM_DEFINED_TRANSFORMATION", pair.read_text())[-1]
    edit(
        pair,
        rf"{label} = [^;]*;",
        f"{label} = CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',#9001,#9002,#9003,{scale},$);"
        f"#9001 = DIRECTION('',({x},0.,0.)); #9002 = DIRECTION('',(0.,1.,0.));"
        "#9003 = CARTESIAN_POINT('',(50.,0.,0.));",
    )
    if x == scale:
        assert read_step(pair)[1].bulk.com == pytest.approx([0.05, 0, 0])
    else:
        with pytest.raises(InputError, match=f"mirrors or scales an instance at record {label},"):
            read_step(pair)


def test_part_numbers_are_names(pair):
    edit(pair, "'first'", "'100234'")
    assert read_step(pair)[0].name == "100234"


def test_a_solid_and_its_surfaces_are_one_part(tmp_path):
    both = cq.Compound.makeCompound([cube().Shells()[0].copy(), cube()])
    both.exportStep(str(tmp_path / "both.step"))
    (body,) = read_step(tmp_path / "both.step")
    assert (body.name, volumes([body])) == ("both", pytest.approx([1000]))
    assert "Only the solids were weighed" in body.warnings[0]


def test_parts_placed_as_mapped_items_count_once(pair):
    """``cq.importers.importStep`` takes such parts both in the assembly and on their own."""
    parts = re.findall(r"(#\d+) = ADVANCED_BREP_SHAPE_REPRESENTATION", pair.read_text())
    edit(pair, r"#\d+ = (CONTEXT_DEPENDENT|NEXT_ASSEMBLY|\( REPRESENTATION_RELATION)[^;]*;", "")
    edit(pair, r"#\d+ = PRODUCT_DEFINITION_SHAPE\('Placement'[^;]*;", "")
    edit(
        pair,
        r"= SHAPE_REPRESENTATION\('',\((#\d+),(#\d+),(#\d+)\),(#\d+)\);",
        r"= ADVANCED_BREP_SHAPE_REPRESENTATION('',(#9001,#9002,\1),\4);"
        rf"#9001 = MAPPED_ITEM('',#9003,\2); #9003 = REPRESENTATION_MAP(\1,{parts[0]});"
        rf"#9002 = MAPPED_ITEM('',#9004,\3); #9004 = REPRESENTATION_MAP(\1,{parts[1]});",
    )
    bodies = read_step(pair)
    assert [body.name for body in bodies] == ["first", "second"]
    assert volumes(bodies) == pytest.approx([1000, 8000])
    assert bodies[1].bulk.com == pytest.approx([0.1, 0, 0])
    assert cq.importers.importStep(str(pair)).solids().size() == 4


def test_a_part_may_be_in_a_file_of_its_own(pair, tmp_path):
    edit(
        pair,
        r"ADVANCED_BREP_SHAPE_REPRESENTATION\('',\((#\d+),#37\)",
        r"SHAPE_REPRESENTATION('',(\1)",
    )
    edit(pair, r"#37 = MANIFOLD_SOLID_BREP[^;]*;|#\d+ = (STYLED_ITEM|MECHANICAL_DESIGN)[^;]*;", "")
    edit(
        pair,
        r"ENDSEC;\nEND-ISO",
        "#9001 = DOCUMENT_TYPE(''); #9002 = DOCUMENT_FILE('part.stp','',$,#9001,'',$);"
        "#9003 = APPLIED_DOCUMENT_REFERENCE(#9002,'',(#31));\nENDSEC;\nEND-ISO",
    )
    (body,) = read_step(pair)
    assert "'first' is empty" in body.warnings[0]
    cube(5).exportStep(str(tmp_path / "part.stp"))
    assert volumes(read_step(pair)) == pytest.approx([125, 8000])


@pytest.mark.parametrize(
    ("written", "name", "is_guess"),
    [
        ("Träger".encode(), "Träger", False),
        (rb"Tr\X2\00E4\X0\ger", "Träger", False),
        (rb"Tr\X\E4ger", "Träger", False),
        ("Träger".encode("cp1252"), "Träger", True),
        (b"a\x1b[2J\x07b", "a [2J b", False),
        (b"it''s", "it's", False),
    ],
)
def test_names_in_any_encoding(pair, written, name, is_guess):
    pair.write_bytes(pair.read_bytes().replace(b"first", written))
    body = read_step(pair)[0]
    assert body.name == name
    assert any("Windows-1252" in warning for warning in body.warnings) == is_guess


@pytest.mark.parametrize("codec", ["gbk", "shift_jis", "cp1251"])
def test_names_in_other_code_pages_lose_no_part(pair, codec):
    word = "Рычаг" if codec == "cp1251" else "表示部品"
    pair.write_bytes(pair.read_bytes().replace(b"first", word.encode(codec)))
    bodies = read_step(pair)
    assert volumes(bodies) == pytest.approx([1000, 8000])
    assert bodies[0].name.isprintable()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_an_editor(pair, encoding):
    pair.write_text(pair.read_text(), encoding, newline="\r\n")
    assert volumes(read_step(pair)) == pytest.approx([1000, 8000])


def test_materials_in_the_file_are_not_facts(tmp_path):
    shape, model = cube(), cq.Assembly(name="model")
    model.add(shape, name="first", material=cq.Material("Steel", density=7850))
    model.add(shape, name="second", material=cq.Material("pla"), loc=cq.Location(20, 0, 0))
    path = export_step(model, tmp_path / "twice.step")
    with pytest.raises(InputError, match="part 'first': it has no density"):
        Linkage.from_step(path, ground="first")
    linkage = Linkage.from_step(path, ground="first", materials={"first": "brass", "second": "pla"})
    model = linkage.spherical("ball", "first", "second", at=(0, 0, 0)).model()
    assert [part.density for part in model.parts] == pytest.approx([8500, 1240])
    assert "names materials (Steel" in model.warnings[0]


def test_surfaces_are_filled_or_named(tmp_path):
    skin = cq.Compound.makeCompound([face.copy() for face in cube().Faces()])
    model = assembly(skin=skin, decal=cq.Face.makePlane(5, 5))
    (body,) = read_step(export_step(model, tmp_path / "surfaces.step"))
    assert volumes([body]) == pytest.approx([1000])
    assert "'decal' is an open surface" in body.warnings[0]
    assert "'skin' is a closed surface" in body.warnings[1]


def test_a_tessellated_file_gives_a_mesh(tmp_path, settings):
    box, builder, shell, solid = cube(at=(5, 0, 0)), BRep_Builder(), TopoDS_Shell(), TopoDS_Solid()
    box.mesh(0.1)
    builder.MakeShell(shell)
    for face in box.Faces():
        builder.MakeFace(
            bare := TopoDS_Face(), BRep_Tool.Triangulation_s(face.wrapped, TopLoc_Location())
        )
        builder.Add(shell, bare.Oriented(face.wrapped.Orientation()))
    builder.MakeSolid(solid)
    builder.Add(solid, shell)
    settings("write.step.schema", "AP242DIS")
    settings("write.step.tessellated", "On")
    writer = STEPControl_Writer()
    writer.Transfer(solid, STEPControl_AsIs)
    writer.Write(str(tmp_path / "facets.step"))
    (body,) = read_step(tmp_path / "facets.step")
    assert body.shape is None
    assert volumes([body]) == pytest.approx([1000])
    assert body.bulk.com == pytest.approx([0.005, 0, 0])


@pytest.mark.parametrize(
    "record",
    [
        "CARTESIAN_POINT",
        "EDGE_CURVE",
        "ADVANCED_FACE",
        "CLOSED_SHELL",
        "ITEM_DEFINED_TRANSFORMATION",
    ],
)
def test_a_lost_record_is_refused(pair, capfd, record):
    pair.write_text(re.sub(rf"#\d+ = {record}[^;]*;", "", pair.read_text(), count=1))
    capfd.readouterr()
    with pytest.raises(InputError, match="is damaged"):
        read_step(pair)
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: b"", "is empty"),
        (lambda data: data[: len(data) // 2], "is cut short"),
        (lambda data: b"PK\x03\x04" + bytes(100), "is not a STEP file"),
        (lambda data: b"version https://git-lfs.github.com/spec/v1", "Git LFS pointer"),
        (lambda data: data.replace(b"= VECTOR(", b"= WECTOR(", 1), "is damaged at record #[1-9]"),
        (lambda data: data.replace(b"= PLANE(", b"= PLANE(((", 1), "is damaged"),
    ],
)
def test_a_bad_file_is_refused_by_name(pair, capfd, spoil, message):
    pair.write_bytes(spoil(pair.read_bytes()))
    capfd.readouterr()
    with pytest.raises(InputError, match=rf"pair\.step: .*{message}"):
        read_step(pair)
    assert capfd.readouterr().out == ""


def test_a_lost_solid_is_named(pair):
    pair.write_text(re.sub(r"#\d+ = MANIFOLD_SOLID_BREP[^;]*;", "", pair.read_text(), count=1))
    (body,) = read_step(pair)
    assert "'first' is empty" in body.warnings[1]


def test_missing_labels_and_colours_lose_nothing(pair):
    edit(pair, "TRANSFORMATION\\('',''", "TRANSFORMATION($,$")
    edit(pair, r"#\d+ = COLOUR_RGB[^;]*;", "")
    bodies = read_step(pair)
    assert volumes(bodies) == pytest.approx([1000, 8000])
    assert "has damaged records" in bodies[0].warnings[0]


def test_too_many_parts_are_refused(pair, monkeypatch):
    monkeypatch.setattr("cq_counterpoise.intake.step.MOST_PARTS", 2)
    with pytest.raises(InputError, match="places over 2 parts"):
        read_step(pair)


def test_a_linkage_from_step_is_that_of_its_assembly(tmp_path):
    options = {"ground": "base", "material": "steel"}
    mechanisms = [
        linkage.revolute("a", "base", "upper_arm").revolute("b", "upper_arm", "forearm").mechanism
        for linkage in (
            Linkage(arm(), **options),
            Linkage.from_step(export_step(arm(), tmp_path / "arm.step"), **options),
        )
    ]
    drawn, read = (
        [*(n for k in m.links for n in (k.mass, *k.com, *k.inertia)), *m.joints[1].point]
        for m in mechanisms
    )
    assert read == pytest.approx(drawn, abs=1e-8)


class TestGrouping:
    @pytest.fixture
    def bodies(self, tmp_path):
        case = cq.Compound.makeCompound([cube(), cube(5, at=(20, 0, 0))])
        model = assembly(motor=assembly(case=case, horn=cube(3, at=(0, 20, 0))), arm=cube(4))
        return read_step(export_step(model, tmp_path / "motor.step"))

    def test_a_part_may_leave_its_assembly(self, bodies):
        links = group_parts(bodies, {"base": "motor", "link": ["arm", "horn"]})
        assert {k: [b.name for b in v] for k, v in links.items()} == {
            "base": ["case"],
            "link": ["horn", "arm"],
        }

    def test_one_part_may_hold_solids_of_two_links(self, bodies):
        links = group_parts(bodies, {"base": "motor", "link": ["arm", "case#2"]})
        assert volumes(links["base"]) == pytest.approx([1000, 27])
        assert volumes(links["link"]) == pytest.approx([125, 64])

    def test_an_assembly_in_two_links_is_weighed_once(self, bodies):
        links = group_parts(bodies, {"base": "motor", "link": ["arm", "horn"]})
        linkage = Linkage(links, "base", masses={"motor": 0.006, "arm": 0.001})
        mechanism = linkage.spherical("ball", "base", "link", at=(0, 0, 0)).mechanism
        assert sum(link.mass for link in mechanism.links) == pytest.approx(0.007)

    def test_no_part_is_dropped_or_counted_twice_unasked(self, bodies):
        with pytest.raises(InputError, match="no link has 'arm'"):
            group_parts(bodies, {"base": "motor"})
        with pytest.raises(InputError, match=r"'arm' is also in links\.base"):
            group_parts(bodies, {"base": ["motor", "arm"], "link": "arm"})
        assert list(group_parts(bodies, ignore=["arm"])) == ["motor"]
