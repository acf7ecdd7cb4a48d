"""The report's steps: to make, assemble, thread, load and tune this design."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from cq_counterpoise.analysis.findings import Duty, Slot
from cq_counterpoise.package.items import Item
from cq_counterpoise.package.report.markup import (
    Html,
    fill,
    fixed,
    joined,
    listed,
    number,
    part,
    parts,
    percent,
    point,
    table,
    tag,
)
from cq_counterpoise.package.report.stacks import ScrewStack, find_stacks
from cq_counterpoise.part import MM, Part, Supply
from cq_counterpoise.routing.balancer import Balancer

if TYPE_CHECKING:
    from cq_counterpoise.design import Design

_SUPPLIES = {
    Supply.BUY: ("Buy", "bom.csv has the same list for your suppliers."),
    Supply.CUT: (
        "Cut",
        "The DXF files are in mm, with no allowance for the kerf. Deburr the edges.",
    ),
    Supply.PRINT: ("Print", "The STL files are in mm, and lie as they should be printed."),
    Supply.MACHINE: ("Machine", "Keep lengths within 0.1 mm, and the ends square."),
    Supply.REWORK: (
        "Rework your parts",
        "Each STEP file has the new holes, in the assembly's axes. A flat part also has a DXF to "
        "cut from, or to print at full size as a template. Keep the holes within 0.3 mm.",
    ),
}


def make(items: Sequence[Item]) -> Iterator[Html]:
    """The bill, by where the parts come from."""
    for supply, (heading, advice) in _SUPPLIES.items():
        rows = [
            (
                len(item.parts),
                part(item.part.name, item.name),
                item.description,
                joined((tag("a", f.rpartition(".")[2].upper(), href=f) for f in item.files), " "),
            )
            for item in items
            if item.part.supply is supply
        ]
        if rows:
            yield tag("h3", heading)
            yield tag("p", advice)
            yield table(
                ("Count", "Item", "What it is", "" if supply is Supply.BUY else "Files"), rows
            )


def assemble(design: Design) -> Iterator[Html]:
    """Each balancer's screws with what goes on them, then the design's own steps."""
    if design.balancers:
        yield tag(
            "p",
            "Build your linkage with its stops first, and fasten its base. Each screw below is "
            "followed by what it passes through, from its head to its tip. The torques are for dry "
            "threads, and are lower where the screw goes into something soft.",
        )
        stacks = list(find_stacks(design.parts))
        for balancer in design.balancers:
            yield tag("h3", balancer.name)
            own = [stack for stack in stacks if _belongs(stack.screw, balancer)]
            yield listed("ol", _assembly_steps(design, balancer, own))
    if design.steps:
        yield listed("ol", design.steps)


def _belongs(piece: Part, balancer: Balancer) -> bool:
    return piece.is_new and piece.name.startswith(f"{balancer.name}_")


def _named(design: Design, balancer: Balancer, item: str) -> list[str]:
    """The balancer's parts whose item starts with a word."""
    return [p.name for p in design.parts if _belongs(p, balancer) and p.item.startswith(item)]


def _assembly_steps(
    design: Design, balancer: Balancer, stacks: Sequence[ScrewStack]
) -> Iterator[Html]:
    """What stands on the plates comes first, while their undersides can be reached."""
    if pulleys := _named(design, balancer, "pulley"):
        yield fill("Press a bearing into each of {}, by its outer race only.", parts(pulleys))
    feet = _named(design, balancer, "foot")
    mounts = [s for s in stacks if any(not p.is_new or p.name in feet for p in s.layers)]
    slotted = {slot.part for slot in design.slots}
    for stack in (stack for stack in stacks if stack not in mounts):
        where = " Set it in the middle of its slot." if stack.screw.name in slotted else ""
        yield joined([_stack_step(stack), where])
    if keepers := _named(design, balancer, "keeper"):
        yield fill("Do not glue {} yet. Each wheel must turn free of its keeper.", parts(keepers))
    if feet:
        yield fill(
            "Screw {} to their plates as follows, then roughen, degrease and glue them where the "
            "view shows. Let the glue cure fully before any load.",
            parts(feet),
        )
    yield from map(_stack_step, mounts)


