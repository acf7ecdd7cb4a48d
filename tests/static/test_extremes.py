"""Spans and efforts that peak between sampled poses, against Pinocchio and SciPy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from counterpoise import Anchor, Client, Spring
from counterpoise.kinematics import Motion
from counterpoise.static.limits import span_extremes, spans
from support.judges import Judge
from support.random_mechanisms import random_tree


def six_axis_arm(seed):
    arm = random_tree(seed, 6, chain=True)
    return replace(arm, joints=tuple(replace(joint, range=(-2.0, 2.0)) for joint in arm.joints))


def test_the_peak_effort_of_a_six_axis_arm_is_found():
    arm = six_axis_arm(4)
    judge = Judge(arm)
    peak = max(
        -minimize(lambda q: -np.linalg.norm(judge.gradient(q)), start, bounds=[(-2, 2)] * 6).fun
        for start in np.random.default_rng(0).uniform(-2, 2, (12, 6))
    )
    assert Client().check(arm).peak_effort == pytest.approx(peak, rel=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_the_extreme_spans_of_a_six_axis_arm_are_found(seed):
    arm = six_axis_arm(seed)
    judge, generator, tip = Judge(arm), np.random.default_rng(seed), arm.links[-1]
    base = generator.uniform(-0.9, 0.9, 3)

    def square(q, sign):
        return sign * np.sum((judge.locate(q, tip.name, tip.com) - base) ** 2)

    starts = generator.uniform(-2, 2, (5, 6))
    shortest, longest = (
        abs(min(minimize(square, q, (sign,), bounds=[(-2, 2)] * 6).fun for q in starts)) ** 0.5
        for sign in (1, -1)
    )
    springs = [Spring(Anchor("ground", tuple(base)), Anchor(tip.name, tip.com), 1.0)]
    found = spans(span_extremes(Motion(arm), springs), springs)
    assert found.min() < shortest + 1e-4
    assert found.max() > longest - 1e-4
