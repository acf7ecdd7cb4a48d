"""Links, ground and joints proposed from the shapes alone, each with its evidence."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from counterpoise.model import Vector, unused_name, vector
from cq_counterpoise.intake.axes import aligned
from cq_counterpoise.intake.body import Body
from cq_counterpoise.intake.contacts import Contact, Scene
from cq_counterpoise.intake.grouping import Grouping, Hinge
from cq_counterpoise.intake.names import Index

_GROUND_WORD = re.compile(
    r"(?<![a-z])(ground|base|frame|stand|chassis|world|foot)(plate)?(?![a-z])", re.IGNORECASE
)


@dataclass(frozen=True)
class ProposedLink:
    """``parts`` are whole trails of parts and assemblies; ``evidence`` says why they are one."""

    name: str
    parts: tuple[str, ...]
    evidence: tuple[str, ...]


@dataclass(frozen=True)
class ProposedJoint:
    """A revolute joint through ``at`` (mm) along ``axis``."""

    name: str
    parent: str
    child: str
    at: Vector
    axis: Vector
    evidence: str


@dataclass(frozen=True)
class Proposal:
    """A guess at how some bodies move, for their user to check. The ground is the first link."""

    links: tuple[ProposedLink, ...]
    joints: tuple[ProposedJoint, ...]
    ground: str
    ground_evidence: str


def propose(bodies: Sequence[Body]) -> Proposal:
    """Group fastened ``bodies`` into links, every body in one, and find the hinges between them."""
    solids = [piece for body in bodies for piece in body.split()]
    scene = Scene(solids)
    grouping = Grouping(scene, lambda i: bool(_GROUND_WORD.search(solids[i].trail[-1])))
    hinges = grouping.hinges()
    ground, why = _ground(solids, grouping)
    order = _outwards(ground, hinges)
    index = Index(solids)
    taken = {*("/".join(node) for node in index.nodes), *(body.name for body in (*bodies, *solids))}
    links: dict[int, ProposedLink] = {}
    for group in order:
        members = grouping.groups.subset(group)
        parts = _fewest_names(index, members)
        name = parts[0] if len(members) > 1 else solids[group].name
        if len(parts) > 1:
            name = unused_name(f"link_{len(links)}" if links else "ground", taken)
        evidence = tuple(text for body, text in grouping.evidence if body in members)
        links[group] = ProposedLink(name, parts, evidence)
    pairs = [
        (parent, child, hinge)
        for hinge in hinges
        for parent, *children in [sorted(hinge.groups, key=order.index)]
        for child in children
    ]
    pairs.sort(key=lambda pair: (order.index(pair[1]), order.index(pair[0])))
    joints: list[ProposedJoint] = []
    for number, (parent, child, hinge) in enumerate(pairs, 1):
        contact = _best_contact(hinge, {parent, child}, grouping)
        a, b = (solids[i].name for i in contact.pair)
        joints.append(
            ProposedJoint(
                f"joint_{number}",
                links[parent].name,
                links[child].name,
                vector(contact.axes[0].point),
                vector(aligned(contact.axes[0].direction, [joint.axis for joint in joints])),
                f"{a!r} and {b!r} share one axis: {contact.describe()}",
            )
        )
    return Proposal(tuple(links.values()), tuple(joints), links[ground].name, why)


def _ground(bodies: Sequence[Body], grouping: Grouping) -> tuple[int, str]:
    """The group with the largest body that is named like a ground, or else the largest group."""
    for level in (slice(-1, None), slice(None)):
        named = [i for i, b in enumerate(bodies) if _GROUND_WORD.search(" ".join(b.trail[level]))]
        if named:
            best = max(named, key=lambda i: bodies[i].bulk.mass)
            return grouping.groups[
                best
            ], f"the name of {'/'.join(bodies[best].trail)!r} suggests it"
    groups = dict.fromkeys(grouping.groups[i] for i in range(len(bodies)))
    largest = max(groups, key=lambda group: grouping.bulk(group).mass)
    return largest, "it has the largest volume, and no name suggests a ground"


def _outwards(ground: int, hinges: Sequence[Hinge]) -> list[int]:
    """All groups, by the number of hinges between them and the ground."""
    order = [ground]
    for group in order:
        near = (
            other for hinge in hinges if group in hinge.groups for other in sorted(hinge.groups)
        )
        order += [other for other in dict.fromkeys(near) if other not in order]
    return order


def _fewest_names(index: Index, members: set[int]) -> tuple[str, ...]:
    """The outermost assemblies and parts that hold ``members`` and nothing else."""
    names, left = [], set(members)
    for node, held in index.nodes.items():
        if held <= left:
            names.append("/".join(node))
            left -= held
    return tuple(names)


def _best_contact(hinge: Hinge, groups: set[int], grouping: Grouping) -> Contact:
    """The strongest sign of a hinge, from between the two ``groups`` themselves if there is one."""
    return min(
        hinge.contacts,
        key=lambda contact: (
            {grouping.groups[i] for i in contact.pair} != groups,
            contact.axes[0].fit,
            -min(item.radius for item in contact.axes[0].rounds),
        ),
    )