def _stack_step(stack: ScrewStack) -> Html:
    layers = (
        part(layer.name, layer.item if layer.kind in ("washer", "spacer", "nut") else "")
        for layer in stack.layers
    )
    return fill(
        "{} ({}): {}. Tighten to {} N m.",
        part(stack.screw.name),
        stack.screw.item,
        joined(layers, " → "),
        number(stack.torque, 2),
    )


def thread(design: Design) -> Iterator[Html]:
    """Each cord's way, while it is slack."""
    for balancer in design.balancers:
        if balancer.cord:
            yield tag("h3", balancer.name)
            yield listed("ol", _threading_steps(design, balancer))


def _threading_steps(design: Design, balancer: Balancer) -> Iterator[Html]:
    cord = next(each for each in design.parts if each.name == balancer.cord_part)
    yield fill("Make {}: {}.", part(cord.name), cord.description)
    if studs := _named(design, balancer, "stud"):
        yield fill(
            "Fix {} on one end and {} on the other; the length counts from the back of the stud. "
            "Put the stud through {}, and run its nut on until the thread just shows.",
            part(balancer.coil_eye_part),
            parts(studs),
            parts(_named(design, balancer, "tensioner")),
        )
    else:
        yield fill(
            "Fix {} on one end and {} on the other. Put that one on its post on {}, opening the "
            "post if the eye does not pass over it. It must swing freely.",
            part(balancer.coil_eye_part),
            part(balancer.start_eye_part),
            balancer.route.stops[0].link,
        )
    is_counter_clockwise = np.dot(balancer.route.axis, balancer.ends.upright) > 0
    sense = "counter-clockwise" if is_counter_clockwise else "clockwise"
    wraps = np.degrees(balancer.route.trace(design.motion.reference()).wraps[0])
    wheels = zip(balancer.pulleys, wraps, strict=True)
    yield fill(
        "From there lay the cord round {}{}. The angles are for the pose as drawn.",
        joined((fill("{} by {}°", part(name), fixed(wrap, 0)) for name, wrap in wheels), ", then "),
        "" if balancer.swivelling else f", {sense} as seen from the heads of the pins",
    )
    if _named(design, balancer, "keeper"):
        yield fill("Turn each keeper's finger over the cord as in the view, and glue its hub.")


def load(design: Design) -> Iterator[Html]:
    """Stretching the coils, and letting them go again."""
    if not design.balancers:
        return
    findings = design.findings
    steps = [
        fill(
            "Wear eye protection, and keep out of the line of every coil and out of the way of "
            "the links: the coils store up to {} J. Check the base, the stops and every nut.",
            findings.stored_energy,
        )
    ]
    if design.payloads:
        masses = {link.name: link.mass for link in design.mechanism.links}
        loads = (fill("{} ({} kg)", p.link, masses[p.link]) for p in design.payloads)
        steps.append(fill("Fit the payload first: {}.", joined(loads, ", ")))
    for balancer, duty in zip(design.balancers, findings.duties, strict=True):
        steps += _loading_steps(design, balancer, duty)
    steps.append(
        fill(
            "Keep a hand on the linkage while you free it. Take it slowly to each stop, and see "
            "that nothing rubs and that no cord leaves its groove."
        )
    )
    yield listed("ol", steps)
    yield tag(
        "p",
        "To unload, tie the linkage in the same poses and go back through these steps. Never cut a "
        "cord or undo a screw under load. Tie the linkage before you take a payload off, and "
        "replace a cord as soon as it frays.",
    )


def _loading_steps(design: Design, balancer: Balancer, duty: Duty) -> Iterator[Html]:
    slides = {freedom.name for freedom in design.motion.skeleton.freedoms if freedom.slides}
    pose = ", ".join(
        f"{name} at {fixed(value)}{' mm' if name in slides else '°'}"
        for name, value in duty.gentlest_pose
    )
    yield fill(
        "Tie the linkage with {}, where {} pulls least. Hook the coil on its post on {}. With a "
        "loop of cord as a handle, stretch it from {} to {} mm, which takes {} N, and hook it {}.",
        pose,
        part(balancer.coil_part),
        balancer.route.carrier,
        balancer.coil.free_length,
        duty.shortest_coil,
        duty.least_tension,
        fill("into {}", part(balancer.coil_eye_part))
        if balancer.cord
        else fill("on its post on {}", balancer.route.stops[0].link),
    )
    if balancer.cord:
        yield fill(
            "In that pose, {} until the coil is {} mm long inside its hooks.",
            _tensioning(design, balancer),
            fixed(duty.shortest_coil),
        )


