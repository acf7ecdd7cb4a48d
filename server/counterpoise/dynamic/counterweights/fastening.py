"""A counterweight in a design: a new link on a fixed joint."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from counterpoise.model import Joint, JointType, Mechanism, unused_name
from counterpoise.model.inertia import MassProperties


def with_counterweights(
    mechanism: Mechanism, weights: Iterable[tuple[str, MassProperties]]
) -> Mechanism:
    """The mechanism, followed by a link for each body, fixed to the link named beside it."""
    links, joints = list(mechanism.links), list(mechanism.joints)
    taken = {*mechanism.link_names, *(joint.name for joint in joints)}
    for carrier, body in weights:
        name = unused_name(f"{carrier}_counterweight", taken)
        taken.add(name)
        links.append(body.as_link(name))
        joints.append(Joint(name, JointType.FIXED, carrier, name))
    return replace(mechanism, links=tuple(links), joints=tuple(joints))
