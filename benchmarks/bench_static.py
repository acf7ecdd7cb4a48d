"""The search on each static case, and the growth of the recursive method with size."""

from __future__ import annotations

import json
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
from harness import ROOT, Ratio, best_time

from counterpoise import (
    Joint,
    JointType,
    Link,
    Mechanism,
    StaticMethod,
    StaticOptions,
    load_mechanism,
)
from counterpoise.static.solve import balance_static

CASES = ROOT / "tests" / "cases"
BUDGET = 2.0


def measure() -> list[Ratio]:
    ratios = []
    for case, entry in json.loads((CASES / "expected.json").read_text()).items():
        if isinstance(entry.get("auto"), int) or ("recursive" in entry and case != "_keys"):
            solve = partial(balance_static, load_mechanism(CASES / f"{case}.json"), StaticOptions())
            limit = 1 if "auto" in entry else 1.5  # the others are set for `recursive`
            ratios.append(
                Ratio(f"`auto` on {case}", "two seconds", best_time(solve, 2) / BUDGET, limit)
            )
    options = StaticOptions(method=StaticMethod.RECURSIVE)
    long, short = (partial(balance_static, _chain(links), options) for links in (200, 20))
    for what, cost in (("time", partial(best_time, repeats=3)), ("memory", _peak_memory)):
        ratios.append(
            Ratio(f"`recursive` on 200 links, {what}", "20 links", cost(long) / cost(short), 12)
        )
    return ratios


def _chain(count: int) -> Mechanism:
    names = ["ground", *(f"link{number}" for number in range(count))]
    steps = np.random.default_rng(0).uniform(-0.3, 0.3, (count + 1, 3)) * (1, 0, 1)
    points = steps.cumsum(axis=0)
    links = [
        Link(name, 1.0, tuple(points[i : i + 2].mean(axis=0))) for i, name in enumerate(names[1:])
    ]
    joints = [
        Joint(f"joint{i}", JointType.REVOLUTE, names[i], names[i + 1], tuple(points[i]), (0, 1, 0))
        for i in range(count)
    ]
    return Mechanism(links=tuple(links), joints=tuple(joints))


def _peak_memory(function: Callable[[], object]) -> float:
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
