"""The ways in which one spring's cord could go, best first, and the first rig that works."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from counterpoise.arrays import Array
from cq_counterpoise.placement.envelope import Envelope, Obstacles, point_distance
from cq_counterpoise.placement.fixtures import keeper_for
from cq_counterpoise.placement.kit import Sizes, choose_kit
from cq_counterpoise.placement.planar import Course, PlanarLine
from cq_counterpoise.placement.rig import Plan, Rig, build_rig
from cq_counterpoise.placement.seats import MARGIN, find_seats
from cq_counterpoise.placement.stand import PLATES
from cq_counterpoise.placement.task import Task
from cq_counterpoise.placement.view import Blocked, View, heading
from cq_counterpoise.routing.relative import stays_level
from cq_counterpoise.routing.route import Layout

_WRAPS = np.radians([14, 176])
_STEP = math.radians(15)
_PLANS_TRIED = 14
_RIGS_COMPARED = 2


def place_rig(task: Task, placed: Sequence[Envelope], previous: Plan | None = None) -> Rig:
    """The previous plan if it still works, or else the best of the first few that do.

    Raises:
        Blocked: With what spoiled the most promising plan.
    """
    if previous:
        try:
            return build_rig(task, previous, placed)
        except Blocked:
            pass
    unplanned: list[str] = []
    failed, rigs = [], []
    for plan in _plans(task, placed, unplanned)[:_PLANS_TRIED]:
        try:
            rigs.append(build_rig(task, plan, placed))
        except Blocked as blocked:
            failed.append(str(blocked))
        if len(rigs) == _RIGS_COMPARED:
            break
    if not rigs:
        raise Blocked(failed[0] if failed else unplanned[-1])
    return min(rigs, key=bulk)


def bulk(rig: Rig) -> float:
    """How much there is to make and to look at, as a length in mm. Less is better."""
    site = rig.line.task.site
    total = 0.25 * rig.line.kit.stroke
    for stand in rig.stands:
        nodes, bars = stand.plate.bars()
        length = sum(math.dist(nodes[a], nodes[b]) for a, b in bars)
        material = length * math.sqrt(math.prod(PLATES[stand.grade]) / math.prod(PLATES[0]))
        material += sum(mount.length * mount.size / 2 for mount in stand.mounts)
        total += material * (1 if stays_level(site.poses, stand.link) else 2)
    fixed = np.array(
        [stand.view.world(f.plan, stand.top) for stand in rig.stands[1:] for f in stand.fixtures]
    )
    return float(total + 4 * site.below_base(fixed).max())


def _plans(task: Task, placed: Sequence[Envelope], reasons: list[str]) -> list[Plan]:
    """Plans in order of a rough cost, mixed so that one bad side or layout cannot use up the tries."""
    assert task.normal is not None
    ranked = []
    for layout in task.options.layouts:
        try:
            kit = choose_kit(task, layout, Sizes())
            hands = _hands(task, layout, keeper_for(kit.wheel).outer_radius)
        except Blocked as blocked:
            reasons.append(str(blocked))
            continue
        for side in (1, -1):
            view = View.along(side * task.normal)
            found = [
                entry
                for hand in hands
                for entry in _ranked(
                    PlanarLine(task, Course(layout, view, hand * side), kit, 0.0), placed, reasons
                )
            ]
            found.sort(key=lambda entry: entry[0])
            ranked += [
                (cost + 0.06 * task.site.size * (order // 2), plan)
                for order, (cost, plan) in enumerate(found)
            ]
    return [plan for _, plan in sorted(ranked, key=lambda entry: entry[0])]


def _hands(task: Task, layout: Layout, wheel_radius: float) -> tuple[int, ...]:
    """The ways in which the cord may turn about the task's normal."""
    if layout is Layout.DIRECT:
        return (1,)
    if task.spans.min() < 2 * wheel_radius + MARGIN:
        raise Blocked(
            f"the anchors of {task.name} come within {task.spans.min():.0f} mm of each other"
        )
    if layout is not Layout.THREE_PULLEY:
        return 1, -1
    if task.pivot is None:
        raise Blocked(f"three pulleys need one joint between {task.carrier!r} and {task.link!r}")
    view = View.along(task.normal)
    out, reach = view.plan(task.anchors[0] - task.pivot), view.plan(task.reach)
    turn = reach[..., 0] * out[1] - reach[..., 1] * out[0]
    if turn.min() * turn.max() <= 0:
        raise Blocked(f"the three pulleys of {task.name} come into line inside the range")
    return (int(np.sign(turn.max())),)


def _tails(runs: Array, hand: int) -> Array:
    """The plan angles in which a cord may leave a wheel that it reaches along ``runs`` (n,)."""
    middle = float(np.angle(np.exp(1j * runs).sum()))
    away = hand * np.angle(np.exp(1j * (runs - middle)))
    low, high = away.max() + _WRAPS[0], away.min() + _WRAPS[1]
    angles = np.arange(24) * _STEP
    turns = (hand * (angles - middle)) % (2 * math.pi)
    inside = angles[(turns >= low) & (turns <= high)]
    return inside if len(inside) or low > high else np.array([middle + hand * (low + high) / 2])


