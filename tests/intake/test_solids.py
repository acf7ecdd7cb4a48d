"""Mass properties of CadQuery parts, against closed forms."""

import math

import cadquery as cq
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from counterpoise import InputError
from cq_counterpoise.intake.mass import weigh
from cq_counterpoise.intake.printed import Printed
from cq_counterpoise.linkage import Linkage
from support.drawings import assembly, cube


def hinged(part, **options):
    """The model and the mechanism's link for ``part`` on a hinge."""
    linkage = Linkage(assembly(link=part), **options)
    model = linkage.revolute("hinge", "ground", "link", at=(0, 0, 0), axis=(0, 1, 0)).model()
    return model, model.mechanism.links[0]


def volume(part):
    return hinged(part, material=1000)[1].mass * 1e6


def two_cubes():
    return assembly(left=cube(), right=cube(at=(100, 0, 0)))


def test_each_part_has_its_own_material():
    model, link = hinged(two_cubes(), material="aluminium", materials={"left": "steel"})
    assert link.mass == pytest.approx(10.55e-3)
    assert link.com == pytest.approx((0.025592, 0, 0), abs=1e-6)
    assert [(p.name, p.material.name) for p in model.parts] == [
        ("left", "steel"),
        ("right", "aluminium"),
    ]


@pytest.mark.parametrize(
    "stray",
    [
        cq.Face.makePlane(50, 50, (40, 0, 0)),
        cq.Compound.makeCompound([]),
        cube(at=(50, 0, 0)).Shells()[0],
        cq.Edge.makeLine((0, 0, 0), (90, 0, 0)),
    ],
    ids=["face", "empty", "shell", "edge"],
)
@pytest.mark.parametrize("order", [1, -1])
def test_what_is_not_solid_weighs_nothing(stray, order):
    both = cq.Compound.makeCompound([cube(), stray][::order])
    assert volume(both) == pytest.approx(1000)
    assert weigh(both, 1000).mass == pytest.approx(1e-3)


def test_a_closed_shell_is_filled_with_a_warning():
    model, link = hinged(cube().Shells()[0], material=1000)
    assert link.mass == pytest.approx(1e-3)
    assert "'link' is a closed surface" in model.warnings[0]


def test_a_part_with_no_volume_is_named():
    model, _ = hinged(assembly(block=cube(), decal=cq.Face.makePlane(5, 5)), material=1000)
    assert "'decal' is an open surface" in model.warnings[0]


def test_a_solid_that_is_inside_out_has_a_positive_mass():
    assert volume(cq.Shape.cast(cube().wrapped.Reversed())) == pytest.approx(1000)


def test_an_overlap_within_a_part_counts_once():
    model, link = hinged(cq.Compound.makeCompound([cube(), cube(at=(5, 0, 0))]), material=1000)
    assert link.mass == pytest.approx(1.5e-3)
    assert link.com == pytest.approx((2.5e-3, 0, 0))
    assert weigh(model.parts[0].shape, 1000).mass == pytest.approx(1.5e-3)
    assert "'link' has solids that overlap" in model.warnings[0]


def test_solids_that_only_touch_raise_no_warning():
    model, _ = hinged(cq.Compound.makeCompound([cube(), cube(at=(10, 0, 0))]), material=1000)
    assert model.warnings == ()


def test_every_solid_of_a_workplane_counts():
    three = cq.Workplane().pushPoints([(0, 0), (20, 0), (40, 0)]).box(10, 10, 10, combine=False)
    assert volume(three) == pytest.approx(3000)


@pytest.mark.parametrize("seed", range(3))
def test_locations_compose(seed):
    random = np.random.default_rng(seed)
    shifts, turns = random.uniform(-500, 500, (4, 3)), random.uniform(-180, 180, (4, 3))
    root, outer, inner, own = (cq.Location(*s, *t) for s, t in zip(shifts, turns, strict=True))
    block = cq.Workplane().box(10, 20, 30).val().moved(own)
    nested = cq.Assembly(name="link", loc=outer).add(block, name="block", loc=inner)
    linkage = Linkage(cq.Assembly(loc=root).add(nested), material=1000)
    model = linkage.spherical("ball", "ground", "link", at=(0, 0, 0)).model()

    rotation, centre = np.eye(3), np.zeros(3)
    for shift, turn in zip(shifts, turns, strict=True):
        centre = centre + rotation @ shift
        rotation = rotation @ Rotation.from_euler("xyz", turn, degrees=True).as_matrix()
    inertia = rotation @ np.diag([1300, 1000, 500]) @ rotation.T * 6e-3 / 12 * 1e-6
    for mass in (model.parts[0].mass, weigh(model.parts[0].shape, 1000)):
        assert mass.com == pytest.approx(centre / 1000)
        assert mass.inertia == pytest.approx(inertia, abs=1e-15)


