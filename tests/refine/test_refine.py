from dataclasses import replace

import numpy as np
import pytest

from counterpoise import Anchor, Client, InputError, RefineOptions, Spring, SpringLayout
from support.judges import effort_left
from support.paths import load_case
from support.random_mechanisms import moved, random_rotation


def spring(link, a, b, stiffness=100.0):
    return Spring(Anchor("ground", (*a, 0.0)), Anchor(link, (*b, 0.0)), stiffness)


def refine(mechanism, *layouts, **options):
    given = RefineOptions(tuple(SpringLayout(tuple(springs)) for springs in layouts), **options)
    return Client().refine_springs(mechanism, given).layouts


ARM = replace(load_case("arm-2r"), zones=())
GUESS = (spring("link2", (0, 0.15), (0.4, 0)), spring("link2", (0, 0.0), (0.2, 0)))


@pytest.mark.parametrize("scale", [1e-3, 1.0, 30.0])
def test_a_rough_layout_becomes_exact_in_any_frame(scale):
    rough = moved(replace(ARM, springs=GUESS), random_rotation(1), (5, -2, 1), scale)
    bare = replace(rough, springs=())
    (layout,) = refine(bare, rough.springs)
    assert layout.exact
    assert effort_left(replace(bare, springs=layout.springs), bare) < 1e-9


def test_a_small_change_of_mass_moves_the_anchors_a_little():
    (first,) = refine(ARM, GUESS)
    heavier = replace(ARM, links=(ARM.links[0], replace(ARM.links[1], mass=0.808)))
    (second,) = refine(heavier, first.springs)
    moves = [
        np.subtract(s.b.point, t.b.point)
        for s, t in zip(first.springs, second.springs, strict=True)
    ]
    assert second.exact
    assert 0 < np.abs(moves).max() < 1e-3


def test_anchors_in_point_zones_leave_only_the_rate():
    (layout,) = refine(load_case("lever"), [spring("lever", (0.1, 0.3), (0.2, 0.1))])
    assert layout.springs[0].a.point == (0, 0.12, 0)
    assert layout.springs[0].stiffness == pytest.approx(2 * 9.81 * 0.3 / (0.1 * 0.12))


def test_a_held_rate_is_kept_and_an_impossible_one_is_not_called_exact():
    guess = [spring("lever", (0, 0.1), (0.1, 0), 400.0)]
    (free,) = refine(replace(load_case("lever"), zones=()), guess, hold_stiffness=True)
    (pinned,) = refine(load_case("lever"), guess, hold_stiffness=True)
    assert (free.exact, free.springs[0].stiffness) == (True, 400.0)
    assert not pinned.exact
    assert pinned.energy_left == pytest.approx(1 - 400 / 490.5)


def test_a_closed_loop_is_refined_on_its_true_motion():
    lamp = load_case("parallelogram-lamp")
    guess = [
        spring("upper_arm", (0, 0.1), (0.05, 0.1), 300.0),
        spring("crank", (0, -0.1), (-0.06, 0), 400.0),
    ]
    (layout,) = refine(lamp, guess)
    assert effort_left(replace(lamp, springs=layout.springs), lamp) < 1e-9


@pytest.mark.parametrize(
    ("second", "field"),
    [
        (GUESS[:1], "options.layouts[1].springs"),
        ((GUESS[0], replace(GUESS[1], stiffness=-1.0)), "options.layouts[1].springs[1].stiffness"),
        ((GUESS[0], replace(GUESS[1], free_length=0.1)), "options.layouts[1].springs"),
    ],
)
def test_a_bad_layout_is_named(second, field):
    with pytest.raises(InputError) as caught:
        refine(ARM, GUESS, second)
    assert caught.value.field == field