def _ranked(
    line: PlanarLine, placed: Sequence[Envelope], reasons: list[str]
) -> Iterator[tuple[float, Plan]]:
    """A rough cost in mm and a plan for each direction of the coil."""
    task, view, course = line.task, line.view, line.course
    site = task.site
    seats = [find_seats(site, link, view, 3) for link in (task.carrier, task.link)]
    for link, found in zip((task.carrier, task.link), seats, strict=True):
        if len(found) < 2:
            reasons.append(
                f"{link!r} has no face with room for two screws that nothing passes over"
            )
            return
    plans, tops = (
        [np.array([getattr(s, key) for s in found]) for found in seats] for key in ("plan", "top")
    )
    reach = [
        np.linalg.norm(plan - anchor, axis=1)
        for plan, anchor in zip(plans, line.anchors, strict=True)
    ]
    nearest = [int(np.argmin(far - 3 * top)) for far, top in zip(reach, tops, strict=True)]
    feet = sum(top[index] for top, index in zip(tops, nearest, strict=True))
    terrain = site.terrain(task.carrier, view)
    floor = max(
        *(top[index] for top, index in zip(tops, nearest, strict=True)),
        terrain.highest_along(line.anchors[0], line.anchors[0], 10),
        site.terrain(task.link, view).highest_along(line.anchors[1], line.anchors[1], 10),
    )
    fixed = reach[0][nearest[0]] + 2 * reach[1][nearest[1]] + 0.25 * line.kit.stroke
    levels = [floor + 10]
    if above := [e.high for e in placed if e.view == view]:
        levels.append(max(floor, *above) + 14 + line.kit.wheel.width)
        fixed += 0.1 * site.size
    for order, level in enumerate(levels):
        if course.layout is Layout.DIRECT:
            yield fixed + 3 * (2 * level - feet), Plan(course, level)
            continue
        for tail, dead_tail in _tail_pairs(line, plans[0], reasons):
            near, far = line.tail_points(tail)
            radius = line.kit.coil.outside_diameter / 2
            raised = max(level, terrain.highest_along(near, far, radius + MARGIN) + radius)
            rail, tab = (
                float(np.linalg.norm(far - near)),
                40 + 1.5 * float(np.linalg.norm(plans[0] - far, axis=1).min()),
            )
            cost = (
                fixed
                + 3 * (2 * raised - feet)
                + min(rail, tab)
                + 4 * float(site.below_base(view.world(far, level)))
            )
            chosen = replace(course, tail=tail, dead_tail=dead_tail)
            yield cost + order, Plan(chosen, level, own_hook_stand=tab < rail)


def _tail_pairs(
    line: PlanarLine, seats: Array, reasons: list[str]
) -> Iterator[tuple[float, float]]:
    """Directions for the coil that the moving cord never crosses, each with one for the tensioner."""
    task, view, hand = line.task, line.view, line.course.hand
    reach = view.plan(task.reach[task.setting, np.arange(len(task.setting))])
    near, far = line.anchors[0], line.anchors[0] + reach
    first = view.plan(task.pivot) if line.course.layout is Layout.THREE_PULLEY else near
    wheel, radius = keeper_for(line.kit.wheel).outer_radius, line.kit.coil.outside_diameter / 2

    def flat(start: Array, end: Array, size: float) -> Envelope:
        return Envelope("", task.carrier, view, start, end, size, 0, 1)

    def angles(directions: Array) -> Array:
        return np.asarray(np.arctan2(directions[:, 1], directions[:, 0]))

    moving = Obstacles(
        task.site,
        task.carrier,
        view,
        [flat(far, far, wheel), flat(near, far, 0), flat(first, far, 0)],
    )
    dead = []
    for angle in _tails(angles(first - far), -hand) if line.course.has_tensioner else ():
        start = line.dead_end(angle)
        body = flat(start, start + (3 * line.stroke + 14) * heading(angle), 6)
        if not moving.first_hit(body):
            dead.append((float(np.linalg.norm(seats - body.end, axis=1).min()), float(angle), body))
    dead.sort(key=lambda entry: entry[0])
    count = 0
    for tail in _tails(angles(-reach), hand):
        start, end = line.tail_points(tail)
        if moving.first_hit(flat(start + radius * heading(tail), end, radius)):
            continue
        clear = (
            angle
            for _, angle, body in dead
            if point_distance(np.stack([body.start, body.end]), start, end).min()
            > radius + body.radius + 2 * MARGIN
            and point_distance(start, body.start, body.end) > radius + body.radius + 2 * MARGIN
        )
        dead_tail = next(clear, None) if line.course.has_tensioner else 0.0
        if dead_tail is not None:
            count += 1
            yield float(tail), dead_tail
    if not count:
        reasons.append(
            f"the cord of {task.name} swings too far to leave a way for its coil; narrow the joint ranges"
        )