def test_inertia_is_about_the_centroid_in_si():
    _, link = hinged(cube(20, at=(5000, 0, 0)), material=1000)
    assert link.inertia == pytest.approx([8e-3 * 0.02**2 / 6] * 3 + [0] * 3, abs=1e-16)


@pytest.mark.parametrize("material", [None, "steel"])
def test_a_weighed_mass_scales_the_tensor(material):
    model, link = hinged(cube(20), material=material, masses={"link": 0.05})
    assert link.mass == pytest.approx(0.05)
    assert link.inertia[0] == pytest.approx(3.333e-6, rel=1e-3)
    assert model.parts[0].density == pytest.approx(6250)


@pytest.mark.parametrize(
    ("options", "grams"),
    [
        ({"material": 1000, "materials": {"left": 3000}}, [15, 5]),
        ({"materials": {"left": 3000}}, [3, 17]),
        ({}, [10, 10]),
    ],
)
def test_a_weighed_link_is_shared_among_its_parts(options, grams):
    model, _ = hinged(two_cubes(), masses={"link": 0.02}, **options)
    assert [1000 * part.mass.mass for part in model.parts] == pytest.approx(grams)


def test_a_weighed_part_keeps_its_mass_inside_a_weighed_link():
    model, _ = hinged(two_cubes(), material="pla", masses={"link": 0.02, "right": 0.004})
    assert [part.mass.mass for part in model.parts] == pytest.approx([0.016, 0.004])
    with pytest.raises(InputError, match=r"masses.link: is 0.003 kg.*0.004 kg"):
        hinged(two_cubes(), masses={"link": 0.003, "right": 0.004})


def test_a_pattern_weighs_each_part_that_it_names():
    _, link = hinged(assembly(screw_a=cube(), screw_b=cube(at=(20, 0, 0))), masses={"scr*": 0.007})
    assert link.mass == pytest.approx(0.014)


@pytest.mark.parametrize(
    ("material", "density"),
    [
        (cq.Material("aluminium"), 2700),
        ("Brass", 8500),
        (cq.Material("oak", density=0.75), 750),
        (cq.Material("oak", density=750, densityUnit="kg/m^3"), 750),
        (cq.Material(), 1240),
    ],
)
def test_cadquerys_default_density_is_never_a_fact(material, density):
    part = cq.Assembly(name="link").add(cube(), name="block", material=material)
    assert hinged(part, material="pla")[1].mass == pytest.approx(density * 1e-6)


def test_a_material_of_unknown_density_does_not_fall_back_on_the_default():
    part = cq.Assembly(cube(), material=cq.Material("oak"))
    with pytest.raises(InputError, match=r"part 'link': its material 'oak' has no density"):
        hinged(part, material="steel")


def test_a_density_in_the_wrong_unit_is_queried():
    assert "Check the units" in hinged(cube(), material=2.7)[0].warnings[0]


@pytest.mark.parametrize("turns", [40, 100])
def test_a_coil_weighs_its_wire(turns):
    helix = cq.Wire.makeHelix(1.2, 1.2 * turns, 6)
    wire = cq.Wire.makeCircle(0.5, helix.startPoint(), helix.tangentAt(0))
    coil = weigh(cq.Solid.sweep(wire, [], helix, isFrenet=True), 7850)
    mass = 7850e-9 * math.pi * 0.5**2 * turns * math.hypot(2 * math.pi * 6, 1.2)
    assert coil.mass == pytest.approx(mass, rel=1e-5)
    assert coil.com == pytest.approx([0, 0, 0.6e-3 * turns], abs=1e-7)
    assert coil.inertia[2, 2] == pytest.approx(mass * (6**2 + 0.75 * 0.5**2) * 1e-6, rel=1e-4)


@pytest.mark.parametrize("size", [(20, 20, 20), (80, 30, 4), (60, 40, 1.5), (300, 200, 10)])
def test_a_printed_box_has_solid_walls_around_its_infill(size):
    core = np.prod(np.maximum(np.subtract(size, 2.4), 0))
    box = cq.Workplane().box(*size)
    _, link = hinged(box, material=1000, printed={"link": Printed(wall=1.2, infill=0.15)})
    assert link.mass * 1e6 == pytest.approx(np.prod(size) - 0.85 * core, rel=0.03)
    assert link.com == pytest.approx((0, 0, 0), abs=2e-6 * max(size))


def test_infill_is_a_share():
    with pytest.raises(InputError, match=r"0\.2 for 20%"):
        Printed(infill=20)