def _tensioning(design: Design, balancer: Balancer) -> Html:
    if studs := _named(design, balancer, "stud"):
        return fill("turn the nut on {}", parts(studs))
    return fill("move the post of {} along its slot", part(balancer.coil_part))


def tune(design: Design) -> Iterator[Html]:
    """How to find the balance, and the settings for other rates and payloads."""
    if not design.slots:
        return
    yield listed("ol", _tuning_steps(design))
    yield table(
        ("Part", "Travel each way, mm", "Positive is", "As drawn, along"),
        (
            (part(slot.part), fixed(slot.travel), _sense(design, slot), point(slot.direction, 2))
            for slot in design.slots
        ),
    )
    if design.settings:
        corded = [index for index, balancer in enumerate(design.balancers) if balancer.cord]
        yield tag(
            "p",
            "Settings in mm from the middle of each slot. Cases add up, and scale with the error.",
            " A negative take-up lets cord out." if corded else "",
        )
        yield table(
            (
                "Case",
                *(part(slot.part) for slot in design.slots),
                *(f"Cord taken up, {design.balancers[index].name}" for index in corded),
                "Effort left",
            ),
            (
                (s.case, *map(fixed, (*s.moves, *(s.take_up[i] for i in corded))), percent(s.left))
                for s in design.settings
            ),
        )


def _tuning_steps(design: Design) -> Iterator[Html]:
    for balancer, duty in zip(design.balancers, design.findings.duties, strict=True):
        lengths = duty.shortest_coil, duty.longest_coil
        yield fill(
            "Measure {} with a spring gauge, before it is fitted: it should pull {} N at {} mm and "
            "{} N at {} mm. If the difference is not {} N, its rate is off by that share; take the "
            "settings from the table.",
            part(balancer.coil_part),
            duty.least_tension,
            fixed(lengths[0]),
            duty.greatest_tension,
            fixed(lengths[1]),
            duty.greatest_tension - duty.least_tension,
        )
    if design.balancers:
        yield fill(
            "Unhook the coil before you loosen a pin in its slot, or the cord will pull it to the "
            "end. Tighten it to its torque before you load it again."
        )
    if design.goal == "static":
        yield fill(
            "Try the outermost joint first. In several poses, push it gently each way: it is "
            "balanced where both ways feel alike. {}",
            "If it sinks everywhere, move towards the settings for a weak coil, and if it rises, "
            "towards those for a stiff one."
            if design.balancers
            else "If the load sinks, move the counterweight away from the joint; if it rises, nearer.",
        )
    else:
        yield fill(
            "Run the linkage slowly, and move one part at a time until the base shakes least."
        )
    for balancer in (balancer for balancer in design.balancers if balancer.cord):
        yield fill(
            "If it drifts one way at one end of the range and the other way at the other, the "
            "length of {} is off: {}, 1 mm at a time. Do this again after a week, as new cord beds "
            "in.",
            part(balancer.cord_part),
            _tensioning(design, balancer),
        )


def _sense(design: Design, slot: Slot) -> str:
    """A slot's direction in words that hold in any pose, by the joint that it best points from."""
    moved = next(each for each in design.parts if each.name == slot.part)
    skeleton, leanings = design.motion.skeleton, [(0.0, "")]
    for edge in skeleton.edges:
        joint = edge.joint
        if joint.point and skeleton.body_of[moved.link or ""] in (edge.parent, edge.child):
            axis = skeleton.freedoms[edge.freedoms.start].screw[:3]
            out = moved.mass.com - joint.point
            out = out - (out @ axis) * axis
            leanings.append((float(out @ slot.direction / (np.linalg.norm(out) + MM)), joint.name))
    leaning, name = max(leanings, key=lambda pair: abs(pair[0]))
    if abs(leaning) < 0.3:
        return "see the axes in the view"
    return f"{'away from' if leaning > 0 else 'towards'} {name}"
