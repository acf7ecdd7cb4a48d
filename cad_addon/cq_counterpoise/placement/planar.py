"""The cord, coil and fixtures of a spring that stays in one plane."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from counterpoise.arrays import Array, apply
from counterpoise.model import vector
from cq_counterpoise.hardware import Keeper, Tensioner
from cq_counterpoise.hardware.piece import TOUCH
from cq_counterpoise.placement.envelope import Envelope
from cq_counterpoise.placement.fixtures import (
    WHEEL_GAP,
    Fixture,
    HookPost,
    TensionerPost,
    WheelPin,
    keeper_for,
)
from cq_counterpoise.placement.kit import Kit
from cq_counterpoise.placement.reeving import Reeving
from cq_counterpoise.placement.task import Task
from cq_counterpoise.placement.view import Blocked, View, heading
from cq_counterpoise.routing.balancer import Ends
from cq_counterpoise.routing.route import Layout, Route, Stop

_TAIL_ROOM = 3.0  # between a keeper and whatever is nearest on a tail, mm


@dataclass(frozen=True)
class Course:
    """Which way a cord goes: ``hand`` is 1 where it turns counter-clockwise in ``view``.

    ``tail`` is the plan angle from the last wheel to the coil, and ``dead_tail`` that from the
    first wheel to the tensioner, in rad.
    """

    layout: Layout
    view: View
    hand: int = 1
    tail: float = 0.0
    dead_tail: float = 0.0

    @property
    def has_tensioner(self) -> bool:
        return self.layout in (Layout.THREE_PULLEY, Layout.DOUBLED)


@dataclass(frozen=True, eq=False)
class PlanarLine:
    """The link's anchor is at height ``level``."""

    task: Task
    course: Course
    kit: Kit
    level: float

    @property
    def view(self) -> View:
        return self.course.view

    @cached_property
    def anchors(self) -> Array:
        return self.view.plan(self.task.anchors)

    @cached_property
    def travel(self) -> Array:
        return self.view.plan(self.task.travel)

    @property
    def split(self) -> float:
        """How far the base pulleys of a doubled cord lie above and below the link's."""
        return (
            (self.kit.wheel.width + WHEEL_GAP) / 2 if self.course.layout is Layout.DOUBLED else 0.0
        )

    @property
    def stroke(self) -> float:
        """Of the tensioner each way: for the slots, for creep and for the coil's tolerance."""
        wanted = 4 + 0.01 * self.kit.stroke + np.linalg.norm(self.travel, axis=1).sum()
        return float(min(math.ceil(wanted), 3 * self.kit.sizes.tensioner))

    @property
    def wheel_room(self) -> float:
        """From the carrier's anchor to the nearest that anything on a tail may come."""
        radius = keeper_for(self.kit.wheel).outer_radius
        return radius + float(np.linalg.norm(self.travel[0])) + _TAIL_ROOM

    @property
    def eye_length(self) -> float:
        return self.kit.coil_end.eye / 2 + self.kit.coil_end.reach

    def tail_points(self, tail: float) -> tuple[Array, Array]:
        """In plan: the nearest that the coil's eye comes to the wheel, and the coil's far hook."""
        coil, hand, way = self.kit.coil, self.course.hand, heading(tail)
        longest = coil.free_length + self.kit.stroke - coil.initial_tension / coil.rate
        start = self.anchors[0] + hand * self.kit.wheel.pitch_radius * heading(tail - math.pi / 2)
        near = start + self.wheel_room * way
        return near, near + math.ceil(self.eye_length + 1.03 * longest) * way

    def dead_end(self, dead_tail: float) -> Array:
        """In plan: the front of the tensioner's stud."""
        first = self.anchors[0]
        if self.course.layout is Layout.THREE_PULLEY:
            first = self.view.plan(self.task.pivot)
        side = self.course.hand * self.kit.wheel.pitch_radius * heading(dead_tail + math.pi / 2)
        return np.asarray(first + side + (self.wheel_room + self.stroke) * heading(dead_tail))

    @cached_property
    def reeving(self) -> Reeving:
        task, course, radius = self.task, self.course, self.kit.wheel.pitch_radius
        near, far = self.anchors
        low, high = self.level - self.split, self.level + self.split
        rows: list[tuple[str, Array, float, float, int | None]]
        if course.layout is Layout.DIRECT:
            rows = [(task.link, far, low, 0, 1), (task.carrier, near, low, 0, 0)]
        else:
            rows = [
                (task.link, far, self.level, radius if course.has_tensioner else 0, 1),
                (task.carrier, near, high, radius, 0),
                (task.carrier, self.tail_points(course.tail)[1], high, 0, None),
            ]
        if course.has_tensioner:
            doubled = course.layout is Layout.DOUBLED
            first = near if doubled else self.view.plan(task.pivot)
            rows.insert(0, (task.carrier, first, low, radius, 0 if doubled else None))
            rows.insert(0, (task.carrier, self.dead_end(course.dead_tail), low, 0, None))
        stops = tuple(Stop(link, vector(self.view.world(p, z)), r) for link, p, z, r, _ in rows)
        route = Route(stops, vector(course.hand * self.view.axes[2]))
        return Reeving(
            task, course.layout, self.kit, route, tuple(row[4] for row in rows), self.ends
        )

    @cached_property
    def fixtures(self) -> dict[Fixture, tuple[int, ...]]:
        """Each fixture with the stops that it holds: the link's first, the coil's post last."""
        reeving = self.reeving
        stops, holders = (
            reeving.route.stops,
            [self._holder(i) for i in range(len(reeving.anchor_of))],
        )
        fixtures: dict[Fixture, tuple[int, ...]] = {}
        for role in ("link", "base", "joint", "tensioner", "hook"):
            held = tuple(index for index, holder in enumerate(holders) if holder == role)
            if held:
                fixtures[self._fixture(role, held, stops[held[0]])] = held
        return fixtures

    def _holder(self, index: int) -> str:
        anchor = self.reeving.anchor_of[index]
        if anchor is not None:
            return ("base", "link")[anchor]
        return {0: "tensioner", 1: "joint"}.get(index, "hook")

    def _fixture(self, role: str, held: tuple[int, ...], stop: Stop) -> Fixture:
        kit, view, course = self.kit, self.view, self.course
        plan, anchor = view.plan(stop.point), self.reeving.anchor_of[held[0]]
        common = {
            "name": f"{self.task.name}_{role}",
            "link": stop.link,
            "view": view,
            "planes": tuple(float(view.height(self.reeving.route.stops[i].point)) for i in held),
            "travel": np.zeros(2) if anchor is None else self.travel[anchor],
        }
        if stop.radius:
            angles = tuple(self._keeper_angle(index) for index in held)
            return WheelPin(
                **common, plan=plan, size=kit.sizes.pin, wheel=kit.wheel, keeper_angles=angles
            )
        if role == "tensioner":
            size, way = kit.sizes.tensioner, heading(course.dead_tail)
            plan = plan + (Tensioner.side_for(size) / 2 + self.stroke) * way
            angle = course.dead_tail + math.pi
            return TensionerPost(
                **common,
                plan=plan,
                size=size,
                angle=angle,
                stroke=self.stroke,
                cord=kit.cord.diameter,
            )
        neck, coil = HookPost.neck(kit.sizes.post), kit.coil
        if role == "link" and course.layout is not Layout.DIRECT:
            eye = kit.post_end
            return HookPost(
                **common,
                plan=plan,
                size=kit.sizes.post,
                wire=eye.barrel_diameter,
                hook_radius=eye.reach,
            )
        if role == "hook":
            plan = plan - (neck / 2 + TOUCH) * heading(course.tail)
            if not course.has_tensioner:  # then this post's slot sets the cord's length
                common["travel"] = self.stroke * heading(course.tail)
        return HookPost(
            **common,
            plan=plan,
            size=kit.sizes.post,
            wire=coil.wire_diameter,
            hook_radius=neck / 2 + coil.wire_diameter,
        )

    def _keeper_angle(self, index: int) -> float:
        """Where a finger beside a wheel is never crossed by the runs to and from it."""
        trace, stop, wheel = self.reeving.trace, self.reeving.route.stops[index], self.kit.wheel
        back = self.task.site.relative(self.task.carrier, stop.link).rotation.swapaxes(1, 2)
        entry = self.view.angle(apply(back, trace.ends[:, index - 1] - trace.centres[:, index]))
        wrap = trace.wraps[:, index - 1]
        middle = entry + self.course.hand * wrap / 2
        mean = float(np.angle(np.exp(1j * middle).sum()))
        away = np.angle(np.exp(1j * (middle - mean)))
        beyond = math.acos(
            (wheel.pitch_radius + wheel.cord / 2 + 0.2) / keeper_for(wheel).inner_radius
        )
        room = wrap / 2 + beyond - Keeper.FINGER / 2
        low, high = float((away - room).max()), float((away + room).min())
        if low > high:
            raise Blocked(
                f"the cord of {self.task.name} swings too far round a pulley for its keeper"
            )
        return mean + (low + high) / 2

    @cached_property
    def envelopes(self) -> list[Envelope]:
        """Of the cord's runs and of the coil, on the carrier. The coil's is the last."""
        trace, view, name, kit = self.reeving.trace, self.view, self.task.name, self.kit
        starts, ends = view.plan(trace.starts), view.plan(trace.ends)
        heights = view.height(trace.centres[0])

        def envelope(what: str, run: int, start: Array, radius: float, tags: set[str]) -> Envelope:
            low, high = min(heights[run : run + 2]) - radius, max(heights[run : run + 2]) + radius
            return Envelope(
                f"{name}_{what}",
                self.task.carrier,
                view,
                start,
                ends[:, run],
                radius,
                low,
                high,
                frozenset(tags),
            )

        last, thickness = len(heights) - 2, kit.coil.outside_diameter / 2
        holders = [f"{name}_{self._holder(index)}" for index in range(len(heights))]
        if self.course.layout is Layout.DIRECT:
            return [envelope("coil", 0, starts[:, 0], thickness, set(holders))]
        runs = [
            envelope(
                "cord", run, starts[:, run], kit.cord.diameter / 2, set(holders[run : run + 2])
            )
            for run in range(last + 1)
        ]
        near = starts[:, last] + (
            self.wheel_room - np.linalg.norm(self.travel[0]) + thickness
        ) * heading(self.course.tail)
        return [*runs, envelope("coil", last, near, thickness, {holders[-1]})]

    def least_offset(self, fixture: Fixture) -> float:
        """From a plate to the fixture's lowest plane, so that the coil clears the plate too."""
        under_coil = fixture.link == self.task.carrier or self.course.layout is Layout.DIRECT
        coil = (
            self.kit.coil.outside_diameter / 2 + 1 - (self.level + self.split - fixture.planes[0])
        )
        return max(fixture.least_offset, coil if under_coil else 0.0)

    @property
    def ends(self) -> Ends:
        kit, upright = self.kit, self.view.normal
        if self.course.has_tensioner:
            stud = TensionerPost.stud_for(kit.sizes.tensioner, self.stroke, kit.cord.diameter)
            return Ends(upright, kit.coil_end, lead=-stud.length)
        if self.course.layout is Layout.DIRECT:
            return Ends(upright)
        eye = kit.post_end
        return Ends(
            upright,
            kit.coil_end,
            eye,
            (eye.eye - HookPost.neck(kit.sizes.post)) / 2 - TOUCH,
            upright,
        )

    def lifted(self, anchors: Array) -> Array:
        """Anchors (2, 3) moved along the normal into the plane in which the cord works."""
        return self.view.world(self.view.plan(anchors), self.level)
